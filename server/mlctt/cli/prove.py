"""`mlctt prove`: writes the missing cases and fills the holes that it can, and then reports as `check` does."""

import argparse
import difflib
import os
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Final, TextIO

from mlctt.cli import text_report
from mlctt.cli.amending import Amendment, Record, Revision
from mlctt.cli.check import passes
from mlctt.cli.exits import INTERRUPTED, USAGE_ERROR
from mlctt.cli.terminal import Palette, ProgressBar, complain, one_line, shown_path, write_diff
from mlctt.ide.clauses.missing import stubs_for
from mlctt.ide.holes.actions import fill, offered, search
from mlctt.ide.holes.open_hole import HoleSpan
from mlctt.ide.programs.function import Program
from mlctt.ide.programs.prove import complete, unfinished
from mlctt.ide.proving.clause import complete_clause
from mlctt.ide.proving.site import sites_of
from mlctt.ide.proving.theorem import Proved, listed, prove_theorem
from mlctt.ide.proving.theorem_cache import TheoremCache
from mlctt.ide.source.spans import change_in
from mlctt.metatheory.claims import TOTAL
from mlctt.report.declarations import Options, counted
from mlctt.report.theorems import TheoremRow
from mlctt.syntax import tree
from mlctt.workspace import runtime
from mlctt.workspace.batch import FileReport, check_paths
from mlctt.workspace.engine import verdicts
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.documents import CONFIG_SUFFIX, key_of
from mlctt.workspace.files.rewriting import with_line_ends_of
from mlctt.workspace.files.targets import UnreadablePath
from mlctt.workspace.parallel import default_jobs
from mlctt.workspace.store.cache import DiskCache

_WAIT_SECONDS: Final = 0.1


def run(arguments: argparse.Namespace) -> int:
    """Call it on the main thread, which Ctrl-C interrupts while another works."""
    runtime.tune_gc(short_lived=False)
    log = sys.stderr if arguments.diff else sys.stdout
    cache = None if arguments.no_cache else DiskCache.for_user()
    bar = ProgressBar(sys.stderr)
    prover = _Prover(arguments.paths, arguments.seconds, arguments.partial, Record(arguments.diff), bar)

    def work() -> list[FileReport]:
        options, project, jobs = Options(), arguments.project, default_jobs()
        return check_paths(
            arguments.paths, options, cache, override=project, jobs=jobs, progress=bar.show, amend=prover.amend
        )

    try:
        try:
            with bar:
                reports = _unless_interrupted(work, prover)
        finally:
            prover.tell(log)
    except UnreadablePath as error:
        complain(str(error))
        return USAGE_ERROR
    if arguments.diff:
        write_diff(prover.diff())
    if reports is None:
        complain("interrupted", "mlctt prove")
        return INTERRUPTED
    print(runtime.run_deep(lambda: text_report.render(reports, Palette.for_stream(log, arguments.color))), file=log)
    if prover.unwritable:
        return USAGE_ERROR
    return 0 if all(passes(report, False) for report in reports) else 1


def _unless_interrupted(work: Callable[[], list[FileReport]], prover: "_Prover") -> list[FileReport] | None:
    try:
        return runtime.run_deep(work)
    except KeyboardInterrupt:
        prover.stop()
        return None


class _Stopped(BaseException):
    """It passes through the checks, which catch any `Exception`."""


class _Prover:
    """A *visit* works on one declaration. One whose change fails is made again, with a check after each change."""

    def __init__(self, paths: list[str], seconds: float, in_part: bool, record: Record, bar: ProgressBar) -> None:
        self._named = {key_of(path) for path in paths}
        self._seconds = seconds
        self._stubs = stubs_for if in_part else None
        self._record = record
        self._progress = partial(bar.show, doing="proving")
        self._done: set[str] = set()
        self._amending = threading.Lock()
        self._is_stopped = False
        self._cache = TheoremCache()
        self._visit_number = 0
        self._is_careful = False
        self.unwritable: dict[str, str] = {}

    def amend(self, project: Project) -> None:
        """In order, so that a theorem that was just proved serves the next."""
        units = [unit for unit in project.files if unit.key not in self._done and self._may_change(unit, project)]
        self._done.update(unit.key for unit in units)
        self._cache = TheoremCache()
        with self._amending:
            amendment = Amendment(project, self._record)
            try:
                self._visit_all(amendment, units)
            except _Stopped:
                amendment.commit()
                raise

    def stop(self) -> None:
        """Waits until what was found is checked and written, or for a second Ctrl-C. Nothing is written after it."""
        self._is_stopped = True
        with suppress(KeyboardInterrupt):
            while not self._amending.acquire(timeout=_WAIT_SECONDS):
                pass
        self._record.lock.acquire()

    def tell(self, log: TextIO) -> None:
        for line in self._record.news:
            print(one_line(line), file=log)
        for key, reason in list(self.unwritable.items()):
            complain(f"{shown_path(key)}: {reason}", "mlctt prove")

    def diff(self) -> Iterable[str]:
        for key, (old, new) in self._record.texts.items():
            path = one_line(shown_path(key))
            for line in difflib.unified_diff(_lines(old), _lines(new), path, path):
                yield line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"

    def _poll(self) -> None:
        if self._is_stopped:
            raise _Stopped

    def _may_change(self, unit: Unit, project: Project) -> bool:
        """A file that is named, in a folder that is, or loaded by a `.cfg` that is either."""
        keys = [unit.key, project.root] if project.root.lower().endswith(CONFIG_SUFFIX) else [unit.key]
        return any(key == named or key.startswith(os.path.join(named, "")) for key in keys for named in self._named)

    def _visit_all(self, amendment: Amendment, units: list[Unit]) -> None:
        # A declaration is counted from the end, which what is inserted leaves as it is.
        places = [(unit, remaining) for unit in units for remaining in range(len(unit.items), 0, -1)]
        number, redone = 0, -1
        while number < len(places):
            self._poll()
            unit, remaining = places[number]
            self._visit_number, self._is_careful = number, number == redone
            if unit.key not in self.unwritable:
                self._visit(amendment, unit, remaining)
            number += 1
            if (number == len(places) or amendment.is_due()) and (failed := amendment.commit()) is not None:
                number = redone = failed.visit

    def _visit(self, amendment: Amendment, unit: Unit, remaining: int) -> None:
        project, item = amendment.project, unit.items[-remaining]
        if unit.notation.has_programs:
            for position in range(len(unfinished(item, self._poll)), 0, -1):
                self._write_function(amendment, unit.items[-remaining], position)
        elif item.keyword == TOTAL:
            for position in range(len(self._theorems(project, item))):
                self._prove(amendment, unit.items[-remaining], position)
        elif project.check(item, self._poll).goals and not self._complete(amendment, item):
            self._fill(amendment, unit, remaining)

    def _write_function(self, amendment: Amendment, item: Item, remaining: int) -> None:
        """It is counted from the end of those that are unfinished."""
        for member in unfinished(item, self._poll)[-remaining:][:1]:
            program, in_part = Program(item, item.text, self._poll), self._stubs is not None
            work = complete(program, member.name.start, self._seconds, self._progress, in_part=in_part)
            line = item.unit.text.line_of(item.start + member.name.start) + 1
            subject = f"{shown_path(item.unit.key)}:{line}: `{member.name.text}`"
            rest = f", {counted(len(work.left), 'goal')} left" if work.left else ""
            changes = [change_in(item, *edit) for edit in work.edits()]
            if not self._apply(amendment, changes, f"{subject}: {work.summary()}{rest}"):
                refusal = "what was found is not written" if changes else "no proof found"
                amendment.take(Revision(self._visit_number, f"{subject}: {refusal}"))

    def _theorems(self, project: Project, directive: Item) -> list[TheoremRow]:
        project.verifier.judge_until(directive.unit, directive.index + 1, self._poll)
        return verdicts.theorems_in(project.verifier, directive)

    def _prove(self, amendment: Amendment, directive: Item, position: int) -> None:
        theorem = self._theorems(amendment.project, directive)[position]
        if not theorem.missing:
            return
        for site in sites_of(directive, self._poll, self._cache):
            if site.setting.subject.family.name == theorem.name:
                proved = prove_theorem(site, self._seconds, self._poll, self._progress, self._stubs)
                subject = f"{_place(directive)}: `{theorem.name}`"
                rest = f", {counted(len(proved.left), 'case')} left" if proved.left else ""
                if proved.holes:
                    rest = f", and {proved.holes} with holes"
                news = f"{subject}: {counted(proved.clauses, 'clause')} added{_with_lemmas(proved)}{rest}"
                if not self._apply(amendment, proved.changes, news):
                    amendment.take(
                        Revision(self._visit_number, f"{subject}: {self._refusal(proved, amendment.project)}")
                    )
                self._explain(amendment, proved)

    def _explain(self, amendment: Amendment, proved: Proved) -> None:
        offer = f"`--partial` writes the {counted(proved.withheld, 'clause')} that it found, with holes for the rest."
        for line in [*proved.reasons, *([offer] if proved.withheld else [])]:
            amendment.take(Revision(self._visit_number, f"  {line}"))

    def _refusal(self, proved: Proved, project: Project) -> str:
        if not proved.changes:
            return f"left as it is. {proved.obstacle}" if proved.obstacle else "no proof found"
        start, unit = "the clauses that were found are not written, since", proved.changes[0].unit
        if unit.key in self.unwritable:
            return f"{start} the file cannot be replaced"
        if not self._may_change(unit, project):
            return f"{start} they belong in {shown_path(unit.key)}, which was not named"
        return f"{start} they cause another error"

    def _complete(self, amendment: Amendment, clause: Item) -> bool:
        """Says whether its holes are done with."""
        proved = complete_clause(clause, self._seconds, self._poll, self._progress, self._cache)
        subject = f"{_place(clause)}: `{''.join(clause.names[:1])}`"
        if proved.obstacle:
            amendment.take(Revision(self._visit_number, f"{subject}: {self._refusal(proved, amendment.project)}"))
            return True
        if proved.reasons:
            amendment.take(Revision(self._visit_number, f"{subject}: no proof found"))
            self._explain(amendment, proved)
        split = f", split into {proved.clauses}" if proved.clauses > 1 else ""
        return self._apply(amendment, proved.changes, f"{subject}: completed{split}{_with_lemmas(proved)}")

    def _fill(self, amendment: Amendment, unit: Unit, remaining: int) -> None:
        """Search is for the body of a definition. Elsewhere any term would do, and would change what is claimed."""
        project, passed = amendment.project, 0
        while passed < len(goals := project.check(item := unit.items[-remaining], self._poll).goals):
            goal = goals[passed]
            span = HoleSpan(item, item.text, goal.start, goal.end)
            declaration = project.parsed(item).declaration
            body = declaration.body if isinstance(declaration, tree.Constant) else None
            actions = []
            if goal.solution is not None:
                actions = offered(fill, span, self._poll)
            elif body is not None and body.start <= goal.start:
                actions = [search(span, self._poll, self._seconds)]
            edits = actions[0].edits if actions else ()
            changes = [change_in(item, *edit) for edit in edits]
            self._apply(amendment, changes, f"{_place(item)}: filled `{span.text[goal.start : goal.end]}`")
            passed += len(project.check(unit.items[-remaining], self._poll).goals) >= len(goals)

    def _apply(self, amendment: Amendment, changes: Sequence[Change], news: str) -> bool:
        """Those in the file of the first."""
        unit = changes[0].unit if changes else None
        if unit is None or unit.key in self.unwritable or not self._may_change(unit, amendment.project):
            return False
        edits = with_line_ends_of(unit.text, [(it.start, it.end, it.text) for it in changes if it.unit is unit])
        if self._is_careful:
            amendment.commit()  # There are only news, which a failure must not take back.
        amendment.take(Revision(self._visit_number, news, unit, tuple(edits)))
        if not self._is_careful or amendment.commit() is None:
            return True
        if amendment.failure:
            self.unwritable[unit.key] = amendment.failure
        return False


def _with_lemmas(proved: Proved) -> str:
    return f", {listed(proved.lemmas)}" if proved.lemmas else ""


def _place(item: Item) -> str:
    return f"{shown_path(item.unit.key)}:{item.unit.text.line_of(item.start) + 1}"


def _lines(text: str) -> list[str]:
    """`splitlines` would also cut at a form feed."""
    lines = text.split("\n")
    return [line + "\n" for line in lines[:-1]] + ([lines[-1]] if lines[-1] else [])
