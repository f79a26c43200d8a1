"""What `%unique` tells of a goal: two derivations with the same inputs have the same unique outputs."""

from typing import final

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.inspection import unknowns_in
from mlctt.metatheory.claims import INPUT, UNIQUE, UNIQUE_OUTPUT, WORLDS
from mlctt.metatheory.clauses.worlds import Worlds
from mlctt.metatheory.verification import Verification
from mlctt.raised.reduction import identical
from mlctt.raised.terms import Entry, Meta, Term
from mlctt.raised.unify import CLASH, SOLVED, STUCK, Unifier
from mlctt.signature.resolution import target_of


@final
class Contraction:
    """For goals in the contexts of `world`. `used` collects the families whose `%unique` it took."""

    def __init__(self, check: Verification, world: list[WorldBlock]) -> None:
        self.check = check
        self.worlds = Worlds(check, world)
        self.used: list[Entry] = []
        self._holds: dict[Entry, bool] = {}

    def contract(self, unknowns: list[Meta], unifier: Unifier) -> int:
        """One step: `SOLVED` if it made two outputs equal, `CLASH` if they cannot be, and `STUCK` if it did nothing."""
        seen: dict[Entry, list[list[Term]]] = {}
        for unknown in unknowns:
            family, args = target_of(unknown, unifier.budget)
            unique = None if family is None or unknown.context.size > 0 else self.check.theory.known(UNIQUE, family)
            if family is None or unique is None or unique.claim.broken:
                continue
            for other in seen.setdefault(family, []):
                outcome = self._merge(args, other, unique.signs, unifier) if self._holds_here(family) else STUCK
                if outcome != STUCK:
                    self.used.append(family)
                    return outcome
            seen[family].append(args)
        return STUCK

    def refutes(self, terms: list[Term], unifier: Unifier) -> bool:
        """Whether they have no ground instance. It changes nothing, and counts as no use."""
        mark, count = len(unifier.trail), len(self.used)
        outcome = SOLVED
        while outcome == SOLVED:
            outcome = self.contract(unknowns_in(terms, False, unifier.budget), unifier)
        unifier.undo(mark, None)
        del self.used[count:]
        return outcome == CLASH

    def _merge(self, left: list[Term], right: list[Term], signs: list[str], unifier: Unifier) -> int:
        for position, sign in enumerate(signs):
            if sign == INPUT and not identical(left[position], right[position], unifier.budget, unfolds=True):
                return STUCK
        mark = len(unifier.trail)
        for position, sign in enumerate(signs):
            if sign == UNIQUE_OUTPUT and unifier.decide(left[position], right[position]) == CLASH:
                return CLASH
        if unifier.pending is None and len(unifier.trail) > mark:
            return SOLVED
        unifier.undo(mark, None)
        return STUCK

    def _holds_here(self, family: Entry) -> bool:
        """It was checked of the hypotheses of the family's own world only. Other parameters make no difference."""
        holds = self._holds.get(family)
        if holds is None:
            lemma = self.check.theory.known(WORLDS, family)
            blocks = [block for block in self.worlds.world if self._has_hypothesis(block)]
            holds = lemma is not None and not lemma.claim.broken and self.worlds.unserved(lemma, 0, blocks) is None
            self._holds[family] = holds
        return holds

    def _has_hypothesis(self, block: WorldBlock) -> bool:
        """Each family that a `%unique` rests on has one too."""
        return any(family is None or self.check.theory.known(UNIQUE, family) is not None for family in block.families)
