"""Checks paths once, as the command line does."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from mlctt.report.declarations import ERROR, Declared, Diagnostic, Goal, Options, Related, Report, ValueRow
from mlctt.report.theorems import TheoremRow
from mlctt.workspace.engine import findings
from mlctt.workspace.engine.loads import shown_report
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Document, Documents, key_of
from mlctt.workspace.files.plan import make_plan
from mlctt.workspace.files.search import EVERYTHING, Selection
from mlctt.workspace.files.targets import find_targets
from mlctt.workspace.files.text import Text
from mlctt.workspace.parallel import check_in_parallel
from mlctt.workspace.runtime import ignore_progress, never
from mlctt.workspace.store import records
from mlctt.workspace.store.cache import DiskCache
from mlctt.workspace.store.summaries import Summary


@dataclass(frozen=True)
class Answered:
    """A query that was run."""

    start: int
    end: int
    answers: tuple[str, ...]


@dataclass(frozen=True)
class FileReport:
    """Offsets count from the start of the file. `unverified` counts the directives that were not verified.

    `related` has the texts of the other files at which its diagnostics point.
    """

    key: str
    text: Text
    declared: list[Declared]
    diagnostics: list[Diagnostic]
    goals: list[Goal]
    queries: list[Answered]
    unverified: int
    unlisted: bool = False
    theorems: list[TheoremRow] = field(default_factory=list)
    related: dict[str, Text] = field(default_factory=dict)
    values: list[ValueRow] = field(default_factory=list)
    has_programs: bool = False

    @property
    def errors(self) -> int:
        return sum(diagnostic.severity == ERROR for diagnostic in self.diagnostics)

    def file_of(self, related: Related) -> tuple[str, Text]:
        return (related.key, self.related[related.key]) if related.key else (self.key, self.text)


def check_paths(
    paths: list[str],
    options: Options,
    cache: DiskCache | None = None,
    *,
    override: str = "",
    selection: Selection = EVERYTHING,
    jobs: int = 1,
    progress: Callable[[int, int], None] = ignore_progress,
    amend: Callable[[Project], None] | None = None,
) -> list[FileReport]:
    """One report for each file loaded, and for each `.cfg` that has a fault. Raises `UnreadablePath`.

    Of a file that several projects load, the first report with errors is kept, or else the first.
    `amend` may edit each project once it is checked, and must leave it checked.
    """
    documents = Documents()
    named = {key_of(path) for path in paths}
    reports: dict[str, FileReport] = {}
    project = None
    for target in find_targets(paths, documents, override, selection):
        needed = target.until or {target.root}
        if named.isdisjoint(needed) and all(key in reports for key in needed):
            continue
        summary = None
        if cache is not None and amend is None:
            plan = make_plan(documents.get(target.root), documents, never, target.until)
            summary = Summary(cache, target, options, plan)
        kept = None if summary is None else summary.read()
        if kept is not None:
            found = [_decode(record, documents) for record in kept]
        else:
            if project is not None:
                project.dispose()  # The last one is left: the process is about to end, and freeing it takes time.
            project = Project(target.root, documents, options, target.until)
            project.load(never)
            check_in_parallel(project, jobs, progress, cache, is_last_use=amend is None)
            if amend is not None:
                amend(project)
            found = report_on(project)
            if summary is not None and not any(report.errors or report.goals for report in found):
                summary.write([_encode(report) for report in found])
        for report in found:
            if report.key not in reports or (report.errors and not reports[report.key].errors):
                reports[report.key] = replace(report, unlisted=target.unlisted)
    return list(reports.values())


def _encode(report: FileReport) -> records.Record:
    found = Report(
        tuple(report.declared), tuple(report.diagnostics), (), (), tuple(report.values), tuple(report.theorems)
    )
    queries = [[it.start, it.end, it.answers] for it in report.queries]
    return [report.key, records.encode_report(found), queries, report.unverified, report.has_programs]


def _decode(record: records.Record, documents: Documents) -> FileReport:
    key, encoded, queries, unverified, has_programs = record
    found = records.decode_report(encoded)
    return FileReport(
        key,
        documents.get(key).text,
        list(found.declared),
        list(found.diagnostics),
        [],
        [Answered(start, end, tuple(answers)) for start, end, answers in queries],
        unverified,
        theorems=list(found.theorems),
        values=list(found.values),
        has_programs=has_programs,
    )


def report_on(project: Project) -> list[FileReport]:
    others = [document for key, document in project.plan.documents.items() if key not in project.by_key]
    faulty = [report for document in others if (report := _report_on(project, document)).diagnostics]
    return faulty + [_report_on(project, unit.document) for unit in project.files]


def _report_on(project: Project, document: Document) -> FileReport:
    diagnostics = project.diagnostics(document)
    unit = project.by_key.get(document.key)
    if unit is None:
        return FileReport(document.key, document.text, [], diagnostics, [], [], 0)
    declared = [
        Declared(row.start + item.start, row.end + item.start, row.name, row.status, row.implicit)
        for item in unit.items
        for row in shown_report(item).declared
    ]
    queries = [Answered(item.start, item.end, item.report.answers) for item in unit.items if item.report.answers]
    unverified = findings.unverified_count(unit, project.options.metatheory, project.is_established)
    goals, theorems = findings.goals_of(unit), project.known_theorems(unit)
    related = {
        it.related.key: project.by_key[it.related.key].text for it in diagnostics if it.related and it.related.key
    }
    return FileReport(
        unit.key,
        unit.text,
        declared,
        diagnostics,
        goals,
        queries,
        unverified,
        theorems=theorems,
        related=related,
        values=findings.values_of(unit),
        has_programs=unit.notation.has_programs,
    )
