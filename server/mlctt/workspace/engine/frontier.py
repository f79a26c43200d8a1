"""Which declarations of a project are dirty, and which are settled.

A declaration is *settled* when its result is final for the current text. Dependencies point backwards in the load
order, so everything before the first dirty declaration (the frontier) is settled at no cost.
"""

from mlctt.workspace.engine.index import Index
from mlctt.workspace.engine.units import Item, Unit


class Frontier:
    """`changed` has the keys of the files whose diagnostics may be new. `headway` counts the settling done."""

    def __init__(self) -> None:
        self.index = Index()
        self.units: list[Unit] = []
        self.revision = 0
        self.changed: set[str] = set()
        self.headway = 0
        # The first place that has changed since the recorder last asked, if the rank is not negative.
        self.touched_rank = -1
        self.touched_index = 0
        self._frontier_rank = 0
        self._frontier_index = 0
        # Every clause before this place is settled.
        self._clauses_rank = 0
        self._clauses_index = 0

    def invalidate_from(self, rank: int, index: int) -> None:
        """Declarations from here on are about to change or to become dirty."""
        self.revision += 1
        self._clauses_rank = self._clauses_index = 0
        if self.touched_rank < 0 or (rank, index) < (self.touched_rank, self.touched_index):
            self.touched_rank = rank
            self.touched_index = index
        if rank < self._frontier_rank or (rank == self._frontier_rank and index < self._frontier_index):
            self._frontier_rank = rank
            self._frontier_index = index

    def is_edited(self) -> bool:
        """Since it was loaded, which made the first revision."""
        return self.revision > 1

    def mark(self, item: Item) -> None:
        if not item.dirty:
            item.dirty = True
            item.unit.dirty_count += 1

    def unmark(self, item: Item) -> None:
        if item.dirty:
            item.dirty = False
            item.unit.dirty_count -= 1

    def mark_readers(self, name: str, rank: int, index: int) -> None:
        if not self.index.tracks_readers:
            self.index.track_readers(self.units)
        readers = self.index.readers.get(name)
        if readers is not None:
            self._mark_from(readers, rank, index)

    def mark_searchers(self, rank: int, index: int) -> None:
        self._mark_from(self.index.searchers, rank, index)

    def mark_runners(self, rank: int, index: int) -> None:
        self._mark_from(self.index.runners, rank, index)

    def _mark_from(self, items: set[Item], rank: int, index: int) -> None:
        for item in items:
            if not item.precedes(rank, index):
                self.mark(item)

    def first_dirty(self) -> Item | None:
        """Moves the frontier as far as it goes."""
        while self._frontier_rank < len(self.units):
            unit = self.units[self._frontier_rank]
            if unit.dirty_count:
                while not unit.items[self._frontier_index].dirty:
                    self._frontier_index += 1
                return unit.items[self._frontier_index]
            self._frontier_rank += 1
            self._frontier_index = 0
        return None

    def confirm(self, item: Item) -> None:
        self.unmark(item)
        item.verified = self.revision
        self.headway += 1

    def is_settled(self, item: Item) -> bool:
        if item.dirty:
            return False
        return item.verified == self.revision or item.precedes(self._frontier_rank, self._frontier_index)

    def first_unsettled(self, unit: Unit) -> Item | None:
        self.first_dirty()
        if unit.rank < self._frontier_rank:
            return None
        if unit.cursor_revision != self.revision:
            unit.cursor_revision = self.revision
            unit.cursor = self._frontier_index if unit.rank == self._frontier_rank else 0
        while unit.cursor < len(unit.items):
            if not self.is_settled(unit.items[unit.cursor]):
                return unit.items[unit.cursor]
            unit.cursor += 1
        return None
