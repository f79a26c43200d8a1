"""Regroups the entries of a context into the blocks of a schema, so that a function can be called under binders."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaAlternative, SchemaEntry
from mlctt.programs.schemas import instance
from mlctt.programs.terms import (
    ENV,
    ENVIRONMENT,
    NIL,
    UNIT,
    Entries,
    MetaVariable,
    at,
    field,
    is_form,
    pair,
    part,
    rest,
    snoc,
    variable_in,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.prover.programs.sequents import KnownFact
from mlctt.prover.shapes import Shape, is_unknown
from mlctt.raised.reduction import apply, force
from mlctt.raised.terms import NOWHERE, PAIR, Entry, Term, root


@final
class Placement:
    """`psi` ⊢ `record` : Φ, for the entries of Φ so far. `added` are the families of the fields that Φ lacks."""

    def __init__(self, psi: Term, record: Term, added: list[Entry | None]) -> None:
        self.psi = psi
        self.record = record
        self.added = added


def place(phi: Term, psi: Term, shared: int, unifier: RecordUnifier) -> Placement | None:
    """Solves the unknown that starts Ψ so that Ψ holds Φ. The last `shared` entries of the two are the same."""
    budget = unifier.budget
    own, target = Entries(phi, budget), Entries(psi, budget)
    unknown = variable_in(target.base)
    if unknown is None or shared > len(own.entries):
        return None
    found: Placement | None = Placement(own.prefixes[shared], ENVIRONMENT, [])
    schema = unknown.schema
    if isinstance(schema, SchemaEntry):
        found = _regrouped(Entries(own.prefixes[shared], budget), schema, unifier)
    if found is None or not unifier.unify(target.base, found.psi):
        return None
    record = at(found.record, rest(ENVIRONMENT, len(target.entries), budget), budget)
    for drop in range(shared - 1, -1, -1):
        if not unifier.unify(target.type_of(ENVIRONMENT, drop, budget), apply(own.entries[drop], [record], budget)):
            return None
        record = pair(record, field(ENVIRONMENT, drop, budget), budget)
    return Placement(psi, record, found.added)


def _regrouped(listed: Entries, schema: SchemaEntry, unifier: RecordUnifier) -> Placement | None:
    """Each block takes as many of the next entries as any alternative can."""
    found = Placement(listed.base, UNIT if listed.base is NIL else ENVIRONMENT, [])
    left = len(listed.entries)
    while left > 0:
        best: SchemaAlternative | None = None
        most = 0
        for alternative in schema.alternatives:
            mark, pending = len(unifier.trail), unifier.pending
            taken = _block(listed, left, found, alternative, unifier)[0]
            unifier.undo(mark, pending)
            if taken > most:
                best, most = alternative, taken
        if best is None:
            return None
        found = _block(listed, left, found, best, unifier)[1]
        left -= most
    return found


def _block(
    listed: Entries, left: int, before: Placement, alternative: SchemaAlternative, unifier: RecordUnifier
) -> tuple[int, Placement]:
    """How many of the last `left` entries one more block takes, from the first on, and the context with it."""
    budget = unifier.budget
    type = force(instance(alternative, before.psi, unifier, NOWHERE, []), budget)
    shift, entry = rest(ENVIRONMENT, 1, budget), field(ENVIRONMENT, 0, budget)
    record, added = at(before.record, shift, budget), before.added.copy()
    if unifier.attempt(type, apply(listed.entries[left - 1], [before.record], budget)):
        return 1, Placement(snoc(before.psi, listed.name_of(left - 1), type), pair(record, entry, budget), added)
    taken = 0
    fields = Entries(part(at(type, shift, budget), 0) if is_form(type, ENV) else NIL, budget)
    for drop in range(len(fields.entries) - 1, -1, -1):
        own = fields.type_of(entry, drop, budget)
        if taken < left and unifier.attempt(own, apply(listed.entries[left - 1 - taken], [record], budget)):
            record, taken = pair(record, field(entry, drop, budget), budget), taken + 1
        else:
            added.append(Shape(own, budget).family)
    return taken, Placement(snoc(before.psi, "b", type), record, added)


def flattened(psi: Term, unifier: RecordUnifier) -> list[tuple[str, Term]]:
    """Its entries as named paths, with the fields of each block in the block's place."""
    budget = unifier.budget
    listed = Entries(psi, budget)
    paths: list[tuple[str, Term]] = []
    for drop in range(len(listed.entries) - 1, -1, -1):
        type, path = listed.type_of(ENVIRONMENT, drop, budget), field(ENVIRONMENT, drop, budget)
        if is_form(type, ENV):
            block = Entries(part(type, 0), budget)
            paths.extend([(block.name_of(k), field(path, k, budget)) for k in range(len(block.entries) - 1, -1, -1)])
        else:
            paths.append((listed.name_of(drop), path))
    return paths


def is_open(psi: Term, budget: Budget) -> bool:
    """Whether it starts with an unknown."""
    return is_unknown(variable_in(Entries(psi, budget).base))


def substitution(phi: Term, psi: Term, facts: list[KnownFact], unifier: RecordUnifier) -> Term | None:
    """Ψ ⊢ σ : Φ, with unknowns for the entries. From another context variable, it starts with one of `facts`."""
    budget = unifier.budget
    own, target = Entries(phi, budget), Entries(psi, budget)
    shift = rest(ENVIRONMENT, len(target.entries), budget)
    record: Term | None = UNIT if own.base is NIL else shift if unifier.attempt(own.base, target.base) else None
    for variable in [fact.variable for fact in facts] if record is None else []:
        if isinstance(variable, MetaVariable) and variable.is_record() and record is None:
            found, wanted = root(PAIR, [variable.psi, part(variable.type, 0)]), root(PAIR, [target.base, own.base])
            record = variable.at(shift) if unifier.attempt(found, wanted) else None
    for entry in own.entries[::-1]:
        if record is not None:
            record = root(PAIR, [record, unifier.omitted("", psi, apply(entry, [record], budget), NOWHERE)])
    return record


def has_levels(psi: Term, budget: Budget) -> bool:
    return False


def variables_of(psi: Term, budget: Budget) -> list[tuple[Term, Term]]:
    """Its entries with their types, the last first."""
    listed = Entries(psi, budget)
    return [(field(ENVIRONMENT, k, budget), listed.type_of(ENVIRONMENT, k, budget)) for k in range(len(listed.entries))]
