"""Stacks, which have a context for each level, and the variables that are in view under some chops.

While a box is read, its context only grows to the right: by an entry for each λ, of any level, and by the record of a
stack for each hat. A meta-variable gets what is in view of that, sorted into a stack.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry
from mlctt.programs.terms import (
    ENV,
    ENVIRONMENT,
    NIL,
    SNOC,
    STACK,
    UNIT,
    Entries,
    Label,
    MetaVariable,
    above,
    at,
    field,
    is_form,
    level,
    part,
    rest,
    variable_in,
)
from mlctt.raised.reduction import apply, force, fresh
from mlctt.raised.terms import ANONYMOUS, LEVELS, PAIR, Lam, Pi, Root, Term, Var, bare, root

_NO_LAYERS: Final[list[Term]] = []


def layers_of(psi: Term) -> list[Term]:
    """The λ of each level of a forced stack. Any other context has none."""
    return psi.args if isinstance(psi, Root) and psi.head is STACK else _NO_LAYERS


def height_of(type: Term) -> int:
    """Of the forced type of a stack's record; otherwise 0."""
    return len(layers_of(type.args[0])) if isinstance(type, Root) and type.head is ENV else 0


def hat_level(type: Term) -> int:
    """The n of a forced type `(Φ |-^n A)`; otherwise 0."""
    return height_of(type.domain) if isinstance(type, Pi) else 0


def level_of(type: Term) -> int:
    """That of a variable of this forced type. A block has that of its fields."""
    while isinstance(type, Root) and type.head is ENV and is_form(type.args[0], SNOC):
        type = shape(part(type.args[0], 1))
    return hat_level(type)


def variable_level(variable: MetaVariable) -> int:
    """Of a context variable. Until its schema is known, that is the level at which it was written."""
    schema = variable.schema
    return schema.level if isinstance(schema, SchemaEntry) else max(variable.written_at, 0)


def context_level(psi: Term, budget: Budget) -> int:
    """Of a context that is no stack. The empty one has the level 0."""
    psi = force(psi, budget)
    if is_form(psi, SNOC):
        return level_of(force(shape(part(psi, 1)), budget))
    base = variable_in(psi)
    return 0 if base is None else variable_level(base)


def shape(function: Term) -> Term:
    """The body of an entry or a level. Only its families, levels and lengths mean something."""
    return function.body if isinstance(function, Lam) else function


def layer_at(stack: Term, record: Term, number: int, budget: Budget) -> Term:
    """The context of one level, given the record of its stack."""
    layers = layers_of(stack)
    return force(apply(layers[number], [above(record, number, len(layers), budget)], budget), budget)


def expanded(term: Term, type: Term, budget: Budget) -> Term:
    """η-long at its top, by the shape of a type. The kernel asks that of every argument."""
    type, term = force(type, budget), force(term, budget)
    if not isinstance(type, Pi):
        return term
    budget.enter()
    if isinstance(term, Lam):
        var, body = term.var, term.body
    else:
        var, height = fresh(type.var, budget), hat_level(type)
        record = root(LEVELS, [level(bare(var), number, height, budget) for number in range(height)])
        body = apply(term, [record if height > 0 else expanded(bare(var), type.domain, budget)], budget)
    body = expanded(body, type.body, budget)
    budget.leave()
    return Lam(var, body)


@final
class Place:
    """A variable, or a field of one. Its type is good for its `shape` only."""

    def __init__(self, name: str, path: Term, shape: Term) -> None:
        self.name = name
        self.path = path
        self.shape = shape


@final
class Layer:
    """Some variables of one level: those of the `base`, whose record is `tail`, then the `places`."""

    def __init__(self, base: Term, tail: Term, places: list[Place]) -> None:
        self.base = base
        self.tail = UNIT if base is NIL else tail
        self.places = places

    def keeping(self, keeps_base: bool, places: list[Place]) -> Layer:
        return Layer(self.base if keeps_base else NIL, self.tail, places)

    def is_empty(self) -> bool:
        return self.base is NIL and len(self.places) == 0


def layer(psi: Term, record: Term, budget: Budget) -> Layer:
    """All of a context that is no stack."""
    listed = Entries(psi, budget)
    count = len(listed.entries)
    places = [
        Place(listed.name_of(drop), field(record, drop, budget), force(shape(listed.entries[drop]), budget))
        for drop in range(count - 1, -1, -1)
    ]
    return Layer(listed.base, rest(record, count, budget), places)


def by_level(psi: Term, record: Term, budget: Budget) -> list[Layer]:
    """A stack, lowest level first; or any other context as one layer."""
    psi = force(psi, budget)
    layers = layers_of(psi)
    if len(layers) == 0:
        return [layer(psi, record, budget)]
    return [layer(shape(each), level(record, k, len(layers), budget), budget) for k, each in enumerate(layers)]


@final
class View:
    """The `layers` in view at the end of a context, lowest first.

    One that `is_sorted` is a stack, or has one level, and so may be the context of a meta-variable as it stands.
    """

    def __init__(self, psi: Term, budget: Budget) -> None:
        whole = layer(psi, ENVIRONMENT, budget)
        base = variable_in(whole.base)
        self.is_sorted = len(whole.places) == 0
        self.layers = [whole]
        if is_form(whole.base, STACK):
            self.layers = by_level(whole.base, whole.tail, budget)
        else:
            own = context_level(psi, budget) if base is None else variable_level(base)
            self.is_sorted = all(level_of(it.shape) == own and height_of(it.shape) == 0 for it in whole.places)
            if self.is_sorted and own == 0:
                return
            self.layers = [*[_empty() for _ in range(own)], whole.keeping(True, [])]
        for place in whole.places:
            height = height_of(place.shape)
            if height > 0:
                self.layers[:height] = by_level(part(place.shape, 0), place.path, budget)
            else:
                self.at(level_of(place.shape)).places.append(place)

    def at(self, number: int) -> Layer:
        while len(self.layers) <= number:
            self.layers.append(_empty())
        return self.layers[number]


def _empty() -> Layer:
    return Layer(NIL, UNIT, [])


@final
class StackBuilder:
    """A stack that grows from its highest level down. `contexts[k]` is under the variable `records[k]`."""

    def __init__(self, height: int, budget: Budget) -> None:
        self.budget = budget
        self.records: list[Var] = [fresh(ANONYMOUS, budget) for _ in range(height)]
        self.contexts: list[Term] = [NIL for _ in range(height)]

    def term(self) -> Term:
        return root(STACK, [Lam(record, psi) for record, psi in zip(self.records, self.contexts, strict=True)])

    def add(self, number: int, name: str, type: Term, outer: Term | None) -> None:
        """In the type, `E` is the record of the stack so far; or with `outer`, the pair of that and this record."""
        budget = self.budget
        before = fresh(ANONYMOUS, budget)
        higher = above(bare(self.records[number]), number, len(self.records), budget).args
        record = root(LEVELS, [*higher[:number], bare(before), *higher[number + 1 :]])
        type = at(type, record if outer is None else root(PAIR, [outer, record]), budget)
        self.contexts[number] = root(SNOC, [self.contexts[number], Lam(before, type), Label(name)])
