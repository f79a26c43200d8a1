"""One report on a declaration whose file is loaded several times, each time against other declarations."""

from dataclasses import replace
from typing import Final

from mlctt.report.declarations import ERROR, INCOMPLETE, OK, Declared, Diagnostic, Goal, Report, ValueRow
from mlctt.report.theorems import STATUSES, TheoremRow
from mlctt.workspace.engine.units import Item, Unit

_DECLARED_STATUSES: Final = (OK, INCOMPLETE, ERROR)


def shown_report(item: Item) -> Report:
    """Each status is the worst of any load. Of what is said at one place, the first load that says it is heard."""
    loads = item.unit.loads
    if len(loads) == 1:
        return item.report
    reports = [load.items[item.index].report for load in loads]
    if all(report == reports[0] for report in reports):
        return reports[0]
    declared: dict[tuple[int, str], Declared] = {}
    theorems: dict[int, TheoremRow] = {}
    goals: dict[int, Goal] = {}
    values: dict[int, ValueRow] = {}
    diagnostics: list[Diagnostic] = []
    for load, report in zip(loads, reports, strict=True):
        for row in report.declared:
            rows = declared.get((row.start, row.name), row), row
            declared[row.start, row.name] = max(rows, key=lambda it: _DECLARED_STATUSES.index(it.status))
        for theorem in report.theorems:
            both = theorems.get(theorem.start, theorem), theorem
            theorems[theorem.start] = max(both, key=lambda it: STATUSES.index(it.status))
        for goal in report.goals:
            goals.setdefault(goal.start, goal)
        for value in report.values:
            values.setdefault(value.start, value)
        said = {_place(it) for it in diagnostics}
        diagnostics += [_naming(it, load) for it in report.diagnostics if _place(it) not in said]
    answers = next((report.answers for report in reports if report.answers), ())
    return Report(
        tuple(declared.values()),
        tuple(diagnostics),
        tuple(goals.values()),
        answers,
        tuple(values.values()),
        tuple(theorems.values()),
    )


def _place(diagnostic: Diagnostic) -> tuple[int, int, str, str]:
    return diagnostic.start, diagnostic.end, diagnostic.severity, diagnostic.code


def _naming(diagnostic: Diagnostic, load: Unit) -> Diagnostic:
    """The editor's other answers are about the first load, so what only a later one finds says which."""
    number = load.loads.index(load) + 1
    if number == 1:
        return diagnostic
    where = f"in load {number} of {len(load.loads)} of this file, by {load.listed_by}"
    return replace(diagnostic, message=f"{diagnostic.message}\n{where}")
