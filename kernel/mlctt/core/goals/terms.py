"""The variables of a goal, and what is read off raised terms. ▷y stands for the η-expansion of y, in a spine too."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.context import LINKS_PER_STEP
from mlctt.core.equality import head_normal
from mlctt.core.errors import KernelError
from mlctt.core.substitution import substitute, weakening
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Lambda, Pi, Renaming, Term, Variable

FLEXIBLE: Final = -1
CHOPPED: Final = -1
"""The floor of a bound variable that does not occur."""


@final
class GoalVariable(Constant):
    """It stands for a term whose parameters all have at least its `floor`. Its solution is its definition.

    A parameter of the world is rigid. Its first `hidden` arguments tell which instance of its block it is from.
    """

    def __init__(self) -> None:
        super().__init__("", TYPE, None, 0)
        self.floor = 0
        self.hidden = FLEXIBLE
        self.number = -1


def flexible_head(term: Term) -> GoalVariable | None:
    head = term.constant if isinstance(term, Apply) else None
    return head if isinstance(head, GoalVariable) and head.hidden == FLEXIBLE else None


def hidden(head: Constant) -> int:
    return max(head.hidden, 0) if isinstance(head, GoalVariable) else 0


def telescope(type: Term, budget: Budget) -> tuple[list[Declaration], Term]:
    """ΠΦ.P as Φ and P."""
    binders: list[Declaration] = []
    type = head_normal(type, budget)
    while isinstance(type, Pi):
        binders.append(type.declaration)
        type = head_normal(type.body, budget)
    budget.spend(len(binders))
    return binders, type


def family_of(type: Term, budget: Budget) -> Constant:
    count, type = 0, head_normal(type, budget)
    while isinstance(type, Pi):
        count, type = count + 1, head_normal(type.body, budget)
    budget.spend(count // LINKS_PER_STEP)
    if not isinstance(type, Apply):
        raise KernelError("a type concludes in a family")
    return type.constant


def have_one_shape(left: Term, right: Term, with_floors: bool, budget: Budget) -> bool:
    """Of two types, as simple ones."""
    own, others = telescope(left, budget)[0], telescope(right, budget)[0]
    budget.enter()
    holds = family_of(left, budget) is family_of(right, budget) and len(own) == len(others)
    for one, other in zip(own, others, strict=False):
        holds = holds and (one.floor == other.floor or not with_floors)
        holds = holds and have_one_shape(one.type, other.type, with_floors, budget)
    budget.leave()
    return holds


def with_floor(binder: Declaration, floor: int) -> Declaration:
    return binder if floor == binder.floor else Declaration(binder.name, 0, binder.type, (), floor)


def chopped(context: list[Declaration], floor: int) -> list[Declaration]:
    """Φ|n, with every index as it was."""
    return context if floor <= 0 else [with_floor(it, it.floor if it.floor >= floor else CHOPPED) for it in context]


def quantified(binders: list[Declaration], type: Term) -> Term:
    for binder in reversed(binders):
        type = Pi(binder, type)
    return type


def abstracted(count: int, body: Term) -> Term:
    for _ in range(count):
        body = Lambda("x", 0, body)
    return body


def applied(head: Constant, spine: tuple[Term, ...], count: int) -> Term:
    """λx₁…xₖ. h S x₁…xₖ, for a closed S."""
    return abstracted(count, Apply(head, spine + tuple([Renaming(0, count - 1 - i) for i in range(count)])))


def atomic(term: Term, budget: Budget) -> Term:
    """With no definition at its head, and ▷y as y."""
    term = head_normal(term, budget)
    return Variable(term.level, term.index) if isinstance(term, Renaming) else term


def body_of(function: Term, budget: Budget) -> Term:
    """Under one λ. Only a variable is ever η-short."""
    if isinstance(function, Lambda):
        return function.body
    function = substitute(atomic(function, budget), weakening(0, 1), budget)
    if not isinstance(function, Variable):
        raise KernelError("a function is a λ or a variable")
    return Variable(function.level, function.index, (), (*function.spine, Renaming(0, 0)))


def bound_index(term: Term, budget: Budget) -> int:
    """That of the bound variable of which it is the η-expansion, or else -1."""
    count, term = 0, atomic(term, budget)
    while isinstance(term, Lambda):
        count, term = count + 1, atomic(term.body, budget)
    if not isinstance(term, Variable) or term.index < count or len(term.spine) != count:
        return -1
    budget.enter()
    is_expansion = all(bound_index(term.spine[i], budget) == count - 1 - i for i in range(count))
    budget.leave()
    return term.index - count if is_expansion else -1
