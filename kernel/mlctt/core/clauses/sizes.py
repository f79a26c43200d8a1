"""The subterm order. It is on skeletons: terms without their λs, in which a variable shows only its family.

A recursive call on a term of the family a descends in (the rank of a, the count of heads in which a can occur).
So there, what stands where a cannot occur does not matter, and may be put for a bound variable.
"""

from typing import final

from mlctt.core.equality import equal
from mlctt.core.errors import KernelError
from mlctt.core.goals.subordination import ANY_LEVEL
from mlctt.core.goals.terms import GoalVariable, applied, atomic, body_of, family_of, flexible_head, hidden, telescope
from mlctt.core.goals.variables import Goal
from mlctt.core.substitution import single, substitute
from mlctt.core.terms import Apply, Lambda, Term


@final
class Fact:
    """The skeleton of `lower` is a subtree of that of `upper`. Both are `opened`."""

    def __init__(self, lower: Term, is_strict: bool, upper: Term) -> None:
        self.lower = lower
        self.is_strict = is_strict
        self.upper = upper


@final
class Sizes:
    """Every head of the terms that it compares is reached from `types`, which only ever grows."""

    def __init__(self, goal: Goal, types: list[Term]) -> None:
        self.subordination = goal.subordination
        self.budget = goal.budget
        self.types = types
        self.facts: list[Fact] = []
        self._functions: tuple[int, list[Term]] = (0, [])

    def opened(self, term: Term, type: Term) -> Term:
        """With a new parameter for each λ."""
        for binder in telescope(type, self.budget)[0]:
            parameter = GoalVariable()
            parameter.classifier, parameter.hidden = binder.type, 0
            value = applied(parameter, (), len(telescope(binder.type, self.budget)[0]))
            term = substitute(body_of(term, self.budget), single(value, binder), self.budget)
        return term

    def atom(self, term: Term) -> Apply:
        term = atomic(term, self.budget)
        assert isinstance(term, Apply)
        return term

    def parts(self, term: Term) -> list[Term]:
        """A variable of the goal has none, since it may drop its arguments."""
        atom = self.atom(term)
        binders = [] if flexible_head(atom) is not None else telescope(atom.constant.classifier, self.budget)[0]
        return [self.opened(atom.spine[i], binders[i].type) for i in range(hidden(atom.constant), len(binders))]

    def can_hold(self, upper: Term, lower: Term) -> bool:
        """Of two types."""
        if family_of(upper, self.budget) is family_of(lower, self.budget):
            return True
        if self._functions[0] < len(self.types):
            families = [family_of(type, self.budget) for type in self.types]
            bound = [binder.type for type in self.types for binder in telescope(type, self.budget)[0]]
            reach = self.subordination.reach(families, ANY_LEVEL, self.types + bound)
            self._functions = (len(self.types), reach.functions)
        return self.subordination.can_occur(lower, ANY_LEVEL, upper, self._functions[1])

    def is_smaller(self, lower: Term, upper: Term, path: list[int], is_call: bool) -> bool:
        """`lower` is at most `upper`, or else it raises. The `path` goes into part i, or by the fact -1 - i."""
        is_strict = False
        for step in path:
            if step >= 0 and step < len(parts := self.parts(upper)):
                upper, is_strict = parts[step], True
            elif -len(self.facts) <= step < 0 and self.is_alike((fact := self.facts[-1 - step]).upper, upper, None):
                upper, is_strict = fact.lower, is_strict or fact.is_strict
            else:
                raise KernelError("a path goes into a part, or by a fact about it")
        if not self.is_alike(lower, upper, self.atom(lower).constant.classifier if is_call else None):
            raise KernelError("a path ends at the smaller term")
        return is_strict

    def is_alike(self, one: Term, other: Term, counted: Term | None) -> bool:
        """They have one skeleton; or, with a type that is `counted`, one wherever that can occur."""
        budget, left, right = self.budget, self.atom(one), self.atom(other)
        head, type = left.constant, left.constant.classifier
        if left is right or family_of(type, budget) is not family_of(right.constant.classifier, budget):
            return left is right
        budget.enter()
        if head is right.constant and flexible_head(left) is not None:
            binders = telescope(type, budget)[0]
            holds = all(
                self._fits(left.spine[i], right.spine[i], binders[i].type, counted) for i in range(len(binders))
            )
        elif head is right.constant or (_is_parameter(left) and _is_parameter(right)):
            own, others = self.parts(left), self.parts(right)
            holds = len(own) == len(others) and all(self.is_alike(own[i], others[i], counted) for i in range(len(own)))
        else:
            holds = False
        budget.leave()
        return holds or (counted is not None and not self.can_hold(type, counted))

    def _fits(self, left: Term, right: Term, type: Term, counted: Term | None) -> bool:
        """As arguments of one variable of the goal. Two functions with one skeleton may give different ones."""
        if not isinstance(left, Lambda):
            return self.is_alike(left, right, counted)
        if (self._is_variable(left) and self._is_variable(right)) or equal(left, right, self.budget):
            return True
        return counted is not None and not self.can_hold(type, counted)

    def _is_variable(self, function: Term) -> bool:
        count, body = 0, function
        while isinstance(body, Lambda):
            count, body = count + 1, atomic(body.body, self.budget)
        if not isinstance(body, Apply) or not _is_parameter(body):
            return False
        return equal(function, applied(body.constant, body.spine[: hidden(body.constant)], count), self.budget)


def _is_parameter(term: Apply) -> bool:
    return isinstance(term.constant, GoalVariable) and flexible_head(term) is None
