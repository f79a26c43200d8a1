"""A file as one project sees it, its declarations, and what checking each of them gave."""

from __future__ import annotations

from typing import Any, Final, final

from mlctt.check.declaration import Checked
from mlctt.metatheory.history.keys import Facts, Key
from mlctt.report.declarations import ERROR, OK, Report
from mlctt.signature.entries import BROKEN_CLAUSES
from mlctt.signature.scope import OPEN_SCOPE, Entry, Symbol, deterministic_key
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.results import Kind, is_import
from mlctt.workspace.files.documents import Document
from mlctt.workspace.files.text import Text

NO_REPORT: Final = Report()
_OF_PROGRAMS: Final = ("rec", "proof", "let", "schema", "typedef", "inductive", "stratified", "coinductive")


@final
class Binding:
    """The meaning that a declaration gives to a name. The object is kept for as long as the meaning is the same.

    `symbol` is None while the result is second-hand. `family` names the family of which this is a clause, if any, or
    `BROKEN_CLAUSES`. Only a file that has programs sees one unless it `is_lf`.
    """

    def __init__(self, item: Item, name: str, family: str, is_lf: bool, symbol: Symbol | None) -> None:
        self.item = item
        self.name = name
        self.family = family
        self.is_lf = is_lf
        self.symbol = symbol
        self._key: Key | None = None

    def is_clause(self) -> bool:
        return self.family != "" and self.family != BROKEN_CLAUSES.name

    def key(self) -> Key:
        """What the metatheory knows it by. It is asked for while the binding is one of its item's."""
        key = self._key
        if key is None:
            result = self.item.result
            assert result is not None
            key = Key(self.name, self.item, result.bindings.index(self))
            self._key = key
        return key


@final
class Result:
    """The outcome of checking `text`, with all that it depended on.

    A second-hand result comes from the disk cache or a worker process. It has no terms (`checked` is None), so the
    declaration is checked again if another one that is being checked uses it. `program` names the families that it
    searched, unless it came second-hand.

    Functions with `summaries` can get their terms from their types alone. They are `without_bodies` then, and also
    where no value is likely to run them. A value that `ran` has in `reads` each entry that it read, with its body.
    """

    def __init__(self, text: str, report: Report, lookups: dict[str, Binding | None]) -> None:
        self.text = text
        self.report = report
        self.lookups = lookups
        self.bindings: list[Binding] = []
        self.checked: Checked | None = None
        self.facts: Facts | None = None
        self.searched = False
        self.program: tuple[str, ...] = ()
        self.clauses: tuple[tuple[Entry, list[Entry]], ...] = ()
        self.summaries: list[Any] | None = None
        self.without_bodies = False
        self.ran = False
        self.reads: tuple[tuple[Entry, object], ...] = ()

    def is_clean(self) -> bool:
        report = self.report
        if report.goals or any(row.status != OK for row in report.declared):
            return False
        return not any(diagnostic.severity == ERROR for diagnostic in report.diagnostics)

    def binding(self, name: str, reader: Unit) -> Binding | None:
        found = None
        for binding in self.bindings:
            if binding.name == name and (binding.is_lf or reader.notation.has_programs):
                found = binding
        return found


@final
class Item:
    """One declaration. It is `dirty` when its text changed, or a name that it looked up may have.

    While it is broken, `last_clean` keeps its last clean result. Once it is repaired to what it was, users that were
    not checked in between need not be checked at all. It `is_run` once a value has read one of its bodies.
    """

    def __init__(self, unit: Unit, text: str) -> None:
        self.unit = unit
        self.index = 0
        self.start = 0
        self.end = 0
        self.text = text
        summary = unit.notation.outline(text)
        self.kind: Kind = summary.kind
        self.keyword: str = summary.keyword
        self.names: tuple[str, ...] = tuple(dict.fromkeys(summary.names))
        if unit.is_gap or summary.kind is Kind.UNSUPPORTED:
            self.names = (OPEN_SCOPE,)
        elif summary.keyword == "%deterministic":
            self.names += tuple([deterministic_key(name) for name in self.names])
        self.is_import: bool = (unit.notation.has_imports or unit.notation.has_programs) and is_import(summary, text)
        self.result: Result | None = None
        self.last_clean: Result | None = None
        self.last_facts: Facts | None = None
        self.statuses: object = None  # Belongs to `verifier`.
        self.is_run = False
        self.dirty = False
        self.verified = -1
        self.digest = b""
        self._tree: tuple[str, Parsed] | None = None
        self.memos: dict[object, tuple[str, object]] | None = None  # Belongs to `ide.memory`.

    @property
    def report(self) -> Report:
        result = self.result
        return result.report if result is not None and result.text == self.text else NO_REPORT

    @property
    def lookups(self) -> dict[str, Binding | None]:
        return {} if self.result is None else self.result.lookups

    def has_terms(self) -> bool:
        return self.result is not None and self.result.checked is not None

    def in_first_load(self) -> Item:
        return self.unit.loads[0].items[self.index]

    def parse(self, text: str) -> Parsed:
        """The loads of a file share one tree."""
        if len(self.unit.loads) == 1:
            return self.unit.notation.parse(text)
        first = self.in_first_load()
        tree = first._tree
        if tree is None or tree[0] != text:
            tree = first._tree = text, self.unit.notation.parse(text)
        return tree[1]

    def is_program(self) -> bool:
        return self.unit.notation.has_programs and self.keyword in _OF_PROGRAMS

    def may_be_clause(self) -> bool:
        """Whether it may declare a constant of some family, or did when it was last checked."""
        if not self.is_program():
            return len(self.names) > 0
        return self.result is not None and any(binding.family != "" for binding in self.result.bindings)

    def may_claim(self) -> bool:
        return self.kind is Kind.METATHEORY or self.keyword == "%theorem"

    def precedes(self, rank: int, index: int) -> bool:
        return self.unit.rank < rank or (self.unit.rank == rank and self.index < index)


@final
class Unit:
    """`rank` is the place in the load order, in which a file follows all that it imports.

    `views[k]` has a bit for each rank that is visible after the first k imports. It is empty when all lower ranks are
    visible throughout. A unit that `is_gap` stands for a file that could not be loaded. `owner` means nothing
    to the engine: see `project.project_of`. It `has_news` when a check of the metatheory was run that the cache lacks.

    A project of Beluga's may load a file several times. `loads` has a unit for each time, in order, and is one list
    for them all. `listed_by` tells them apart.
    """

    def __init__(self, owner: object, document: Document, is_gap: bool) -> None:
        self.owner = owner
        self.document = document
        self.is_gap = is_gap
        self.key: str = document.key
        self.notation: Notation = document.notation
        self.rank = 0
        self.loads: list[Unit] = [self]
        self.listed_by = ""
        self.views: list[int] = []
        self.items: list[Item] = []
        self.imports: list[Item] = []
        self.dirty_count = 0
        self.cursor = 0
        self.cursor_revision = -1
        self.cached = b""
        self.has_news = False
        self.has_terms = False
        self.has_values = False

    @property
    def text(self) -> Text:
        return self.document.text

    def index_at(self, offset: int) -> int:
        """How many declarations end before `offset`. Where two touch, the offset belongs to the second."""
        items = self.items
        low, high = 0, len(items)
        while low < high:
            middle = (low + high) // 2
            if items[middle].end < offset:
                low = middle + 1
            else:
                high = middle
        return low + 1 if low + 1 < len(items) and items[low + 1].start <= offset else low

    def item_at(self, offset: int) -> Item | None:
        index = self.index_at(offset)
        return self.items[index] if index < len(self.items) and self.items[index].start <= offset else None

    def visible_from(self, other: Unit) -> int:
        """The least index in this unit at which the declarations of `other` are in scope, or -1."""
        if other.rank >= self.rank:
            return -1
        if not self.views:
            return 0
        for count, view in enumerate(self.views):
            if view >> other.rank & 1:
                return self.imports[count - 1].index + 1 if count else 0
        return -1

    def sees(self, index: int, item: Item) -> bool:
        return item.index < index if item.unit is self else 0 <= self.visible_from(item.unit) <= index
