"""Splitting and unification. Each step is forced, so no instance of the goal is lost, and nothing is searched for."""

from typing import final

from mlctt.core.errors import KernelError
from mlctt.core.goals import terms as lf
from mlctt.core.goals.levels import is_leveled
from mlctt.core.goals.subordination import ANY_LEVEL
from mlctt.core.goals.terms import CHOPPED, FLEXIBLE, GoalVariable, Schema, abstracted, atomic, bound_index, telescope
from mlctt.core.goals.variables import Goal
from mlctt.core.substitution import Substitution, merge_entry, substitute, weakening
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Lambda, Pi, Renaming, Term, Variable

Mark = tuple[int, int, list[tuple[Term, Term, int]]]


@final
class Unification:
    """The equations that are `waiting` are outside the pattern fragment. Forgetting one would lose nothing.

    Each has the `maybe_empty` of its bound variables.
    """

    def __init__(self, goal: Goal) -> None:
        self.goal = goal
        self.budget = goal.budget
        self.waiting: list[tuple[Term, Term, int]] = []

    def mark(self) -> Mark:
        return len(self.goal.variables), len(self.goal.solved), self.waiting

    def undo(self, mark: Mark) -> None:
        self.goal.undo(mark[0], mark[1])
        self.waiting = mark[2]

    def heads(self, variable: GoalVariable) -> list[Term]:
        """All that its value can have under its λs, less the constants whose type plainly clashes."""
        goal, budget = self.goal, self.budget
        if not goal.has(variable) or variable.hidden != FLEXIBLE or variable.definition is not None:
            raise KernelError("a split is of a variable of the goal")
        context, target = telescope(variable.classifier, budget)
        family = lf.family_of(target, budget)
        if isinstance(family, (GoalVariable, Schema)):
            raise KernelError("neither the instance of a block nor a substitution has cases")
        found: list[Term] = []
        for index, binder in enumerate(reversed(context)):
            if binder.floor != CHOPPED and lf.family_of(binder.type, budget) is family:
                found.append(Variable(0, index))
        for parameter in goal.parameters:
            if parameter.floor >= variable.floor and lf.family_of(parameter.classifier, budget) is family:
                found.append(Apply(parameter))
        constants = goal.subordination.constants(family)
        return found + [Apply(it) for it in constants if not self._plainly_clashes(it.classifier, target)]

    def _plainly_clashes(self, generic: Term, term: Term) -> bool:
        while isinstance(generic, Pi):
            generic = generic.body
        if not isinstance(generic, Apply) or generic.constant.definition is not None:
            return False
        term = atomic(term, self.budget)
        if not isinstance(term, Apply) or lf.flexible_head(term) is not None:
            return False
        self.budget.enter()
        clashes = generic.constant is not term.constant
        for position in range(len(term.spine)):
            clashes = clashes or self._plainly_clashes(generic.spine[position], term.spine[position])
        self.budget.leave()
        return clashes

    def choose(self, variable: GoalVariable, head: Term) -> None:
        """X := λΦ. h S for the most general S, and then h S has the type of X. A hidden argument is outside Φ.

        The head may come with its first arguments.
        """
        goal, budget = self.goal, self.budget
        context, target = telescope(variable.classifier, budget)
        constant: Constant | None = head.constant if isinstance(head, Apply) else None
        index = head.index if isinstance(head, Variable) else 0
        type = context[-1 - index].type if constant is None else constant.classifier
        type = substitute(type, weakening(0, index + 1), budget)
        binders, conclusion = telescope(type, budget)
        sigma: Substitution | None = None
        spine = list(head.spine) if isinstance(head, Apply) else []
        for position, binder in enumerate(binders):
            is_hidden = constant is not None and position < lf.hidden(constant)
            visible = [] if is_hidden else lf.chopped(context, binder.floor)
            floor = binder.floor if is_hidden else max(binder.floor, variable.floor)
            if position == len(spine):
                spine.append(goal.general(binder.name, visible, substitute(binder.type, sigma, budget), floor))
            sigma = merge_entry(sigma, spine[position], binder)
        body = Variable(0, index, (), tuple(spine)) if constant is None else Apply(constant, tuple(spine))
        goal.solve(variable, abstracted(len(context), body))
        self.equate([(substitute(conclusion, sigma, budget), target)], context)

    def equate(self, equations: list[tuple[Term, Term]], context: list[Declaration]) -> None:
        """The sides of each have one simple type. Those that wait are tried again while anything is solved."""
        goal, solved, maybe_empty = self.goal, -1, 0
        for binder in context:
            maybe_empty = maybe_empty << 1 | int(lf.schema_of(binder.type) is not None)
        self.waiting = [(left, right, maybe_empty) for left, right in equations] + self.waiting
        while len(self.waiting) > 0 and solved < len(goal.solved) and not goal.has_clash:
            waiting, self.waiting, solved = self.waiting, [], len(goal.solved)
            for left, right, maybe_empty in waiting:
                self._unify(left, right, maybe_empty, False)

    def _unify(self, left: Term, right: Term, maybe_empty: int, binds_context: bool) -> None:
        """Only a λ that is the argument of a bound variable can be for a context variable."""
        goal, budget = self.goal, self.budget
        if left is right or goal.has_clash:
            return
        left, right, goal.maybe_empty = atomic(left, budget), atomic(right, budget), maybe_empty
        one, other = lf.flexible_head(left), lf.flexible_head(right)
        budget.enter()
        if isinstance(left, Lambda) or isinstance(right, Lambda):
            maybe_empty = maybe_empty << 1 | int(binds_context)
            self._unify(lf.body_of(left, budget), lf.body_of(right, budget), maybe_empty, binds_context)
        elif one is not None or other is not None:
            is_first = one is not None and (other is None or self._rank(one) >= self._rank(other))
            self._flexible(left if is_first else right, right if is_first else left, maybe_empty)
        elif isinstance(left, Apply) and isinstance(right, Apply) and left.constant is right.constant:
            for position in range(len(left.spine)):
                self._unify(left.spine[position], right.spine[position], maybe_empty, False)
        elif isinstance(left, Variable) and isinstance(right, Variable) and left.index == right.index:
            for position in range(len(left.spine)):
                self._unify(left.spine[position], right.spine[position], maybe_empty, bool(goal.subordination.schemas))
        else:
            goal.has_clash = not (goal.may_vanish(left, 0) and goal.may_vanish(right, 0))
        budget.leave()

    def _rank(self, variable: GoalVariable) -> int:
        """The higher is solved: the newer, unless that is a parameter."""
        return variable.number - (len(self.goal.variables) if variable in self.goal.fields else 0)

    def _flexible(self, left: Term, right: Term, maybe_empty: int) -> None:
        """A parameter is no constant, and no bound variable that it lacks. Its own arguments are rigid."""
        goal, budget = self.goal, self.budget
        own, others = lf.own_arguments(left, goal.fields, budget), lf.own_arguments(right, goal.fields, budget)
        if own is not None and lf.flexible_head(right) is None:
            index = right.index if isinstance(right, Variable) and not goal.may_vanish(right, 0) else -1
            images = [-1 if it == index else it for it in range(left.reach)]
            goal.has_clash = others is None or (index >= 0 and goal.rename(left, images, 0, None, False) is not None)
        if own and others and lf.have_one_shape(self._own_type(left), self._own_type(right), False, budget):
            for position in range(len(own)):
                self._unify(own[position], others[position], maybe_empty, True)
            left, right = self._with_new(len(own), left), self._with_new(len(own), right)
            goal.maybe_empty = maybe_empty = (maybe_empty + 1 << len(own)) - 1
        if not goal.has_clash and not self._solve(left, right) and not self._solve(right, left):
            self.waiting.append((left, right, maybe_empty))

    def _own_type(self, term: Term) -> Term:
        """A parameter's, after its context. Two of different shapes may be one, as a context variable may be empty."""
        if not isinstance(term, Apply):
            return TYPE
        binders, target = telescope(term.constant.classifier, self.budget)
        return lf.quantified(binders[self.goal.fields[term.constant][0] :], target)

    def _with_new(self, count: int, term: Term) -> Term:
        """With new variables for its last arguments."""
        term = substitute(term, weakening(0, count), self.budget)
        assert isinstance(term, Apply)
        return Apply(term.constant, term.spine[:-count] + tuple([Renaming(0, it) for it in range(count)][::-1]))

    def _solve(self, occurrence: Term, term: Term) -> bool:
        """X y… = M for distinct variables gives X := λy…. M. If M is X z…, then X has only those that agree."""
        goal, variable = self.goal, lf.flexible_head(occurrence)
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
