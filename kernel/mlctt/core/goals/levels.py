"""The typing of raised terms in a goal: the paper's at level 0, and the chop that each floor stands for."""

from typing import final

from mlctt.core.checker import Checker
from mlctt.core.context import Context, declarations, merge
from mlctt.core.errors import KernelError
from mlctt.core.goals import terms as lf
from mlctt.core.goals.terms import CHOPPED, FLEXIBLE, GoalVariable, Schema, bound_index, chopped, schema_of, telescope
from mlctt.core.goals.variables import Goal
from mlctt.core.raising import MAX_FLOOR
from mlctt.core.substitution import Substitution
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Pi, Renaming, Term, Variable


@final
class GoalChecker(Checker):
    """What it finds of closed terms holds until a solution is undone."""

    def __init__(self, goal: Goal) -> None:
        super().__init__(goal.budget)
        self.goal = goal

    def check(self, psi: Context | None, term: Term, expected: Term) -> None:
        super().check(psi, lf.expanded(term, expected, self.budget) if isinstance(term, Renaming) else term, expected)

    def synthesize(self, psi: Context | None, term: Term) -> Term:
        head = term.constant if isinstance(term, Apply) else None
        if isinstance(head, GoalVariable):
            if not self.goal.has(head):
                raise KernelError(f"`{head.name}` is no variable of the goal")
            if isinstance(term, Apply) and len(term.spine) == 0 and schema_of(term) is not None:
                return TYPE
        elif head is not None and (type(head) is not Constant or head.has_levels):
            raise KernelError(f"`{head.name}` is no raised constant")
        return super().synthesize(psi, term)

    def check_declaration(self, psi: Context | None, declaration: Declaration) -> None:
        if declaration.level != 0 or not 0 <= declaration.floor <= MAX_FLOOR:
            raise KernelError("a raised binder has the level 0, and a floor")
        super().check_declaration(psi, declaration)
        family, floor = lf.family_of(declaration.type, self.budget), declaration.floor
        if isinstance(family, GoalVariable):
            raise KernelError("the instance of a block is never assumed")
        if isinstance(family, Schema) and (schema_of(declaration.type) is None or floor != family.level):
            raise KernelError("the binder of a context variable is no function, and has the level of its schema")
        if floor > 0:
            self.check_floor(chopped(list(declarations(psi)), floor), declaration.type, TYPE, floor)

    def check_argument(
        self, psi: Context | None, argument: Term, declaration: Declaration, sigma: Substitution | None = None
    ) -> None:
        super().check_argument(psi, argument, declaration, sigma)
        if (floor := declaration.floor) > 0:
            self.check_floor(chopped(list(declarations(psi)), floor), argument, declaration.type, floor)

    def check_arguments(self, context: list[Declaration], arguments: list[Term], kind: Term, floor: int) -> Term:
        """Γ|n ++ Φ ⊢ S : K ⇒ K′, where Γ is the world's context."""
        rest = self.check_spine(merge(None, tuple(context), self.budget), tuple(arguments), kind, None)
        for position, binder in enumerate(telescope(kind, self.budget)[0][: len(arguments)] if floor > 0 else []):
            self.check_floor(context, arguments[position], binder.type, floor)
        return rest

    def check_floor(self, context: list[Declaration], term: Term, type: Term, floor: int) -> None:
        """Γ|n ++ Φ ⊢ M ⇐ A, given that it is well typed without the chop."""
        if not is_leveled(self.goal, term, type, context, floor, False):
            raise KernelError(f"a term under a chop at level {floor} has a variable of a lower level")


def is_leveled(goal: Goal, term: Term, type: Term, context: list[Declaration], floor: int, is_forced: bool) -> bool:
    """No variable stands under a chop above its floor, and no parameter is below `floor`.

    If that `is_forced`, a rigid exception is a clash, and a variable of the goal is restricted.
    """
    budget = goal.budget
    binders = telescope(type, budget)[0]
    context, term = context + binders, lf.under(len(binders), term, budget)
    budget.spend(len(context))
    holds, first = True, 0
    if isinstance(term, Pi):
        parts, arguments = [term.declaration], [term.declaration.type]
        budget.enter()
        holds = is_leveled(goal, term.body, TYPE, [*context, term.declaration], floor, is_forced)
        budget.leave()
    elif isinstance(term, Variable):
        parts, arguments = telescope(context[-1 - term.index].type, budget)[0], list(term.spine)
        holds = context[-1 - term.index].floor != CHOPPED
        if schema_of(context[-1 - term.index].type) is not None:
            return holds  # Its context may be empty, so it is no clash.
    elif isinstance(term, Apply):
        head = term.constant
        parts, arguments, first = telescope(head.classifier, budget)[0], list(term.spine), lf.hidden(head)
        if isinstance(head, GoalVariable) and head.hidden == FLEXIBLE and is_forced:
            return goal.keeps_arguments(term) and goal.restrict(head, _floors(goal, term, parts, context), floor)
        holds = not isinstance(head, GoalVariable) or _is_above(goal, head, floor)
    else:
        return True
    goal.has_clash = goal.has_clash or (is_forced and not holds)
    budget.enter()
    for position in range(first, len(arguments)):
        part = parts[position]
        inner, shape = chopped(context, part.floor), TYPE if isinstance(term, Pi) else part.type
        holds = is_leveled(goal, arguments[position], shape, inner, max(floor, part.floor), is_forced) and holds
    budget.leave()
    return holds


def _floors(goal: Goal, occurrence: Apply, binders: list[Declaration], context: list[Declaration]) -> list[int]:
    """Those of the variables in X S. If one is put for a function of other floors, a chop in X may not be one here."""
    indices = [bound_index(argument, goal.budget) for argument in occurrence.spine]
    given = [binders[i] if index < 0 else context[-1 - index] for i, index in enumerate(indices)]
    is_exact = all(lf.have_one_shape(binders[i].type, it.type, True, goal.budget) for i, it in enumerate(given))
    return [it.floor if is_exact or it.floor == CHOPPED else binders[i].floor for i, it in enumerate(given)]


def _is_above(goal: Goal, variable: GoalVariable, floor: int) -> bool:
    """By its own floor, or because no parameter of a level between can occur in it."""
    if variable.floor >= floor or variable.hidden != FLEXIBLE:
        return variable.floor >= floor
    lower = [it for it in goal.parameters if variable.floor <= it.floor < floor]
    return not any(goal.subordination.can_occur(it.classifier, it.floor, variable.classifier, []) for it in lower)
