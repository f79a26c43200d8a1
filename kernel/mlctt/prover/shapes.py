"""Quick looks at terms, which decide what is worth unifying.

The search shares out its work by steps, and these charge none for a λ, as a `Walk` would.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.terms import UNIT, MetaVariable
from mlctt.raised.generalise import Collector
from mlctt.raised.reduction import force, head_normal
from mlctt.raised.terms import (
    FLOATING,
    HAS_META,
    NO_ARGS,
    Entry,
    Floating,
    Free,
    Head,
    Lam,
    Meta,
    Pi,
    Projection,
    Root,
    Term,
    Var,
)
from mlctt.raised.traversal import root_under, subterms

NO_HEADS: Final[set[Head]] = set()


@final
class Shape:
    """Πx₁:A₁ … Πxₙ:Aₙ. a M₁ … Mₖ. A kind, and a type that an error broke, have no `family`."""

    def __init__(self, type: Term, budget: Budget) -> None:
        self.binders: list[Pi] = []
        type = head_normal(type, budget)
        while isinstance(type, Pi):
            self.binders.append(type)
            type = head_normal(type.body, budget)
        self.family: Entry | None = None
        self.indices = NO_ARGS
        if isinstance(type, Root):
            head = type.head
            if isinstance(head, Entry):
                self.family = head
                self.indices = type.args


def body_of(term: Term, budget: Budget) -> Term:
    term = force(term, budget)
    while isinstance(term, Lam):
        term = force(term.body, budget)
    return term


def head_of(term: Term, budget: Budget) -> Head | None:
    body = root_under(term, budget)
    return None if body is None else body.head


def implicit_count(head: Head) -> int:
    return head.implicit if isinstance(head, Entry) else 0


def may_match(patterns: list[Term], terms: list[Term], rigid: set[Head], thaws: bool, budget: Budget) -> bool:
    """False only if two rigid heads clash. Of the patterns' bound variables, only those in `rigid` are.

    With `thaws`, a rigid variable may stand for anything, as it does in another case of the theorem.
    """
    if len(patterns) != len(terms):
        return True
    for position in range(len(patterns)):
        pattern = body_of(patterns[position], budget)
        if not isinstance(pattern, Root):
            continue
        head = pattern.head
        if isinstance(head, Var):
            if len(rigid) == 0 or head not in rigid:
                continue
        elif _is_open(head, thaws):
            continue
        term = body_of(terms[position], budget)
        if term is pattern or not isinstance(term, Root) or _is_open(term.head, thaws):
            continue
        if term.head is not head:
            return False
        if len(pattern.args) > 0 and not isinstance(head, Meta):
            budget.enter()
            matches = may_match(pattern.args, term.args, rigid, thaws, budget)
            budget.leave()
            if not matches:
                return False
    return True


def _is_open(head: Head, thaws: bool) -> bool:
    if isinstance(head, Entry):
        return head.defined
    if head is UNIT.head or (isinstance(head, MetaVariable) and head.is_record()):
        return True  # A record equals its η-expansion.
    return is_unknown(head) or isinstance(head, Projection) or (thaws and isinstance(head, Free))


def is_unknown(head: Head | None) -> bool:
    """A program's rigid variables are `Meta`s too, since its patterns solve them."""
    return isinstance(head, Meta) and not (isinstance(head, MetaVariable) and head.rigid)


def rigid_count(indices: list[Term], budget: Budget) -> int:
    return sum([int(not is_unknown(head_of(index, budget))) for index in indices])


def first_unknown_in(terms: list[Term], budget: Budget) -> Meta | None:
    for term in terms:
        if term.mask & HAS_META == 0:
            continue
        term = body_of(term, budget)
        head = term.head if isinstance(term, Root) else None
        budget.enter()
        found = head if isinstance(head, Meta) and is_unknown(head) else first_unknown_in(subterms(term), budget)
        budget.leave()
        if found is not None:
            return found
    return None


def gather(term: Term, counts: dict[Free, int], implicit: bool, budget: Budget) -> None:
    """Counts the rigid variables of a term, in the order of the text; with `implicit`, in hidden arguments too."""
    if term.mask & FLOATING == 0:
        return
    term = body_of(term, budget)
    budget.enter()
    head = term.head if isinstance(term, Root) else None
    if isinstance(head, Free):
        counts[head] = counts.get(head, 0) + 1
    parts = subterms(term)
    for position in range(head.implicit if isinstance(head, Entry) and not implicit else 0, len(parts)):
        gather(parts[position], counts, implicit, budget)
    budget.leave()


def variables_of(terms: list[Term], budget: Budget, implicit: bool = True) -> dict[Free, int]:
    counts: dict[Free, int] = {}
    for term in terms:
        gather(term, counts, implicit, budget)
    return counts


def floating_in(terms: list[Term], budget: Budget) -> list[Floating]:
    """Their variables and unknowns, each after all that its type mentions."""
    collector = Collector(False, budget)
    for term in terms:
        collector.visit(term)
    return collector.found


def rigid_in(terms: list[Term], budget: Budget) -> list[Free]:
    return [variable for variable in floating_in(terms, budget) if isinstance(variable, Free)]


def size_of(term: Term, budget: Budget) -> int:
    """The number of heads that are written."""
    term = body_of(term, budget)
    size = 1
    budget.enter()
    if isinstance(term, Root):
        head = term.head
        if isinstance(head, Entry):
            for position in range(head.implicit, len(term.args)):
                size += size_of(term.args[position], budget)
    elif isinstance(term, Pi):
        size = size_of(term.body, budget)
    budget.leave()
    return size
