"""Depth-first search on goals, within an allowance of cost. It serves clauses, programs and the terms at a hole."""

from __future__ import annotations

from typing import Final, Generic, TypeVar, final

from mlctt.core.budget import Budget
from mlctt.prover.fingerprint import Fingerprint
from mlctt.prover.shapes import NO_HEADS, first_unknown_in, may_match, rigid_count
from mlctt.prover.subgoals import SearchGoal
from mlctt.raised.terms import Head, Term
from mlctt.raised.unify import Equation, Unifier

UNBOUNDED: Final = 1 << 60

# The ends of the scale of `urgency`.
SOLVED: Final = -(1 << 20)
AT_ONCE: Final = 1 << 20

G = TypeVar("G", bound=SearchGoal)
C = TypeVar("C")


@final
class Choice(Generic[G]):
    """A goal of type `head indices` that is being tried, before the `others`.

    If it `is_part` of a larger search, that goes on by itself once these goals are solved.
    """

    def __init__(self, goal: G, head: Head | None, indices: list[Term], others: list[G], is_part: bool) -> None:
        self.goal = goal
        self.head = head
        self.indices = indices
        self.others = others
        self.is_part = is_part

    def after(self, goals: list[G]) -> Choice[G]:
        return Choice(self.goal, self.head, self.indices, goals + self.others, self.is_part)


@final
class Mark:
    """A state of the search, to go back to."""

    def __init__(self, trail: int, pending: Equation | None, calls: int) -> None:
        self.trail = trail
        self.pending = pending
        self.calls = calls


class BackwardSearch(Generic[G, C]):
    """A subclass gives the rules. Each takes a `mark`, does its step, and hands what that leaves to `go_on`.

    The search ends when `finish` says so, or when the budget has counted to `limit`. `calls` are those of lemmas that
    the solution rests on. If it `serves_forward`, every way to fill the arguments of one call is wanted.

    While it `commits`, a goal without unknowns is independent: how it is proved cannot matter to the others. So it
    gets its cheapest proof and is never gone back into, and its failures are remembered. It costs the others nothing,
    unless the search `adds_costs`.
    """

    def __init__(self, unifier: Unifier, serves_forward: bool) -> None:
        self._unifier = unifier
        self.budget = unifier.budget
        self.serves_forward = serves_forward
        self.calls: list[C] = []
        self.limit = 0
        self.commits = True
        self.adds_costs = False
        self.was_cut_off = False
        self.failed_at: dict[Fingerprint, int] = {}

    def is_viable(self) -> bool:
        """Whether the steps so far can still be part of a solution."""
        return True

    def pruned(self, goal: G) -> G:
        """The goal for the unknown that has taken the place of its own, if any has."""
        return goal

    def urgency(self, goal: G, is_alone: bool) -> int:
        """The most urgent goal is taken first. It should be the one that fails soonest, and tells the others most."""
        raise NotImplementedError

    def key(self, goal: G) -> Fingerprint | None:
        """Of an independent goal."""
        raise NotImplementedError

    def choice(self, goal: G, others: list[G], is_part: bool) -> Choice[G]:
        raise NotImplementedError

    def repeats(self, choice: Choice[G]) -> bool:
        """A proof of a goal under itself would do as a shorter proof of the outer one."""
        raise NotImplementedError

    def try_all(self, choice: Choice[G], allowance: int) -> bool:
        """Each rule that may solve the goal, in order. If all fail, nothing stays solved."""
        raise NotImplementedError

    def finish(self, allowance: int, is_part: bool) -> bool:
        """No goal is left. Says whether to stop."""
        raise NotImplementedError

    def retract(self, call: C) -> None:
        """The last of the calls was taken back."""

    @final
    def solve(self, goals: list[G], allowance: int, is_part: bool) -> bool:
        if self.is_spent() or not self.is_viable():
            return False
        goals = [self.pruned(each) for each in goals]
        goal = self._most_urgent(goals)
        if goal is None:
            return self.finish(allowance, is_part)
        others = [other for other in goals if other is not goal]
        choice = self.choice(goal, others, is_part)
        if self.repeats(choice):
            return False
        self.budget.enter()
        is_whole = len(others) == 0 and goal.parent is None and not self.serves_forward
        key = self.key(goal) if self.commits and not is_whole and self._unifier.pending is None else None
        if key is None:
            solved = self.try_all(choice, allowance)
        else:
            mark = self.mark()
            used = self.solve_alone(Choice(goal, choice.head, choice.indices, [], True), key, allowance)
            solved = used >= 0 and self.go_on(mark, choice, [], allowance - used if self.adds_costs else allowance)
        self.budget.leave()
        return solved

    def solve_alone(self, choice: Choice[G], key: Fingerprint, allowance: int) -> int:
        """The cost of the cheapest proof, or -1."""
        was_cut_off = self.was_cut_off
        bound = self.failed_at.get(key, -1) + 1
        while bound <= allowance:
            self.was_cut_off = False
            if self.try_all(choice, bound):
                self.was_cut_off = was_cut_off
                return bound
            if self.is_spent():
                break
            # A nested goal may have failed only because it met a goal above it.
            if not self.was_cut_off and choice.goal.parent is None:
                bound = UNBOUNDED
            self.failed_at[key] = bound
            bound += 1
        self.was_cut_off = was_cut_off or bound < UNBOUNDED
        return -1

    @final
    def go_on(self, mark: Mark, choice: Choice[G], premises: list[G] | None, allowance: int) -> bool:
        """With the premises of a step, which has none if it did not fit. A failure goes back to the mark."""
        if premises is not None and self.solve(premises + choice.others, allowance, choice.is_part):
            return True
        self.undo(mark)
        return False

    @final
    def affords(self, cost: int, allowance: int) -> bool:
        """Ask only about a step that may fit, since a refusal makes a larger allowance worth trying."""
        self.was_cut_off = self.was_cut_off or cost > allowance
        return cost <= allowance

    @final
    def is_moot(self, cost: int, allowance: int) -> bool:
        """Whether it does not matter if a step of this cost would fit."""
        return cost > allowance and self.was_cut_off

    @final
    def may_give(self, indices: list[Term], choice: Choice[G], cost: int, allowance: int) -> bool:
        """Whether to try a rule that concludes these indices, by a quick look."""
        is_alike = not self.is_moot(cost, allowance) and may_match(
            indices, choice.indices, NO_HEADS, False, self.budget
        )
        return is_alike and self.affords(cost, allowance)

    @final
    def mark(self) -> Mark:
        return Mark(len(self._unifier.trail), self._unifier.pending, len(self.calls))

    @final
    def undo(self, mark: Mark) -> None:
        self._unifier.undo(mark.trail, mark.pending)
        while len(self.calls) > mark.calls:
            self.retract(self.calls.pop())

    @final
    def forget_failures(self) -> None:
        self.failed_at = {}

    @final
    def is_spent(self) -> bool:
        return self.budget.steps > self.limit

    def _most_urgent(self, goals: list[G]) -> G | None:
        best: G | None = None
        most = SOLVED
        for goal in goals:
            urgency = self.urgency(goal, len(goals) == 1)
            if urgency == AT_ONCE:
                return goal
            if urgency > most:
                best, most = goal, urgency
        return best


def determination(indices: list[Term], facts: int, budget: Budget) -> int:
    """An urgency: 1000 without unknowns, or else up to 100. Of goals that say nothing, one that few `facts` fit."""
    if first_unknown_in(indices, budget) is None:
        return 1000
    rigid = rigid_count(indices, budget)
    return 100 * rigid // len(indices) if rigid > 0 else -facts
