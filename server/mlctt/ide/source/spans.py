"""Finds the declarations and the nodes that lie in a stretch of text."""

from collections.abc import Callable
from typing import NamedTuple

from mlctt.ide.source.meanings import fixity_of
from mlctt.ide.source.mentions import Role, mentions
from mlctt.syntax import tree
from mlctt.syntax.notation import Parsed
from mlctt.syntax.operators import FixityError, resolve
from mlctt.syntax.tree import Fixity, Name, Node
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.units import Item, Unit


class Edit(NamedTuple):
    """Offsets are relative to the declaration's start, and negative for the text before it."""

    start: int
    end: int
    text: str


def items_between(unit: Unit, start: int, end: int) -> list[Item]:
    """The declarations that overlap or touch the stretch."""
    nearby = unit.items[max(unit.index_at(start) - 1, 0) : unit.index_at(end) + 1]
    return [item for item in nearby if item.start <= end and start <= item.end]


def path_to(unit: Unit, index: int, parsed: Parsed, start: int, end: int) -> list[Node]:
    """The nodes around a stretch of declaration `index`, outermost first, with operators resolved."""
    free = {mention.name for mention in mentions(parsed) if mention.role is Role.FREE}

    def fixity(name: Name) -> Fixity | None:
        return fixity_of(unit, index, name.text) if name in free or unit.notation.has_programs else None

    path: list[Node] = [parsed.declaration]
    children = unit.notation.children
    while around := [child for child in children(path[-1]) if child.start <= start and end <= child.end]:
        # Of two nodes that touch, or two binders that share a type, the later one is meant.
        path.append(_resolved(max(around, key=lambda child: child.start), fixity))
    return path


def _resolved(node: Node, fixity: Callable[[Name], Fixity | None]) -> Node:
    if not isinstance(node, tree.Sequence):
        return node
    try:
        return resolve(node, fixity)
    except FixityError:
        return node


def change_in(item: Item, start: int, end: int, text: str) -> Change:
    return Change(item.unit, item.start + start, item.start + end, text)
