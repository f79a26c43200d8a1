"""`mlctt export --twelf`"""

import os
import sys
from typing import Final

from mlctt.cli import text_report
from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import Palette, ProgressBar, complain, write_data
from mlctt.core.errors import LimitError
from mlctt.core.terms import Constant
from mlctt.printing.twelf_export import export
from mlctt.report.declarations import OK, Options
from mlctt.workspace import runtime
from mlctt.workspace.batch import report_on
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Documents
from mlctt.workspace.files.targets import UnreadablePath, find_targets
from mlctt.workspace.parallel import check_in_parallel

REFUSED: Final = 1


def run(path: str) -> int:
    """Standard output gets the whole signature or nothing."""
    runtime.tune_gc()
    try:
        project = _loaded_project(path)
    except UnreadablePath as error:
        return _fail(USAGE_ERROR, str(error))
    if project.plan.has_programs:
        return _fail(USAGE_ERROR, f"cannot export {path}: it is in Beluga's notation, and Twelf has no programs")
    with ProgressBar(sys.stderr) as bar:
        check_in_parallel(project, 1, bar.show)  # One process and no cache: results from elsewhere have no terms.
    reports = report_on(project)
    if any(report.errors or report.goals or any(row.status != OK for row in report.declared) for report in reports):
        print(text_report.render(reports, Palette.for_stream(sys.stderr, "auto")), file=sys.stderr)
        return _fail(REFUSED, f"cannot export {path}: it has errors, holes or declarations that are not ok")
    try:
        lines = export(_constants(project))
    except LimitError as error:
        return _fail(REFUSED, f"cannot export {path}: {error}")
    write_data(f"{line}\n" for line in lines)
    return 0


def _loaded_project(path: str) -> Project:
    if os.path.isdir(path):
        raise UnreadablePath(f"{path} is a folder: name one source file or one .cfg")
    documents = Documents()
    [target] = find_targets([path], documents)
    project = Project(target.root, documents, Options(metatheory=False), target.until)
    project.load(runtime.never)
    return project


def _constants(project: Project) -> list[Constant]:
    symbols = [symbol for unit in project.files for item in unit.items for _, symbol in project.exports(item)]
    return [symbol.entry.constant for symbol in symbols if symbol.entry.constant is not None]


def _fail(status: int, message: str) -> int:
    complain(message)
    return status
