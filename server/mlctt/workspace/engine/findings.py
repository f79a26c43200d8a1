"""A file's diagnostics and goals, with offsets from the start of the file."""

from collections.abc import Callable
from dataclasses import replace

from mlctt.report.declarations import (
    ERROR,
    INFORMATION,
    NO_LEVEL,
    NOT_VERIFIED,
    Assumption,
    Diagnostic,
    Goal,
    Report,
    ValueRow,
)
from mlctt.report.theorems import TheoremRow
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.checker import ProjectChecker
from mlctt.workspace.engine.loads import shown_report
from mlctt.workspace.engine.runs import SEARCHED
from mlctt.workspace.engine.units import Item, Unit

IsEstablished = Callable[[Item], bool]


def diagnostics_of(unit: Unit, metatheory: bool, is_established: IsEstablished) -> list[Diagnostic]:
    found = []
    for item in unit.items:
        for diagnostic in shown_report(item).diagnostics:
            found.append(_move(diagnostic, item.start))
    if unit.notation.has_programs:
        first = next((it for it in found if it.code == NOT_VERIFIED), None)
        return [it for it in found if it.code != NOT_VERIFIED or it is first]
    directives = _unverified_in(unit, metatheory, is_established)
    if metatheory:
        for item in directives:
            found.append(_not_verified(item, f"mlctt has no proof for this {item.keyword}, so it is only trusted"))
    elif directives:
        keywords = ", ".join(sorted({item.keyword for item in directives}))
        message = f"metatheory is turned off, so what {keywords} claim is not verified"
        found.append(_not_verified(directives[0], message))
    return found


def unverified_count(unit: Unit, metatheory: bool, is_established: IsEstablished) -> int:
    """Of its directives, or its totality annotations."""
    if unit.notation.has_programs:
        return sum(it.code == NOT_VERIFIED for item in unit.items for it in item.report.diagnostics)
    return len(_unverified_in(unit, metatheory, is_established))


def _unverified_in(unit: Unit, metatheory: bool, is_established: IsEstablished) -> list[Item]:
    if metatheory:
        return [item for item in unit.items if item.keyword in SEARCHED and not is_established(item)]
    return [item for item in unit.items if item.kind is Kind.METATHEORY]


def _not_verified(item: Item, message: str) -> Diagnostic:
    end = item.start + item.text.find(item.keyword) + len(item.keyword)
    return Diagnostic(item.start, end, INFORMATION, NOT_VERIFIED, message)


def errors_of(report: Report) -> list[Diagnostic]:
    return [diagnostic for diagnostic in report.diagnostics if diagnostic.severity == ERROR]


def goals_of(unit: Unit) -> list[Goal]:
    return [goal for item in unit.items if (it := shown_report(item)).goals for goal in move(it, item.start).goals]


def values_of(unit: Unit) -> list[ValueRow]:
    return [row for item in unit.items if (it := shown_report(item)).values for row in move(it, item.start).values]


def theorems_of(unit: Unit, checker: ProjectChecker) -> list[TheoremRow]:
    """Those of its programs that are final."""
    return [
        replace(row, start=row.start + item.start, end=row.end + item.start)
        for item in unit.items
        if _is_typed(item, checker)
        for row in shown_report(item).theorems
    ]


def untyped_in(unit: Unit, checker: ProjectChecker) -> list[tuple[int, int]]:
    """The stretches of declarations that are still to be checked."""
    stretches: list[tuple[int, int]] = []
    continues = False
    for item in unit.items:
        waiting = not _is_typed(item, checker)
        if waiting:
            stretches.append((stretches.pop()[0] if continues else item.start, item.end))
        continues = waiting
    return stretches


def _is_typed(item: Item, checker: ProjectChecker) -> bool:
    return all(checker.is_settled(load.items[item.index]) for load in item.unit.loads)


def move(report: Report, offset: int) -> Report:
    return Report(
        tuple(replace(row, start=row.start + offset, end=row.end + offset) for row in report.declared),
        tuple(_move(diagnostic, offset) for diagnostic in report.diagnostics),
        tuple(replace(goal, start=goal.start + offset, end=goal.end + offset) for goal in report.goals),
        report.answers,
        tuple(replace(row, start=row.start + offset, end=row.end + offset) for row in report.values),
        tuple(replace(row, start=row.start + offset, end=row.end + offset) for row in report.theorems),
    )


def _move(diagnostic: Diagnostic, offset: int) -> Diagnostic:
    related = diagnostic.related
    if related is not None:
        related = replace(related, start=related.start + offset, end=related.end + offset)
    return replace(diagnostic, start=diagnostic.start + offset, end=diagnostic.end + offset, related=related)


def goal_json(goal: Goal, range: object) -> dict[str, object]:
    """The command line and the protocol count the positions of its `range` differently."""
    return {
        "name": goal.name,
        "level": _level_json(goal.level),
        "type": goal.type,
        "solution": goal.solution,
        "declaration": goal.declaration,
        "constraints": goal.constraints,
        "range": range,
        "context": [assumption_json(it) for it in goal.context],
        "hidden": [assumption_json(it) | {"reason": it.reason} for it in goal.hidden],
    }


def assumption_json(it: Assumption) -> dict[str, object]:
    return {"name": it.name, "level": _level_json(it.level), "type": it.type}


def _level_json(level: int) -> int | None:
    return None if level == NO_LEVEL else level
