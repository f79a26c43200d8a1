"""Simple types: the shape of a type without its indices. They let omitted types be found before any term is known."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget

UNSET: Final = -1


class Simple:
    """α ::= a | α → β | ?"""


@final
class Base(Simple):
    """A type family, or a sort."""

    def __init__(self, family: object) -> None:
        self.family = family


@final
class Stratum:
    """The level of a binder and the length of its context, as far as they are known."""

    def __init__(self, level: int, arity: int) -> None:
        self.level = level
        self.arity = arity
        self.merged: Stratum | None = None


@final
class SimpleArrow(Simple):
    def __init__(self, stratum: Stratum, domain: Simple, codomain: Simple) -> None:
        self.stratum = stratum
        self.domain = domain
        self.codomain = codomain


@final
class Undetermined(Simple):
    """`circular` tells that it would have had to contain itself."""

    def __init__(self) -> None:
        self.solution: Simple | None = None
        self.circular = False


@final
class Anything(Simple):
    """The shape of what an earlier error broke. It agrees with every other, and determines none."""


ANYTHING: Final = Anything()


def resolve(simple: Simple) -> Simple:
    while isinstance(simple, Undetermined):
        solution = simple.solution
        if solution is None:
            break
        simple = solution
    return simple


def current(stratum: Stratum) -> Stratum:
    while stratum.merged is not None:
        stratum = stratum.merged
    return stratum


def as_arrow(simple: Simple) -> SimpleArrow:
    """The arrow that `simple` is or can become; else one that says nothing, since the exact pass reports the clash."""
    simple = resolve(simple)
    if isinstance(simple, SimpleArrow):
        return simple
    arrow = SimpleArrow(Stratum(UNSET, UNSET), Undetermined(), Undetermined())
    if isinstance(simple, Undetermined):
        simple.solution = arrow
    return arrow


def match(left: Simple, right: Simple, budget: Budget) -> None:
    """First-order unification that skips what clashes."""
    left = resolve(left)
    right = resolve(right)
    if left is right or left is ANYTHING or right is ANYTHING:
        return
    if isinstance(left, Undetermined):
        _determine(left, right, budget)
    elif isinstance(right, Undetermined):
        _determine(right, left, budget)
    elif isinstance(left, SimpleArrow) and isinstance(right, SimpleArrow):
        budget.enter()
        merge(left.stratum, right.stratum)
        match(left.domain, right.domain, budget)
        match(left.codomain, right.codomain, budget)
        budget.leave()


def merge(left: Stratum, right: Stratum) -> None:
    """A stratum that is fully known may belong to the signature, and is never changed."""
    left = current(left)
    right = current(right)
    if left.level != UNSET and left.arity != UNSET:
        left, right = right, left
    if left is right or (left.level != UNSET and left.arity != UNSET):
        return
    if right.level == UNSET:
        right.level = left.level
    if right.arity == UNSET:
        right.arity = left.arity
    left.merged = right


def arity_of(stratum: Stratum) -> int:
    return max(current(stratum).arity, 0)


def level_of(stratum: Stratum, domain: Simple, budget: Budget) -> int:
    """A level that nothing fixed is the least above the binder's context."""
    stratum = current(stratum)
    if stratum.level != UNSET:
        return stratum.level
    budget.enter()
    level = 0
    for _ in range(stratum.arity):
        entry = as_arrow(domain)
        level = max(level, level_of(entry.stratum, entry.domain, budget) + 1)
        domain = entry.codomain
    budget.leave()
    return level


def is_circular(simple: Simple, budget: Budget) -> bool:
    simple = resolve(simple)
    if not isinstance(simple, SimpleArrow):
        return isinstance(simple, Undetermined) and simple.circular
    budget.enter()
    found = is_circular(simple.domain, budget) or is_circular(simple.codomain, budget)
    budget.leave()
    return found


def _determine(unknown: Undetermined, simple: Simple, budget: Budget) -> None:
    if isinstance(simple, Undetermined):
        simple.circular = simple.circular or unknown.circular
    if _occurs(unknown, simple, budget):
        unknown.circular = True
    else:
        unknown.solution = simple


def _occurs(unknown: Undetermined, simple: Simple, budget: Budget) -> bool:
    simple = resolve(simple)
    if not isinstance(simple, SimpleArrow):
        return simple is unknown
    budget.enter()
    found = _occurs(unknown, simple.domain, budget) or _occurs(unknown, simple.codomain, budget)
    budget.leave()
    return found
