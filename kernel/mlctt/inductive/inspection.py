"""Questions about terms that solve nothing. A variable that a definition drops is not there."""

from typing import Final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.reduction import Subst, head_normal, substitute
from mlctt.raised.terms import (
    EMPTY,
    HAS_META,
    UNKNOWN,
    Context,
    Entry,
    Floating,
    Free,
    Head,
    Meta,
    Pi,
    Root,
    Term,
    Var,
    raised_type,
)
from mlctt.raised.traversal import RIGID, Walk

_ANY_VARIABLE: Final = ~(-1 << 61)
"""Every bit of a mask."""


def same_shape(left: Term, right: Term, budget: Budget) -> bool:
    """Whether two types are one simple type, without their indices and levels."""
    left, right = shape_of(left), shape_of(right)
    if not isinstance(left, Pi) or not isinstance(right, Pi):
        return isinstance(left, Root) and isinstance(right, Root) and left.head is right.head
    if left is right:
        return True
    budget.enter()
    same = same_shape(left.domain, right.domain, budget) and same_shape(left.body, right.body, budget)
    budget.leave()
    return same


def bound_variables(term: Term, budget: Budget) -> set[Head]:
    """Those that occur, bound inside or not."""
    return {part.head for part in Walk([term], budget, _ANY_VARIABLE, RIGID).roots() if isinstance(part.head, Var)}


def unknowns_in(terms: list[Term], hidden_too: bool, budget: Budget) -> list[Meta]:
    """The unsolved ones, in the order of their first occurrences."""
    found: dict[Meta, None] = {}
    walk = Walk(terms, budget, HAS_META, RIGID)
    while (part := walk.next()) is not None:
        head = part.head
        if isinstance(head, Meta):
            found[head] = None
        elif isinstance(head, Free) and not hidden_too:
            walk.skip(head.hidden)
    return list(found)


def rigid_unknowns(terms: list[Term], budget: Budget) -> set[Meta]:
    """Those that no other unknown can drop, and that are no hidden argument."""
    found: set[Meta] = set()
    walk = Walk(terms, budget, HAS_META, RIGID)
    while (part := walk.next()) is not None:
        head = part.head
        if isinstance(head, Meta):
            found.add(head)
            walk.skip(len(part.args))
        elif isinstance(head, Free):
            walk.skip(head.hidden)
    return found


def written_variables(terms: list[Term], budget: Budget) -> list[Floating]:
    """Those that show without the implicit arguments, from left to right."""
    heads = dict.fromkeys([part.head for part in Walk(terms, budget, explicit=True).roots()])
    return [head for head in heads if isinstance(head, Floating)]


def context_of(binders: list[Pi]) -> Context:
    context = EMPTY
    for binder in binders:
        context = Context(binder.var, binder.domain, context)
    return context


def argument_types(binders: list[Pi], args: list[Term], budget: Budget) -> list[Term]:
    types: list[Term] = []
    sigma: Subst | None = None
    for position, binder in enumerate(binders):
        types.append(substitute(binder.domain, sigma, budget))
        sigma = Subst(binder.var, args[position], sigma)
    return types


def type_of_head(head: Head, bound: dict[Head, Term]) -> Term:
    if isinstance(head, Entry):
        return type_of(head)
    return raised_type(head) if isinstance(head, Floating) else bound.get(head, UNKNOWN)


def parameters(family: Entry, budget: Budget) -> list[Pi]:
    """The binders of its kind."""
    found: list[Pi] = []
    kind = head_normal(type_of(family), budget)
    while isinstance(kind, Pi):
        found.append(kind)
        kind = head_normal(kind.body, budget)
    return found


def part_of_context(entries: list[Context]) -> Context:
    """Of just these entries. It shares with theirs as far as none is left out."""
    kept = EMPTY
    for entry in entries:
        kept = entry if entry.rest is kept else Context(entry.var, entry.type, kept)
    return kept
