"""Depth-first search on the goals of a value, within an allowance of cost. `backward` has the ways to solve one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry
from mlctt.programs.inversion import has_only_paths
from mlctt.programs.schemas import misfit
from mlctt.programs.terms import (
    BOX,
    part,
    variable_in,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.programs.lemmas import LIKELY, Function, FunctionLibrary, TypeShape, is_function
from mlctt.prover.programs.sequents import KnownFact
from mlctt.prover.programs.values import (
    INDEX,
    PREMISE,
    OpenCall,
    Value,
    ValueGoal,
    terms_of,
    written_unknowns,
)
from mlctt.prover.shapes import body_of, first_unknown_in, head_of, is_unknown
from mlctt.raised.terms import NOWHERE, Head, Term

_HOPELESS: Final = 1 << 20


@final
class Choice:
    """A goal that is being tried, before the `others`. It `is_part` of a search that goes on once these are solved."""

    def __init__(self, goal: ValueGoal, others: list[ValueGoal], is_part: bool, budget: Budget) -> None:
        self.goal = goal
        self.others = others
        self.is_part = is_part
        self.shape = TypeShape(goal.type(), budget)

    def after(self, goals: list[ValueGoal], budget: Budget) -> Choice:
        return self if len(goals) == 0 else Choice(self.goal, goals + self.others, self.is_part, budget)


class GoalSearch:
    """When the goals are solved and `targets` have no unknown left, `found` is asked whether to stop.

    The search also ends when the budget has counted to `limit`. It calls no function if it `serves_forward`, where
    every way to fill the arguments of one call is wanted. `function` gives the text of one of a type, if it finds any.

    A premise without unknowns gets its cheapest proof and is never gone back into, and its failures are remembered.
    """

    def __init__(self, library: FunctionLibrary, unifier: RecordUnifier, serves_forward: bool) -> None:
        self.library = library
        self.unifier = unifier
        self.budget = unifier.budget
        self.serves_forward = serves_forward
        self.facts: list[KnownFact] = []
        self.hypotheses: list[Function] = []
        self.targets: list[Value] = []
        self.calls: list[OpenCall] = []
        self.found: Callable[[], bool] = bool
        self.function: Callable[[Term, int], str] | None = None
        self.limit = 0
        self.commits = True
        self.was_cut_off = False
        self._failed_at: dict[Fingerprint, int] = {}
        self.by_head: dict[Head | None, list[KnownFact]] = {}

    def know(self, facts: list[KnownFact]) -> None:
        """Those that cost least come first, and of them the newest."""
        self.facts = sorted([fact for fact in facts if not fact.is_used_up], key=lambda fact: -fact.cost)[::-1]
        self._failed_at, self.by_head, self.hypotheses = {}, {}, []
        for fact in self.facts:
            for head in dict.fromkeys(fact.heads):
                self.by_head.setdefault(head, []).append(fact)
            if is_function(fact.type):
                self.hypotheses.append(Function(fact.name, fact.type, LIKELY - 1, [], self.budget))

    def is_spent(self) -> bool:
        return self.budget.steps > self.limit

    def solve(self, goals: list[ValueGoal], allowance: int, is_part: bool) -> bool:
        """If it `is_part` of a larger search, that goes on by itself once these goals are solved."""
        unifier = self.unifier
        if self.is_spent() or (unifier.pending is not None and len(unifier.settle()) > 0):
            return False
        goals = [each.pruned() for each in goals]
        goal = self._most_determined(goals)
        if goal is None:
            return unifier.pending is None if is_part else self._finish(allowance)
        others = [other for other in goals if other is not goal]
        may_commit = goal.role == PREMISE and goal.demand is None and unifier.pending is None
        key = goal.key = fingerprint_of([goal.type()], self.budget) if may_commit else None
        if key is not None and _repeats(goal):
            return False
        self.budget.enter()
        if key is None or not self.commits or (len(others) == 0 and goal.parent is None and not self.serves_forward):
            solved = self.try_all(Choice(goal, others, is_part, self.budget), allowance)
        else:
            mark, calls = len(unifier.trail), len(self.calls)
            solved = self._solve_alone(goal, key, allowance) and self.solve(others, allowance, is_part)
            if not solved:
                unifier.undo(mark, None)
                del self.calls[calls:]
        self.budget.leave()
        return solved

    def _solve_alone(self, goal: ValueGoal, key: Fingerprint, allowance: int) -> bool:
        was_cut_off = self.was_cut_off
        bound = self._failed_at.get(key, -1) + 1
        while bound <= allowance:
            self.was_cut_off = False
            if self.try_all(Choice(goal, [], True, self.budget), bound):
                self.was_cut_off = was_cut_off
                return True
            if self.is_spent():
                break
            # A nested goal may have failed only because it met a goal above it.
            bound = self._failed_at[key] = _HOPELESS if not self.was_cut_off and goal.parent is None else bound
            bound += 1
        self.was_cut_off = was_cut_off or bound < _HOPELESS
        return False

    def _finish(self, allowance: int) -> bool:
        """The terms that nothing has determined come last."""
        budget, unifier = self.budget, self.unifier
        terms = terms_of(self.targets + [call.value() for call in self.calls])
        for meta in written_unknowns(terms, budget)[:1]:
            if self.serves_forward and meta.sort is BOX and allowance == 0 and len(self.calls[0].function.demands) == 0:
                return False
            goal = ValueGoal(meta, None, INDEX, None)
            return self.try_all(Choice(goal, [], False, budget), allowance)
        if unifier.pending is not None:
            return unifier.settle_by_arguments() and self.solve([], allowance, False)
        unifier.contexts.clear()
        is_whole = all(self._is_allowed(call) for call in self.calls) and first_unknown_in(terms, budget) is None
        return is_whole and self.found()

    def _is_allowed(self, call: OpenCall) -> bool:
        for term in call.measured:
            body = body_of(term, self.budget)
            head = variable_in(body)
            if head is not None and head.sort is BOX and not has_only_paths(part(body, 0), self.budget):
                return False
        for context in call.contexts:
            schema = context.schema
            if (
                isinstance(schema, SchemaEntry)
                and misfit(context.occurrence(), schema, self.unifier, NOWHERE) is not None
            ):
                return False
        return True

    def try_all(self, choice: Choice, allowance: int) -> bool:
        """A search that fails leaves nothing solved."""
        raise NotImplementedError

    def go_on(self, choice: Choice, goals: list[ValueGoal], allowance: int) -> bool:
        return self.solve(goals + choice.others, allowance, choice.is_part)

    def affords(self, cost: int, allowance: int) -> bool:
        self.was_cut_off = self.was_cut_off or cost > allowance
        return cost <= allowance

    def _most_determined(self, goals: list[ValueGoal]) -> ValueGoal | None:
        """It fails soonest, and tells the others most. Unification may have solved some goals."""
        best: ValueGoal | None = None
        best_score = -_HOPELESS
        for goal in goals:
            if goal.demand is not None:
                return goal
            if goal.meta is None or goal.meta.solution is None:
                score = self._score(goal) if len(goals) > 1 else 0
                if score > best_score:
                    best, best_score = goal, score
        return best

    def _score(self, goal: ValueGoal) -> int:
        shape = TypeShape(goal.type(), self.budget)
        if len(shape.indices) == 0:
            return -1000 - int(is_function(goal.type()))
        if first_unknown_in(shape.indices, self.budget) is None:
            return 1000
        rigid = rigid_count(shape.indices, self.budget)
        # Of a step and the rest of a chain, the step tells more.
        is_recursive = goal.parent is not None and TypeShape(goal.parent.type(), self.budget).head is shape.head
        return (
            100 * rigid // len(shape.indices) - int(is_recursive)
            if rigid > 0
            else -len(self.by_head.get(shape.head, []))
        )


def rigid_count(indices: list[Term], budget: Budget) -> int:
    return sum([int(not is_unknown(head_of(index, budget))) for index in indices])


def _repeats(goal: ValueGoal) -> bool:
    """A proof of a goal under itself would do as a shorter proof of the outer one."""
    outer = goal.parent
    while outer is not None and outer.key != goal.key:
        outer = outer.parent
    return outer is not None
