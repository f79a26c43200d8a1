"""Splitting and unification. Each step is forced, so no instance of the goal is lost, and nothing is searched for."""

from __future__ import annotations

from typing import final

from mlctt.core.errors import KernelError
from mlctt.core.goals.levels import is_leveled
from mlctt.core.goals.subordination import ANY_LEVEL
from mlctt.core.goals.terms import (
    CHOPPED,
    FLEXIBLE,
    GoalVariable,
    abstracted,
    atomic,
    body_of,
    bound_index,
    chopped,
    family_of,
    flexible_head,
    hidden,
    telescope,
)
from mlctt.core.goals.variables import Goal
from mlctt.core.substitution import Substitution, merge_entry, substitute, weakening
from mlctt.core.terms import Apply, Constant, Lambda, Pi, Term, Variable


@final
class Unification:
    """The equations that are `waiting` are outside the pattern fragment. Forgetting one would lose nothing."""

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.budget = goal.budget
        self.waiting: list[tuple[Term, Term]] = []

    def heads(self, variable: GoalVariable) -> list[Term]:
        """All that its value can have under its λs, less the constants whose type plainly clashes."""
        goal, budget = self.goal, self.budget
        if not goal.has(variable) or variable.hidden != FLEXIBLE or variable.definition is not None:
            raise KernelError("a split is of a variable of the goal")
        context, target = telescope(variable.classifier, budget)
        family = family_of(target, budget)
        if isinstance(family, GoalVariable):
            raise KernelError("the instance of a block has no cases")
        found: list[Term] = []
        for index, binder in enumerate(reversed(context)):
            if binder.floor != CHOPPED and family_of(binder.type, budget) is family:
                found.append(Variable(0, index))
        for parameter in goal.parameters:
            if parameter.floor >= variable.floor and family_of(parameter.classifier, budget) is family:
                found.append(Apply(parameter))
        constants = goal.subordination.constants(family)
        return found + [Apply(it) for it in constants if not self._plainly_clashes(it.classifier, target)]

    def _plainly_clashes(self, generic: Term, term: Term) -> bool:
        while isinstance(generic, Pi):
            generic = generic.body
        if not isinstance(generic, Apply) or generic.constant.definition is not None:
            return False
        term = atomic(term, self.budget)
        if not isinstance(term, Apply) or flexible_head(term) is not None:
            return False
        self.budget.enter()
        clashes = generic.constant is not term.constant
        for position in range(len(term.spine)):
            clashes = clashes or self._plainly_clashes(generic.spine[position], term.spine[position])
        self.budget.leave()
        return clashes

    def choose(self, variable: GoalVariable, head: Term) -> None:
        """X := λΦ. h S for the most general S, and then h S has the type of X. A hidden argument is outside Φ."""
        goal, budget = self.goal, self.budget
        context, target = telescope(variable.classifier, budget)
        constant: Constant | None = head.constant if isinstance(head, Apply) else None
        index = head.index if isinstance(head, Variable) else 0
        type = (
            substitute(context[-1 - index].type, weakening(0, index + 1), budget)
            if constant is None
            else constant.classifier
        )
        binders, conclusion = telescope(type, budget)
        sigma: Substitution | None = None
        spine: list[Term] = []
        for binder in binders:
            is_hidden = constant is not None and len(spine) < hidden(constant)
            visible = [] if is_hidden else chopped(context, binder.floor)
            floor = binder.floor if is_hidden else max(binder.floor, variable.floor)
            spine.append(goal.general(binder.name, visible, substitute(binder.type, sigma, budget), floor))
            sigma = merge_entry(sigma, spine[-1], binder)
        body = Variable(0, index, (), tuple(spine)) if constant is None else Apply(constant, tuple(spine))
        goal.solve(variable, abstracted(len(context), body))
        self.equate([(substitute(conclusion, sigma, budget), target)])

    def equate(self, equations: list[tuple[Term, Term]]) -> None:
        """The sides of each have one simple type. Those that wait are tried again while anything is solved."""
        goal, solved = self.goal, -1
        self.waiting = equations + self.waiting
        while len(self.waiting) > 0 and solved < len(goal.solved) and not goal.has_clash:
            equations, self.waiting, solved = self.waiting, [], len(goal.solved)
            for left, right in equations:
                self._unify(left, right)

    def _unify(self, left: Term, right: Term) -> None:
        budget = self.budget
        if left is right or self.goal.has_clash:
            return
        left, right = atomic(left, budget), atomic(right, budget)
        one, other = flexible_head(left), flexible_head(right)
        budget.enter()
        if isinstance(left, Lambda) or isinstance(right, Lambda):
            self._unify(body_of(left, budget), body_of(right, budget))
        elif one is not None or other is not None:
            if one is None or (other is not None and other.number > one.number):
                left, right = right, left
            if left is not right and not self._solve(left, right) and not self._solve(right, left):
                self.waiting.append((left, right))
        elif isinstance(left, Apply) and isinstance(right, Apply):
            self._decompose(left.constant is right.constant, left.spine, right.spine)
        elif isinstance(left, Variable) and isinstance(right, Variable):
            self._decompose(left.index == right.index, left.spine, right.spine)
        else:
            self.goal.has_clash = True
        budget.leave()

    def _decompose(self, is_one_head: bool, left: tuple[Term, ...], right: tuple[Term, ...]) -> None:
        self.goal.has_clash = not is_one_head
        for position in range(min(len(left), len(right))):
            self._unify(left[position], right[position])

    def _solve(self, occurrence: Term, term: Term) -> bool:
        """X y… = M for distinct variables gives X := λy…. M. If M is X z…, then X has only those that agree."""
        goal, variable = self.goal, flexible_head(occurrence)
        if variable is None or variable.definition is not None or not isinstance(occurrence, Apply):
            return False
        indices = [bound_index(argument, self.budget) for argument in occurrence.spine]
        if len(indices) > 0 and (-1 in indices or len(set(indices)) < len(indices)):
            return False
        term = atomic(term, self.budget)
        if isinstance(term, Apply) and term.constant is variable:
            others = [bound_index(argument, self.budget) for argument in term.spine]
            if -1 not in others:
                goal.restrict(variable, [ANY_LEVEL if it == others[i] else CHOPPED for i, it in enumerate(indices)], 0)
            return -1 not in others
        images = [len(indices) - 1 - indices.index(i) if i in indices else -1 for i in range(term.reach)]
        body = goal.rename(term, images, 0, variable, True)
        if body is None:
            return False
        solution = abstracted(len(indices), body)
        goal.solve(variable, solution)
        if goal.has_levels:
            is_leveled(goal, solution, variable.classifier, [], variable.floor, True)
        return True
