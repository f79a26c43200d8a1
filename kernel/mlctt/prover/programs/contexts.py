"""Regroups the entries of a context into the blocks of a schema, so that a function can be called under binders."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaAlternative, SchemaEntry
from mlctt.programs.inversion import Inverse
from mlctt.programs.levels import Layer, Place, by_level, layers_of, shape
from mlctt.programs.schemas import instance
from mlctt.programs.terms import (
    ENV,
    ENVIRONMENT,
    NIL,
    STACK,
    UNIT,
    Entries,
    MetaVariable,
    at,
    field,
    is_form,
    level,
    levels,
    pair,
    part,
    rest,
    snoc,
    type_of_path,
    variable_in,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.prover.programs.sequents import KnownFact
from mlctt.prover.shapes import Shape, is_unknown
from mlctt.raised.reduction import apply, force, occurs
from mlctt.raised.terms import NOWHERE, PAIR, UNKNOWN, Entry, Lam, Term, root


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
    if has_levels(psi, budget):
        return _by_levels(force(phi, budget), force(psi, budget), unifier)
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


def exchanged(variable: MetaVariable, drop: int, unifier: RecordUnifier) -> tuple[Term, Term] | None:
    """Φ and Φ ⊢ σ : Ψ, where Φ is the variable's context Ψ with this entry last, if no other depends on it."""
    own = by_level(variable.psi, ENVIRONMENT, unifier.budget)[0]
    places = own.places.copy()
    places.append(places.pop(len(places) - 1 - drop))
    inverse = Inverse(unifier.unknowns, None)
    phi, sigma = inverse.subcontext(variable.psi, [own.keeping(True, places)])
    inverse.psi = phi
    moved = inverse.admit(variable.occurrence(), False) if phi is not UNKNOWN and inverse.invert(sigma) else None
    return None if moved is None else (phi, part(moved, 0))


def _by_levels(phi: Term, psi: Term, unifier: RecordUnifier) -> Placement | None:
    """Each level by itself, if none mentions a higher one."""
    budget, own, target = unifier.budget, layers_of(phi), layers_of(psi)
    if len(own) > len(target) or any(isinstance(it, Lam) and occurs(it.var, it.body, budget) for it in own + target):
        return None
    records: list[Term] = []
    added: list[Entry | None] = []
    for number, layer in enumerate(target):
        mine, theirs = shape(own[number]) if number < len(own) else NIL if own or number else phi, shape(layer)
        found: Placement | None = Placement(theirs, ENVIRONMENT, [])
        if is_open(theirs, budget):
            found = place(mine, theirs, len(Entries(theirs, budget).entries), unifier)
        elif not unifier.unify(mine, theirs):
            return None
        if found is None:
            return None
        records.append(at(found.record, level(ENVIRONMENT, number, len(target), budget), budget))
        added.extend(found.added)
    return Placement(psi, levels(records[: len(own)]) if own else records[0], added)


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


def flattened(psi: Term, budget: Budget) -> list[Layer] | None:
    """Its levels, with the fields of each block in the block's place, if it has any block."""
    layers = by_level(psi, ENVIRONMENT, budget)
    if not any(is_form(each.shape, ENV) for layer in layers for each in layer.places):
        return None
    found: list[Layer] = []
    for layer in layers:
        places: list[Place] = []
        for each in layer.places:
            is_block = is_form(each.shape, ENV)
            places.extend(by_level(part(each.shape, 0), each.path, budget)[0].places if is_block else [each])
        found.append(layer.keeping(True, places))
    return found


def is_open(psi: Term, budget: Budget) -> bool:
    """Whether it starts with an unknown, at any level."""
    return any(is_unknown(variable_in(layer.base)) for layer in by_level(psi, ENVIRONMENT, budget))


def substitution(phi: Term, psi: Term, facts: list[KnownFact], unifier: RecordUnifier) -> Term | None:
    """Ψ ⊢ σ : Φ, with unknowns for the entries. From another context variable, it starts with one of `facts`."""
    budget = unifier.budget
    if has_levels(phi, budget):
        return unifier.omitted("", psi, root(ENV, [phi]), NOWHERE)
    own, layers = Entries(phi, budget), by_level(psi, ENVIRONMENT, budget)
    record: Term | None = UNIT if own.base is NIL else None
    for layer in layers:
        if record is None and unifier.attempt(own.base, layer.base):
            record = layer.tail
    for variable in [fact.variable for fact in facts] if record is None else []:
        if isinstance(variable, MetaVariable) and variable.is_record() and record is None:
            found, wanted = root(PAIR, [variable.psi, part(variable.type, 0)]), root(PAIR, [layers[0].base, own.base])
            record = variable.at(layers[0].tail) if unifier.attempt(found, wanted) else None
    for entry in own.entries[::-1]:
        if record is not None:
            record = root(PAIR, [record, unifier.omitted("", psi, apply(entry, [record], budget), NOWHERE)])
    return record


def has_levels(psi: Term, budget: Budget) -> bool:
    return is_form(force(psi, budget), STACK)


def variables_of(psi: Term, budget: Budget) -> list[tuple[Term, Term]]:
    """Its entries with their types, the last first."""
    paths = [each.path for layer in by_level(psi, ENVIRONMENT, budget) for each in reversed(layer.places)]
    return [(path, type) for path in paths if (type := type_of_path(path, psi, budget)) is not None]
