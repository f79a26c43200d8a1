"""Which families can occur in a term, from the types of all the heads that it can have."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.clauses.terms import family_of, telescope
from mlctt.core.context import LINKS_PER_STEP
from mlctt.core.terms import Constant, Declaration, Term

ANY_LEVEL: Final = 1 << 40


@final
class Reach:
    """The `families` of all subterms, the `arguments` that they stand for, and the bound variables that take any."""

    def __init__(self) -> None:
        self.families: set[Constant] = set()
        self.arguments: list[Declaration] = []
        self.functions: list[Term] = []


@final
class Subordination:
    """`declared` gives the raised constants of a family, and `asked` has how many each had. `world` has the types of
    the parameters. Of a type, only its Πs and families are read, so it may have free variables.
    """

    def __init__(self, declared: Callable[[Constant], list[Constant]], world: list[Term], budget: Budget) -> None:
        self.declared = declared
        self.world = world
        self.budget = budget
        self.asked: dict[Constant, int] = {}
        self._known: dict[tuple[Constant, int], Reach] = {}

    def constants(self, family: Constant) -> list[Constant]:
        found = self.declared(family)
        self.asked[family] = len(found)
        return found

    def can_occur(self, lower: Term, level: int, upper: Term, context: list[Term]) -> bool:
        """A variable of the type `lower` and this level, in a term of `upper` with variables of these types."""
        family, target = family_of(lower, self.budget), family_of(upper, self.budget)
        if family is target:
            return True
        types = [*context, *[binder.type for binder in telescope(upper, self.budget)[0]]]
        self.budget.spend(len(types) // LINKS_PER_STEP)
        known = self._known.get((target, level))
        if known is None:
            known = self._known[target, level] = self.reach([target], level, [])
        if family in known.families or not any(self._adds_to(known, type) for type in types):
            return family in known.families
        return family in self.reach([target], level, types).families

    def highest_chop(self, lower: Term, level: int, upper: Term, context: list[Term]) -> int:
        """Of those above such a variable."""
        reach = self.reach([family_of(upper, self.budget)], level, context)
        above = [it for it in reach.arguments if it.floor > 0]
        return max([0, *[it.floor for it in above if self.can_occur(lower, level, it.type, reach.functions)]])

    def _adds_to(self, reach: Reach, type: Term) -> bool:
        return len(telescope(type, self.budget)[0]) > 0 and family_of(type, self.budget) in reach.families

    def reach(self, families: list[Constant], level: int, context: list[Term]) -> Reach:
        """A head is a constant, a parameter or a bound variable. No argument above the `level` counts."""
        budget, reach = self.budget, Reach()
        waiting = list(families)
        unreached = [*self.world, *context]
        while len(waiting) > 0:
            budget.spend(len(unreached) // LINKS_PER_STEP)
            heads = [it.classifier for family in set(waiting) - reach.families for it in self.constants(family)]
            reach.families.update(waiting)
            reach.functions.extend([type for type in unreached if self._adds_to(reach, type)])
            heads.extend([type for type in unreached if self._adds_to(reach, type)])
            waiting, unreached = [], [type for type in unreached if family_of(type, budget) not in reach.families]
            for head in heads:
                for argument in telescope(head, budget)[0]:
                    if argument.floor <= level:
                        reach.arguments.append(argument)
                        waiting.append(family_of(argument.type, budget))
                        unreached.extend([binder.type for binder in telescope(argument.type, budget)[0]])
        return reach
