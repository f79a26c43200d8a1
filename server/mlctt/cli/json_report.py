"""The report of `mlctt check --json`. Ranges are LSP's: zero-based, in UTF-16 units."""

import json

from mlctt.cli.terminal import shown_path
from mlctt.report.declarations import Diagnostic
from mlctt.report.theorems import TheoremRow
from mlctt.workspace.batch import FileReport
from mlctt.workspace.engine.findings import goal_json
from mlctt.workspace.files.text import Encoding, Text

Json = dict[str, object]


def render(reports: list[FileReport]) -> str:
    return json.dumps({"files": [_file(report) for report in reports]}, check_circular=False)


def _file(report: FileReport) -> Json:
    text = report.text
    return {
        "path": shown_path(report.key),
        "unlisted": report.unlisted,
        "declarations": [
            {"name": it.name, "status": it.status, "implicit": it.implicit, "range": _range(text, it.start, it.end)}
            for it in report.declared
        ],
        "diagnostics": [_diagnostic(report, diagnostic) for diagnostic in report.diagnostics],
        "goals": [goal_json(goal, _range(text, goal.start, goal.end)) for goal in report.goals],
        "theorems": [_theorem(text, theorem) for theorem in report.theorems],
        "values": [
            {"name": it.name, "type": it.type, "value": it.value, "range": _range(text, it.start, it.end)}
            | {"goals": [goal_json(goal, _range(text, it.start, it.end)) for goal in it.goals]}
            for it in report.values
        ],
        "queries": [{"answers": it.answers, "range": _range(text, it.start, it.end)} for it in report.queries],
    }


def _diagnostic(report: FileReport, it: Diagnostic) -> Json:
    fields: Json = {"severity": it.severity, "code": it.code, "message": it.message}
    fields["range"] = _range(report.text, it.start, it.end)
    if it.related is not None:
        key, text = report.file_of(it.related)
        span = _range(text, it.related.start, it.related.end)
        fields["related"] = {"message": it.related.message, "path": shown_path(key), "range": span}
    return fields


def _theorem(text: Text, it: TheoremRow) -> Json:
    span = _range(text, it.start, it.end)
    return {
        "name": it.name,
        "status": it.status,
        "range": span,
        "trusts": it.trusts,
        "missing": it.missing,
        "reason": it.reason,
    }


def _range(text: Text, start: int, end: int) -> object:
    return text.json_range(start, end, Encoding.UTF16)
