"""Proof search at a hole: iterative deepening on the cost of a term."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.prover.costs import fixed_cost, has_form, is_elimination, surcharge, waiting_count
from mlctt.prover.fingerprint import Fingerprint, fingerprint
from mlctt.prover.focus import Focus
from mlctt.prover.shapes import implicit_count
from mlctt.prover.subgoals import Subgoal
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import FLOATING, HOLE, Entry, Meta, Pi, Term
from mlctt.raised.traversal import root_under
from mlctt.signature.resolution import Clause, target_of

MAX_COST: Final = 1_000
_NEVER: Final = MAX_COST + 1


@final
class _Goal(Subgoal):
    """`is_major`: an elimination takes it apart. `floor` is the highest chop above it."""

    def __init__(self, meta: Meta, floor: int, is_major: bool, parent: _Goal | None) -> None:
        super().__init__(meta, parent)
        self.floor = floor
        self.is_major = is_major


@final
class Search:
    """`accept` judges the text of each term found. `is_exhausted`: no higher bound would find anything more.

    A premise without unknowns is independent: how it is proved cannot matter to the others. So it gets its cheapest
    proof and is never gone back into, it costs its siblings nothing, and its failures are remembered.
    """

    def __init__(self, focus: Focus, accept: Callable[[str], bool]) -> None:
        self.focus = focus
        self.budget = focus.budget
        self.accept = accept
        self.is_exhausted = False
        self._was_cut_off = False
        self._rejected: set[str] = set()
        self._failed_at: dict[Fingerprint, int] = {}

    def run(self) -> None:
        """Until a term is accepted. Raises `LimitError` when the budget runs out."""
        for bound in range(1, MAX_COST + 1):
            self._was_cut_off = False
            rejections = len(self._rejected)
            if self._solve([], bound, None):
                return
            if not self._was_cut_off and len(self._rejected) == rejections:
                self.is_exhausted = True
                return

    def _solve(self, goals: list[_Goal], allowance: int, part: _Goal | None) -> bool:
        """`goals` are what is left of the independent premise `part`, or else of the hole."""
        if len(goals) == 0:
            return self._finish(allowance, part)
        unifier = self.focus.unifier
        goal = _most_determined(goals, self.budget)
        others = [other for other in goals if other is not goal]
        # After a rejection the other proofs of a premise matter too, since any part may have been the cause.
        may_commit = goal.parent is not None and unifier.pending is None and len(self._rejected) == 0
        key = fingerprint(goal.meta, [goal.floor, goal.is_major], self.budget) if may_commit else None
        if key is None:
            return self._try_clauses(goal, others, allowance, part)
        mark = len(unifier.trail)
        self.budget.enter()
        solved = self._solve_alone(goal, key, allowance) and self._solve(others, allowance, part)
        self.budget.leave()
        if not solved:
            unifier.undo(mark, None)
        return solved

    def _solve_alone(self, premise: _Goal, key: Fingerprint, allowance: int) -> bool:
        goal = _Goal(premise.meta, premise.floor, premise.is_major, None)
        was_cut_off = self._was_cut_off
        bound = self._failed_at.get(key, 0)
        while bound < allowance:
            self._was_cut_off = False
            if self._try_clauses(goal, [], bound + 1, goal):
                self._was_cut_off = was_cut_off
                return True
            bound = self._failed_at[key] = bound + 1 if self._was_cut_off else _NEVER
        self._was_cut_off = was_cut_off or bound != _NEVER
        return False

    def _try_clauses(self, goal: _Goal, others: list[_Goal], allowance: int, part: _Goal | None) -> bool:
        focus, budget, unifier = self.focus, self.budget, self.focus.unifier
        family, indices = target_of(goal.meta, budget)
        if family is None or (len(indices) > 0 and goal.repeats(budget)):
            return False
        mark, pending, waiting = len(unifier.trail), unifier.pending, waiting_count(focus)
        solved = False
        budget.enter()
        for clause in focus.clauses(goal.meta, family, goal.floor):
            cost = fixed_cost(clause, goal.is_major)
            if self._was_cut_off and cost + len(clause.premises) + len(others) > allowance:
                continue
            args = focus.resolution.resolve(clause, goal.meta, indices)
            if args is not None:
                cost += surcharge(focus, clause, args, waiting)
                remaining = _premises(clause, args, goal, budget)
                # Where a type mentions the term that is sought, unification may solve a goal before its turn.
                remaining.extend([other for other in others if other.meta.solution is None])
                if cost + len(remaining) > allowance:
                    self._was_cut_off = True
                elif self._solve(remaining, allowance - cost, part):
                    solved = True
                    break
            unifier.undo(mark, pending)
        budget.leave()
        return solved

    def _finish(self, allowance: int, part: _Goal | None) -> bool:
        """Logic variables come last, since the premises determine most of them."""
        site = self.focus.site
        if part is None:
            goal = self._first_open(site.term, site.floor())
        else:
            goal = self._first_open(part.meta.occurrence(), part.floor)
        if goal is not None:
            return self._solve([goal], allowance, part)
        if part is not None:
            return self.focus.unifier.pending is None
        text = self.focus.write(False)
        if text is None or text in self._rejected:
            return False
        if self.accept(text):
            return True
        self._rejected.add(text)
        return False

    def _first_open(self, term: Term, floor: int) -> _Goal | None:
        """An unsolved variable in the part of a term that is written. Other holes stay the user's."""
        body = None if term.mask & FLOATING == 0 else root_under(term, self.budget)
        if body is None:
            return None
        head = body.head
        if isinstance(head, Meta):
            is_open = head.rank != HOLE or head is self.focus.hole.unknown()
            return _Goal(head, floor, False, None) if is_open else None
        self.budget.enter()
        found: _Goal | None = None
        shape = type_of(head) if isinstance(head, Entry) else body
        for position, arg in enumerate(body.args):
            arrow = shape_of(shape) if isinstance(head, Entry) else shape
            level = 0
            if isinstance(arrow, Pi):
                level, shape = arrow.var.level, arrow.body
            if found is None and position >= implicit_count(head):
                found = self._first_open(arg, max(floor, level))
        self.budget.leave()
        return found


def _premises(clause: Clause, args: list[Term], goal: _Goal, budget: Budget) -> list[_Goal]:
    """Major premises first, and otherwise the innermost, as a logic program is written to be run."""
    major: list[_Goal] = []
    minor: list[_Goal] = []
    eliminates = is_elimination(clause)
    for position in reversed(clause.premises):
        meta = goal_in(args[position], budget)
        if meta is None:
            continue
        binder = clause.binders[position]
        is_major = eliminates and has_form(binder.domain)
        (major if is_major else minor).append(_Goal(meta, max(goal.floor, binder.var.level), is_major, goal))
    return major + minor


def _most_determined(goals: list[_Goal], budget: Budget) -> _Goal:
    """The first goal with the fewest unknown indices: it fails soonest, and tells the others most."""
    best, fewest = goals[0], -1
    for goal in goals:
        unknown = sum(goal_in(index, budget) is not None for index in target_of(goal.meta, budget)[1])
        if unknown == 0:
            return goal
        if fewest < 0 or unknown < fewest:
            best, fewest = goal, unknown
    budget.spend(len(goals))
    return best
