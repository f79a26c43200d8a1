"""Comments, which both notations write alike: `% ` or `%%` to the end of the line, and nested `%{ }%`."""

import re
from typing import Final, final

from mlctt.syntax.characters import QUOTED, SPACES

NOT_A_COMMENT: Final = -1
UNCLOSED: Final = -2

_LINE_COMMENT: Final = re.compile(rf"%(?=[%{SPACES}]|\Z)[^\r\n]*")
_DELIMITER: Final = re.compile(r"%\{|\}%")
_PERCENT_OR_QUOTED: Final = re.compile(f"%|{QUOTED}")


@final
class Comments:
    """Finds where the comments of one text end."""

    def __init__(self, text: str) -> None:
        self.text = text
        # Remembered so that many unclosed comments do not each cost a search to the end of the text.
        self.unclosed: set[int] = set()

    def end_of(self, start: int) -> int:
        """Where the comment that opens at the `%` at `start` ends, or `NOT_A_COMMENT`, or `UNCLOSED`."""
        if not self.text.startswith("%{", start):
            line = _LINE_COMMENT.match(self.text, start)
            return NOT_A_COMMENT if line is None else line.end()
        if start in self.unclosed:
            return UNCLOSED
        opened: list[int] = []
        for delimiter in _DELIMITER.finditer(self.text, start):
            if delimiter.group() == "}%":
                opened.pop()
                if not opened:
                    return delimiter.end()
            elif delimiter.start() in self.unclosed:
                break
            else:
                opened.append(delimiter.start())
        self.unclosed.update(opened)
        return UNCLOSED


def end_marker_in(text: str, start: int, end: int) -> int:
    """Where the block comment from `start` to `end` has a `%.`, at which Twelf stops reading; or -1."""
    at = text.find("%.", start, end)
    while at >= 0 and text[at - 1] == "}":
        at = text.find("%.", at + 2, end)
    return at


def comment_spans(text: str) -> list[tuple[int, int]]:
    """The start and end of each comment. A `%{` that is never closed is none."""
    comments = Comments(text)
    spans: list[tuple[int, int]] = []
    found = _PERCENT_OR_QUOTED.search(text)
    while found is not None:
        end = comments.end_of(found.start()) if found.group() == "%" else NOT_A_COMMENT
        if end >= 0:
            spans.append((found.start(), end))
        found = _PERCENT_OR_QUOTED.search(text, max(end, found.end()))
    return spans


def blank_comments(text: str) -> str:
    """`text` with spaces in place of its comments, so that offsets stay as they are."""
    if "%" not in text:
        return text
    pieces: list[str] = []
    position = 0
    for start, end in comment_spans(text):
        pieces.append(text[position:start])
        pieces.append(" " * (end - start))
        position = end
    pieces.append(text[position:])
    return "".join(pieces)
