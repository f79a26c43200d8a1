"""A hole in the text of a declaration, and the trial of an edit to it."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

from mlctt.check.analysis import Analysis, analyse
from mlctt.elab.site import HoleSite
from mlctt.ide.holes.modes import open_clause
from mlctt.ide.holes.place import blank_at, placed
from mlctt.prover.clause import OpenClause
from mlctt.prover.focus import Focus
from mlctt.report.declarations import Diagnostic, Report
from mlctt.syntax import tree
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.trial import try_text
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

QUICK_STEPS: Final = 1_000_000
"""The work allowed to an action that the user has not asked for yet."""
MAX_VARIABLES: Final = 1_000


@dataclass(frozen=True)
class HoleSpan:
    """A hole, or a `_`, at `start` in `text`, which is the text of `item` or stands in for it."""

    item: Item
    text: str
    start: int
    end: int

    @property
    def is_blank(self) -> bool:
        return self.text[self.start : self.end] == "_"

    def holding(self, term: str) -> str:
        return self.text[: self.start] + term + self.text[self.end :]


@dataclass(frozen=True)
class Trial:
    """`term` is as it would be written. `errors` are those that the declaration does not have now."""

    term: str
    report: Report
    errors: list[Diagnostic]


def span_at(unit: Unit, start: int, end: int, poll: Poll) -> HoleSpan | None:
    """The first hole that a range touches, or else a `_`."""
    item = unit.item_at(start) or unit.item_at(end)
    if item is None or ("?" not in item.text and "_" not in item.text):
        return None
    start, end = start - item.start, end - item.start
    goals = project_of(unit).check(item, poll).goals
    for goal in goals:
        if goal.start <= end and start <= goal.end and item.text.startswith("?", goal.start):
            return HoleSpan(item, item.text, goal.start, goal.end)
    blank = blank_at(project_of(unit).parsed(item), start, end)
    return None if blank is None else HoleSpan(item, item.text, blank.start, blank.end)


def is_goal(span: HoleSpan, poll: Poll) -> bool:
    """A `_` is a goal only where reconstruction neither solves nor quantifies it."""
    goals = project_of(span.item.unit).check(span.item, poll).goals
    return not span.is_blank or any(goal.start == span.start for goal in goals)


def is_for_type(span: HoleSpan, poll: Poll) -> bool:
    goals = project_of(span.item.unit).check(span.item, poll).goals
    return any(goal.start == span.start and goal.type == "type" for goal in goals)


def is_crowded(item: Item, poll: Poll) -> bool:
    """Each edit that is offered costs a check, whose time grows with the square of the variables in scope."""
    goals = project_of(item.unit).check(item, poll).goals
    return any(len(goal.context) + len(goal.hidden) > MAX_VARIABLES for goal in goals)


class OpenHole:
    """The declaration is elaborated afresh, since the work on a hole changes that state and may be abandoned."""

    def __init__(self, span: HoleSpan, analysis: Analysis, hole: HoleSite, poll: Poll, max_steps: int) -> None:
        self.span = span
        self.poll = poll
        self.notation = span.item.unit.notation
        self.report = analysis.report
        self.is_solved = hole.unknown() is None
        self.focus = Focus(analysis.work, hole, poll, max_steps)
        self.analysis = analysis

    @staticmethod
    def at(span: HoleSpan, poll: Poll, max_steps: int = QUICK_STEPS) -> "OpenHole | None":
        unit = span.item.unit
        options = replace(project_of(unit).options, show_implicit=False, run_queries=False)
        parsed = unit.notation.parse(span.holding("?") if span.is_blank else span.text)
        analysis = analyse(parsed, project_of(unit).scope(unit, span.item.index, poll), options, poll)
        hole = next((hole for hole in analysis.holes if hole.site.start == span.start), None)
        return None if hole is None or not analysis.report.goals else OpenHole(span, analysis, hole, poll, max_steps)

    def keep_statement(self) -> None:
        """What the written type of a definition says must not change, nor the case that a clause covers."""
        declaration = self.analysis.parsed.declaration
        if isinstance(declaration, tree.Constant) and declaration.type and declaration.type.end <= self.span.start:
            self.focus.keep_statement()
        elif (clause := self.clause()) is not None:
            self.focus.keep_case(clause)

    def clause(self) -> OpenClause | None:
        return open_clause(self.analysis, self.span.item.unit, self.focus.budget, self.poll)

    @cached_property
    def leaves_case_alone(self) -> bool:
        """Whether it is in a clause with a mode, and in no pattern."""
        clause = self.clause()
        return clause is not None and clause.conclusion.has_mode and not clause.is_in_pattern(self.focus.hole)

    def attempt(self, term: str, before: str = "") -> Trial:
        """Checks the declaration with `term` in the hole, after the declarations `before`."""
        span, work = self.span, self.focus.work
        term = placed(span.text, span.start, span.end, term, self.notation, self.fixity)
        report = try_text(before + span.holding(term), self.notation, work.scope, work.options, self.poll)
        growth = len(term) - (span.end - span.start)

        def moved(offset: int) -> int:
            return len(before) + offset + (growth if offset >= span.end else 0)

        known = {(error.code, moved(error.start), moved(error.end)) for error in errors_of(self.report)}
        return Trial(term, report, [e for e in errors_of(report) if (e.code, e.start, e.end) not in known])

    def is_closed_by(self, trial: Trial) -> bool:
        """Whether the hole is gone with nothing in its stead: no new goal, and no new equation that waits."""
        goals, equations = _left_open(self.report)
        goals_after, equations_after = _left_open(trial.report)
        return not trial.errors and goals_after <= goals - (not self.is_solved) and equations_after <= equations

    def fixity(self, name: tree.Name) -> tree.Fixity | None:
        symbol = None if name.text in self.focus.bound_names else self.focus.scope.lookup(name.text)
        return None if symbol is None else symbol.fixity


def _left_open(report: Report) -> tuple[int, int]:
    goals = [goal for goal in report.goals if goal.solution is None]
    return len(goals), len({equation for goal in goals for equation in goal.constraints})
