"""An expression that a search fills in, and the goals for its parts."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    ENV,
    NIL,
    E,
    Entries,
    MetaVariable,
    domain_of,
    inside,
    is_form,
    is_implicit,
    part,
    sort_of,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.prover.fingerprint import Fingerprint
from mlctt.prover.programs.lemmas import Demand, Function, TypeShape
from mlctt.prover.shapes import Shape, is_unknown
from mlctt.prover.subgoals import SearchGoal
from mlctt.raised.reduction import Subst, force, substitute
from mlctt.raised.terms import HAS_META, NOWHERE, UNKNOWN, Lam, Pi, Term
from mlctt.raised.traversal import Walk

# What a goal is for.
PREMISE: Final = 0
INDEX: Final = 1
"""A type mentions it, so it matters which term it is."""
ENTRY: Final = 2
"""Of a substitution, where a variable is what is expected."""
RENAMED: Final = 3
"""Of a substitution that may have only variables."""


@final
class Value:
    """A meta-object `term`; or else `head` applied to `arguments`, which is a tuple if the head is empty.

    The function that takes it knows the types of the last `known` entries of its context. Its type may mention
    one that `is_index`, which must then be written as a box.
    """

    def __init__(self, type: Term, term: Term | None) -> None:
        self.type = type
        self.term = term
        self.head = "?"
        self.arguments: list[Value] = []
        self.known = 0
        self.is_index = False


@final
class ValueGoal(SearchGoal):
    """For the unknown `meta`, or else for `value`. One with a `demand` is an argument of the induction hypothesis."""

    def __init__(self, meta: MetaVariable | None, value: Value | None, role: int, parent: SearchGoal | None) -> None:
        super().__init__(parent)
        self.meta = meta
        self.value = value
        self.role = role
        self.demand: Demand | None = None
        self.key: Fingerprint | None = None

    def type(self) -> Term:
        meta, value = self.meta, self.value
        return meta.meta_type() if meta is not None else UNKNOWN if value is None else value.type


@final
class OpenCall:
    """A function applied to unknowns. `by_position` has the goals of its arguments, of which `goals` must be solved.

    If its `result` is a term that is used in a box, `pattern` binds that to `variable`.
    """

    def __init__(self, function: Function, unifier: RecordUnifier, parent: ValueGoal | None) -> None:
        budget = unifier.budget
        self.function = function
        self.arguments: list[Value] = []
        self.contexts: list[MetaVariable] = []
        self.by_position: list[ValueGoal] = []
        self.goals: list[ValueGoal] = []
        self.measured: list[tuple[int, Term]] = []
        self.variable: MetaVariable | None = None
        self.pattern: Term = UNKNOWN
        type = force(function.type, budget)
        sigma: Subst | None = None
        while isinstance(type, Pi) or is_form(type, ARROW):
            written = domain_of(type) if isinstance(type, Pi) else part(type, 0)
            value, goal = open_value(substitute(written, sigma, budget), unifier, parent)
            is_needed = not is_implicit(type)
            if is_form(written, BOX):
                value.known = len(Entries(part(written, 0), budget).entries)
            self.arguments.extend([value] if is_needed else [])
            if isinstance(type, Pi):
                assert goal.meta is not None and value.term is not None
                self.contexts.extend([goal.meta] if goal.meta.sort is CONTEXT else [])
                goal.role, is_needed = INDEX, is_needed and len(TypeShape(written, budget).indices) > 0
                sigma, value.is_index = Subst(type.var, value.term, sigma), True
            for demand in function.demands:
                if demand[0] == len(self.by_position):
                    goal.demand, is_needed = demand, True
                    self.measured.extend([] if value.term is None else [(demand[0], value.term)])
            self.by_position.append(goal)
            self.goals.extend([goal] if is_needed else [])
            type = force(type.body if isinstance(type, Pi) else part(type, 1), budget)
        self.result = substitute(type, sigma, budget)

    def value(self) -> Value:
        value = Value(self.result, None)
        value.head, value.arguments = self.function.name, self.arguments
        return value


def open_value(type: Term, unifier: RecordUnifier, parent: ValueGoal | None) -> tuple[Value, ValueGoal]:
    budget = unifier.budget
    type = force(type, budget)
    if sort_of(type) is None:
        value = Value(type, None)
        return value, ValueGoal(None, value, PREMISE, parent)
    family = inside(part(type, 1), budget) if is_form(type, BOX) else NIL
    if isinstance(family, Pi):
        term = unifier.omitted("", part(type, 0), family, NOWHERE)
        return Value(type, Lam(E, term)), ValueGoal(written_unknowns([term], budget)[0], None, PREMISE, parent)
    meta = unifier.omitted_object("", type, NOWHERE)
    return Value(type, meta.as_object()), ValueGoal(meta, None, PREMISE, parent)


def written_unknowns(terms: list[Term], budget: Budget) -> list[MetaVariable]:
    """Those that are not in implicit arguments."""
    heads = [each.head for each in Walk(terms, budget, HAS_META, explicit=True).roots()]
    return [head for head in heads if isinstance(head, MetaVariable) and is_unknown(head)]


def terms_of(values: list[Value]) -> list[Term]:
    """Their meta-objects, and then the contexts of those."""
    terms: list[Term] = []
    contexts: list[Term] = []
    waiting = values[::-1]
    while len(waiting) > 0:
        value = waiting.pop()
        term = value.term
        if term is not None:
            terms.append(term)
            contexts.extend([] if is_form(value.type, CONTEXT) else [part(value.type, 0)])
        waiting.extend(value.arguments[::-1])
    return terms + contexts


def is_derivation(meta: MetaVariable, budget: Budget) -> bool:
    return not is_form(meta.type, ENV) and len(Shape(meta.type, budget).indices) > 0
