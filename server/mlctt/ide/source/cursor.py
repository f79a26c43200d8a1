"""Half-typed text: the tree that it is probably heading for, and what stands around the cursor."""

import re
from dataclasses import dataclass
from typing import Final

from mlctt.check.analysis import Analysis, Inspection, analyse
from mlctt.check.inspecting import inspect
from mlctt.syntax.beluga.walk import all_problems
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.tree import Unparsed
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

_BINDER_SIGNS: Final = re.compile(r"(?:[λΠ]|\\(?!/))*")


def tree_of(item: Item) -> Parsed:
    parsed = project_of(item.unit).parsed(item)
    return parsed.notation.repair(item.text) if all_problems(parsed) else parsed


@dataclass(frozen=True)
class Cursor:
    """Declaration `index`, which begins at `start`, cut in three at the word that the cursor touches.

    The first `typed` characters of `word` lie before the cursor. Between declarations, all three may be empty.
    """

    unit: Unit
    index: int
    start: int
    before: str
    word: str
    after: str
    typed: int

    @property
    def word_start(self) -> int:
        return self.start + len(self.before)

    def trees(self, word: str) -> list[Parsed]:
        """With `word` at the cursor: the whole declaration, and in case that is beyond repair, its beginning."""
        texts = dict.fromkeys([self.before + word + self.after, self.before + word])
        repaired = [self.unit.notation.repair(text) for text in texts]
        return [parsed for parsed in repaired if not isinstance(parsed.declaration, Unparsed)]

    def analyse(self, parsed: Parsed, poll: Poll) -> Analysis:
        project = project_of(self.unit)
        return analyse(parsed, project.scope(self.unit, self.index, poll), project.options, poll)

    def inspect(self, parsed: Parsed, poll: Poll) -> Inspection:
        project = project_of(self.unit)
        return inspect(parsed, project.scope(self.unit, self.index, poll), project.options, poll)


def cursor_at(unit: Unit, offset: int) -> Cursor | None:
    """None in a comment. The blank after a declaration that lacks its dot belongs to it."""
    text, items = unit.text.string, unit.items
    item = unit.item_at(offset)
    index = unit.index_at(offset)
    if item is None and index > 0 and _is_unfinished(items[index - 1]):
        item = items[index - 1]
    elif item is not None and offset == item.end and not _is_unfinished(item):
        item, index = None, index + 1
    if item is not None:
        index, start, end = item.index, item.start, max(item.end, offset)
    else:
        start = end = offset
    gap_start = start if item is not None else items[index - 1].end if index else 0
    following = index + (item is not None)
    gap_end = items[following].start if following < len(items) else len(text)
    if _in_comment(text[gap_start:gap_end], offset - gap_start, unit.notation):
        return None
    word_start, word_end = _word_around(text[start:end], offset - start, unit.notation)
    own = text[start:end]
    parts = own[:word_start], own[word_start:word_end], own[word_end:]
    return Cursor(unit, index, start, *parts, offset - start - word_start)


def _is_unfinished(item: Item) -> bool:
    """Its last dot, if it has one, may be that of a λ or a hat."""
    if not project_of(item.unit).parsed(item).problems:
        return False
    if item.unit.notation.has_programs:
        return not item.text.endswith(";")
    if not item.text.endswith("."):
        return True
    if not item.unit.notation.has_dotted_binders:
        return False
    words = item.unit.notation.tokenize(item.text).texts
    depth = awaited_dots = 0
    for word in words:
        depth = max(0, depth + (word in ("(", "[", "{")) - (word in (")", "]", "}")))
        if depth == 0:
            awaited_dots += (word in ("\\", "λ", "Π")) - (word == ".")
    return depth > 0 or awaited_dots >= 0


def _in_comment(text: str, at: int, notation: Notation) -> bool:
    position = 0
    for start, end in notation.comment_spans(text):
        if start >= at:
            break
        # A lone `%` at the end of a line is a comment, but more likely the beginning of a directive.
        if at < end or (at == end and end - start > 1 and not text.startswith("%{", start)):
            return True
        position = end
    return "%{" in text[position:at]


def _word_around(text: str, at: int, notation: Notation) -> tuple[int, int]:
    letters = re.compile(f"{notation.letter}*")
    start = at - _length(letters, text[:at][::-1], 0)
    end = at + _length(letters, text, at)
    if notation.has_dotted_binders and not notation.has_programs:
        start += _length(_BINDER_SIGNS, text[:at], start)
    return start, end


def _length(pattern: re.Pattern[str], text: str, start: int) -> int:
    found = pattern.match(text, start)
    return 0 if found is None else found.end() - start
