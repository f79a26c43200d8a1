"""A document's text with its line index. Only `\\n`, `\\r\\n` and `\\r` end a line, as in LSP."""

import re
from bisect import bisect_left, bisect_right
from enum import Enum
from typing import Final

LINE_END: Final = re.compile(r"\r\n?|\n")
_ASTRAL: Final = re.compile("[\U00010000-\U0010ffff]")
_BLOCK: Final = 4096


class Encoding(Enum):
    """The unit in which columns are counted."""

    UTF8 = "utf-8"
    UTF16 = "utf-16"
    UTF32 = "utf-32"


class Text:
    """Immutable, so threads may share it. Offsets count code points."""

    def __init__(self, string: str) -> None:
        self.string = string
        self._starts: list[int] | None = None
        self._astral: list[int] | None = None

    def _line_starts(self) -> list[int]:
        starts = self._starts
        if starts is None:
            starts = self._starts = [0, *[match.end() for match in LINE_END.finditer(self.string)]]
        return starts

    @property
    def line_count(self) -> int:
        return len(self._line_starts())

    def line_start(self, line: int) -> int:
        return self._line_starts()[line]

    def line_of(self, offset: int) -> int:
        return bisect_right(self._line_starts(), max(offset, 0)) - 1

    def line_end(self, line: int) -> int:
        """Where the line's `\\n`, `\\r\\n` or `\\r` begins."""
        starts = self._line_starts()
        if line + 1 == len(starts):
            return len(self.string)
        return starts[line + 1] - (2 if self.string.endswith("\r\n", 0, starts[line + 1]) else 1)

    def line(self, line: int) -> str:
        """The line without its end."""
        return self.string[self.line_start(line) : self.line_end(line)]

    def position(self, offset: int, encoding: Encoding) -> tuple[int, int]:
        offset = min(max(offset, 0), len(self.string))
        line = self.line_of(offset)
        start = self.line_start(line)
        if self.string.isascii():
            return line, offset - start
        if encoding is Encoding.UTF16 and offset - start > _BLOCK:
            return line, offset - start + self._count_astral(start, offset)
        return line, _width(self.string[start:offset], encoding)

    def json_range(self, start: int, end: int, encoding: Encoding) -> dict[str, dict[str, int]]:
        first, last = self.position(start, encoding), self.position(end, encoding)
        return {"start": {"line": first[0], "character": first[1]}, "end": {"line": last[0], "character": last[1]}}

    def _count_astral(self, start: int, end: int) -> int:
        """Measuring a very long line again for each position on it would take quadratic time."""
        astral = self._astral
        if astral is None:
            astral = self._astral = [match.start() for match in _ASTRAL.finditer(self.string)]
        return bisect_left(astral, end) - bisect_left(astral, start)

    def offset(self, line: int, column: int, encoding: Encoding) -> int:
        """A position past the end of its line, or of the text, means that end; one inside a character, its start."""
        if line < 0:
            return 0
        if line >= self.line_count:
            return len(self.string)
        column = max(column, 0)
        return self.line_start(line) + _count_fitting(self.line(line)[:column], column, encoding)

    def replace(self, start: int, end: int, new: str) -> "Text":
        result = Text(self.string[:start] + new + self.string[end:])
        starts = self._starts
        if starts is not None:
            # One character on each side is scanned again, since the edit may join or part a `\r\n`.
            growth = len(new) - (end - start)
            kept = max(bisect_left(starts, start), 1)
            stop = end + growth
            found = [match.end() for match in LINE_END.finditer(result.string, max(start - 1, 0), stop + 1)]
            later = starts[bisect_right(starts, end) :]
            result._starts = starts[:kept] + [at for at in found if at <= stop] + [at + growth for at in later]
        return result


def _width(string: str, encoding: Encoding) -> int:
    if encoding is Encoding.UTF32 or string.isascii():
        return len(string)
    if encoding is Encoding.UTF8:
        return len(string.encode("utf-8", "surrogatepass"))
    return len(string.encode("utf-16-le", "surrogatepass")) // 2


def _count_fitting(string: str, width: int, encoding: Encoding) -> int:
    """The length of the longest prefix that is no wider than `width`."""
    if _width(string, encoding) <= width:
        return len(string)
    fits, too_long = 0, len(string)
    while too_long - fits > 1:
        middle = (fits + too_long) // 2
        if _width(string[:middle], encoding) <= width:
            fits = middle
        else:
            too_long = middle
    return fits
