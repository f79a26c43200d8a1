"""What coverage assumes of a meta-object beyond its type. Beluga does not ask for it."""

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry
from mlctt.programs.inversion import is_field_of_block
from mlctt.programs.schemas import instance
from mlctt.programs.terms import (
    CONTEXT,
    PARAMETER,
    RENAMING,
    Entries,
    MetaVariable,
    inside,
    is_form,
    schema_of,
    variable_in,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.generalise import Collector
from mlctt.raised.terms import NOWHERE, Entry, Pi, Term
from mlctt.raised.unify import SOLVED


def doubt_about(term: Term, type: Term, budget: Budget) -> str | None:
    """A context is of its schema, and a parameter is a whole entry. Of the type, only its former and schema matter."""
    if (is_form(type, PARAMETER) or is_form(type, RENAMING)) and is_field_of_block(term, budget):
        return "a field of a block stands for a parameter"
    schema = schema_of(type) if is_form(type, CONTEXT) else None
    if not isinstance(schema, SchemaEntry):
        return None
    psi = Entries(term, budget)
    base = variable_in(psi.base)
    if base is not None and not _is_within(base.schema, schema, budget):
        return f"a context of another schema is given for one of `{schema.name}`"
    for drop in range(len(psi.entries)):
        values = _some_values(psi, drop, schema, budget)
        if values is None:
            return f"an entry of a context has no value for a `some` variable of `{schema.name}`"
        for value, domain in values:
            if (reason := doubt_about(value, domain, budget)) is not None:
                return reason
    return None


def _is_within(own: Entry | None, schema: SchemaEntry, budget: Budget) -> bool:
    if own is schema or not isinstance(own, SchemaEntry):
        return own is schema
    unifier = RecordUnifier(budget, None)
    return all(
        any(mine.some == other.some and unifier.unify(mine.type, other.type) for other in schema.alternatives)
        for mine in own.alternatives
    )


def _some_values(psi: Entries, drop: int, schema: SchemaEntry, budget: Budget) -> list[tuple[Term, Term]] | None:
    """With their types, for the first alternative that the entry determines."""
    for alternative in schema.alternatives:
        unifier, collector = RecordUnifier(budget, None), Collector(False, budget)
        some: list[Term] = []
        type = instance(alternative, psi.prefixes[drop + 1], unifier, NOWHERE, some)
        if unifier.decide(type, inside(psi.entries[drop], budget)) == SOLVED:
            values, type = list[tuple[Term, Term]](), alternative.type
            for term in some:
                assert isinstance(type, Pi)
                collector.visit(term)
                values.append((term, type.domain))
                type = type.body
            if all(isinstance(each, MetaVariable) and each.rigid for each in collector.found):
                return values
    return None
