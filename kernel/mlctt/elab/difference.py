"""Where two types that do not unify differ: the smallest subterms, at one place in both, that cannot be made equal."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised.reduction import Subst, force, fresh, substitute
from mlctt.raised.terms import NEVER_OCCURS, UNKNOWN, Context, Entry, Lam, Meta, Pi, Root, Term, Var, bare
from mlctt.raised.traversal import subterms
from mlctt.raised.unify import Unifier


@final
class Place:
    """The subterms at one place in both types: the `position`-th parts of those at `parent`.

    Both are over `context`. `owner` is the constant, if any, in whose implicit arguments they are hidden.
    """

    def __init__(self, expected: Term, found: Term, context: Context, parent: Place | None, position: int) -> None:
        self.expected = expected
        self.found = found
        self.context = context
        self.parent = parent
        self.position = position
        self.owner: Entry | None = None if parent is None else parent.owner

    def path(self) -> list[int]:
        positions: list[int] = []
        place = self
        while place.parent is not None:
            positions.append(place.position)
            place = place.parent
        positions.reverse()
        return positions


def leaves(expected: Term, found: Term, context: Context, budget: Budget) -> list[Place]:
    """The places where the two stop being alike as they are written, from left to right."""
    ends: list[Place] = []
    waiting = [Place(expected, found, context, None, 0)]
    while len(waiting) > 0:
        budget.spend(1)
        place = waiting.pop()
        place.expected, place.found = force(place.expected, budget), force(place.found, budget)
        if place.expected is not place.found:
            parts = _parts(place, budget)
            if parts is None:
                ends.append(place)
            else:
                waiting.extend(reversed(parts))
    return ends


def first_clash(places: list[Place], unifier: Unifier) -> Place | None:
    """One that the user can see, if there is one. What came before it stays solved: the caller must undo that."""
    for tried in ([place for place in places if place.owner is None], places):
        unifier.undo(0, None)
        for place in tried:
            unifier.refuser = unifier.offender = None
            if not unifier.attempt(place.found, place.expected) or len(unifier.settle()) > 0:
                return place
    return None


def singled_out(term: Term, path: list[int], budget: Budget) -> list[Term]:
    """A copy of `term`, and then each subterm of the copy along `path`. No other subterm is the same object."""
    originals = [force(term, budget)]
    for position in path:
        originals.append(force(subterms(originals[-1])[position], budget))
    copies = [_with_subterms(originals[-1], subterms(originals[-1]))]
    for depth in range(len(path) - 1, -1, -1):
        parts = subterms(originals[depth]).copy()
        parts[path[depth]] = copies[-1]
        copies.append(_with_subterms(originals[depth], parts))
    copies.reverse()
    return copies


def _parts(place: Place, budget: Budget) -> list[Place] | None:
    expected, found, context = place.expected, place.found, place.context
    if isinstance(expected, Lam) and isinstance(found, Lam):
        return [_bodies(place, expected.var, expected.body, found.var, found.body, 0, budget)]
    if isinstance(expected, Pi) and isinstance(found, Pi):
        if expected.var.level != found.var.level or expected.var.arity != found.var.arity:
            return None
        domains = Place(expected.domain, found.domain, context, place, 0)
        return [domains, _bodies(place, expected.var, expected.body, found.var, found.body, 1, budget)]
    if not isinstance(expected, Root) or not isinstance(found, Root):
        return None
    head = expected.head
    if head is not found.head or len(expected.args) != len(found.args) or not _is_injective(expected):
        return None
    parts = [Place(expected.args[i], found.args[i], context, place, i) for i in range(len(found.args))]
    if isinstance(head, Entry):
        for part in parts[: head.implicit]:
            part.owner = part.owner or head
    return parts


def _is_injective(term: Root) -> bool:
    head = term.head
    return head.strict if isinstance(head, Entry) else not isinstance(head, Meta)


def _bodies(place: Place, left: Var, expected: Term, right: Var, found: Term, position: int, budget: Budget) -> Place:
    if left.bit == NEVER_OCCURS and right.bit == NEVER_OCCURS:
        return Place(expected, found, place.context, place, position)
    common = fresh(right if right.name else left, budget)
    expected = substitute(expected, Subst(left, bare(common), None), budget)
    found = substitute(found, Subst(right, bare(common), None), budget)
    return Place(expected, found, Context(common, UNKNOWN, place.context), place, position)


def _with_subterms(term: Term, parts: list[Term]) -> Term:
    if isinstance(term, Root):
        return Root(term.head, parts, term.mask)
    if isinstance(term, Lam):
        return Lam(term.var, parts[0])
    return Pi(term.var, parts[0], parts[1]) if isinstance(term, Pi) else term
