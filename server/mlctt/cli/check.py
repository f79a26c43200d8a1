"""`mlctt check`"""

import argparse
import sys

from mlctt.cli import json_report, text_report
from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import Palette, ProgressBar, complain
from mlctt.report.declarations import OK, WARNING, Options
from mlctt.report.theorems import FAILED, PROVED, TRUSTED
from mlctt.workspace import runtime
from mlctt.workspace.batch import FileReport, check_paths
from mlctt.workspace.files.search import Selection
from mlctt.workspace.files.targets import UnreadablePath
from mlctt.workspace.parallel import default_jobs
from mlctt.workspace.store.cache import DiskCache


def run(arguments: argparse.Namespace) -> int:
    runtime.tune_gc(short_lived=True)
    options = Options(arguments.unicode, arguments.show_implicit, arguments.run_queries, not arguments.types_only)
    cache = None if arguments.no_cache else DiskCache.for_user()
    jobs = arguments.jobs or default_jobs()
    selection = Selection(arguments.listed_only, tuple(arguments.exclude))
    try:
        with ProgressBar(sys.stderr) as bar:
            reports = check_paths(
                arguments.paths,
                options,
                cache,
                override=arguments.project,
                selection=selection,
                jobs=jobs,
                progress=bar.show,
            )
    except UnreadablePath as error:
        complain(str(error))
        return USAGE_ERROR
    if arguments.json:
        print(json_report.render(reports))
    else:
        print(text_report.render(reports, Palette.for_stream(sys.stdout, arguments.color)))
    if arguments.deny_warnings and any(it.severity == WARNING for report in reports for it in report.diagnostics):
        return 1
    return 0 if all(passes(report, arguments.allow_holes) for report in reports) else 1


def passes(report: FileReport, allow_holes: bool) -> bool:
    statuses = {row.status for row in report.declared} | {theorem.status for theorem in report.theorems}
    if report.errors or FAILED in statuses:
        return False
    return allow_holes or (not report.goals and statuses <= {OK, PROVED, TRUSTED})
