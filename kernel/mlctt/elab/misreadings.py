"""Forms of other systems that parse, as something else. Read as they were meant, each gives one error and no more."""

from typing import Final

from mlctt.elab.resolved import Application, Implicit
from mlctt.syntax import tree
from mlctt.syntax.mlf import habits

FUNCTION: Final = "This is read as a substitution; " + habits.FUNCTION
CONTEXT: Final = "This is read as a substitution; " + habits.CONTEXT
PRODUCT: Final = "This is read as an ascription; " + habits.PRODUCT


def as_function(items: list[tree.Term], position: int) -> tuple[tree.Name, tree.Lambda] | None:
    """`lam [x] M`, where `lam [x]` is the item at `position`, as `lam` and `\\x. M`."""
    closure = items[position]
    if not isinstance(closure, tree.Closure) or len(closure.entries) != 1:
        return None
    head, name = closure.head, closure.entries[0]
    if not isinstance(head, tree.Name) or not isinstance(name, tree.Name):
        return None
    rest = items[position + 1 :]
    body = rest[0] if len(rest) == 1 else tree.Sequence(rest[0].start, rest[-1].end, rest)
    return head, tree.Lambda(name.start - 1, body.end, [tree.Binder(name.start, name.end, name, None)], body)


def turnstile_in(closure: tree.Closure) -> str | None:
    """The sign in `f [x |- M]`."""
    for entry in closure.entries:
        for item in entry.items if isinstance(entry, tree.Sequence) else []:
            if isinstance(item, tree.Name) and item.text in ("|-", "⊢"):
                return item.text
    return None


def as_product(arrow: tree.Arrow) -> tree.Pi | None:
    """`(a b : A) (c : C) -> B` as `{a b : A} {c : C} B`. A domain is a type, so no such ascription could check."""
    domain = arrow.domain
    if not isinstance(domain.items[0] if isinstance(domain, tree.Sequence) else domain, tree.Group):
        return None
    binders: list[tree.Binder] = []
    for group in domain.items if isinstance(domain, tree.Sequence) else [domain]:
        typing = group.inner if isinstance(group, tree.Group) else None
        if not isinstance(typing, tree.Ascription) or _may_be_kind(typing.type) or domain.start > arrow.codomain.start:
            return None
        for name in typing.term.items if isinstance(typing.term, tree.Sequence) else [typing.term]:
            if isinstance(name, tree.Omitted):
                name = tree.Name(name.start, name.end, "_", tree.NO_LEVEL, name.end)
            if not isinstance(name, tree.Name):
                return None
            binders.append(tree.Binder(name.start, typing.end, name, typing.type))
    return tree.Pi(arrow.start, arrow.end, binders, arrow.codomain)


def _may_be_kind(term: tree.Term) -> bool:
    while isinstance(term, tree.Group | tree.Arrow | tree.Pi):
        term = (
            term.inner if isinstance(term, tree.Group) else term.codomain if isinstance(term, tree.Arrow) else term.body
        )
    is_hole = isinstance(term, tree.Hole) or (isinstance(term, tree.Name) and term.text.startswith("?"))
    return is_hole or not isinstance(term, tree.Name | tree.Sequence)


def arrow_advice(expr: Application) -> str:
    """`tm A->tm B` reads as `tm` with two arguments."""
    for argument in expr.arguments:
        head = argument.head if isinstance(argument, Application) else None
        if isinstance(head, Implicit) and habits.spaced_arrows(head.name.text) is not None:
            return "; " + habits.SPACING
    return ""
