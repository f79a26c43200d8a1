"""What can be folded: declarations and comments of several lines, and runs of imports."""

from enum import Enum
from itertools import groupby
from typing import NamedTuple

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
    return sorted((fold for fold in folds if fold.last_line > fold.first_line), key=lambda fold: fold.first_line)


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
