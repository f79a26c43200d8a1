"""Runs a signature as a logic program, in Twelf's order. Its stacks are lists, so a derivation may be of any depth."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.raised.lifting import shape_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import EMPTY, NEVER_OCCURS, Context, Entry, Meta, Pi, Term, without_last
from mlctt.raised.unify import Equation
from mlctt.signature.resolution import Clause, Resolution, target_of
from mlctt.signature.scope import is_deterministic

_STEPS_PER_GOAL: Final = 20
"""A goal keeps memory until search backtracks over it. Charging for that lets the step limit bound both."""


@final
class _Task:
    """What is left to prove, as a list. Without a `goal` it is a cut, which drops the choices above `height`."""

    def __init__(self, goal: Meta | None, assumptions: Context, height: int, rest: _Task | None) -> None:
        self.goal = goal
        self.assumptions = assumptions
        self.height = height
        self.rest = rest


@final
class _Choice:
    """A goal with the clauses not yet tried, and the state to try them in."""

    def __init__(
        self, goal: Meta, assumptions: Context, rest: _Task | None, mark: int, pending: Equation | None
    ) -> None:
        self.goal = goal
        self.assumptions = assumptions
        self.rest = rest
        self.mark = mark
        self.pending = pending
        self.indices: list[Term] = []
        self.clauses: list[Clause] = []
        self.tried = 0


class _Predicate(NamedTuple):
    clauses: list[Clause]
    is_deterministic: bool


@final
class DepthFirst:
    """Each call of `next_solution` that succeeds leaves `proof`, and the variables of `type`, solved.

    `is_doubtful`: a clause was tried that is not complete. `is_leveled`: one that may mention levels above 0.
    """

    def __init__(self, resolution: Resolution, type: Term) -> None:
        self.resolution = resolution
        self.unifier = resolution.unifier
        self.budget = resolution.budget
        self.is_doubtful = False
        self.is_leveled = False
        self.proof = self.unifier.new_meta("", EMPTY, type, resolution.rank, resolution.origin)
        self._agenda: _Task | None = self._task(self.proof, type, EMPTY, None)
        self._choices: list[_Choice] = []
        self._predicates: dict[Entry, _Predicate] = {}

    def next_solution(self) -> bool:
        if self._agenda is None and not self._advance():
            return False
        task = self._agenda
        while task is not None:
            if task.goal is None:
                del self._choices[task.height :]
                self._agenda = task.rest
            else:
                self._choose(task.goal, task)
                if not self._advance():
                    return False
            task = self._agenda
        return True

    def _choose(self, goal: Meta, task: _Task) -> None:
        """The assumptions come first, newest first, and then the signature in its order."""
        self.budget.spend(_STEPS_PER_GOAL + goal.context.size)
        family, indices = target_of(goal, self.budget, self.resolution.program)
        if family is None:
            return
        predicate = self._predicate(family)
        rest = _Task(None, EMPTY, len(self._choices), task.rest) if predicate.is_deterministic else task.rest
        choice = _Choice(goal, task.assumptions, rest, len(self.unifier.trail), self.unifier.pending)
        assumed = self.resolution.assumptions(task.assumptions, family)
        choice.clauses = assumed + predicate.clauses if len(assumed) > 0 else predicate.clauses
        choice.indices = indices
        self._choices.append(choice)

    def _advance(self) -> bool:
        """Resolves with the next clause that fits, going back over the choices that have none left."""
        choices = self._choices
        while len(choices) > 0:
            choice = choices[-1]
            while choice.tried < len(choice.clauses):
                self.unifier.undo(choice.mark, choice.pending)
                clause = choice.clauses[choice.tried]
                choice.tried += 1
                args = self.resolution.resolve(clause, choice.goal, choice.indices)
                if args is not None:
                    if choice.tried == len(choice.clauses):
                        choices.pop()
                    self._schedule(clause, args, choice)
                    return True
            choices.pop()
        self._agenda = None
        return False

    def _schedule(self, clause: Clause, args: list[Term], choice: _Choice) -> None:
        """The innermost premise ends up first."""
        agenda = choice.rest
        for position in clause.premises:
            binder = clause.binders[position]
            agenda = self._task(args[position], binder.domain, choice.assumptions.chop(binder.var.level), agenda)
        self._agenda = agenda

    def _task(self, proof: Term, type: Term, assumptions: Context, rest: _Task | None) -> _Task:
        """Of the Πs of a premise, one whose variable does not occur is an assumption, and any other a parameter."""
        goal = goal_in(proof, self.budget)
        assert goal is not None
        for distance in range(goal.lowered - 1, -1, -1):
            arrow = shape_of(type)
            assert isinstance(arrow, Pi)
            if arrow.var.bit == NEVER_OCCURS:
                entry = without_last(goal.context, distance)
                assumptions = Context(entry.var, entry.type, assumptions)
            type = arrow.body
        return _Task(goal, assumptions, 0, rest)

    def _predicate(self, family: Entry) -> _Predicate:
        predicate = self._predicates.get(family)
        if predicate is None:
            clauses: list[Clause] = []
            for clause in self.resolution.constants(family):
                entry = clause.head
                if isinstance(entry, Entry) and entry.is_clause:
                    clauses.append(clause)
                    self.is_doubtful = self.is_doubtful or not entry.complete
                    self.is_leveled = self.is_leveled or entry.leveled
            predicate = self._predicates[family] = _Predicate(clauses, is_deterministic(family, self.resolution.scope))
        return predicate
