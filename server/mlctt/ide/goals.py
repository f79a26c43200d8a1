"""The goals at a position, and what is given and wanted at one in a clause."""

from dataclasses import dataclass, replace

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.holes.modes import open_clause
from mlctt.prover.clause import OpenClause, has_hole
from mlctt.prover.trial import given_at
from mlctt.report.declarations import Assumption, Goal
from mlctt.syntax import tree
from mlctt.workspace.engine.findings import move
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll


@dataclass(frozen=True)
class ClauseView:
    """`given`: the variables written in the inputs and in the outputs of earlier premises, then those bound around the
    hole. `wanted`: the name and type of each open hole in the outputs.
    """

    given: tuple[Assumption, ...]
    wanted: tuple[tuple[str, str], ...]


def goals_at(unit: Unit, offset: int, poll: Poll) -> list[Goal]:
    """Those of the declaration there, with absolute offsets: the one under the cursor, then the others in order."""
    item = unit.item_at(offset)
    if item is None:
        return []
    report = project_of(unit).check(item, poll)
    goals = [replace(goal, start=item.start + goal.start, end=item.start + goal.end) for goal in report.goals]
    goals.sort(key=lambda goal: goal.start)
    touched = [goal for goal in goals if goal.start <= offset <= goal.end]
    first = min(touched, key=lambda goal: (offset == goal.end, goal.end - goal.start), default=None)
    return sorted(goals, key=lambda goal: goal is not first)


def open_goals_at(unit: Unit, offset: int, poll: Poll) -> list[Goal]:
    """The holes in the value of the `let` there, which is a proof state."""
    item = unit.item_at(offset)
    rows = () if item is None else move(project_of(unit).check(item, poll), item.start).values
    return [goal for row in rows if row.start <= offset <= row.end for goal in row.placed_goals()]


def clause_view(item: Item, goal_start: int, poll: Poll) -> ClauseView | None:
    """`goal_start` counts from the start of `item`. `None` unless that is a clause of a family with a mode."""
    return clause_views(item, poll).get(goal_start)


def clause_views(item: Item, poll: Poll) -> dict[int, ClauseView]:
    """By the start of each hole."""
    project = project_of(item.unit)
    declaration = project.parsed(item).declaration
    if item.unit.notation.has_programs or not isinstance(declaration, tree.Constant) or declaration.body is not None:
        return {}
    analysis = project.analysis(item, poll)
    try:
        clause = open_clause(analysis, item.unit, Budget(poll), poll)
        if clause is None or not clause.conclusion.has_mode:
            return {}
        wanted = _wanted(analysis, clause)
        return {hole.site.start: ClauseView(given_at(clause, hole), wanted) for hole in analysis.holes}
    except LimitError:
        return {}


def _wanted(analysis: Analysis, clause: OpenClause) -> tuple[tuple[str, str], ...]:
    outputs = [clause.conclusion.args[position] for position in clause.conclusion.outputs()]
    goals = {goal.start: goal for goal in analysis.report.goals if goal.solution is None}
    holes = [hole for hole in analysis.holes if any(has_hole(output, hole.meta, clause.budget) for output in outputs)]
    starts = sorted(hole.site.start for hole in holes if hole.site.start in goals)
    return tuple((goals[start].name, goals[start].type) for start in starts)
