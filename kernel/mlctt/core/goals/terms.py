"""The variables and steps of a goal, and what is read off raised terms. ▷y stands for the η-expansion of y."""

from dataclasses import dataclass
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

Fields = dict[Constant, tuple[int, Term]]
"""A program's parameters and renamings: how many arguments each takes for its context, and the fact that says so."""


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


@final
class Schema(Constant):
    """The type of a context variable g. In turn g is the type of a binder that stands for all its entries, and so a
    term of the type g is a substitution. `programs.terms` has the form of the `alternatives`.
    """

    def __init__(self, name: str, level: int, alternatives: list[Term]) -> None:
        super().__init__(name, TYPE, None, 0)
        self.level = level
        self.alternatives = alternatives


class Step:
    """A certificate lists them in the order in which the checker meets their goals."""


@dataclass(eq=False)
class Split(Step):
    """A goal follows for each head of the variable that unification does not refute. Without a variable, a program is
    given one more argument, or each observation.
    """

    variable: GoalVariable | None


def head_of(term: Term) -> Constant | None:
    return term.constant if isinstance(term, Apply) else None


def schema_of(type: Term) -> Schema | None:
    """That of a type which is a context variable."""
    head = head_of(type)
    own = head_of(head.classifier) if isinstance(head, GoalVariable) else None
    return own if isinstance(own, Schema) else None


def flexible_head(term: Term) -> GoalVariable | None:
    head = head_of(term)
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
    """All the context variables of a schema count as one family."""
    count, type = 0, head_normal(type, budget)
    while isinstance(type, Pi):
        count, type = count + 1, head_normal(type.body, budget)
    budget.spend(count // LINKS_PER_STEP)
    if not isinstance(type, Apply):
        raise KernelError("a type concludes in a family")
    return schema_of(type) or type.constant


def have_one_shape(left: Term, right: Term, with_floors: bool, budget: Budget) -> bool:
    """Of two types, as simple ones."""
    (own, target), (others, other) = telescope(left, budget), telescope(right, budget)
    budget.enter()
    holds = len(own) == len(others) and head_of(target) is head_of(other)
    for one, twin in zip(own, others, strict=False):
        holds = holds and (one.floor == twin.floor or not with_floors)
        holds = holds and have_one_shape(one.type, twin.type, with_floors, budget)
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


def under(count: int, function: Term, budget: Budget) -> Term:
    for _ in range(count):
        function = body_of(function, budget)
    return atomic(function, budget)


def expanded(term: Term, type: Term, budget: Budget) -> Term:
    """With a λ for each Π."""
    count = len(telescope(type, budget)[0])
    return abstracted(count, under(count, term, budget))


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


def is_substitution(term: Term, budget: Budget) -> bool:
    """Of a term with a variable of the goal at its head."""
    head = flexible_head(atomic(term, budget))
    return head is not None and schema_of(telescope(head.classifier, budget)[1]) is not None


def own_arguments(term: Term, fields: Fields, budget: Budget) -> tuple[Term, ...] | None:
    """If every instance of an atomic term has a bound variable at its head, the arguments of that."""
    if not isinstance(term, Apply) or term.constant not in fields:
        return term.spine if isinstance(term, Variable) else None
    count = fields[term.constant][0]
    return term.spine[count:] if all(is_variable(it, fields, budget) for it in term.spine[:count]) else None


def is_variable(term: Term, fields: Fields, budget: Budget) -> bool:
    """In every instance; or a substitution of variables."""
    budget.enter()
    holds = bound_index(term, budget) >= 0 or own_arguments(atomic(term, budget), fields, budget) == ()
    budget.leave()
    return holds
