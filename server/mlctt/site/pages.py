"""Which page shows each stretch of source, and the address of each name. It is settled before anything is checked.

A declared name is its own anchor, so that a paper can cite it. No name holds a dot, so all other anchors have one.
"""

import os
import re
from bisect import bisect_right
from dataclasses import dataclass
from typing import Final
from urllib.parse import quote

from mlctt.ide.source.constants import declared_in
from mlctt.ide.source.uses import NameUse
from mlctt.workspace.engine.units import Item, Unit

PAGE_CHARACTERS: Final = 48_000
"""Of source. Even one that is all names of one letter then makes a page of under 2 MB."""
FRONT: Final = "index"
_MAX_STEM: Final = 40
_UNSAFE: Final = re.compile(r"[^A-Za-z0-9_.-]+")
_RESERVED: Final = re.compile(rf"(?i)({FRONT}|site|search|theorems|con|prn|aux|nul|com\d|lpt\d)(\.|$)|[.-]|$")
"""The site's own files, the devices of Windows, and what would be hidden or taken for a flag."""
_BLANK: Final = re.compile(r"\s")


@dataclass(frozen=True)
class Page:
    """The source from `start` to `end`: part `part` of the `parts` of a file, counted from 1."""

    number: int
    stem: str
    path: str
    unit: Unit
    start: int
    end: int
    part: int
    parts: int

    @property
    def name(self) -> str:
        return f"{self.stem}.html"

    @property
    def title(self) -> str:
        return self.path if self.parts == 1 else f"{self.path} ({self.part}/{self.parts})"


class Pages:
    """`files` are the units to show, each file once. Paths are told from `root`, so none betrays the author's disk."""

    def __init__(self, files: list[Unit], root: str) -> None:
        self.root = root
        self.all: list[Page] = []
        self.backward_counts: dict[tuple[Item, int], int] = {}  # Belongs to `names`.
        self._by_file: dict[tuple[str, str], list[Page]] = {}
        self._anchors: dict[tuple[str, str], dict[int, str]] = {}
        taken: set[str] = set()
        for unit in files:
            path, cuts = self.path_of(unit.key), _cuts(unit)
            pages = self._by_file[identity(unit)] = []
            for part in range(1, len(cuts)):
                stem = _unused_stem(path, taken)
                pages.append(Page(len(self.all), stem, path, unit, cuts[part - 1], cuts[part], part, len(cuts) - 1))
                self.all.append(pages[-1])

    def path_of(self, key: str) -> str:
        return (os.path.relpath(key, self.root) if self.root else os.path.basename(key)).replace(os.sep, "/")

    def page_at(self, unit: Unit, offset: int) -> Page:
        pages = self._by_file[identity(unit)]
        return pages[bisect_right(pages, offset, key=lambda page: page.start) - 1]

    def anchor(self, unit: Unit, offset: int) -> str:
        """Of the name that is declared or bound there. A name that a file declares again gets a number."""
        anchors = self._anchors.get(identity(unit))
        if anchors is None:
            anchors = self._anchors[identity(unit)] = {}
            counts: dict[str, int] = {}
            for item in unit.items:
                for place in declared_in(item):
                    text = place.name.text
                    count = counts[text] = counts.get(text, 0) + 1
                    is_plain = text != "" and "." not in text and _BLANK.search(text) is None
                    if is_plain:
                        anchors[item.start + place.name.start] = text if count == 1 else f"{text}.{count}"
        return anchors.get(offset) or f".{offset}"

    def address(self, place: NameUse) -> str:
        unit, offset = place.item.unit, place.item.start + place.name.start
        return self.page_at(unit, offset).name + fragment(self.anchor(unit, offset))


def identity(unit: Unit) -> tuple[str, str]:
    """Two projects may read one file in two notations."""
    return unit.key, unit.notation.name


def fragment(anchor: str) -> str:
    return "#" + quote(anchor, safe="/!$*+,=@;", errors="replace")


def _unused_stem(path: str, taken: set[str]) -> str:
    """All files lie in one folder, which may not tell cases apart."""
    base = _UNSAFE.sub("_", path.replace("/", "."))[-_MAX_STEM:].lstrip(".")
    stem = base = "_" + base if _RESERVED.match(base) else base
    number = 1
    while stem.lower() in taken:
        number += 1
        stem = f"{base}.{number}"
    taken.add(stem.lower())
    return stem


def _cuts(unit: Unit) -> list[int]:
    """Into parts of about one size."""
    size = len(unit.text.string)
    cuts = [0]
    while (left := size - cuts[-1]) > PAGE_CHARACTERS:
        share = left // (left // (PAGE_CHARACTERS * 9 // 10) + 1)
        cuts.append(_cut_before(unit, cuts[-1] + share // 2, cuts[-1] + share))
    return [*cuts, size]


def _cut_before(unit: Unit, least: int, most: int) -> int:
    """After a declaration's last line if there is one, or else after any line, or else at a blank."""
    text = unit.text
    ends = [item.end for item in unit.items[unit.index_at(least) : unit.index_at(most)]]
    totals = [item.end for item in unit.items[unit.index_at(least) : unit.index_at(most)] if item.keyword == "%total"]
    for end in [*totals[-1:], *reversed(ends)]:
        line = text.line_of(end) + 1
        if line < text.line_count and (cut := text.line_start(line)) <= most and unit.index_at(cut) < len(unit.items):
            following = unit.items[unit.index_at(cut)]
            if following.start >= cut and "%{" not in text.string[end:cut]:
                return cut
    line_start = text.line_start(text.line_of(most))
    if line_start > least:
        return line_start
    blank = text.string.rfind(" ", least, most)
    return most if blank < 0 else blank
