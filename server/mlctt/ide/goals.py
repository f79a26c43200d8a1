"""The goals at a position."""

from dataclasses import replace

from mlctt.report.declarations import Goal
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.runtime import Poll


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
