"""The declarations of a file, and those of all loaded projects that answer a query."""

import heapq
from typing import Final

from mlctt.ide.matching import matcher
from mlctt.ide.source.constants import declared_in
from mlctt.ide.source.members import members_of
from mlctt.ide.source.uses import NameUse, place_of
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll
from mlctt.workspace.workspace import Workspace

MAX_SYMBOLS: Final = 200
_ANONYMOUS: Final = ("_", "-")


def symbols_of(unit: Unit) -> list[NameUse]:
    return [place for item in unit.items for place in declared_in(item)]


def outermost_symbols(unit: Unit) -> list[NameUse]:
    """Without the constructors of a type and the members of a module."""
    if not unit.notation.has_programs:
        return symbols_of(unit)
    return [place_of(member) for item in unit.items for member in members_of(item)]


def parts_of(place: NameUse) -> list[NameUse]:
    return [] if place.member is None else [place_of(part) for part in place.member.parts]


def symbols_like(workspace: Workspace, query: str, poll: Poll) -> list[NameUse]:
    """The best matches first. A file that several projects load counts once."""
    rank_of = matcher(query.strip())
    matches: dict[tuple[str, int, str], tuple[int, Item]] = {}
    for project in workspace.projects:
        poll()
        for name, items in project.checker.index.declarers.items():
            if name not in _ANONYMOUS and not name.startswith("%") and (rank := rank_of(name)) is not None:
                for item in items:
                    if item.kind is Kind.DECLARATION:
                        matches.setdefault((item.unit.key, item.start, name), (rank, item))
        for item in (it for unit in project.files for it in unit.items if it.keyword == "module"):
            for place in declared_in(item):
                if (rank := rank_of(place.name.text)) is not None:
                    matches.setdefault((item.unit.key, item.start, place.name.text), (rank, item))
    best = heapq.nsmallest(MAX_SYMBOLS, matches, key=lambda key: (matches[key][0], len(key[2]), key[2], key))
    return [place for key in best for place in declared_in(matches[key][1]) if place.name.text == key[2]]
