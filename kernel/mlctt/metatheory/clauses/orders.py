"""Lexicographic and simultaneous orders over the arguments of calls."""

from __future__ import annotations

from typing import Final, NamedTuple

from mlctt.core.clauses.certificates import Relation
from mlctt.inductive.inspection import parameters
from mlctt.inductive.sizes import AT_MOST, EQUAL, LESS, Inequality, Sized, Sizes
from mlctt.metatheory.claims import ARGUMENT, LEXICOGRAPHIC, InductionOrder, Subject
from mlctt.raised.terms import NEVER_OCCURS, Entry, Lam, Pi, Term

MAX_CASE_ANALYSES: Final = 12
"""How many facts may be taken apart in a row. Each can double the work, and real proofs need two or three."""

Alternatives = list[list[Inequality]]
"""All the facts of one of the lists hold."""


class Measure(NamedTuple):
    """An order with the arguments of a call in it. `hats` counts the variables of an argument's context."""

    kind: int
    parts: list[Measure]
    argument: Sized | None
    hats: int


def measure_of(order: InductionOrder, family: Entry, args: list[Term], sizes: Sizes) -> Measure:
    if order.kind != ARGUMENT:
        return Measure(order.kind, [measure_of(part, family, args, sizes) for part in order.parts], None, 0)
    binder = parameters(family, sizes.budget)[order.position]
    return Measure(ARGUMENT, [], Sized(args[order.position], binder.domain), binder.var.arity)


def required(callee: Subject, caller: Subject) -> str:
    """Within one directive, a family may call those listed before it on arguments of the same size."""
    subjects = caller.claim.subjects
    return AT_MOST if subjects.index(callee) < subjects.index(caller) else LESS


def reduction_of(subject: Subject, args: list[Term], binders: list[Pi], sizes: Sizes) -> Alternatives:
    """What a `%reduces` says of a premise with these `binders` that has been proved."""
    assert subject.order is not None and subject.bound is not None
    shapes = parameters(subject.family, sizes.budget)
    sized = [_closed(Sized(args[position], shapes[position].domain), binders) for position in range(len(args))]
    return [
        [Inequality(sized[it.left], it.sign, sized[it.right], len(binders)) for it in alternative]
        for alternative in relations(subject.order, subject.claim.relation, subject.bound)
    ]


def follows(left: Measure, relation: str, right: Measure, known: list[Alternatives], sizes: Sizes) -> bool:
    facts = [fact for alternatives in known if len(alternatives) == 1 for fact in alternatives[0]]
    open = [alternatives for alternatives in known if len(alternatives) != 1]
    return _by_cases(left, relation, right, facts, open, MAX_CASE_ANALYSES, sizes)


def _by_cases(
    left: Measure,
    relation: str,
    right: Measure,
    facts: list[Inequality],
    open: list[Alternatives],
    fuel: int,
    sizes: Sizes,
) -> bool:
    if _compare(left, relation, right, facts, sizes):
        return True
    if fuel == 0:
        return False
    if len(open) > 0:
        return all(_by_cases(left, relation, right, facts + case, open[1:], fuel - 1, sizes) for case in open[0])
    for fact in facts:
        if (cases := sizes.cases_of(fact)) is not None:
            others = [other for other in facts if other is not fact]
            return all(_by_cases(left, relation, right, others + case, [], fuel - 1, sizes) for case in cases)
    return False


def _compare(left: Measure, relation: str, right: Measure, facts: list[Inequality], sizes: Sizes) -> bool:
    if left.argument is not None and right.argument is not None:
        one, other = sizes.under_same_variables(left.argument, right.argument, min(left.hats, right.hats))
        return sizes.holds(one, relation, other, facts)
    if left.kind != right.kind or len(left.parts) != len(right.parts):
        return False
    has_shrunk = False
    for position in range(len(left.parts)):
        part, bound = left.parts[position], right.parts[position]
        if relation != EQUAL and not has_shrunk and _compare(part, LESS, bound, facts, sizes):
            has_shrunk = True
            if left.kind == LEXICOGRAPHIC:
                break
        elif not _compare(part, EQUAL if relation == EQUAL else AT_MOST, bound, facts, sizes):
            return False
    return has_shrunk or relation != LESS


def relations(left: InductionOrder, relation: str, right: InductionOrder) -> list[list[Relation]]:
    """Between single arguments: all those of one of the lists hold."""
    if left.kind == ARGUMENT:
        return [[Relation(left.position, relation, right.position)]]
    count = len(left.parts)
    others = EQUAL if relation == EQUAL else AT_MOST
    # One row for each part that may be the first to shrink, and one for none.
    rows = [] if relation == LESS else [[others] * count]
    if relation == LESS or (relation == AT_MOST and left.kind == LEXICOGRAPHIC):
        for first in range(count):
            rows.append([others] * first + [LESS] + [others] * (0 if left.kind == LEXICOGRAPHIC else count - first - 1))
    found: list[list[Relation]] = []
    for row in rows:
        combined: list[list[Relation]] = [[]]
        for position in range(len(row)):
            part = relations(left.parts[position], row[position], right.parts[position])
            combined = [before + case for before in combined for case in part]
        found.extend(combined)
    return found


def _closed(sized: Sized, binders: list[Pi]) -> Sized:
    """Over the parameters of the premise: an assumption, which nothing mentions, could only stand in the way."""
    for binder in reversed(binders):
        if binder.var.bit != NEVER_OCCURS:
            sized = Sized(Lam(binder.var, sized.term), Pi(binder.var, binder.domain, sized.shape))
    return sized
