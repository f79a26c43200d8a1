"""Bound variables under projections, and the terms that have nothing else: patterns and renamings.

`records` has a bit for each de Bruijn index whose variable is an environment. The others are LF's, and no block;
or they are a hat's, and stand only under `level` or as the substitution of a meta-variable.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.terms import (
    LEVELS,
    PAIR,
    PARAMETER,
    RENAMING,
    UNIT,
    MetaVariable,
    Projection,
    is_form,
    last,
    level,
    rest,
    subterms,
)
from mlctt.core.terms import Apply, Lambda, Pi, Term, Variable

WHOLE: Final = -1
FLAT: Final = (0, 0)


@final
class VariablePath:
    """The variable `index` without its last `drop` entries if it `is_rest`, or else a `field` of the entry there.

    In a stack, the entries are those of the `layer`: a level, and the stack's height.
    """

    def __init__(
        self, index: int, drop: int = 0, is_rest: bool = True, field: int = WHOLE, layer: tuple[int, int] = FLAT
    ) -> None:
        self.layer = layer
        self.index = index
        self.drop = drop
        self.is_rest = is_rest
        self.field = field

    def covers(self, other: VariablePath) -> bool:
        if self.index != other.index:
            return False
        if self.layer != other.layer:
            return self.layer == FLAT and self.is_rest and self.drop == 0
        if self.is_rest:
            return self.drop <= other.drop
        return not other.is_rest and self.drop == other.drop and self.field in (WHOLE, other.field)

    def overlaps(self, others: list[VariablePath]) -> bool:
        return any(self.covers(other) or other.covers(self) for other in others)

    def outside(self, binders: int) -> VariablePath:
        """As seen from above some binders. The index of one of those is negative."""
        return VariablePath(self.index - binders, self.drop, self.is_rest, self.field, self.layer)

    def of(self, record: Term) -> Term:
        """The same projections, from another record."""
        record = rest(record if self.layer == FLAT else level(record, self.layer[0], self.layer[1]), self.drop)
        record = record if self.is_rest else last(record)
        return record if self.field == WHOLE else last(rest(record, self.field))


def head_path(term: Term, refinement: BranchEquations) -> VariablePath | None:
    """The path at the head of a head-normal term."""
    if isinstance(term, Variable):
        return VariablePath(term.index)
    head = term.constant if isinstance(term, Apply) else None
    if not isinstance(term, Apply) or not isinstance(head, Projection):
        return None
    refinement.budget.enter()
    inner = refinement.head_normal(term.spine[0])
    record = head_path(inner, refinement) if len(arguments(inner)) == 0 else None
    refinement.budget.leave()
    if record is not None and head.height > 0:
        is_whole = record.covers(VariablePath(record.index))
        return VariablePath(record.index, layer=(head.drop, head.height)) if is_whole else None
    if record is not None and record.is_rest:
        return VariablePath(record.index, record.drop + head.drop, not head.is_field, WHOLE, record.layer)
    if record is not None and record.field == WHOLE and head.is_field:
        return VariablePath(record.index, record.drop, False, head.drop, record.layer)
    return None


def arguments(term: Term) -> tuple[Term, ...]:
    """Those after the path, or the constant, at the head."""
    if isinstance(term, Apply):
        return term.spine[1:] if isinstance(term.constant, Projection) else term.spine
    return term.spine if isinstance(term, Variable) else ()


def as_path(term: Term, refinement: BranchEquations) -> VariablePath | None:
    """The path that a term is, up to η."""
    term = refinement.head_normal(term)
    binders = 0
    while isinstance(term, Lambda):
        term = refinement.head_normal(term.body)
        binders += 1
    path, spine = head_path(term, refinement), arguments(term)
    if path is None or path.index < binders or len(spine) != binders:
        return None
    for position, argument in enumerate(spine):
        records = subterms(argument) if is_form(argument, LEVELS) else ()
        for number, part in enumerate(records or (argument,)):
            refinement.budget.enter()
            bound = as_path(part, refinement)
            refinement.budget.leave()
            whole = VariablePath(binders - 1 - position, layer=(number, len(records)))
            if bound is None or not bound.covers(whole):
                return None
    return path.outside(binders)


def leaves(record: Term, refinement: BranchEquations) -> list[VariablePath] | None:
    """The paths of a record that has nothing else."""
    found: list[VariablePath] = []
    waiting = [record]
    while len(waiting) > 0:
        term = refinement.head_normal(waiting.pop())
        if isinstance(term, Apply) and _lists_fields(term):
            waiting.extend(term.spine)
            continue
        path = as_path(term, refinement)
        if path is None:
            return None
        found.append(path)
    return found


def listed_fields(levels: Term, refinement: BranchEquations) -> list[Term]:
    """The terms in the substitution of a variable, without what it has for context variables."""
    fields: list[Term] = []
    for each in subterms(levels):
        record = refinement.head_normal(each)
        while isinstance(record, Apply) and record.constant is PAIR:
            fields.append(record.spine[1])
            record = refinement.head_normal(record.spine[0])
    return fields


def pattern(record: Term, refinement: BranchEquations) -> list[VariablePath] | None:
    """The same, if no two overlap. Such a substitution is injective, whatever its contexts are."""
    paths = leaves(record, refinement)
    if paths is None or any(path.overlaps(paths[:position]) for position, path in enumerate(paths)):
        return None
    return paths


def mentioned(term: Term, refinement: BranchEquations, binders: int, found: list[VariablePath]) -> list[VariablePath]:
    """Appends every path that an instance of the term may mention."""
    if term.reach > binders:
        refinement.budget.enter()
        term = refinement.head_normal(term)
        path = head_path(term, refinement)
        if path is not None and path.index >= binders:
            found.append(path.outside(binders))
        for position, part in enumerate(subterms(term) if path is None else arguments(term)):
            is_under = isinstance(term, Lambda) or (isinstance(term, Pi) and position == 1)
            mentioned(part, refinement, binders + int(is_under), found)
        refinement.budget.leave()
    return found


def is_entry(term: Term, records: int, refinement: BranchEquations) -> bool:
    """Whether every instance is a whole entry of the context: what a parameter stands for."""
    term = refinement.head_normal(term)
    path = as_path(term, refinement)
    if path is not None:
        is_record = path.layer != FLAT or records >> path.index & 1 == 1
        return path.field == WHOLE and path.is_rest != is_record
    if not isinstance(term, Apply) or len(term.spine) != 1:
        return False
    head = term.constant
    selects = head.is_field if isinstance(head, Projection) else _has_sort(term, True)
    return selects and is_renaming(term.spine[0], records, refinement)


def is_renaming(term: Term, records: int, refinement: BranchEquations) -> bool:
    """Whether every instance is a record of whole entries."""
    while True:
        refinement.budget.spend(1)
        term = refinement.head_normal(term)
        if not isinstance(term, Apply):
            return isinstance(term, Variable) and records >> term.index & 1 == 1
        head = term.constant
        if head is UNIT or (isinstance(head, Projection) and head.height > 0):
            return head is UNIT or head_path(term, refinement) is not None
        if head is PAIR:
            refinement.budget.enter()
            holds = is_entry(term.spine[1], records, refinement)
            refinement.budget.leave()
        else:
            holds = not head.is_field if isinstance(head, Projection) else _has_sort(term, False)
        if not holds:
            return False
        term = term.spine[0]


def is_variable(term: Term, refinement: BranchEquations) -> bool:
    """Whether every instance is a path, or a record of paths. Substituting such makes no redex, and keeps sizes."""
    term = refinement.head_normal(term)
    if as_path(term, refinement) is not None:
        return True
    if not isinstance(term, Apply):
        return False
    head = term.constant
    is_projection = isinstance(head, Projection) and len(term.spine) == 1
    holds = is_projection or _lists_fields(term) or _has_sort(term, True) or _has_sort(term, False)
    refinement.budget.enter()
    holds = holds and all(is_variable(part, refinement) for part in term.spine)
    refinement.budget.leave()
    return holds


def _lists_fields(term: Apply) -> bool:
    return term.constant is PAIR or term.constant is UNIT or term.constant is LEVELS


def _has_sort(term: Apply, is_parameter: bool) -> bool:
    head = term.constant
    return (
        len(term.spine) == 1
        and isinstance(head, MetaVariable)
        and is_form(head.classifier, PARAMETER if is_parameter else RENAMING)
    )
