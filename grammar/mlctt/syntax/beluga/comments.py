"""Beluga's comments: any `%` to the end of the line, nested `%{ }%`, and the documentation in `%{{ }}%`."""

import re
from typing import Final, final

from mlctt.syntax import comments
from mlctt.syntax.characters import QUOTED
from mlctt.syntax.comments import UNCLOSED

_LINE_END: Final = re.compile(r"[\r\n]")
_PERCENT_OR_QUOTED: Final = re.compile(f"%|{QUOTED}")


@final
class BelugaComments:
    """Finds where the comments of one text end."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.blocks = comments.Comments(text)
        # No `}}%` stands from here on: many unclosed comments must not each cost a search to the end of the text.
        self.unclosed_from = len(text)

    def end_of(self, start: int) -> int:
        """Where the comment that opens at the `%` at `start` ends, or `UNCLOSED`."""
        text = self.text
        if not text.startswith("%{", start):
            line_end = _LINE_END.search(text, start)
            return len(text) if line_end is None else line_end.start()
        if not text.startswith("%{{", start):
            return self.blocks.end_of(start)
        closer = text.find("}}%", start) if start < self.unclosed_from else -1
        if closer >= 0:
            return closer + 3
        self.unclosed_from = min(start, self.unclosed_from)
        return UNCLOSED


def comment_spans(text: str) -> list[tuple[int, int]]:
    """The start and end of each comment. A `%{` that is never closed is none."""
    finder = BelugaComments(text)
    spans: list[tuple[int, int]] = []
    found = _PERCENT_OR_QUOTED.search(text)
    while found is not None:
        start: int = found.start()
        end = finder.end_of(start) if text[start] == "%" else UNCLOSED
        if end >= 0:
            spans.append((start, end))
        found = _PERCENT_OR_QUOTED.search(text, end if end >= 0 else found.end())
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
