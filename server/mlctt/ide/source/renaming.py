"""Whether renaming something in Beluga's notation leaves every name its meaning."""

import os
import re
from bisect import bisect_left
from typing import Final

from mlctt.ide.source.members import Directory
from mlctt.ide.source.programs import program_uses
from mlctt.ide.source.uses import NameKind, Use
from mlctt.syntax.beluga.walk import all_problems
from mlctt.syntax.encoding import apply_edits
from mlctt.syntax.tree import Name
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll

_FIXITY: Final = re.compile("--(?:in|pre|post)fix")


def where(item: Item, offset: int) -> str:
    return f"{os.path.basename(item.unit.key)}:{item.unit.text.line_of(item.start + offset) + 1}"


class Renaming:
    """`starts` has, in order, where `old` is to be replaced in each declaration of one project that may be affected."""

    def __init__(self, starts: dict[Item, list[int]], old: str, new: str) -> None:
        self._starts = starts
        self._old = old
        self._new = new

    def text(self, item: Item) -> str:
        return apply_edits(item.text, [(start, start + len(self._old), self._new) for start in self._starts[item]])

    def objection(self, is_constant: bool, poll: Poll) -> str:
        """Reads each declaration as it would be. Empty if all is well."""
        if not self._starts:
            return ""
        unit, old, new = next(iter(self._starts)).unit, self._old, self._new
        trees = {item: item.unit.notation.repair(self.text(item)) for item, starts in self._starts.items() if starts}
        now, then = Directory(unit), Directory(unit, trees, (old, new))
        may_be_operator = is_constant and any(_FIXITY.search(item.text) for item in trees)
        for item, starts in self._starts.items():
            poll()
            words = {word.removeprefix(".") for word in item.unit.notation.tokenize(item.text).texts}
            if words.isdisjoint([old, new]):
                continue
            if all_problems(project_of(unit).parsed(item)):
                return f"The declaration at {where(item, 0)} has a syntax error. Mend that first."
            before, after = program_uses(item, now), program_uses(item, then)
            if len(before) != len(after) or (starts and all_problems(item.unit.notation.parse(self.text(item)))):
                return f"`{new}` would not be read as a name at {where(item, 0)}."
            for earlier, later in zip(before, after, strict=True):
                name, place = earlier.name, where(item, earlier.name.start)
                if is_constant and earlier.sort is NameKind.UNBOUND and old in name.text.split("."):
                    return f"It is not known what `{old}` means at {place}."
                if self._meaning(item, earlier, len(new) - len(old)) != self._meaning(item, later, 0):
                    if name.start in starts:
                        return f"`{old}` at {place} would be taken for the {later.sort.value} `{new}`."
                    if name.text == old:
                        return f"`{old}` at {place} would lose its meaning, since its file is loaded elsewhere too."
                    return f"`{new}` would capture the {earlier.sort.value} of that name at {place}."
                if may_be_operator and name.text == new:
                    return f"`{new}` at {place} could be read as an operator."
        return ""

    def _meaning(self, item: Item, use: Use, growth: int) -> tuple[NameKind, Item, int]:
        """With the place of its binder, as that is after each renamed name has grown."""
        home, name = (item, use.meaning) if use.member is None else (use.member.item, use.member.name)
        if not isinstance(name, Name):
            return use.sort, home, -1
        return use.sort, home, name.start + growth * bisect_left(self._starts.get(home, []), name.start)
