"""Re-indents declarations. It changes nothing but the blanks at the start of lines.

    plus/s : plus (s M) N
        (s K)
      <- plus M
          N K.

Comments between declarations, block comments, and declarations that do not parse stay as they are.
"""

import re
from bisect import bisect_left
from typing import Final

from mlctt.syntax.comments import comment_spans
from mlctt.syntax.lalr.terminals import KINDS
from mlctt.syntax.notation import Notation
from mlctt.syntax.results import Chunk, LineEdit, Tokens
from mlctt.syntax.splitter import split
from mlctt.syntax.tree import Unparsed, Unsupported

_STEP: Final = 2
_HANG: Final = 4
# Keeps the output linear in the input, however deep the nesting.
_MAX_INDENTATION: Final = 80

_MARGIN: Final = re.compile(r"(?:\A|\r\n?|\n)([ \t\xa0]*+)")
_CONNECTIVES: Final = frozenset(KINDS[word] for word in [":", "=", "->", "<-"])
_OPENERS: Final = frozenset(KINDS[word] for word in "([{")
_CLOSERS: Final = frozenset(KINDS[word] for word in ")]}")
_BEFORE_NAME: Final = ("%abbrev", "%clause", "%theorem", "%block", "%define", "%solve")


def line_edits(text: str, notation: Notation) -> list[LineEdit]:
    """The lines whose indentation changes, in order."""
    margins = [margin.span(1) for margin in _MARGIN.finditer(text)]
    line_starts = [end for _, end in margins]
    edits: list[LineEdit] = []
    for chunk in split(text, notation):
        if isinstance(notation.parse(chunk.text).declaration, Unparsed | Unsupported):
            continue
        lines = range(bisect_left(line_starts, chunk.start), bisect_left(line_starts, chunk.end))
        widths = _widths(chunk, [line_starts[line] - chunk.start for line in lines], notation)
        for line in lines:
            start, end = margins[line]
            width = widths.get(end - chunk.start)
            if width is not None and text[start:end] != " " * width:
                edits.append(LineEdit(line, start, end, " " * width))
    return edits


def _widths(chunk: Chunk, line_starts: list[int], notation: Notation) -> dict[int, int]:
    """The indentation for each of `line_starts` at which a token or a line comment stands."""
    tokens = notation.tokenize(chunk.text)
    widths = _token_widths(tokens, set(line_starts))
    for start, end in comment_spans(chunk.text):
        if not chunk.text.startswith("%{", start):
            following = widths.get(tokens.starts[bisect_left(tokens.starts, end)])
            if following is not None:
                widths[start] = following
    return widths


def _token_widths(tokens: Tokens, line_starts: set[int]) -> dict[int, int]:
    widths: dict[int, int] = {}
    # For each open bracket: the indentation of the line that opened it, and the `hang` around it.
    brackets: list[tuple[int, int]] = []
    width = 0
    # The indentation of a line that goes on with the current term.
    hang = _HANG
    for index, kind in enumerate(tokens.kinds):
        if tokens.starts[index] in line_starts:
            if index == 0 or tokens.texts[index].startswith("%") or tokens.texts[index - 1] in _BEFORE_NAME:
                width, hang = 0, _HANG
            elif kind in _CLOSERS:
                width = max(brackets[-1][0], _STEP)
            elif kind in _CONNECTIVES and not brackets:
                width, hang = _STEP, _STEP + _HANG
            else:
                width = hang
            widths[tokens.starts[index]] = width
        if kind in _OPENERS:
            brackets.append((width, hang))
            hang = min(max(hang, width + _STEP), _MAX_INDENTATION)
        elif kind in _CLOSERS:
            _, hang = brackets.pop()
    return widths
