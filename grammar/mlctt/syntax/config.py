"""The `.cfg` files of Twelf and Beluga: one path a line, with `%` comments."""

import re
from typing import Final, final

from mlctt.syntax.characters import BLANKS, SPACES

_LINE: Final = re.compile(rf"(?<![^\r\n])[{BLANKS}]*+(?!%)([^{SPACES}]++)[^\r\n]*+")


@final
class ConfigEntry:
    """`path` is relative to the folder of the `.cfg`, and uses `/` even where the file has backslashes."""

    def __init__(self, start: int, end: int, path: str) -> None:
        self.start = start
        self.end = end
        self.path = path
        self.is_config = path.lower().endswith(".cfg")


def parse_config(text: str) -> list[ConfigEntry]:
    """The first word of each line. As in Twelf, the rest is ignored, and a `%` inside the word is part of it.

    As in Beluga, a line that ends in `.bel` is one path, which may have spaces.
    """
    entries = []
    for line in _LINE.finditer(text):
        whole = line[0][line.start(1) - line.start() :].rstrip(BLANKS)
        path = whole if whole.lower().endswith(".bel") and "%" not in whole else line[1]
        entries.append(ConfigEntry(line.start(1), line.start(1) + len(path), path.replace("\\", "/")))
    return entries
