"""A file's diagnostics and goals, with offsets from the start of the file."""

from dataclasses import replace
from typing import Final

from mlctt.report.declarations import INFORMATION, Diagnostic, Goal, Report
from mlctt.syntax.outline import Kind
from mlctt.workspace.engine.units import Item, Unit

Finding = Diagnostic
NOT_VERIFIED: Final = "not-verified"


def diagnostics_of(unit: Unit) -> list[Finding]:
    found = []
    for item in unit.items:
        for diagnostic in item.report.diagnostics:
            found.append(_move(diagnostic, item.start))
    directives = unverified_in(unit)
    if directives:
        first = directives[0]
        message = (
            f"metatheory is not verified: {', '.join(sorted({item.keyword for item in directives}))} "
            "are parsed and their names resolved, but only Twelf checks what they claim"
        )
        end = first.start + first.text.find(first.keyword) + len(first.keyword)
        found.append(Diagnostic(first.start, end, INFORMATION, NOT_VERIFIED, message))
    return found


def unverified_in(unit: Unit) -> list[Item]:
    return [item for item in unit.items if item.kind is Kind.METATHEORY]


def goals_of(unit: Unit) -> list[Goal]:
    return [goal for item in unit.items if item.report.goals for goal in move(item.report, item.start).goals]


def move(report: Report, offset: int) -> Report:
    return Report(
        tuple(replace(row, start=row.start + offset, end=row.end + offset) for row in report.declared),
        tuple(_move(diagnostic, offset) for diagnostic in report.diagnostics),
        tuple(replace(goal, start=goal.start + offset, end=goal.end + offset) for goal in report.goals),
        report.answers,
    )


def _move(diagnostic: Diagnostic, offset: int) -> Diagnostic:
    related = diagnostic.related
    if related is not None:
        related = replace(related, start=related.start + offset, end=related.end + offset)
    return replace(diagnostic, start=diagnostic.start + offset, end=diagnostic.end + offset, related=related)
