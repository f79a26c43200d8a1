"""`mlctt prove`: writes the missing cases and fills the holes that it can, and then reports as `check` does."""

import argparse
import difflib
import os
import sys
from collections import Counter
from collections.abc import Iterable
from functools import partial
from typing import TextIO

from mlctt.cli import text_report
from mlctt.cli.check import passes
from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import ProgressBar, Style, complain, one_line, shown_path, write_diff
from mlctt.ide.holes.actions import fill, offered, search
from mlctt.ide.holes.spot import Spot
from mlctt.ide.proving.clause import complete_clause
from mlctt.ide.proving.site import Change, sites_of
from mlctt.ide.proving.theorem import prove_theorem
from mlctt.metatheory.claims import TOTAL
from mlctt.raised.problems import counted
from mlctt.report.declarations import ERROR, Options
from mlctt.syntax import tree
from mlctt.syntax.encoding import apply_edits
from mlctt.workspace import runtime
from mlctt.workspace.batch import check_paths
from mlctt.workspace.engine import verdicts
from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.documents import CONFIG_SUFFIX, key_of
from mlctt.workspace.files.rewriting import CannotRewrite, rewrite, with_line_ends_of
from mlctt.workspace.files.targets import UnreadablePath
from mlctt.workspace.files.text import Text
from mlctt.workspace.parallel import default_jobs
from mlctt.workspace.runtime import never
from mlctt.workspace.store.cache import DiskCache


def run(arguments: argparse.Namespace) -> int:
    runtime.tune_gc(short_lived=False)
    log = sys.stderr if arguments.diff else sys.stdout
    cache = None if arguments.no_cache else DiskCache.for_user()
    try:
        with ProgressBar(sys.stderr) as bar:
            prover = _Prover(arguments.paths, arguments.seconds, arguments.diff, bar)
            try:
                reports = check_paths(
                    arguments.paths,
                    Options(),
                    cache,
                    override=arguments.project,
                    jobs=default_jobs(),
                    progress=bar.show,
                    amend=prover.amend,
                )
            finally:
                bar.__exit__()
                prover.tell(log)
    except UnreadablePath as error:
        complain(str(error))
        return USAGE_ERROR
    if arguments.diff:
        write_diff(prover.diff())
    print(text_report.render(reports, Style.for_stream(log, arguments.color)), file=log)
    if prover.unwritable:
        return USAGE_ERROR
    return 0 if all(passes(report, False) for report in reports) else 1


class _Prover:
    """Each change is checked in memory with the whole project, and written at once, so that Ctrl-C loses none."""

    def __init__(self, paths: list[str], seconds: float, only_prints: bool, bar: ProgressBar) -> None:
        self._named = {key_of(path) for path in paths}
        self._seconds = seconds
        self._only_prints = only_prints
        self._progress = partial(bar.show, doing="proving")
        self._texts: dict[str, tuple[str, str]] = {}
        self._done: set[str] = set()
        self._news: list[str] = []
        self.unwritable: dict[str, str] = {}

    def amend(self, project: Project) -> None:
        """In order, so that a theorem that was just proved serves the next."""
        for unit in list(project.files):
            if unit.key not in self._done and self._may_change(unit, project):
                self._done.add(unit.key)
                remaining = len(unit.items)
                # Counted from the end, which what is inserted leaves as it is.
                while remaining > 0 and unit.key not in self.unwritable:
                    self._visit(project, unit, remaining)
                    remaining -= 1

    def tell(self, log: TextIO) -> None:
        for line in self._news:
            print(one_line(line), file=log)
        for key, reason in self.unwritable.items():
            complain(f"{shown_path(key)}: {reason}", "mlctt prove")

    def diff(self) -> Iterable[str]:
        for key, (old, new) in self._texts.items():
            path = one_line(shown_path(key))
            for line in difflib.unified_diff(_lines(old), _lines(new), path, path):
                yield line if line.endswith("\n") else line + "\n\\ No newline at end of file\n"

    def _may_change(self, unit: Unit, project: Project) -> bool:
        """A file that is named, in a folder that is, or loaded by a `.cfg` that is either."""
        keys = [unit.key, project.root] if project.root.lower().endswith(CONFIG_SUFFIX) else [unit.key]
        return any(key == named or key.startswith(os.path.join(named, "")) for key in keys for named in self._named)

    def _visit(self, project: Project, unit: Unit, remaining: int) -> None:
        item = unit.items[-remaining]
        if item.keyword == TOTAL:
            for position in range(len(verdicts.theorems_in(project.verifier, item))):
                self._prove(project, unit.items[-remaining], position)
        elif item.report.goals and not self._complete(project, item):
            self._fill(project, unit, remaining)

    def _prove(self, project: Project, directive: Item, position: int) -> None:
        theorem = verdicts.theorems_in(project.verifier, directive)[position]
        if not theorem.missing:
            return
        for site in sites_of(directive, never):
            if site.setting.subject.family.name == theorem.name:
                proved = prove_theorem(site, self._seconds, never, self._progress)
                place = _place(directive)
                if self._apply(project, proved.changes):
                    rest = f", {counted(len(proved.left), 'case')} left" if proved.left else ""
                    self._news.append(f"{place}: `{theorem.name}`: {counted(proved.clauses, 'clause')} added{rest}")
                else:
                    outcome = self._refusal(proved.changes[0].unit, project) if proved.changes else "no proof found"
                    self._news.append(f"{place}: `{theorem.name}`: {outcome}")

    def _refusal(self, unit: Unit, project: Project) -> str:
        start = "the clauses that were found are not written, since"
        if unit.key in self.unwritable:
            return f"{start} the file cannot be replaced"
        if not self._may_change(unit, project):
            return f"{start} they belong in {shown_path(unit.key)}, which was not named"
        return f"{start} they cause another error"

    def _complete(self, project: Project, clause: Item) -> bool:
        proved = complete_clause(clause, self._seconds, never, self._progress)
        place, name = _place(clause), "".join(clause.names[:1])
        is_done = self._apply(project, proved.changes)
        if is_done:
            split = f", split into {proved.clauses}" if proved.clauses > 1 else ""
            self._news.append(f"{place}: `{name}`: completed{split}")
        return is_done

    def _fill(self, project: Project, unit: Unit, remaining: int) -> None:
        """Search is for the body of a definition. Elsewhere any term would do, and would change what is claimed."""
        passed = 0
        while passed < len((item := unit.items[-remaining]).report.goals):
            goal = item.report.goals[passed]
            spot = Spot(item, item.text, goal.start, goal.end)
            declaration = project.parsed(item).declaration
            body = declaration.body if isinstance(declaration, tree.Constant) else None
            actions = []
            if goal.solution is not None:
                actions = offered(fill, spot, never)
            elif body is not None and body.start <= goal.start:
                actions = [search(spot, never, self._seconds)]
            edits = actions[0].edits if actions else ()
            place, goals = _place(item), len(item.report.goals)
            changes = [Change(unit, item.start + edit.start, item.start + edit.end, edit.text) for edit in edits]
            if self._apply(project, changes):
                self._news.append(f"{place}: filled `{spot.text[goal.start : goal.end]}`")
            passed += len(unit.items[-remaining].report.goals) >= goals

    def _apply(self, project: Project, changes: Iterable[Change]) -> bool:
        """Those in the file of the first. They are taken back if the project has a new error with them."""
        changes = list(changes)
        if not changes or changes[0].unit.key in self.unwritable or not self._may_change(changes[0].unit, project):
            return False
        unit, errors = changes[0].unit, _errors(project)
        changes = [change for change in changes if change.unit is unit]
        old, edits = unit.text.string, [(change.start, change.end, change.text) for change in changes]
        new = apply_edits(old, with_line_ends_of(old, edits))
        _set_text(project, unit, new)
        is_kept = not _errors(project) - errors
        if is_kept and not self._only_prints:
            try:
                rewrite(unit.key, old, edits)
            except CannotRewrite as error:
                self.unwritable[unit.key], is_kept = str(error), False
        if is_kept:
            self._texts[unit.key] = self._texts.get(unit.key, (old, new))[0], new
        else:
            _set_text(project, unit, old)
        return is_kept


def _set_text(project: Project, unit: Unit, text: str) -> None:
    unit.document.set_text(Text(text))
    project.text_changed(unit.document)
    project.check_all()
    project.verify_all()


def _errors(project: Project) -> Counter[tuple[str, str]]:
    found = ((unit.key, finding) for unit in project.files for finding in project.diagnostics(unit.document))
    return Counter((key, finding.code) for key, finding in found if finding.severity == ERROR)


def _place(item: Item) -> str:
    return f"{shown_path(item.unit.key)}:{item.unit.text.line_of(item.start) + 1}"


def _lines(text: str) -> list[str]:
    """`splitlines` would also cut at a form feed."""
    lines = text.split("\n")
    return [line + "\n" for line in lines[:-1]] + ([lines[-1]] if lines[-1] else [])
