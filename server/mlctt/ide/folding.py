"""What can be folded: declarations, their members and branches, comments of several lines, and runs of imports."""

from collections.abc import Iterator
from enum import Enum
from itertools import groupby
from typing import NamedTuple

from mlctt.ide.source.constants import declared_in
from mlctt.ide.source.cursor import tree_of
from mlctt.syntax.beluga.tree import Branch, SplitCase
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Node
from mlctt.workspace.engine.units import Unit


class Content(Enum):
    DECLARATION = "declaration"
    COMMENT = "comment"
    IMPORTS = "imports"


class Fold(NamedTuple):
    first_line: int
    last_line: int
    content: Content


def folds_of(unit: Unit) -> list[Fold]:
    """In order of their first lines."""
    line_of = unit.text.line_of
    folds = _comments(unit)
    for is_import, group in groupby(unit.items, key=lambda item: item.is_import):
        items = list(group)
        if is_import:
            folds.append(Fold(line_of(items[0].start), line_of(items[-1].end), Content.IMPORTS))
        else:
            folds += [Fold(line_of(item.start), line_of(item.end), Content.DECLARATION) for item in items]
    for item in unit.items if unit.notation.has_programs else []:
        inner = [place.extent for place in declared_in(item) if line_of(place.extent[0]) > line_of(item.start)]
        inner += [(item.start + it.start, item.start + it.end) for it in _branches(tree_of(item))]
        folds += [Fold(line_of(start), line_of(end), Content.DECLARATION) for start, end in inner]
    folds = list({fold.first_line: fold for fold in reversed(folds) if fold.last_line > fold.first_line}.values())
    return sorted(folds, key=lambda fold: fold.first_line)


def _branches(parsed: Parsed) -> Iterator[Node]:
    waiting: list[Node] = [parsed.declaration]
    while waiting:
        node = waiting.pop()
        waiting += parsed.notation.children(node)
        if isinstance(node, Branch | SplitCase):
            yield node


def _comments(unit: Unit) -> list[Fold]:
    """Line comments fold together when each has its line to itself."""
    text = unit.text
    folds: list[Fold] = []
    run_ends_at = None
    for start, end in unit.notation.comment_spans(text.string):
        first, last = text.line_of(start), text.line_of(end)
        if text.string.startswith("%{", start):
            folds.append(Fold(first, last, Content.COMMENT))
            run_ends_at = None
        elif not text.string[text.line_start(first) : start].strip():
            folds.append(Fold(folds.pop().first_line if run_ends_at == first - 1 else first, last, Content.COMMENT))
            run_ends_at = last
    return folds
