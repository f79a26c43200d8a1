"""A name in a declaration, with what it stands for."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from mlctt.syntax.tree import Name
from mlctt.workspace.engine.units import Item


class Category(Enum):
    FAMILY = "family"
    OBJECT = "object"
    BLOCK = "block"
    SCHEMA = "schema"
    DATATYPE = "datatype"
    CONSTRUCTOR = "constructor"
    OBSERVATION = "observation"
    FUNCTION = "function"
    VALUE = "value"
    MODULE = "module"


class NameKind(Enum):
    CONSTANT = "constant"
    LOCAL = "bound variable"
    IMPLICIT = "implicit variable"
    META = "meta-variable"
    PROGRAM = "variable"
    FIELD = "field"
    HOLE = "hole"
    UNBOUND = "undeclared name"


@dataclass(eq=False)
class Member:
    """One of the constants that a declaration of Beluga's notation declares, from `start` to `end` of `item`.

    `type` is where its classifier is written. `parts` are its constructors, or all that a module declares; `exports`
    are what a module's names mean from outside.
    """

    item: Item
    name: Name
    category: Category
    start: int
    end: int
    type: tuple[int, int] | None = None
    is_operator: bool = False
    parts: list[Member] = field(default_factory=list)
    exports: dict[str, Member] = field(default_factory=dict)

    @property
    def key(self) -> tuple[str, int]:
        """The same for every reading of one text, and for every load of its file."""
        return self.item.unit.key, self.item.start + self.name.start


class Use(NamedTuple):
    """`meaning` is a constant's declaration, a binder, or where an implicit variable or a hole first stands."""

    name: Name
    sort: NameKind
    meaning: Item | Name | None
    binds: bool = False
    member: Member | None = None


class NameUse(NamedTuple):
    """A name in a declaration. It has a `member` where it declares one."""

    item: Item
    name: Name
    binds: bool
    member: Member | None = None

    @property
    def span(self) -> tuple[int, int]:
        """In the file, and without a written level."""
        return self.item.start + self.name.start, self.item.start + self.name.text_end

    @property
    def extent(self) -> tuple[int, int]:
        """All of the declaration, or of the member, in the file."""
        item, member = self.item, self.member
        return (item.start, item.end) if member is None else (item.start + member.start, item.start + member.end)


def place_of(member: Member) -> NameUse:
    return NameUse(member.item, member.name, True, member)
