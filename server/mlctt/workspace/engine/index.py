"""Who declares each name, and who looked it up."""

from typing import final

from mlctt.metatheory.history.keys import Facts, Key
from mlctt.metatheory.theory import RaisedFamilies
from mlctt.raised.terms import Entry
from mlctt.syntax.results import FILE_PRAGMAS
from mlctt.workspace.engine.units import Binding, Item, Result, Unit


@final
class Index:
    """`meanings` has the families and blocks whose terms are at hand. `claim_count` counts what may be directives of
    the metatheory. `far_claims` speak of a family from another file, and have the first such file. `runners` are
    the values that read some body.
    """

    def __init__(self) -> None:
        self.declarers: dict[str, list[Item]] = {}
        self.readers: dict[str, set[Item]] = {}
        self.tracks_readers = True
        self.clauses: dict[str, set[Item]] = {}
        self.searchers: set[Item] = set()
        self.runners: set[Item] = set()
        self.meanings: dict[Entry, Binding] = {}
        self.far_claims: dict[Item, Unit] = {}
        self.claim_count = 0
        self.forget_families()

    def forget_families(self) -> None:
        """What certificates keep from one check to the next. It holds terms."""
        self.constructors: dict[Entry, tuple[list[Key], list[Entry]]] = {}
        self.raised = RaisedFamilies()

    def undeclare_all(self) -> None:
        self.declarers.clear()
        self.claim_count = 0

    def declare(self, item: Item) -> None:
        self.claim_count += item.may_claim()
        for name in item.names:
            declarers = self.declarers.get(name)
            if declarers is None:
                self.declarers[name] = [item]
            else:
                declarers.insert(_count_before(declarers, item.unit.rank, item.index), item)

    def undeclare(self, item: Item) -> None:
        self.claim_count -= item.may_claim()
        for name in item.names:
            declarers = self.declarers[name]
            del declarers[_count_before(declarers, item.unit.rank, item.index)]
            if not declarers:
                del self.declarers[name]

    def set_result(self, item: Item, result: Result | None) -> None:
        old = item.result
        if old is not None:
            if self.tracks_readers:
                for name in old.lookups:
                    _leave(self.readers, name, item)
            for binding in old.bindings:
                _leave(self.clauses, binding.family, item)
                if binding.symbol is not None and not binding.symbol.is_directive:
                    self.meanings.pop(binding.symbol.entry, None)
            self.searchers.discard(item)
            self.runners.discard(item)
            self.far_claims.pop(item, None)
        item.result = result
        if result is not None:
            if self.tracks_readers:
                for name in result.lookups:
                    _join(self.readers, name, item)
            for binding in result.bindings:
                if binding.family:
                    _join(self.clauses, binding.family, item)
                if not binding.is_clause() and binding.symbol is not None and not binding.symbol.is_directive:
                    self.meanings[binding.symbol.entry] = binding
            if result.searched:
                self.searchers.add(item)
            if result.ran:
                self.runners.add(item)

    def track_readers(self, units: list[Unit]) -> None:
        """A command that edits nothing does without them, unless a result from the cache turns out wrong."""
        self.tracks_readers = True
        for unit in units:
            for item in unit.items:
                for name in item.lookups:
                    _join(self.readers, name, item)

    def set_facts(self, item: Item, result: Result, facts: Facts) -> Facts:
        """Facts that are as before stay the same object, and so keep their run and their step."""
        old, assertion = item.last_facts, facts.assertion
        if old is not None and old.same(facts):
            if old.assertion is not None and assertion is not None:
                old.assertion.spans = assertion.spans
            facts = old
        result.facts = item.last_facts = facts
        if assertion is not None and assertion.keyword not in ("%freeze", "%thaw", "%subord"):
            for family in assertion.families:
                declarer = family.owner
                assert isinstance(declarer, Item)
                if declarer.unit.rank < self.far_claims.get(item, item.unit).rank:
                    self.far_claims[item] = declarer.unit
        return facts

    def stopped_searches(self) -> dict[str, list[Item]]:
        """Those that ran into a limit, by the key of their file."""
        found: dict[str, list[Item]] = {}
        for item in self.searchers:
            if any(diagnostic.code == "limit" for diagnostic in item.report.diagnostics):
                found.setdefault(item.unit.key, []).append(item)
        return found

    def key_of(self, entry: Entry) -> Key:
        return self.meanings[entry].key()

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
        if last.unit is not unit and name in FILE_PRAGMAS:
            return None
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
