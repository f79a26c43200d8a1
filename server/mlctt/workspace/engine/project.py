"""The files that one `.cfg`, or one file with its imports, loads; and the questions that can be asked of them."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from typing import TYPE_CHECKING, Final, Generic, TypeVar

from mlctt.metatheory.claims import Claim
from mlctt.metatheory.theory import Theory
from mlctt.report.declarations import Diagnostic, Options, Report
from mlctt.report.theorems import TheoremRow
from mlctt.signature.scope import Entry, Scope, Symbol
from mlctt.syntax.notation import Parsed
from mlctt.workspace.engine import editing, findings, searches, trial, verdicts
from mlctt.workspace.engine.checker import ProjectChecker, RecordingScope
from mlctt.workspace.engine.runs import RecordingTheory
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.engine.verifier import Verifier
from mlctt.workspace.files.documents import Document, Documents
from mlctt.workspace.files.plan import Plan, make_plan
from mlctt.workspace.runtime import Poll, never

if TYPE_CHECKING:
    from mlctt.check.analysis import Analysis, Inspection

K = TypeVar("K")
V = TypeVar("V")
STEPS_AT_ONCE: Final = 256
_KEPT_TREES: Final = 256
_KEPT_ANALYSES: Final = 32


class Recent(Generic[K, V]):
    """Keeps the values that were used last."""

    def __init__(self, bound: int) -> None:
        self._bound = bound
        self._values: dict[K, V] = {}

    def get(self, key: K, make: Callable[[], V]) -> V:
        value = self._values.pop(key) if key in self._values else make()
        self._values[key] = value
        if len(self._values) > self._bound:
            del self._values[next(iter(self._values))]
        return value

    def clear(self) -> None:
        self._values.clear()


class Project:
    def __init__(self, root: str, documents: Documents, options: Options, until: frozenset[str] = frozenset()) -> None:
        """With `until`, only those files and what comes before them are loaded.

        `files` and `by_key` have the first load of each file.
        """
        self.root = root
        self._until = until
        self.options = options
        self.checker = ProjectChecker(options)
        self.verifier = Verifier(self.checker)
        self.plan = Plan()
        self.needs_plan = True
        self.files: list[Unit] = []
        self.by_key: dict[str, Unit] = {}
        self._documents = documents
        self._trees: Recent[tuple[Item, str], Parsed] = Recent(_KEPT_TREES)
        self._analyses: Recent[Item, Inspection] = Recent(_KEPT_ANALYSES)

    def load(self, poll: Poll) -> None:
        """Follows the root's references again. A file that stays keeps its results, each to be verified."""
        plan = make_plan(self._documents.get(self.root), self._documents, poll, self._until)
        checker = self.checker
        old = {key: unit.loads[::-1] for key, unit in self.by_key.items()}
        loads: dict[str, list[Unit]] = {}
        units = []
        for rank, load in enumerate(plan.loads):
            spare = [] if load.is_gap else old.get(load.document.key, [])
            if spare and spare[-1].notation is load.document.notation:
                unit = spare.pop()
            else:
                unit = Unit(self, load.document, load.is_gap)
                editing.fill(unit)
            unit.rank, unit.views, unit.listed_by = rank, load.views, load.listed_by
            units.append(unit)
            if not load.is_gap:
                unit.loads = loads.setdefault(unit.key, [])
                unit.loads.append(unit)
        for unit in [*chain.from_iterable(old.values()), *(unit for unit in checker.units if unit.is_gap)]:
            self._drop(unit)
        checker.changed.update(self.plan.documents, plan.documents)
        checker.units = units
        checker.invalidate_from(0, 0)
        checker.index.undeclare_all()
        for unit in units:
            for item in unit.items:
                checker.index.declare(item)
                checker.mark(item)
        self.plan = plan
        self.files = [each[0] for each in loads.values()]
        self.by_key = {unit.key: unit for unit in self.files}
        self.needs_plan = False
        self._analyses.clear()

    def text_changed(self, document: Document) -> list[Item]:
        """Returns the declarations whose text is new, in the file's first load."""
        if document.key not in self.plan.documents:
            return []
        self._analyses.clear()
        # Their errors may go, or point at a directive that has moved.
        self.checker.changed.update(blamed.key for blamed in self.verifier.blamed)
        self.checker.changed.update(self.checker.index.stopped_searches())
        is_listed = self.plan.documents[self.root].is_config or document.key == self.root
        if is_listed and not document.notation.has_programs:
            self.needs_plan |= document.has_programs() != (document.key in self.plan.causes)
        document = document.with_programs() if self.plan.has_programs else document
        unit = self.by_key.get(document.key)
        if unit is None or document.unreadable or document.refusal is not None:
            self.needs_plan = True
        if unit is None:
            return []
        imports = unit.imports
        edited = editing.update(self.checker, unit)
        for later in unit.loads[1:]:
            editing.update(self.checker, later)
        self.needs_plan = self.needs_plan or unit.imports is not imports
        return edited

    def dispose(self) -> None:
        for unit in self.checker.units:
            self._drop(unit)
        self._trees.clear()
        self._analyses.clear()
        self.checker.index.undeclare_all()
        self.verifier = Verifier(self.checker)
        self.checker.units, self.files, self.by_key = [], [], {}

    def _drop(self, unit: Unit) -> None:
        for item in unit.items:
            editing.discard(self.checker, item)
        unit.items, unit.imports = [], []
        self.verifier.blamed.pop(unit, None)

    def check(self, item: Item, poll: Poll = never) -> Report:
        self.checker.first_dirty()
        return self.checker.settle(item, poll).report

    def check_unit(self, unit: Unit, poll: Poll = never) -> None:
        while (item := self.first_unchecked(unit)) is not None:
            self.checker.settle(item, poll)

    def first_unchecked(self, unit: Unit) -> Item | None:
        """In any load of the file."""
        for load in unit.loads:
            if (item := self.checker.first_unsettled(load)) is not None:
                return item
        return None

    def check_all(self, poll: Poll = never) -> None:
        self.checker.settle_before(len(self.checker.units), 0, poll)

    def verify_all(self, poll: Poll = never) -> None:
        self.check_all(poll)
        while not self.verifier.is_complete():
            self.verifier.judge_some(STEPS_AT_ONCE, poll)

    def diagnostics(self, document: Document) -> list[Diagnostic]:
        """With those of the metatheory that are final."""
        found = document.diagnostics() + self.plan.diagnostics(document)
        unit = self.by_key.get(document.key)
        if unit is not None:
            found += findings.diagnostics_of(unit, self.options.metatheory, self.is_established)
            found += unit.document.old_pragmas() if unit.notation.has_programs else []
            if not self.needs_plan:
                found = searches.explained(found, unit, self.verifier)
                found += verdicts.diagnostics_of(self.verifier, unit, self.parsed)
        return sorted(found, key=lambda finding: finding.start)

    def is_established(self, item: Item) -> bool:
        return not self.needs_plan and verdicts.is_established(self.verifier, item)

    def theorems(self, unit: Unit, poll: Poll = never) -> list[TheoremRow]:
        """One for each family of each `%total` and each annotated function, with offsets from the file's start."""
        if unit.notation.has_programs:
            self.check_unit(unit, poll)
        last = next((item for item in reversed(unit.items) if item.keyword in verdicts.STATED), None)
        if last is not None:
            self.verifier.judge_until(unit, last.index + 1, poll)
        return self.known_theorems(unit)

    def known_theorems(self, unit: Unit) -> list[TheoremRow]:
        """Those that are final now. Nothing is checked."""
        if self.needs_plan:
            return []
        if unit.notation.has_programs:
            return findings.theorems_of(unit, self.checker)
        return verdicts.theorems_of(self.verifier, unit)

    def theory(self, unit: Unit, index: int, poll: Poll = never) -> Theory:
        """What holds just before declaration `index`. It verifies nothing, and holds until the next change."""
        self.verifier.catch_up()
        step = self.verifier.recorder.record_until(unit, index, poll)
        return RecordingTheory(self.checker, self.verifier.history, step, unit, index, poll)

    def claim(self, item: Item, poll: Poll = never) -> Claim | None:
        checked = self.checker.settle_with_terms(item, poll).checked
        return None if checked is None else checked.claim

    def parsed(self, item: Item) -> Parsed:
        return self._trees.get((item, item.text), lambda: item.unit.notation.parse(item.text))

    def inspection(self, item: Item, poll: Poll = never) -> Inspection:
        from mlctt.check.inspecting import inspect  # The command line does without it.

        def make() -> Inspection:
            return inspect(self.parsed(item), self.scope(item.unit, item.index, poll), self.options, poll)

        return self._analyses.get(item, make)

    def analysis(self, item: Item, poll: Poll = never) -> Analysis:
        """Of a declaration in a notation that has no programs."""
        return self.inspection(item, poll).lf_parts()[0]

    def scope(self, unit: Unit, index: int, poll: Poll = never) -> Scope:
        """What is visible just before declaration `index`. It holds until the next change."""
        self.checker.first_dirty()
        return RecordingScope(self.checker, unit, index, poll)

    def try_text(self, item: Item, text: str, poll: Poll = never) -> Report:
        """The report that `text` would get in the place of `item`, with offsets into `text`."""
        return trial.try_text(text, item.unit.notation, self.scope(item.unit, item.index, poll), self.options, poll)

    def exports(self, item: Item, poll: Poll = never) -> list[tuple[str, Symbol]]:
        bindings = self.checker.settle_with_terms(item, poll).bindings
        return [(binding.name, binding.symbol) for binding in bindings if binding.symbol is not None]

    def symbol(self, item: Item, name: str, poll: Poll = never) -> Symbol | None:
        return dict(self.exports(item, poll)).get(name)

    def visible(self, unit: Unit, index: int) -> dict[str, Item]:
        """Each name in scope, with the last declaration or directive that exports it. Nothing is checked."""
        found = {}
        for name in self.checker.index.declarers:
            item = self.checker.index.latest(unit, index, name, None)
            while item is not None and item.is_program() and not unit.notation.has_programs:
                item = self.checker.index.latest(unit, index, name, item)
            if item is not None and name != "_" and not name.startswith("%"):
                found[name] = item
        return found

    def declaration_of(self, entry: Entry) -> Item | None:
        """A directive that exports the entry again comes later than its declaration, so the first one is it."""
        for item in self.checker.index.declarers.get(entry.name, ()):
            for binding in item.result.bindings if item.result is not None else ():
                if binding.symbol is not None and binding.symbol.entry is entry:
                    return item
        return None

    def readers(self, name: str, poll: Poll = never) -> list[Item]:
        """In load order, the declarations that have `name` in their text and looked it up."""
        self.checker.first_dirty()
        return [
            item
            for unit in self.files
            if name in unit.text.string
            for item in unit.items
            if name in item.text and name in self.checker.settle(item, poll).lookups
        ]


def project_of(unit: Unit) -> Project:
    assert isinstance(unit.owner, Project)
    return unit.owner
