"""A group of functions is total: well typed, covering, terminating, and made only of what is total."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.goals.subordination import Declared, Subordination
from mlctt.core.goals.terms import GoalVariable, Schema, Step, schema_of
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import evidence
from mlctt.core.programs import terms as p
from mlctt.core.programs.checker import EXPRESSION, VALUE, ProgramChecker
from mlctt.core.programs.coverage import Advise, Coverage, Match
from mlctt.core.programs.termination import Calls
from mlctt.core.programs.terms import Fun, Global, head_of, spine_of
from mlctt.core.terms import Declaration, Pi, Term

MAX_TOTALITY_STEPS: Final = 50_000_000
"""For a group."""


@dataclass(eq=False)
class TotalDefinition:
    """Its goals take their new variables from `variables`."""

    function: Global
    body: Term
    measure: list[tuple[str, int]]
    variables: list[GoalVariable]
    steps: list[Step]


def _reading(steps: Iterator[Step]) -> Advise:
    return lambda goal, question: next(steps, Step())


def check_total(
    group: list[TotalDefinition], declared: Declared, budget: Budget, advisers: list[Advise] | None = None
) -> None:
    """Afterwards each function has what it `trusts`, and `rests_on` the families as they are now."""
    functions, measures = [it.function for it in group], {it.function: it.measure for it in group}
    if len(measures) < len(group) or any(it.role != p.FUNCTION or it.trusts is not None for it in functions):
        raise KernelError("a function has one definition")
    subordination, uses = Subordination(declared, [], budget), set[Global]()
    for it, advise in zip(group, advisers or [_reading(iter(it.steps)) for it in group], strict=True):
        checker = TotalityChecker(Goal(it.variables, subordination), advise, uses)
        checker.check(it.body, it.function.classifier, EXPRESSION)
        calls = [] if uses.isdisjoint(functions) else Calls(it.function, it.body, functions, budget).found
        if not all(call.is_smaller(measures) for call in calls):
            raise KernelError("a call is not smaller")
    trusts, rests_on = frozenset[str](), dict(subordination.asked)
    for used in uses.difference(functions):
        if used.trusts is None or any(len(declared(a)) != count for a, count in used.rests_on.items()):
            raise KernelError(f"`{used.name}` is not total, or a family has grown since")
        trusts, rests_on = trusts | used.trusts, rests_on | used.rests_on
    for function in functions:
        function.trusts, function.rests_on = trusts, rests_on


@final
class TotalityChecker(ProgramChecker):
    """Typing, and beside it coverage and all that coverage assumes. `uses` collects the functions."""

    def __init__(self, goal: Goal, advise: Advise, uses: set[Global]) -> None:
        super().__init__(goal, False)
        self.advise = advise
        self.uses = uses

    def at_global(self, constant: Global) -> None:
        if constant.datatype is None:
            self.uses.add(constant)
        elif not constant.datatype.is_sound:
            raise KernelError(f"the type of `{constant.name}` is not sound")

    def at_fun(self, fun: Fun, type: Term) -> None:
        Coverage(self, fun.branches, type).check(self.advise)

    def at_assumption(self, value: Term, type: Term) -> None:
        schema, own, equal = head_of(type), schema_of(value), self.lf.equal
        if not isinstance(schema, Schema):
            evidence.use_facts(self.goal)
            for fact in evidence.facts_of(type, self.budget):
                if not evidence.is_entry(self.goal, spine_of(fact)[0], evidence.objects_of(fact)):
                    raise KernelError("a parameter is a whole entry of its context, and a renaming has only such")
        elif own is not None:
            if not all(any(equal(it, other) for other in schema.alternatives) for it in own.alternatives):
                raise KernelError(f"a context variable is not of the schema `{schema.name}`")
        elif head_of(value) is p.SNOC:
            step = self.advise(self.goal, (value, schema))
            if not isinstance(step, Match) or not 0 <= step.number < len(schema.alternatives) or len(step.values) != 1:
                raise KernelError("each entry of a context has an alternative")
            self.budget.enter()
            psi = self.apply(Pi(Declaration("g", 0, type), schema.alternatives[step.number]), step.values[0], VALUE)
            self.budget.leave()
            if not equal(psi, value):
                raise KernelError(f"an entry is no instance of an alternative of `{schema.name}`")
