"""What coverage assumes of a meta-variable's value, beyond its type."""

from mlctt.core.errors import KernelError
from mlctt.core.programs.expressions import Instance
from mlctt.core.programs.objects import ObjectChecker
from mlctt.core.programs.paths import is_entry, is_renaming
from mlctt.core.programs.terms import (
    PARAMETER,
    RENAMING,
    SNOC,
    MetaVariable,
    Schema,
    is_form,
    parts,
    schema_of,
    subterms,
)
from mlctt.core.terms import Apply, Lambda, Term


def check_instance(objects: ObjectChecker, instance: Instance, type: Term) -> None:
    """A context is of its schema. A parameter is a whole entry, and a renaming has only such."""
    term, schema = instance.term, schema_of(type)
    if schema is not None:
        entries = instance.entries[::-1]
        _check_context(objects, term, entries, schema)
        if len(entries) > 0:
            raise KernelError("only an entry of a context has an alternative")
    elif isinstance(term, Lambda) and is_form(type, PARAMETER) and not is_entry(term.body, 1, objects.refinement):
        raise KernelError("a parameter is a whole entry of its context")
    elif isinstance(term, Lambda) and is_form(type, RENAMING) and not is_renaming(term.body, 1, objects.refinement):
        raise KernelError("a renaming has only whole entries")


def _check_context(objects: ObjectChecker, psi: Term, entries: list[tuple[int, list[Term]]], schema: Schema) -> None:
    """Each entry is an instance of an alternative, and each alternative of its variable's schema is one of these.

    It uses up `entries` from the end. Those of a context that is given for a `some` variable follow its own.
    """
    objects.budget.enter()
    while len(entries) > 0 and is_form(objects.refinement.head_normal(psi), SNOC):
        number, some = entries.pop()
        if not 0 <= number < len(schema.alternatives):
            raise KernelError("each entry of a context has an alternative")
        alternative = schema.alternatives[number]
        psi, entry = parts(objects.refinement.head_normal(psi), SNOC, 2)
        type = objects.check_spine(objects.inside(None, psi), tuple(some), alternative.type, None)
        if len(some) != alternative.some or not isinstance(entry, Lambda) or not objects.equal(type, entry.body):
            raise KernelError("an entry is no instance of its alternative")
        type = alternative.type
        for term in some:
            domain, type = subterms(type)
            inner = schema_of(domain)
            if inner is not None:
                _check_context(objects, term, entries, inner)
    objects.budget.leave()
    if not _is_within(objects, psi, schema) and not _is_within(objects, objects.refinement.head_normal(psi), schema):
        raise KernelError(f"a context is not of the schema `{schema.name}`")


def _is_within(objects: ObjectChecker, base: Term, schema: Schema) -> bool:
    head = base.constant if isinstance(base, Apply) else None
    if not isinstance(head, MetaVariable):
        return head is not None and head is not SNOC
    own = schema_of(head.classifier)
    return own is not None and all(
        any(mine.some == other.some and objects.equal(mine.type, other.type) for other in schema.alternatives)
        for mine in own.alternatives
    )
