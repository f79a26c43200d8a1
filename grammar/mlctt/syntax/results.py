"""What every notation makes of a text, short of a tree."""

from abc import abstractmethod
from enum import Enum
from typing import Final, final

from mlctt.syntax.characters import BLANKS

# No name of any notation holds a `%`.
OPEN_SCOPE: Final = "%open"
NO_STRENGTHENING: Final = "%nostrengthen"
COVERAGE: Final = "%coverage"
FILE_PRAGMAS: Final = (NO_STRENGTHENING, COVERAGE)
"""They hold to the end of their own file."""


@final
class Tokens:
    """Parallel lists, whose last token is an empty `END`."""

    def __init__(self, kinds: list[int], texts: list[str], starts: list[int], ends: list[int]) -> None:
        self.kinds = kinds
        self.texts = texts
        self.starts = starts
        self.ends = ends

    def add(self, kind: int, text: str, start: int, end: int) -> None:
        self.kinds.append(kind)
        self.texts.append(text)
        self.starts.append(start)
        self.ends.append(end)

    def slice(self, first: int, last: int) -> "Tokens":
        return Tokens(self.kinds[first:last], self.texts[first:last], self.starts[first:last], self.ends[first:last])


@final
class Chunk:
    """One declaration, from its first token through its final dot. Comments between declarations lie in no chunk.

    `lookahead` is how many characters after `end` had a say in where it ends. `is_open`: it leaves a bracket open.
    """

    def __init__(self, start: int, end: int, text: str, lookahead: int = 0, is_open: bool = False) -> None:
        self.start = start
        self.end = end
        self.text = text
        self.lookahead = lookahead
        self.is_open = is_open

    def moved(self, shift: int) -> "Chunk":
        return Chunk(self.start + shift, self.end + shift, self.text, self.lookahead, self.is_open) if shift else self


class Scanner:
    """Finds the declarations of one text."""

    def __init__(self, text: str) -> None:
        self.text = text

    @abstractmethod
    def next_start(self, position: int) -> int:
        """The first token at or after `position`, or the text's length if there is none."""

    @abstractmethod
    def chunk_at(self, start: int) -> Chunk:
        """The declaration whose first token is at `start`, even a broken one."""

    def margin_start(self, position: int) -> int:
        """The start of the blanks just before `position`."""
        while position > 0 and self.text[position - 1] in BLANKS:
            position -= 1
        return position


class Kind(Enum):
    DECLARATION = "declaration"
    ATTRIBUTE = "attribute"
    IMPORT = "import"
    UNSUPPORTED = "unsupported"
    METATHEORY = "metatheory"
    QUERY = "query"
    UNKNOWN = "unknown"


@final
class Outline:
    """`names` holds every name that the declaration can export; `path` is what an `%import` names."""

    def __init__(self, kind: Kind, keyword: str, names: list[str], path: str) -> None:
        self.kind = kind
        self.keyword = keyword
        self.names = names
        self.path = path


def is_import(summary: Outline, text: str) -> bool:
    """Also when something is wrong after the path, so that a missing dot does not unload a library."""
    return summary.kind is Kind.IMPORT and (summary.path != "" or '""' in text)


@final
class LineEdit:
    """Line `line`, counted from 0, gets `indentation` in place of `text[start:end]`, with which it starts."""

    def __init__(self, line: int, start: int, end: int, indentation: str) -> None:
        self.line = line
        self.start = start
        self.end = end
        self.indentation = indentation
