"""Keeps the metatheory's history in line with a project's text.

The history has a step for the start of each file, and one for each declaration. After a change they are gone through
again from there. Steps stay for as long as their facts are the same, and from the first that differs all are made anew,
which needs no terms.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.metatheory.history.history import History
from mlctt.metatheory.history.keys import NO_FACTS, Facts, Key
from mlctt.metatheory.history.timeline import WHOLE, Step, View
from mlctt.workspace.engine.checker import ProjectChecker
from mlctt.workspace.engine.runs import owner_of
from mlctt.workspace.engine.units import Unit

_START: Final = -1


@final
class Recorder:
    """The first `count` steps hold for the present text, once `catch_up` has been called."""

    def __init__(self, checker: ProjectChecker) -> None:
        self.checker = checker
        self.history = History(_place_of)
        self.count = 0
        self._rank = 0
        self._index = _START
        self._starts: list[int] = []
        # By rank, all that a file rests on, as bits. Names stop at an import that is not passed on, but terms do not.
        self._closures: list[int] = []

    def catch_up(self) -> None:
        checker = self.checker
        rank, index = checker.touched_rank, _START
        if rank < 0:
            return
        checker.touched_rank = -1
        if checker.touched_index > 0:
            # What is gone from the end of a file is noticed when its last declaration is recorded.
            index = min(checker.touched_index, len(checker.units[rank].items) - 1)
        if rank < self._rank or (rank == self._rank and index < self._index):
            self._rank, self._index = rank, index
            self.count = self._starts[rank] + 1 + index

    def is_complete(self) -> bool:
        return self._rank >= len(self.checker.units)

    def has(self, unit: Unit, index: int) -> bool:
        """Whether the step before declaration `index` holds."""
        return unit.rank < self._rank or (unit.rank == self._rank and index <= self._index)

    def before(self, unit: Unit, index: int) -> Step:
        return self.history.timeline.steps[self._starts[unit.rank] + index]

    def record_until(self, unit: Unit, index: int, poll: Callable[[], None]) -> Step:
        self.catch_up()
        while not self.has(unit, index):
            poll()
            self.record_next(poll)
        return self.before(unit, index)

    def record_next(self, poll: Callable[[], None]) -> None:
        """It may go back instead, if checking a declaration shows that a result from the cache was wrong."""
        checker = self.checker
        unit = checker.units[self._rank]
        if self._index == _START:
            if unit.rank == len(self._starts):
                self._starts.append(0)
                self._closures.append(0)
            self._starts[unit.rank] = self.count
            self._put(unit, self._view(unit, 0), NO_FACTS, unit, False)
        else:
            item = unit.items[self._index]
            facts = checker.facts(item, poll)
            if checker.touched_rank >= 0:
                self.catch_up()
                return
            view = self.history.timeline.steps[self.count - 1].view
            if item.is_import:
                view = self._view(unit, unit.imports.index(item) + 1)
            self._put(unit, view, facts, item, item.is_import)
        self._index += 1
        if self._index == len(unit.items):
            view = self.history.timeline.steps[self.count - 1].view
            self._closures[unit.rank] = 1 << unit.rank if unit.is_gap else view.mask
            self._rank, self._index = self._rank + 1, _START
            if self.is_complete():
                self.history.rewind(self.count)

    def _put(self, unit: Unit, view: View, facts: Facts, owner: object, is_import: bool) -> None:
        history = self.history
        if self.count < history.timeline.count:
            old = history.timeline.steps[self.count]
            if old.owner is owner and old.facts is facts and old.rank == unit.rank and old.view.mask == view.mask:
                self.count += 1
                return
            history.rewind(self.count)
        if is_import:
            history.add_import(unit.rank, view, facts, owner)
        else:
            history.add(unit.rank, view, facts, owner)
        self.count += 1

    def _view(self, unit: Unit, imports: int) -> View:
        if len(unit.views) == 0:
            return WHOLE
        mask, left = 1 << unit.rank, unit.views[min(imports, len(unit.views) - 1)]
        while left != 0:
            rank = left.bit_length() - 1
            closure = self._closures[rank]
            mask |= closure if closure >= 0 else (2 << rank) - 1
            left &= ~mask
        return WHOLE if mask == (2 << unit.rank) - 1 else View(mask)


def _place_of(key: Key) -> tuple[int, int]:
    item = owner_of(key)
    return item.unit.rank, item.index
