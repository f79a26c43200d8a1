"""Simple types: the shape of a type without its indices. They let omitted types be found before any term is known."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.terms import UNKNOWN, DefinedEntry, Entry, Pi, Root, Term

UNSET: Final = -1


class Simple:
    """α ::= a | α → β | ?"""


@final
class Base(Simple):
    """A type family, or a sort."""

    def __init__(self, family: object) -> None:
        self.family = family


@final
class LevelVar:
    """The level of a binder and the length of its context, as far as they are known."""

    def __init__(self, level: int, arity: int) -> None:
        self.level = level
        self.arity = arity
        self.merged: LevelVar | None = None


@final
class SimpleArrow(Simple):
    def __init__(self, level_var: LevelVar, domain: Simple, codomain: Simple) -> None:
        self.level_var = level_var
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


def current(level_var: LevelVar) -> LevelVar:
    while level_var.merged is not None:
        level_var = level_var.merged
    return level_var


def as_arrow(simple: Simple) -> SimpleArrow:
    """The arrow that `simple` is or can become; else one that says nothing, since the exact pass reports the clash."""
    simple = resolve(simple)
    if isinstance(simple, SimpleArrow):
        return simple
    arrow = SimpleArrow(LevelVar(UNSET, UNSET), Undetermined(), Undetermined())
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
        merge(left.level_var, right.level_var)
        match(left.domain, right.domain, budget)
        match(left.codomain, right.codomain, budget)
        budget.leave()


def merge(left: LevelVar, right: LevelVar) -> None:
    """A level variable that is fully known may belong to the signature, and is never changed."""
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


def arity_of(level_var: LevelVar) -> int:
    return max(current(level_var).arity, 0)


def level_of(level_var: LevelVar, domain: Simple, budget: Budget) -> int:
    """A level that nothing fixed is the least above the binder's context."""
    level_var = current(level_var)
    if level_var.level != UNSET:
        return level_var.level
    budget.enter()
    level = 0
    for _ in range(level_var.arity):
        entry = as_arrow(domain)
        level = max(level, level_of(entry.level_var, entry.domain, budget) + 1)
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


def simple_type_of(entry: Entry, budget: Budget) -> Simple:
    """The shape of a constant after its implicit arguments."""
    simple = entry.simple
    if not isinstance(simple, Simple):
        type = type_of(entry)
        for _ in range(entry.implicit):
            if isinstance(type, Pi):
                type = type.body
        simple = erase(type, budget)
        entry.simple = simple
    return simple


def erase(type: Term, budget: Budget) -> Simple:
    """The shape of a defined family is shared, or a tower of them would make it exponential."""
    head = type.head if isinstance(type, Root) else None
    if isinstance(head, DefinedEntry):
        shape = head.erased_definition
        if not isinstance(shape, Simple):
            shape = erase(shape_of(type), budget)
            head.erased_definition = shape
        return shape
    if isinstance(type, Pi):
        budget.enter()
        arrow = SimpleArrow(
            LevelVar(type.var.level, type.var.arity), erase(type.domain, budget), erase(type.body, budget)
        )
        budget.leave()
        return arrow
    if isinstance(type, Root):
        return Base(type.head)
    return ANYTHING if type is UNKNOWN else Base(type)
