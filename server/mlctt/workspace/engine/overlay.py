"""A project's declarations as some changes would leave them, laid over those that it has. It leaves no trace."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from mlctt.check.declaration import Checked
from mlctt.check.notations import check_parsed
from mlctt.inductive.families import NEVER
from mlctt.metatheory.claims import ESTABLISHES, Claim, Subject
from mlctt.metatheory.facts import Edge, edges_of
from mlctt.metatheory.theory import Theory
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Context, Entry, Floating
from mlctt.signature.entries import BrokenEntry, listed_under
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax.encoding import apply_edits
from mlctt.syntax.splitter import changed_span, resplit
from mlctt.workspace.engine.index import in_scope_order
from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll


class Change(NamedTuple):
    """Offsets count from the start of the file. Lines end in `\\n`."""

    unit: Unit
    start: int
    end: int
    text: str


@dataclass(frozen=True)
class Rewrite:
    """`text` takes the place of the item `old`, or without one, stands just before declaration `index`."""

    unit: Unit
    index: int
    old: Item | None
    text: str


@dataclass(frozen=True)
class _Declaration:
    unit: Unit
    index: int
    checked: Checked

    def is_seen_at(self, unit: Unit, index: int) -> bool:
        return self.unit is unit or 0 <= unit.visible_from(self.unit) <= index


def rewrites_of(changes: Iterable[Change]) -> Iterator[Rewrite]:
    """In each file, in order. A declaration that is removed gets an empty text."""
    edits: dict[Unit, list[tuple[int, int, str]]] = {}
    for change in changes:
        edits.setdefault(change.unit, []).append((change.start, change.end, change.text))
    for unit, own in edits.items():
        old = unit.text.string
        new = apply_edits(old, own)
        chunks = resplit(unit.document.chunks, new, *changed_span(old, new), unit.notation)
        first = max(unit.index_at(min(start for start, _, _ in own)) - 1, 0)
        position, last = first, max(end for _, end, _ in own)
        for item in unit.items[first:]:
            moved = item.start + sum(len(text) - (end - start) for start, end, text in own if end <= item.start)
            while position < len(chunks) and chunks[position].start < moved:
                yield Rewrite(unit, item.index, None, chunks[position].text)
                position += 1
            is_gone = any(start <= item.start and item.end <= end and not text for start, end, text in own)
            stays = not is_gone and position < len(chunks) and chunks[position].start == moved
            text = chunks[position].text if stays else ""
            position += stays
            if text != item.text:
                yield Rewrite(unit, item.index, item, text)
            elif item.start > last:
                break
        else:
            yield from (Rewrite(unit, len(unit.items), None, chunk.text) for chunk in chunks[position:])


class Overlay:
    """It is filled in load order, and is asked only about the place that has been reached."""

    def __init__(self, project: Project, poll: Poll) -> None:
        self.project = project
        self.poll = poll
        self.hidden: set[Item] = set()
        self.hidden_entries: set[Entry] = set()
        self.hidden_claims: set[Claim] = set()
        self.declarations: list[_Declaration] = []
        self.edges: list[tuple[_Declaration, Edge]] = []

    def check(self, rewrite: Rewrite, old: Checked | None) -> Checked:
        """What is as in `old` keeps its identity."""
        parsed, scope = rewrite.unit.notation.parse(rewrite.text), _Scope(self, rewrite.unit, rewrite.index)
        return check_parsed(parsed, scope, self.project.options, self.poll, old)

    def hide(self, item: Item, checked: Checked) -> None:
        self.hidden.add(item)
        self.hidden_entries.update(declared_by(checked))
        self.hidden_claims.update([] if checked.claim is None else [checked.claim])

    def add(self, unit: Unit, index: int, checked: Checked) -> bool:
        """Says whether it adds to subordination."""
        declaration = _Declaration(unit, index, checked)
        if unit.notation.has_programs:
            self.declarations.append(declaration)
            return False
        theory = self.theory(unit, index)
        edges = [edge for entry in declared_by(checked) for edge in edges_of(entry)]
        edges = [edge for edge in edges if theory.label(edge[0], edge[1]) > edge[2]]
        self.declarations.append(declaration)
        self.edges += [(declaration, edge) for edge in edges]
        return bool(edges)

    def theory(self, unit: Unit, index: int) -> Theory:
        """What holds before the project's declaration `index`, with all that was added."""
        return _Theory(self, unit, index)

    def seen_at(self, unit: Unit, index: int) -> list[_Declaration]:
        return [it for it in self.declarations if it.is_seen_at(unit, index)]

    def is_new(self, family: Entry) -> bool:
        return family not in self.project.checker.index.meanings


def declared_by(checked: Checked) -> list[Entry]:
    """A directive that gives a constant a fixity or a preferred name exports it too, but has no row for it."""
    names = {row.name for row in checked.report.declared}
    return [symbol.entry for name, symbol in checked.exports if name in names and not symbol.is_directive]


def families_of(entry: Entry) -> tuple[Entry, ...]:
    """Those of which it is, or may be, a clause."""
    if entry.family is not None and entry.is_clause:
        return (entry.family,)
    return entry.may_belong if isinstance(entry, BrokenEntry) else ()


class _Scope(Scope):
    def __init__(self, overlay: Overlay, unit: Unit, index: int) -> None:
        self._overlay = overlay
        self._unit = unit
        self._index = index
        self._added = overlay.seen_at(unit, index)

    def lookup(self, name: str) -> Symbol | None:
        overlay, checker = self._overlay, self._overlay.project.checker
        item = checker.index.latest(self._unit, self._index, name, None)
        while item is not None and (
            item in overlay.hidden or checker.settle(item, overlay.poll).binding(name, self._unit) is None
        ):
            item = checker.index.latest(self._unit, self._index, name, item)
        for added in reversed(self._added):
            if item is not None and not item.precedes(added.unit.rank, added.index):
                break
            for exported, symbol in reversed(added.checked.exports):
                if exported == name and (symbol.entry.is_lf() or self._unit.notation.has_programs):
                    return symbol
        return None if item is None else overlay.project.symbol(item, name, overlay.poll)

    def clauses(self, family: Entry) -> list[Entry]:
        overlay, project = self._overlay, self._overlay.project
        items = in_scope_order(self._unit, self._index, list(project.checker.index.clauses.get(family.name, ())))
        placed = [((it.unit.rank, it.index), declared_by(it.checked)) for it in self._added]
        for item in items:
            if item not in overlay.hidden:
                placed.append(
                    ((item.unit.rank, item.index), [it.entry for _, it in project.exports(item, overlay.poll)])
                )
        placed.sort(key=lambda it: it[0])
        return [entry for _, entries in placed for entry in entries if listed_under(entry) is family]

    def read_body(self, entry: Entry) -> None:
        self._overlay.project.checker.provide_body(entry, self._overlay.poll)


class _Theory(Theory):
    """The edges of a declaration that is hidden stay, which can only let more depend on more."""

    def __init__(self, overlay: Overlay, unit: Unit, index: int) -> None:
        self._overlay = overlay
        self._unit = unit
        self._scope = _Scope(overlay, unit, index)
        self._base = overlay.project.theory(unit, index, overlay.poll)
        self._added = [it.checked for it in overlay.seen_at(unit, index)]
        self._edges = [edge for declaration, edge in overlay.edges if declaration.is_seen_at(unit, index)]
        self._constants: dict[Entry, list[Entry]] = {}
        self._reached: dict[Entry, dict[Entry, int]] = {}

    def constants(self, family: Entry) -> list[Entry]:
        if family not in self._constants:
            old = [] if self._overlay.is_new(family) else self._base.constants(family)
            new = [entry for checked in self._added for entry in declared_by(checked) if family in families_of(entry)]
            self._constants[family] = [entry for entry in old if entry not in self._overlay.hidden_entries] + new
        return self._constants[family]

    def known(self, kind: str, family: Entry) -> Subject | None:
        old = None if self._overlay.is_new(family) else self._base.known(kind, family)
        if old is not None and old.claim not in self._overlay.hidden_claims:
            return old
        claims = [it.claim for it in reversed(self._added) if it.claim is not None]
        subjects = (it for claim in claims if kind in ESTABLISHES.get(claim.keyword, ()) for it in claim.subjects)
        return next((subject for subject in subjects if subject.family is family), None)

    def label(self, lower: Entry, upper: Entry) -> int:
        """A path costs its highest label."""
        return min(max(cost, self._old_label(end, upper)) for end, cost in self._ends_from(lower).items())

    def has_gap(self) -> bool:
        return self._base.has_gap()

    def has_stray(self, kind: str) -> bool:
        return self._base.has_stray(kind)

    def printer(self, context: Context, implicit: list[Floating]) -> Printer:
        return Printer(self._scope, self._unit.notation, self._overlay.project.options, context, implicit)

    def _ends_from(self, lower: Entry) -> dict[Entry, int]:
        """The least cost of reaching the upper end of each new edge."""
        if lower not in self._reached:
            reached, waiting = {lower: 0}, [lower]
            while waiting:
                family = waiting.pop()
                for start, end, level in self._edges:
                    cost = max(reached[family], self._old_label(family, start), level)
                    if cost < reached.get(end, NEVER):
                        reached[end] = cost
                        waiting.append(end)
            self._reached[lower] = reached
        return self._reached[lower]

    def _old_label(self, lower: Entry, upper: Entry) -> int:
        if self._overlay.is_new(lower) or self._overlay.is_new(upper):
            return 0 if lower is upper else NEVER
        return self._base.label(lower, upper)
