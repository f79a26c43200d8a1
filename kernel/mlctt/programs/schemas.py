"""Whether a context belongs to a schema."""

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaAlternative, SchemaEntry
from mlctt.programs.terms import (
    CONTEXT,
    ENV,
    NIL,
    SNOC,
    UNIT,
    Entries,
    Label,
    field,
    inside,
    is_form,
    part,
    variable_in,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, apply, fresh, substitute
from mlctt.raised.terms import ANONYMOUS, NEVER_OCCURS, PAIR, Lam, Pi, Term, Var, bare, root, signature_bit
from mlctt.syntax.tree import Node


def instance(alternative: SchemaAlternative, psi: Term, unifier: RecordUnifier, origin: Node, some: list[Term]) -> Term:
    """The type of an entry after Ψ. `some` receives the unknowns for the `some` variables."""
    type = alternative.type
    sigma: Subst | None = None
    for _ in range(alternative.some):
        assert isinstance(type, Pi)
        if is_form(type.domain, CONTEXT):
            some.append(unifier.omitted_object(type.var.name, type.domain, origin).occurrence())
        else:
            some.append(unifier.omitted(type.var.name, psi, substitute(type.domain, sigma, unifier.budget), origin))
        sigma, type = _extended(sigma, type.var, some[-1]), type.body
    return substitute(type, sigma, unifier.budget)


def as_alternative(kind: Term, names: list[str], budget: Budget) -> SchemaAlternative:
    """From ΠΦ.ΠΨ.type, where Ψ has these names. A block of one field is that field."""
    binders: list[Pi] = []
    while isinstance(kind, Pi):
        binders.append(kind)
        kind = kind.body
    some = len(binders) - len(names)
    block: Term = NIL
    for count, name in enumerate(names):
        record = Var("", 0, 0, signature_bit(len(binders) + count + 1))
        sigma: Subst | None = None
        for position in range(count):
            sigma = _extended(sigma, binders[some + position].var, field(bare(record), count - position - 1, budget))
        block = root(SNOC, [block, Lam(record, substitute(binders[some + count].domain, sigma, budget)), Label(name)])
    type = binders[some].domain if len(names) == 1 else root(ENV, [block])
    for binder in reversed(binders[:some]):
        type = Pi(binder.var, binder.domain, type)
    return SchemaAlternative(type, some, [family_of(binder.domain) for binder in binders[some:]])


def _extended(sigma: Subst | None, var: Var, value: Term) -> Subst | None:
    return sigma if var.bit == NEVER_OCCURS else Subst(var, value, sigma)


def misfit(psi: Term, schema: SchemaEntry, unifier: RecordUnifier, origin: Node) -> int | None:
    """The first entry of Ψ that fits no alternative, counted from the last; the count of entries for its base."""
    listed = Entries(psi, unifier.budget)
    base = variable_in(listed.base)
    if base is not None and base.schema is None:
        base.schema = schema
    own = None if base is None else base.schema
    if isinstance(own, SchemaEntry) and own is not schema and not _overlaps(own, schema, listed.base, unifier, origin):
        return len(listed.entries)
    for drop in range(len(listed.entries) - 1, -1, -1):
        type = inside(listed.entries[drop], unifier.budget)
        before = listed.prefixes[drop + 1]
        if not any(_fits(type, alternative, before, unifier, origin) for alternative in schema.alternatives):
            return drop
    return None


def _fits(type: Term, alternative: SchemaAlternative, psi: Term, unifier: RecordUnifier, origin: Node) -> bool:
    """Nothing in scope is refined to make it fit, but its unknowns are strengthened as the `some` variables can be."""
    unknowns, subordination = unifier.unknowns, unifier.subordination
    mark, pending = len(unifier.trail), unifier.pending
    unknowns.protects = True
    fits = unifier.unify(instance(alternative, psi, unifier, origin, []), type)
    if not fits:
        unifier.undo(mark, pending)
        unifier.subordination = None
        fits = unifier.attempt(instance(alternative, psi, unifier, origin, []), type)
    unknowns.protects, unifier.subordination = False, subordination
    return fits


def _overlaps(own: SchemaEntry, wanted: SchemaEntry, base: Term, unifier: RecordUnifier, origin: Node) -> bool:
    """Beluga's test of a context variable against another schema: one of its blocks has the fields of one of those."""
    mark, pending = len(unifier.trail), unifier.pending
    for alternative in own.alternatives:
        for other in wanted.alternatives:
            extends = _extends(
                instance(alternative, base, unifier, origin, []), instance(other, base, unifier, origin, []), unifier
            )
            unifier.undo(mark, pending)
            if extends:
                return True
    return False


def _extends(larger: Term, smaller: Term, unifier: RecordUnifier) -> bool:
    budget = unifier.budget
    record = bare(fresh(ANONYMOUS, budget))
    fields, missing = Entries(_as_block(larger), budget), Entries(_as_block(smaller), budget).entries
    found: Term = UNIT
    for drop in range(len(fields.entries) - 1, -1, -1):
        if missing and unifier.attempt(fields.type_of(record, drop, budget), apply(missing[-1], [found], budget)):
            found = root(PAIR, [found, field(record, drop, budget)])
            missing.pop()
    return len(missing) == 0


def _as_block(type: Term) -> Term:
    return part(type, 0) if is_form(type, ENV) else root(SNOC, [NIL, Lam(ANONYMOUS, type), Label("")])
