"""What each name is, for highlighting: its category, and for a variable its level and whether it is implicit."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from mlctt.check.analysis import Inspection
from mlctt.check.occurrences import CONSTANT
from mlctt.ide.source.constants import category_of
from mlctt.ide.source.cursor import tree_of
from mlctt.ide.source.meanings import declaration_of, fixity_of, resolve
from mlctt.ide.source.members import Directory
from mlctt.ide.source.memory import FromAnalysis, FromText
from mlctt.ide.source.mentions import mentions
from mlctt.ide.source.programs import program_uses
from mlctt.ide.source.spans import items_between
from mlctt.ide.source.uses import Category, NameKind, Use
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

TYPES: Final = [
    "type",
    "function",
    "operator",
    "parameter",
    "typeParameter",
    "macro",
    "variable",
    "enumMember",
    "namespace",
    "property",
]
MODIFIERS: Final = ["declaration", "implicit", "level0", "level1", "level2", "level3"]
_FAMILY, _OBJECT, _OPERATOR, _BOUND_VARIABLE, _IMPLICIT_VARIABLE, _HOLE, _VARIABLE, _CONSTRUCTOR, _MODULE, _FIELD = (
    range(len(TYPES))
)
_BY_CATEGORY: Final = {
    **dict.fromkeys([Category.FAMILY, Category.BLOCK, Category.SCHEMA, Category.DATATYPE], _FAMILY),
    **dict.fromkeys([Category.OBJECT, Category.FUNCTION, Category.VALUE], _OBJECT),
    **dict.fromkeys([Category.CONSTRUCTOR, Category.OBSERVATION], _CONSTRUCTOR),
    Category.MODULE: _MODULE,
}
_DECLARATION, _IMPLICIT, _LEVEL_0 = 1, 2, 4
_TOP_LEVEL: Final = 3


class Token(NamedTuple):
    """`type` is an index into `TYPES`, and `modifiers` has a bit for each of `MODIFIERS`."""

    start: int
    end: int
    type: int
    modifiers: int


class _Constants:
    """The scope at declaration `index`, on the way down a file. An answer holds until the name is exported again."""

    def __init__(self, unit: Unit) -> None:
        self.index = 0
        self.types: dict[str, int] = {}
        self._unit = unit
        self._declarations: dict[str, Item | None] = {}

    def declaration(self, name: str) -> Item | None:
        if name not in self._declarations:
            found = self._declarations[name] = declaration_of(self._unit, self.index, name)
            if found is not None:
                self.types[name] = _OPERATOR if fixity_of(self._unit, self.index, name) else _category_type(found)
        return self._declarations[name]

    def leave(self, item: Item) -> None:
        for name in list(self._declarations) if item.is_import else item.names:
            self._declarations.pop(name, None)


class Highlighter:
    """Only where levels are inferred must a declaration be checked to be highlighted."""

    def __init__(self) -> None:
        self._mentions = FromText(lambda item: mentions(tree_of(item)))
        self._trees = FromText(tree_of)
        self._levels = FromAnalysis(_levels_in)

    def tokens(self, unit: Unit, start: int, end: int, poll: Poll, offer_turn: Poll) -> list[Token]:
        """In order, for the declarations that touch the stretch."""
        if unit.notation.has_programs:
            return list(self._in_programs(unit, start, end, poll))
        tokens = []
        constants = _Constants(unit)
        for item in items_between(unit, start, end):
            poll()
            constants.index = item.index
            uses = resolve(item, self._mentions.get(item), constants.declaration)
            has_levels = unit.notation.has_levels and any(
                use.sort in (NameKind.LOCAL, NameKind.IMPLICIT) for use in uses
            )
            levels = self._levels.get(item, poll, offer_turn) if has_levels else {}
            for use in uses:
                name = use.name
                if use.sort is NameKind.CONSTANT:
                    style = (_category_type(item), _DECLARATION) if use.binds else (constants.types[name.text], 0)
                elif use.sort is not NameKind.UNBOUND:
                    style = _variable(use, levels.get(name.start, max(name.level, 0)))
                else:
                    continue
                tokens.append(Token(item.start + name.start, item.start + name.end, *style))
            constants.leave(item)
        return tokens

    def _in_programs(self, unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Token]:
        directory = Directory(unit)
        for item in items_between(unit, start, end):
            poll()
            for use in program_uses(item, directory, self._trees.get(item)):
                if use.member is not None:
                    is_operator = not use.binds and (
                        use.member.is_operator or fixity_of(unit, item.index, use.name.text)
                    )
                    style = _OPERATOR if is_operator else _BY_CATEGORY[use.member.category], _DECLARATION * use.binds
                elif use.sort is not NameKind.UNBOUND:
                    style = _variable(use, 0)
                else:
                    continue
                yield Token(item.start + use.name.start, item.start + use.name.end, *style)


def _levels_in(_item: Item, inspection: Inspection, _poll: Poll) -> dict[int, int]:
    return {
        found.start: found.level
        for part in inspection.lf_parts()
        for found in part.occurrences
        if found.kind != CONSTANT
    }


def _category_type(declaration: Item) -> int:
    return _BY_CATEGORY[category_of(declaration)]


def _variable(use: Use, level: int) -> tuple[int, int]:
    if use.sort is NameKind.HOLE:
        return _HOLE, 0
    if use.sort is NameKind.META:
        return _IMPLICIT_VARIABLE, _LEVEL_0 << 1 | _DECLARATION * use.binds
    if use.sort in (NameKind.PROGRAM, NameKind.FIELD):
        return _VARIABLE if use.sort is NameKind.PROGRAM else _FIELD, _DECLARATION * use.binds
    modifiers = _LEVEL_0 << min(level, _TOP_LEVEL)
    if use.sort is NameKind.IMPLICIT:
        return _IMPLICIT_VARIABLE, modifiers | _IMPLICIT
    return _BOUND_VARIABLE, modifiers | _DECLARATION * use.binds
