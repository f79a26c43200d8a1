"""Whether patterns cover a goal: split it until each case matches one, or is impossible.

The goal is a list of terms with unknowns, of which the `positions` are compared. Invariant: every ground instance of
the first goal that no pattern matches is an instance of a goal that is still to be covered, or was reported missing.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.inductive.cases import Case, snapshot
from mlctt.inductive.inspection import rigid_unknowns, unknowns_in, written_variables
from mlctt.inductive.matching import Matcher, Pattern, pattern_of
from mlctt.inductive.splitting import Alternative, Splitter
from mlctt.metatheory.claims import UNIQUE
from mlctt.metatheory.coverage.contraction import Contraction
from mlctt.metatheory.splits import Branching, Contracted, Leaf, Tree, case_of, path_to
from mlctt.raised.terms import EMPTY, Context, Entry, Head, Meta, Term
from mlctt.raised.unify import CLASH, SOLVED, STUCK
from mlctt.signature.resolution import Clause, target_of

MAX_CASES: Final = 200
_LISTING_SHARE: Final = 4
_MAX_RECURSIVE_SPLITS: Final = 4
_RECURSIVE_SHARE: Final = 32


@final
class Cover:
    """The goal is `family args`, under the variables of `context`. With `hypotheses`, those of its blocks cover too.

    Once a goal is covered, `tree` tells how.
    """

    def __init__(
        self, splitter: Splitter, matcher: Matcher, family: Entry, args: list[Term], positions: list[int]
    ) -> None:
        self.splitter = splitter
        self.matcher = matcher
        self.budget = splitter.budget
        self.family = family
        self.args = args
        self.positions = positions
        self.context: Context = EMPTY
        self.hypotheses = False
        self.tree: Tree | None = None
        self._contraction: Contraction | None = None
        self._missing: list[Case] = []
        self._implicit_splits = 0
        self._recursive_splits = -1
        self._spare_steps = self.budget.max_steps // _RECURSIVE_SHARE
        self._last_step = 0

    def missing(self, patterns: list[Pattern], contraction: Contraction) -> list[Case]:
        """Few proofs need `%unique`, and one that does not should not rest on it. So the first attempt is without."""
        if not self._cover(patterns, False):
            self._contraction = contraction
            mark = len(self.splitter.unifier.trail)
            self._cover(patterns, True)
            self.splitter.unifier.undo(mark, None)
            for family in contraction.used:
                contraction.check.need(UNIQUE, family)
        return self._missing

    def is_impossible(self) -> bool:
        """Whether finitely many splits show that the goal has no ground instance."""
        return self._cover([], False)

    def _cover(self, patterns: list[Pattern], reports: bool) -> bool:
        """Unless it `reports` the missing cases, it stops at the first."""
        contraction = self._contraction
        outcome = STUCK if contraction is None else contraction.contract(self._splittable(), self.splitter.unifier)
        if outcome == STUCK:
            return self._match_or_split(patterns, reports)
        self.budget.enter()
        covered = outcome == CLASH or self._cover(patterns, reports)
        self.budget.leave()
        self.tree = Contracted(None if outcome == CLASH else self.tree)
        return covered

    def _match_or_split(self, patterns: list[Pattern], reports: bool) -> bool:
        matcher = self.matcher
        alive: list[Pattern] = []
        candidates: list[Meta] = []
        near_miss = None
        for number, pattern in enumerate(patterns + self._hypotheses() if self.hypotheses else patterns):
            self.budget.spend(1)
            if matcher.compare_at(self.positions, pattern, self.args, self.context):
                if matcher.finish():
                    self.tree = Leaf(pattern.source if number < len(patterns) else None)
                    return True
                near_miss = near_miss or matcher.near_miss
                candidates.extend(matcher.candidates)
                if number < len(patterns):
                    alive.append(pattern)
        self.budget.enter()
        covered = self._split_on_demand(candidates, alive, reports)
        if covered is None:
            covered = self._split_finitely(alive) or self._split_recursively(alive)
            if reports and not covered:
                case = snapshot(self.family, self.args, self.positions, self.context, self.splitter, near_miss)
                case.hinges_on_implicit = self._implicit_splits > 0
                self._missing.append(case)
        self.budget.leave()
        return covered

    def _hypotheses(self) -> list[Pattern]:
        found: list[Pattern] = []
        instance = self.splitter.instances
        while instance is not None:
            for position, family in enumerate(instance.block.families):
                if family is self.family:
                    found.append(pattern_of(Clause(self.family, instance.types[position], self.budget)))
            instance = instance.rest
        return found

    def _split_on_demand(self, candidates: list[Meta], patterns: list[Pattern], reports: bool) -> bool | None:
        """The last unknown first: it is most often a derivation, whose cases tell the most about the others."""
        candidates = self._ground(list(dict.fromkeys(candidates)))
        if len(candidates) > 1:
            candidates = [unknown for unknown in reversed(self._unknowns(True)) if unknown in candidates]
        for unknown in candidates:
            is_implicit = int(reports and unknown not in written_variables(self._written(), self.budget))
            self._implicit_splits += is_implicit
            covered = self._split(unknown, patterns, reports)
            self._implicit_splits -= is_implicit
            if covered is not None:
                return covered
        return None

    def _split(self, unknown: Meta, patterns: list[Pattern], reports: bool) -> bool | None:
        """`None` if unification cannot tell what one of the cases is."""
        splitter = self.splitter
        alternatives = splitter.alternatives(unknown)
        if alternatives is None:
            return None
        mark, instances, reported = len(splitter.unifier.trail), splitter.instances, len(self._missing)
        covered, branching = True, Branching(path_to(unknown, self.args, self.budget), {})
        outer: list[Head] = [entry.var for entry in self.context.entries()]
        for alternative in alternatives:
            outcome = splitter.choose(unknown, alternative)
            if outcome == SOLVED and (covered or (reports and self._lists_more())):
                key = case_of(alternative, branching.path, self.args, outer, self.budget)
                covered = self._cover(patterns, reports) and covered
                if covered and self.tree is not None:
                    branching.cases[key] = self.tree
            splitter.undo(mark, instances)
            if outcome == STUCK:
                del self._missing[reported:]
                return None
        self.tree = branching
        return covered

    def _lists_more(self) -> bool:
        """There may be exponentially many cases, and the verdict is clear already: the rest are not worth a `limit`."""
        if len(self._missing) < MAX_CASES and self.budget.steps < self.budget.max_steps // _LISTING_SHARE:
            return True
        self._missing[-1].cuts_list = True
        return False

    def _split_finitely(self, patterns: list[Pattern]) -> bool:
        """No pattern asks for a split, but an unknown may have no case, or few that each decide something.

        Only splits that leave no unknown of their own kind are tried, so this ends. If it does not help, it is the
        goal before these splits that the user should see.
        """
        best: Meta | None = None
        fewest = 0
        for unknown in reversed(self._splittable()):
            alternatives = self.splitter.alternatives(unknown)
            count = -1 if alternatives is None else self._count(unknown, alternatives)
            if count == 0:
                self.tree = Branching(path_to(unknown, self.args, self.budget), {})
                return True
            if count > 0 and (best is None or count <= fewest):
                best, fewest = unknown, count
        return best is not None and self._split(best, patterns, False) is True

    def _split_recursively(self, patterns: list[Pattern]) -> bool:
        """A case whose outputs would contradict `%unique` had better be empty, so a few splits of any kind are tried.

        The contradiction itself shows nothing, since the outputs are not known to exist.
        """
        if self._recursive_splits >= 0:
            return self._split_any(patterns, self._recursive_splits)
        if self._contraction is None or not self._contraction.refutes(self.args, self.splitter.unifier):
            return False
        self._last_step = self.budget.steps + self._spare_steps
        covered = False
        for depth in range(1, _MAX_RECURSIVE_SPLITS + 1):
            covered = covered or self._split_any(patterns, depth)
        self._spare_steps = self._last_step - self.budget.steps
        return covered

    def _split_any(self, patterns: list[Pattern], depth: int) -> bool:
        outer, covered = self._recursive_splits, False
        self._recursive_splits = depth - 1
        for unknown in reversed(self._splittable() if depth > 0 else []):
            if not covered and self.budget.steps < self._last_step:
                covered = self._split(unknown, patterns, False) is True
        self._recursive_splits = outer
        return covered

    def _count(self, unknown: Meta, alternatives: list[Alternative]) -> int:
        """Its cases, or -1 if one is recursive or stuck."""
        splitter = self.splitter
        family = target_of(unknown, self.budget)[0]
        assert family is not None
        mark, instances = len(splitter.unifier.trail), splitter.instances
        count = 0
        for alternative in alternatives:
            outcome = splitter.choose(unknown, alternative)
            is_finite = outcome != STUCK
            if outcome == SOLVED:
                count += 1
                for part in unknowns_in([unknown.occurrence()], True, self.budget):
                    is_finite = is_finite and not splitter.is_recursive(family, part)
            splitter.undo(mark, instances)
            if not is_finite:
                return -1
        return count

    def _written(self) -> list[Term]:
        return [self.args[position] for position in self.positions if position >= self.family.implicit]

    def _unknowns(self, hidden_too: bool) -> list[Meta]:
        return unknowns_in([self.args[position] for position in self.positions], hidden_too, self.budget)

    def _splittable(self) -> list[Meta]:
        return self._ground(self._unknowns(False))

    def _ground(self, unknowns: list[Meta]) -> list[Meta]:
        """A block may be assumed while a `some` variable is open, and the theorem's own output may then close it.

        So one is known to have a value only where it stands rigidly in the goal, unlike `v` in `F v`.
        """
        instance = self.splitter.instances
        if instance is None or len(unknowns) == 0:
            return unknowns
        arguments: list[Term] = []
        while instance is not None:
            arguments.extend(instance.arguments)
            instance = instance.rest
        unsure = set(unknowns_in(arguments, True, self.budget)) - rigid_unknowns(self.args, self.budget)
        return [unknown for unknown in unknowns if unknown not in unsure]
