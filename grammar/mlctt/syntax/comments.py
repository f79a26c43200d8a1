"""Comments, which both notations write alike: `% ` or `%%` to the end of the line, and nested `%{ }%`."""

import re
from typing import Final

from mlctt.syntax.characters import QUOTED, SPACES

NOT_A_COMMENT: Final = -1
UNCLOSED: Final = -2

_LINE_COMMENT: Final = re.compile(rf"%(?=[%{SPACES}]|\Z)[^\r\n]*")
_DELIMITER: Final = re.compile(r"%\{|\}%")
_PERCENT_OR_QUOTED: Final = re.compile(f"%|{QUOTED}")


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

    def spans(self) -> list[tuple[int, int]]:
        """The start and end of each comment. A `%{` that is never closed is none."""
        text = self.text
        spans: list[tuple[int, int]] = []
        found = _PERCENT_OR_QUOTED.search(text)
        while found is not None:
            start: int = found.start()
            end = self.end_of(start) if text[start] == "%" else NOT_A_COMMENT
            if end >= 0:
                spans.append((start, end))
            found = _PERCENT_OR_QUOTED.search(text, end if end >= 0 else found.end())
        return spans

    def blanked(self) -> str:
        """The text with spaces in place of its comments, so that offsets stay as they are."""
        text = self.text
        if "%" not in text:
            return text
        pieces: list[str] = []
        position = 0
        for start, end in self.spans():
            pieces.append(text[position:start])
            pieces.append(" " * (end - start))
            position = end
        pieces.append(text[position:])
        return "".join(pieces)


def end_marker_in(text: str, start: int, end: int) -> int:
    """Where the block comment from `start` to `end` has a `%.`, at which Twelf stops reading; or -1."""
    at = text.find("%.", start, end)
    while at >= 0 and text[at - 1] == "}":
        at = text.find("%.", at + 2, end)
    return at


def comment_spans(text: str) -> list[tuple[int, int]]:
    return Comments(text).spans()


def blank_comments(text: str) -> str:
    return Comments(text).blanked()
