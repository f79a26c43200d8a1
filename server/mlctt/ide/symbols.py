"""The declarations of a file, and those of all loaded projects that answer a query."""

import heapq
from typing import Final

from mlctt.ide.matching import matcher
from mlctt.ide.source.constants import declared_in
from mlctt.ide.source.meanings import NameUse
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll
from mlctt.workspace.workspace import Workspace

MAX_SYMBOLS: Final = 200
_ANONYMOUS: Final = ("_", "-")


def symbols_of(unit: Unit) -> list[NameUse]:
    return [place for item in unit.items for place in declared_in(item)]


def symbols_like(workspace: Workspace, query: str, poll: Poll) -> list[NameUse]:
    """The best matches first. A file that several projects load counts once."""
    rank_of = matcher(query.strip())
    matches: dict[tuple[str, int, str], tuple[int, Item]] = {}
    for project in workspace.projects:
        poll()
        for name, items in project.checker.index.declarers.items():
            if name not in _ANONYMOUS and (rank := rank_of(name)) is not None:
                for item in items:
                    if item.kind is Kind.DECLARATION:
                        matches.setdefault((item.unit.key, item.start, name), (rank, item))
    best = heapq.nsmallest(MAX_SYMBOLS, matches, key=lambda key: (matches[key][0], len(key[2]), key[2], key))
    return [place for key in best for place in declared_in(matches[key][1]) if place.name.text == key[2]]
