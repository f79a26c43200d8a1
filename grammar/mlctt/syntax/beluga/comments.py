"""Beluga's comments: any `%` to the end of the line, nested `%{ }%`, and the documentation in `%{{ }}%`."""

import re
from typing import Final, final

from mlctt.syntax.comments import UNCLOSED, Comments

_LINE_END: Final = re.compile(r"[\r\n]")


@final
class BelugaComments(Comments):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        # No `}}%` stands from here on: many unclosed comments must not each cost a search to the end of the text.
        self.unclosed_from = len(text)

    def end_of(self, start: int) -> int:
        """Where the comment that opens at the `%` at `start` ends, or `UNCLOSED`."""
        text = self.text
        if not text.startswith("%{", start):
            line_end = _LINE_END.search(text, start)
            return len(text) if line_end is None else line_end.start()
        if not text.startswith("%{{", start):
            return super().end_of(start)
        closer = text.find("}}%", start) if start < self.unclosed_from else -1
        if closer >= 0:
            return closer + 3
        self.unclosed_from = min(start, self.unclosed_from)
        return UNCLOSED


def comment_spans(text: str) -> list[tuple[int, int]]:
    return BelugaComments(text).spans()


def blank_comments(text: str) -> str:
    return BelugaComments(text).blanked()
