"""Changes to a project's files: made in memory at once, and written when the whole project is checked with them."""

import threading
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Final

from mlctt.report.declarations import ERROR
from mlctt.syntax.encoding import Edit, apply_edits
from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.rewriting import CannotRewrite, composed, rewrite
from mlctt.workspace.files.text import Text

_WORK_PER_CHECK: Final = 10
"""Checking all that follows each change would be quadratic. So the next check waits for this many times the last."""


@dataclass(frozen=True)
class Revision:
    """`edits` turn the text of `unit` into its next. A step without a unit has only `news`."""

    visit: int
    news: str
    unit: Unit | None = None
    edits: tuple[Edit, ...] = ()


class Record:
    """What is final: the `news`, and the old and new text of each file. They agree for whoever holds the `lock`."""

    def __init__(self, only_prints: bool) -> None:
        self.only_prints = only_prints
        self.lock = threading.Lock()
        self.news: list[str] = []
        self.texts: dict[str, tuple[str, str]] = {}


class Amendment:
    """`steps` are not final yet. `failure` says why a file could not be written, if that is why `commit` failed."""

    def __init__(self, project: Project, record: Record) -> None:
        self.project = project
        self.steps: list[Revision] = []
        self.failure = ""
        self._record = record
        self._final: dict[Unit, Text] = {}
        self._errors = self._check()
        self._due = 0.0

    def take(self, step: Revision) -> None:
        self.steps.append(step)
        if step.unit is not None:
            self._final.setdefault(step.unit, step.unit.text)
            self._set_text(step.unit, _edited(step.unit.text, step.edits))

    def is_due(self) -> bool:
        return not self._final or time.thread_time() >= self._due

    def commit(self) -> Revision | None:
        """Makes the steps final. If one adds an error or cannot be written, it is returned, and all from the start of
        its visit are taken back.
        """
        started, steps, self.failure = time.thread_time(), self.steps, ""
        failed = self._first_harmful(steps) if self._final else None
        for unit, run in _runs(steps if failed is None else [it for it in steps if it.visit < failed.visit]):
            try:
                self._write(unit, run)
            except CannotRewrite as error:
                self.failure, failed = str(error), next(step for step in run if step.unit is not None)
                break
        if failed is not None:
            self._show([])
        if self._final:
            self._errors = self._check()
            self._due = time.thread_time() + _WORK_PER_CHECK * (time.thread_time() - started)
        self.steps, self._final = [], {}
        return failed

    def _first_harmful(self, steps: list[Revision]) -> Revision | None:
        if not self._check() - self._errors:
            return None
        good, bad = 0, len(steps)
        while bad - good > 1:
            middle = (good + bad) // 2
            self._show(steps[:middle])
            good, bad = (good, middle) if self._check() - self._errors else (middle, bad)
        return steps[good]

    def _write(self, unit: Unit | None, steps: list[Revision]) -> None:
        record, edits = self._record, composed(step.edits for step in steps)
        with record.lock:
            if unit is not None:
                old = self._final[unit]
                if not record.only_prints:
                    rewrite(unit.key, old.string, edits)
                new = self._final[unit] = _edited(old, edits)
                record.texts[unit.key] = record.texts.get(unit.key, (old.string,))[0], new.string
            record.news += [step.news for step in steps]

    def _show(self, steps: list[Revision]) -> None:
        """Gives the project its final texts with these steps."""
        for unit, text in self._final.items():
            self._set_text(unit, _edited(text, composed(step.edits for step in steps if step.unit is unit)))

    def _set_text(self, unit: Unit, text: Text) -> None:
        unit.document.set_text(text)
        self.project.text_changed(unit.document)

    def _check(self) -> Counter[tuple[str, object, str]]:
        """The errors of each kind, by the names of their declaration or the text of their directive."""
        self.project.verify_all()
        errors: Counter[tuple[str, object, str]] = Counter()
        for unit in self.project.files:
            for finding in self.project.diagnostics(unit.document):
                if finding.severity == ERROR:
                    item = unit.item_at(finding.start)
                    errors[unit.key, item and (item.names or item.text), finding.code] += 1
        return errors


def _runs(steps: list[Revision]) -> Iterable[tuple[Unit | None, list[Revision]]]:
    """Each is written at one go. News between two changes of a file do not part them."""
    units: list[Unit | None] = []
    for step in steps:
        units.append(step.unit or (units[-1] if units else None))
    for unit, run in groupby(zip(units, steps, strict=True), key=lambda pair: pair[0]):
        yield unit, [step for _, step in run]


def _edited(text: Text, edits: Sequence[Edit]) -> Text:
    """One edit, which is usual, keeps the index of lines."""
    return text.replace(*edits[0]) if len(edits) == 1 else Text(apply_edits(text.string, edits))
