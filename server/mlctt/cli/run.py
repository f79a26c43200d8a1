"""`mlctt run`: prints the value of each `let`, or of an expression."""

import argparse
import os
import sys
from collections.abc import Iterator
from typing import Final

from mlctt.check.notations import check_expression
from mlctt.cli import text_report
from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import Palette, ProgressBar, complain, printable
from mlctt.report.declarations import ERROR, NO_VALUE, Options, ValueRow, counted
from mlctt.workspace import runtime
from mlctt.workspace.batch import FileReport, check_paths
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import CONFIG_SUFFIX, key_of
from mlctt.workspace.files.targets import UnreadablePath
from mlctt.workspace.files.text import Text
from mlctt.workspace.parallel import default_jobs
from mlctt.workspace.store.cache import DiskCache

_EXPRESSION: Final = "<expression>"


def run(arguments: argparse.Namespace) -> int:
    """Standard output gets only values. Totality has no bearing on them, and is not checked."""
    runtime.tune_gc(short_lived=True)
    path, expression = arguments.path, arguments.expression
    if os.path.isdir(path):
        return _refuse(f"{path} is a folder: name one .bel file or one .cfg")
    asked: list[FileReport] = []

    def ask(project: Project) -> None:
        if project.plan.has_programs and project.checker.units:
            asked.append(_report_on_expression(expression, project))

    try:
        with ProgressBar(sys.stderr) as bar:
            reports = check_paths(
                [path],
                Options(arguments.unicode, arguments.show_implicit, metatheory=False),
                None if arguments.no_cache else DiskCache.for_user(),
                override=arguments.project,
                jobs=default_jobs(),
                progress=bar.show,
                amend=None if expression is None else ask,
            )
    except UnreadablePath as error:
        return _refuse(str(error))
    if not any(report.has_programs or report.errors for report in reports):
        return _refuse(f"{path} has no programs: only Beluga's notation can be run. See `check --run-queries`")
    is_project = path.lower().endswith(CONFIG_SUFFIX)
    wanted = [it for it in reports if is_project or it.key == key_of(path)] if expression is None else asked
    faults = [
        (report, it)
        for report in reports + asked
        for it in report.diagnostics
        if it.severity == ERROR or (it.code == NO_VALUE and any(report is each for each in wanted))
    ]
    values = [(report, value) for report in wanted for value in report.values]
    for report, it in values:
        if arguments.goals and it.goals:
            print("\n".join(_proof_state(report, it, Palette.for_stream(sys.stdout, arguments.color))))
        elif it.value is not None:
            print(printable(it.value if asked else f"let {it.name} : {it.type} = {it.value};"))
    sys.stdout.flush()
    if faults:
        print(text_report.render_diagnostics(faults, Palette.for_stream(sys.stderr, arguments.color)), file=sys.stderr)
    elif not values:
        complain(f"{path} has no `let`: name an expression to run", "mlctt run")
    return 1 if faults else 0


def _proof_state(report: FileReport, value: ValueRow, style: Palette) -> Iterator[str]:
    name = "" if report.key == _EXPRESSION else f"{printable(value.name)}: "
    yield f"{name}{counted(len(value.goals), 'open goal')}"
    for goal in value.goals:
        yield style("blue", printable(f"goal {goal.name}"))
        yield from text_report.sequent(report, goal, style)


def _report_on_expression(text: str, project: Project) -> FileReport:
    last = project.checker.units[-1]
    report = check_expression(text, project.scope(last, len(last.items)), project.options)
    return FileReport(
        _EXPRESSION, Text(text), [], list(report.diagnostics), [], [], 0, values=list(report.values), has_programs=True
    )


def _refuse(message: str) -> int:
    complain(message, "mlctt run")
    return USAGE_ERROR
