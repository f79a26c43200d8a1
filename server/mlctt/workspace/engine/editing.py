"""Brings a unit's declarations in line with its text, keeping the results of those that are still there."""

from mlctt.metatheory.history.keys import OPENS_GAP, Facts
from mlctt.signature.scope import OPEN_SCOPE, open_scope_symbol
from mlctt.syntax.results import Chunk
from mlctt.workspace.engine.checker import ProjectChecker
from mlctt.workspace.engine.units import NO_REPORT, Binding, Item, Result, Unit


def fill(unit: Unit) -> None:
    """Gives a new unit its declarations. A gap has one, which keeps unbound names after it from being errors."""
    if unit.is_gap:
        item = Item(unit, "")
        item.result = Result("", NO_REPORT, {})
        item.result.bindings.append(Binding(item, OPEN_SCOPE, "", True, open_scope_symbol()))
        item.result.facts = Facts()
        item.result.facts.flags = OPENS_GAP
        unit.items = [item]
    else:
        chunks = unit.document.chunks
        unit.items = [Item(unit, chunk.text) for chunk in chunks]
        _place(unit, chunks)
        unit.imports = [item for item in unit.items if item.is_import]


def update(checker: ProjectChecker, unit: Unit) -> list[Item]:
    """Returns the declarations whose text is new. `unit.imports` becomes another list if an import was touched."""
    chunks = unit.document.chunks
    items = unit.items
    first = 0
    while first < len(items) and first < len(chunks) and items[first].text == chunks[first].text:
        first += 1
    old_end, new_end = len(items), len(chunks)
    while old_end > first and new_end > first and items[old_end - 1].text == chunks[new_end - 1].text:
        old_end -= 1
        new_end -= 1
    if old_end == first and new_end == first:
        _place(unit, chunks)
        return []

    checker.invalidate_from(unit.rank, first)
    old = items[first:old_end]
    had_clauses = any(item.may_be_clause() for item in old)
    new, edited = _match(unit, old, chunks[first:new_end])
    for item in old:
        checker.index.undeclare(item)
    items[first:old_end] = new
    _place(unit, chunks)
    for item in new:
        checker.index.declare(item)
        checker.mark(item)
    if new != old:
        kept = set(new)
        for item in old:
            if item not in kept:
                discard(checker, item)
        for name in {name for item in old + new for name in item.names}:
            checker.mark_readers(name, unit.rank, first)
        if had_clauses or any(item.may_be_clause() for item in new):
            checker.mark_searchers(unit.rank, first)
        if any(item.is_import for item in old + new):
            unit.imports = [item for item in items if item.is_import]
    return edited


def discard(checker: ProjectChecker, item: Item) -> None:
    """Dropping the result also breaks the reference cycle through its bindings, so the terms are freed at once."""
    checker.unmark(item)
    item.last_clean = item.last_facts = None
    checker.index.set_result(item, None)


def _match(unit: Unit, old: list[Item], chunks: list[Chunk]) -> tuple[list[Item], list[Item]]:
    """An item for each chunk, and those among them whose text is new.

    An old item is taken over for the same text, or else for the same names, so that its users notice nothing if the
    result turns out equal.
    """
    by_text: dict[str, list[Item]] = {}
    for item in reversed(old):
        by_text.setdefault(item.text, []).append(item)
    unchanged: dict[int, Item] = {}
    for position, chunk in enumerate(chunks):
        same = by_text.get(chunk.text)
        if same:
            unchanged[position] = same.pop()
    taken = set(unchanged.values())
    by_names: dict[tuple[str, ...], list[Item]] = {}
    for item in reversed(old):
        if item not in taken and not item.is_import:
            by_names.setdefault(item.names, []).append(item)

    new, edited = [], []
    for position, chunk in enumerate(chunks):
        if position in unchanged:
            new.append(unchanged[position])
            continue
        item = Item(unit, chunk.text)
        namesakes = by_names.get(item.names)
        if namesakes and not item.is_import:
            namesake = namesakes.pop()
            namesake.text, namesake.kind, namesake.keyword = item.text, item.kind, item.keyword
            item = namesake
        new.append(item)
        edited.append(item)
    return new, edited


def _place(unit: Unit, chunks: list[Chunk]) -> None:
    items = unit.items
    unit.has_values = unit.notation.has_programs and any(item.keyword == "let" for item in items)
    for index in range(len(items)):
        item = items[index]
        chunk = chunks[index]
        item.index = index
        item.start = chunk.start
        item.end = chunk.end
