"""Who declares each name, and who looked it up."""

from typing import final

from mlctt.workspace.engine.units import Item, Result, Unit


@final
class Index:
    def __init__(self) -> None:
        self.declarers: dict[str, list[Item]] = {}
        self.readers: dict[str, set[Item]] = {}
        self.clauses: dict[str, set[Item]] = {}
        self.searchers: set[Item] = set()

    def declare(self, item: Item) -> None:
        for name in item.names:
            declarers = self.declarers.get(name)
            if declarers is None:
                self.declarers[name] = [item]
            else:
                declarers.insert(_count_before(declarers, item.unit.rank, item.index), item)

    def undeclare(self, item: Item) -> None:
        for name in item.names:
            declarers = self.declarers[name]
            del declarers[_count_before(declarers, item.unit.rank, item.index)]
            if not declarers:
                del self.declarers[name]

    def set_result(self, item: Item, result: Result | None) -> None:
        old = item.result
        if old is not None:
            for name in old.lookups:
                _leave(self.readers, name, item)
            for binding in old.bindings:
                _leave(self.clauses, binding.family, item)
            self.searchers.discard(item)
        item.result = result
        if result is not None:
            for name in result.lookups:
                _join(self.readers, name, item)
            for binding in result.bindings:
                if binding.family:
                    _join(self.clauses, binding.family, item)
            if result.searched:
                self.searchers.add(item)

    def latest(self, unit: Unit, index: int, name: str, below: Item | None) -> Item | None:
        """The last declaration in scope at `index` that may export `name`; with `below`, the last before that one."""
        declarers = self.declarers.get(name)
        if declarers is None:
            return None
        if below is not None and not unit.views:
            count = _count_before(declarers, below.unit.rank, below.index)
        else:
            count = _count_before(declarers, unit.rank, index)
        if count == 0:
            return None
        last = declarers[count - 1]
        if not unit.views:
            return last
        if below is None and last.unit is unit and (not unit.imports or unit.imports[-1].index < last.index):
            return last
        candidates = in_scope_order(unit, index, declarers[:count])
        count = len(candidates) if below is None else candidates.index(below)
        return candidates[count - 1] if count else None


def in_scope_order(unit: Unit, index: int, items: list[Item]) -> list[Item]:
    """Those of `items` that are in scope at `index`. What is imported counts as standing at its `%import`."""
    places: dict[tuple[int, int, int], Item] = {}
    for item in items:
        since = item.index + 1 if item.unit is unit else unit.visible_from(item.unit)
        if 0 <= since <= index:
            places[since, item.unit.rank, item.index] = item
    return [places[place] for place in sorted(places)]


def _count_before(items: list[Item], rank: int, index: int) -> int:
    low, high = 0, len(items)
    if items[high - 1].precedes(rank, index):
        return high
    while low < high:
        middle = (low + high) // 2
        if items[middle].precedes(rank, index):
            low = middle + 1
        else:
            high = middle
    return low


def _join(table: dict[str, set[Item]], name: str, item: Item) -> None:
    members = table.get(name)
    if members is None:
        table[name] = {item}
    else:
        members.add(item)


def _leave(table: dict[str, set[Item]], name: str, item: Item) -> None:
    members = table.get(name)
    if members is not None:
        members.discard(item)
        if not members:
            del table[name]
