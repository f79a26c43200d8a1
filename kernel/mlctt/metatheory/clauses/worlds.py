"""Worlds: each premise is proved in a context that the world of its family allows.

That context is one of the caller's world, chopped to the premise's level, and then the premise's own assumptions.
"""

from __future__ import annotations

from typing import final

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.inspection import context_of
from mlctt.inductive.matching import Matcher
from mlctt.metatheory.claims import WORLDS, Subject
from mlctt.metatheory.clauses.witnesses import Finder
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.verification import Verification
from mlctt.metatheory.wording import show_binders
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, occurs
from mlctt.raised.terms import Entry, Head, Pi, bare


@final
class Worlds:
    """Checks clauses that are used in the contexts of `world`."""

    def __init__(self, check: Verification, world: list[WorldBlock]) -> None:
        self.check = check
        self.world = world
        self.matcher = Matcher(check.theory, world, check.budget)
        self._served: set[tuple[Entry, int]] = set()

    def clause(self, clause: Formula) -> None:
        self.check.budget.enter()
        for premise in reversed(clause.parts()):
            lemma = self.check.known(WORLDS, premise.family, premise, ", which a premise needs")
            block = None if lemma is None else self.unserved(lemma, premise.level())
            if lemma is not None and block is not None:
                self.check.fail("world", self._too_small(lemma, block, premise.level()), premise)
            elif lemma is not None and len(premise.binders) > 0:
                self._assumptions(lemma, premise)
            for assumption in premise.parts():
                self.clause(assumption)
        self.check.budget.leave()

    def unserved(self, lemma: Subject, level: int, among: list[WorldBlock] | None = None) -> WorldBlock | None:
        """A block of this world that, chopped to `level`, is not of the lemma's: world subsumption fails there."""
        if (lemma.family, level) in self._served:
            return None
        for block in self.world if among is None else among:
            if level > 0 or block.entry not in lemma.claim.blocks:
                self.matcher.floors.outer = {binder.var: binder.domain for binder in block.binders}
                parameters = block.chopped(level)
                if _Fit(self, lemma, parameters).reach() < len(parameters):
                    return block
        if among is None:
            self._served.add((lemma.family, level))
        return None

    def _assumptions(self, lemma: Subject, premise: Formula) -> None:
        self.matcher.floors.outer = premise.types()
        fit = _Fit(self, lemma, premise.binders)
        fitted = fit.reach()
        if fitted < len(premise.binders):
            printer = self.check.theory.printer(premise.context(), [])
            shown = show_binders(printer, premise.binders[fitted:])
            message = f"The assumptions {shown} are no blocks of the world of `{lemma.family.name}`"
            self.check.fail("world", message + fit.lack + self._listed(lemma), premise)

    def _too_small(self, lemma: Subject, block: WorldBlock, level: int) -> str:
        name, label, shown = lemma.family.name, block.entry.name, self._shown(block, level)
        if len(block.chopped(level)) < len(block.families):
            message = f"This premise is chopped to level {level}, which cuts the block `{label}` in two"
            message += f": the world of `{name}` does not allow what is left, {shown}"
        else:
            message = f"The world of `{name}` is too small: it may be called here under the block `{label}`, {shown}"
        return message + self._listed(lemma)

    def _listed(self, lemma: Subject) -> str:
        lines = [f"\nit has `{block.entry.name}`: {self._shown(block, 0)}" for block in self.check.world(lemma)]
        return "".join(lines) or "\nit has no block"

    def _shown(self, block: WorldBlock, level: int) -> str:
        return show_binders(self.check.theory.printer(context_of(block.binders), []), block.chopped(level))


@final
class _Fit:
    """Reads `binders` as instances of the blocks of a lemma's world, passing over those that are irrelevant to it.

    `lack` tells of a block that would fit, but for the value of a `some` variable.
    """

    def __init__(self, worlds: Worlds, lemma: Subject, binders: list[Pi]) -> None:
        self.check = worlds.check
        self.matcher = worlds.matcher
        self.lemma = lemma
        self.binders = binders
        self.families = [family_of(binder.domain) for binder in binders]
        self.lack = ""

    def reach(self) -> int:
        """How many of the binders can be read so."""
        reached = {0}
        for start in range(len(self.binders)):
            if start in reached:
                if self._is_irrelevant(start):
                    reached.add(start + 1)
                for block in self.check.world(self.lemma):
                    self._extend(block, [], start, start, reached)
        return max(reached)

    def _extend(self, block: WorldBlock, chosen: list[int], start: int, position: int, reached: set[int]) -> None:
        """`chosen` are the binders taken for the block's first parameters."""
        self.check.budget.enter()
        if len(chosen) == len(block.families):
            if position not in reached and self._is_instance(block, chosen, start, position):
                reached.add(position)
        elif position < len(self.binders):
            if self.families[position] is block.families[len(chosen)]:
                self._extend(block, [*chosen, position], start, position + 1, reached)
            if len(chosen) > 0 and self._is_irrelevant(position):
                self._extend(block, chosen, start, position + 1, reached)
        self.check.budget.leave()

    def _is_instance(self, block: WorldBlock, chosen: list[int], start: int, end: int) -> bool:
        """The values of the block's `some` variables may mention only what comes before it."""
        matcher = self.matcher
        own = block.renamed()
        variables: dict[Head, int] = {own[position].var: position for position in range(block.some)}
        matcher.start(own, variables)
        opened = context_of(self.binders[start:end])
        renaming: Subst | None = None
        for number, position in enumerate(chosen):
            pattern, binder = own[block.some + number], self.binders[position]
            if not matcher.compare_binders(pattern, renaming, binder.var, binder.domain, opened):
                return False
            renaming = Subst(pattern.var, bare(binder.var), renaming)
        return matcher.finish() and self._has_values(block, own)

    def _has_values(self, block: WorldBlock, own: list[Pi]) -> bool:
        """Coverage may split any `some` variable that a parameter's type shows, even if another one drops it."""
        shown = [binder.domain for binder in own[block.some :]]
        needed: list[Pi] = []
        for binder in reversed(own[: block.some]):
            if self.matcher.has_value(binder.var) or any(
                occurs(binder.var, it, block.budget, unfolds=True) for it in shown
            ):
                needed.insert(0, binder)
                shown.append(binder.domain)
        dropped: list[Head] = [binder.var for binder in needed if not self.matcher.has_value(binder.var)]
        lacking = Finder(self.check).first_without_value(needed, dropped, [], None) if len(dropped) > 0 else None
        if lacking is not None:
            self.lack = f": they give no value to `{lacking.name}` of `{block.entry.name}`, and none was found"
        return lacking is None

    def _is_irrelevant(self, position: int) -> bool:
        label = self.check.theory.least_level(self.families[position], self.lemma.family)
        return label > self.binders[position].var.level
