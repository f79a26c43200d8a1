"""Reads a context as instances of a lemma's blocks, with the values of their `some` variables."""

from __future__ import annotations

from typing import final

from mlctt.core.clauses.certificates import BlockInstance
from mlctt.core.equality import equal
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import CHOPPED, family_of, telescope
from mlctt.core.goals.variables import Goal
from mlctt.core.terms import Declaration, Term
from mlctt.inductive.inspection import parameters
from mlctt.metatheory.certifying.matching import OPEN, Values
from mlctt.metatheory.certifying.statements import Lemma
from mlctt.metatheory.certifying.witnesses import give_values
from mlctt.metatheory.verification import Verification


@final
class Reading:
    """The entries of `context` that do not `matter` may be passed over."""

    def __init__(
        self, check: Verification, goal: Goal, lemma: Lemma, context: list[Declaration], matters: list[bool]
    ) -> None:
        self.check = check
        self.goal = goal
        self.budget = goal.budget
        self.lemma = lemma
        self.context = context
        self.matters = matters
        self._dead_ends: set[int] = set()

    def instances(self, start: int) -> list[BlockInstance]:
        found = self._from(start)
        if found is None:
            raise KernelError(f"a context is not of the world of `{self.lemma.family.name}`")
        return found

    def _from(self, start: int) -> list[BlockInstance] | None:
        if not any(self.matters[start:]):
            return []
        if start in self._dead_ends:
            return None
        self.budget.enter()
        found = None if self.matters[start] else self._from(start + 1)
        for number in range(len(self.lemma.world)):
            if found is None:
                block = self.lemma.world[number].block
                found = self._extend(number, telescope(block.kind, self.budget)[0], [], start)
        self.budget.leave()
        self._dead_ends.add(start)
        return found

    def _extend(
        self, number: int, binders: list[Declaration], chosen: list[int], position: int
    ) -> list[BlockInstance] | None:
        """`chosen` are the entries taken for the block's first parameters."""
        place = self.lemma.world[number].block.some + len(chosen)
        if place == len(binders):
            values = self._values(number, binders, chosen)
            rest = None if values is None else self._from(position)
            return None if values is None or rest is None else [BlockInstance(number, chosen, values), *rest]
        if position == len(self.context):
            return None
        entry, binder, found = self.context[position], binders[place], None
        self.budget.enter()
        is_alike = family_of(entry.type, self.budget) is family_of(binder.type, self.budget)
        if is_alike and entry.floor == binder.floor and entry.floor != CHOPPED:
            found = self._extend(number, binders, [*chosen, position], position + 1)
        if found is None and len(chosen) > 0 and not self.matters[position]:
            found = self._extend(number, binders, chosen, position + 1)
        self.budget.leave()
        return found

    def _values(self, number: int, binders: list[Declaration], chosen: list[int]) -> list[Term] | None:
        """The entries are matched as the Πs that they would be without those between them."""
        restriction, start = self.lemma.world[number], chosen[0]
        some = restriction.block.some
        values = Values(self.goal, binders[:some], [], start)
        types: list[Term] = []
        for depth, position in enumerate(chosen):
            inside = [depth - 1 - chosen.index(it) if it in chosen else -1 for it in range(position - 1, start - 1, -1)]
            type = self.goal.rename(
                self.context[position].type, [*inside, *range(depth, depth + start)], 0, None, False
            )
            if type is None:
                return None
            types.append(type)
            values.match(binders[some + depth].type, some, depth, type)
        wanted = {at for at in range(some) if values.terms[at] is OPEN}
        if len(wanted) > 0:
            assert restriction.entry.schema is not None
            own = parameters(restriction.entry.schema, self.budget)
            try:
                give_values(self.check, values, {at: own[restriction.kept[at]] for at in range(some)}, wanted, None)
            except KernelError:
                return None
        for depth, type in enumerate(types):
            if not equal(values.instance(binders[some + depth].type, some, depth), type, self.budget):
                return None
        return values.terms
