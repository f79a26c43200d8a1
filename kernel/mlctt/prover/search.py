"""Proof search at a hole: the rules by which the search builds a term of LF, and what they cost."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.prover.backward import AT_ONCE, UNBOUNDED, BackwardSearch, Choice
from mlctt.prover.costs import fixed_cost, has_form, is_elimination, surcharge, waiting_count
from mlctt.prover.deepening import Deepening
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


@final
class _Goal(Subgoal):
    """`is_major`: an elimination takes it apart. `floor` is the highest chop above it."""

    def __init__(self, meta: Meta, floor: int, is_major: bool, parent: _Goal | None) -> None:
        super().__init__(meta, parent)
        self.floor = floor
        self.is_major = is_major


@final
class Search(BackwardSearch[_Goal, None]):
    """`accept` judges the text of each term found. `is_exhausted`: no higher bound would find anything more."""

    def __init__(self, focus: Focus, accept: Callable[[str], bool]) -> None:
        super().__init__(focus.unifier, False)
        self.focus = focus
        self.accept = accept
        self.is_exhausted = False
        self._deepening = Deepening(self, UNBOUNDED)
        self._rejected: set[str] = set()
        self._parts: list[_Goal] = []

    def run(self) -> None:
        """Until a term is accepted. Raises `LimitError` when the budget runs out."""
        self._deepening.allowance = 1
        self.is_exhausted = self._deepening.deepen(lambda bound: self.solve([], bound, False), UNBOUNDED, MAX_COST)

    def urgency(self, goal: _Goal, is_alone: bool) -> int:
        """The fewer unknown indices, the more."""
        self.budget.spend(1)
        unknown = sum([goal_in(index, self.budget) is not None for index in target_of(goal.meta, self.budget)[1]])
        return AT_ONCE if unknown == 0 else -unknown

    def key(self, goal: _Goal) -> Fingerprint | None:
        is_independent = goal.parent is not None and len(self._rejected) == 0
        return fingerprint(goal.meta, [goal.floor, goal.is_major], self.budget) if is_independent else None

    def choice(self, goal: _Goal, others: list[_Goal], is_part: bool) -> Choice[_Goal]:
        family, indices = target_of(goal.meta, self.budget)
        return Choice(goal, family, indices, others, is_part)

    def repeats(self, choice: Choice[_Goal]) -> bool:
        return len(choice.indices) > 0 and choice.goal.repeats(self.budget)

    def solve_alone(self, choice: Choice[_Goal], key: Fingerprint, allowance: int) -> int:
        """Apart from the goals above it, so that its failures hold anywhere."""
        premise = choice.goal
        choice.goal = _Goal(premise.meta, premise.floor, premise.is_major, None)
        self.failed_at.setdefault(key, 0)  # No step is free.
        self._parts.append(choice.goal)
        cost = super().solve_alone(choice, key, allowance)
        self._parts.pop()
        return cost

    def try_all(self, choice: Choice[_Goal], allowance: int) -> bool:
        """Each goal that is left will cost at least one."""
        focus, goal, family = self.focus, choice.goal, choice.head
        mark, waiting = self.mark(), waiting_count(focus)
        for clause in focus.clauses(goal.meta, family, goal.floor) if isinstance(family, Entry) else []:
            cost = fixed_cost(clause, goal.is_major)
            if self.is_moot(cost + len(clause.premises) + len(choice.others), allowance):
                continue
            args = focus.resolution.resolve(clause, goal.meta, choice.indices)
            if args is not None:
                cost += surcharge(focus, clause, args, waiting)
                left = _premises(clause, args, goal, self.budget)
                # Where a type mentions the term that is sought, unification may solve a goal before its turn.
                left.extend([other for other in choice.others if other.meta.solution is None])
                if self.affords(cost + len(left), allowance) and self.solve(left, allowance - cost, choice.is_part):
                    return True
            self.undo(mark)
        return False

    def finish(self, allowance: int, is_part: bool) -> bool:
        """Logic variables come last, since the premises determine most of them."""
        site = self.focus.site
        if is_part:
            goal = self._first_open(self._parts[-1].meta.occurrence(), self._parts[-1].floor)
        else:
            goal = self._first_open(site.term, site.floor())
        if goal is not None:
            return self.solve([goal], allowance, is_part)
        if is_part:
            return self.focus.unifier.pending is None
        text = self.focus.write(False)
        if text is None or text in self._rejected:
            return False
        is_accepted = self.accept(text)
        self._rejected.add(text)
        return self._deepening.judged(is_accepted)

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
