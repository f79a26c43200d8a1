"""Twelf's `.cfg` files: one path a line, with `%` comments."""

import re
from typing import Final, final

from mlctt.syntax.characters import BLANKS, SPACES

_FIRST_WORD: Final = re.compile(rf"(?<![^\r\n])[{BLANKS}]*+(?!%)([^{SPACES}]++)")


@final
class ConfigEntry:
    """`path` is relative to the folder of the `.cfg`, and uses `/` even where the file has backslashes."""

    def __init__(self, start: int, end: int, path: str) -> None:
        self.start = start
        self.end = end
        self.path = path
        self.is_config = path.lower().endswith(".cfg")


def parse_config(text: str) -> list[ConfigEntry]:
    """The first word of each line. As in Twelf, the rest is ignored, and a `%` inside the word is part of it."""
    return [ConfigEntry(word.start(1), word.end(1), word[1].replace("\\", "/")) for word in _FIRST_WORD.finditer(text)]
