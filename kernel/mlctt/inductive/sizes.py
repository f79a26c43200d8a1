"""The subterm order, with what `%reduces` has said of the premises so far.

M ≤ N if M is a subterm of N. Below a λ of N, its variable may stand for any parameter, or for any term of a family
strictly below that of M: neither adds a constructor that counts toward the size of M. Levels play no part.

Which heads count depends on their families, so only terms of one simple type are ever equal, and a variable stands
only for what has its simple type.
"""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.core.budget import Budget
from mlctt.inductive.families import NEVER, Families
from mlctt.inductive.inspection import same_shape, type_of_head
from mlctt.raised.lifting import family_of, shape_of, type_of
from mlctt.raised.reduction import apply, as_variable, fresh, head_normal
from mlctt.raised.terms import UNKNOWN, Entry, Free, Head, Lam, Pi, Root, Term, Var, bare

LESS: Final = "<"
AT_MOST: Final = "<="
EQUAL: Final = "="

_NO: Final = 0
_WEAKLY: Final = 1
_STRICTLY: Final = 2


@final
class Sized:
    """A term with the shape of its type."""

    def __init__(self, term: Term, shape: Term) -> None:
        self.term = term
        self.shape = shape


class Inequality(NamedTuple):
    """`left relation right`, as a `%reduces` gives it. Both sides are closed over `bound` parameters."""

    left: Sized
    relation: str
    right: Sized
    bound: int


@final
class Sizes:
    """`parameters` has the types of the variables that are no unknowns, and `variables` those of the others.

    Any head but a constant or a parameter is opaque.
    """

    def __init__(self, signature: Families, budget: Budget) -> None:
        self.signature = signature
        self.budget = budget
        self.parameters: dict[Head, Term] = {}
        self.variables: dict[Head, Term] = {}
        self._takes_any: dict[Head, bool] = {}
        self._values: dict[Head, Term] = {}

    def holds(self, left: Sized, relation: str, right: Sized, facts: list[Inequality]) -> bool:
        if relation == EQUAL:
            self._values.clear()
            equations = [fact for fact in facts if fact.relation == EQUAL]
            is_comparable = same_shape(left.shape, right.shape, self.budget)
            return is_comparable and self._equal(left.term, right.term, left.shape, equations)
        return self._chain(left, right, _STRICTLY if relation == LESS else _WEAKLY, facts)

    def under_same_variables(self, left: Sized, right: Sized, count: int) -> tuple[Sized, Sized]:
        for _ in range(count):
            one, other = shape_of(left.shape), shape_of(right.shape)
            if isinstance(one, Pi) and isinstance(other, Pi) and same_shape(one.domain, other.domain, self.budget):
                var = self._parameter(one)
                left, right = self._opened(left, one, var), self._opened(right, other, var)
        return left, right

    def cases_of(self, fact: Inequality) -> list[list[Inequality]] | None:
        """What it says of the parts of its right side, if that starts with a constant: one of these cases holds."""
        left, right = head_normal(fact.left.term, self.budget), head_normal(fact.right.term, self.budget)
        if fact.bound > 0 or not isinstance(right, Root) or not isinstance(shape_of(fact.left.shape), Root):
            return None
        head = right.head
        if not isinstance(head, Entry) or not isinstance(shape_of(fact.right.shape), Root):
            return None
        parts = self._parts(right, type_of(head))
        if fact.relation == AT_MOST:
            return [[Inequality(fact.left, relation, fact.right, 0)] for relation in (LESS, EQUAL)]
        if fact.relation == LESS:
            family = family_of(fact.left.shape)
            holders = [part for part in parts if self._is_below(family, family_of(part.shape))]
            return [[Inequality(fact.left, AT_MOST, part, 0)] for part in holders]
        if not isinstance(left, Root) or not isinstance(left.head, Entry):
            return None
        if left.head is not head:
            return []
        own = self._parts(left, type_of(head))
        return [[Inequality(own[position], EQUAL, parts[position], 0) for position in range(len(parts))]]

    def _chain(self, left: Sized, right: Sized, needed: int, facts: list[Inequality]) -> bool:
        """M ≤ A and A ≤ B by a fact, and so on from B."""
        self.budget.enter()
        left = self._atomic(left)
        equations = [fact for fact in facts if fact.relation == EQUAL]
        found = self._within(left, right, equations) >= needed
        for fact in facts:
            for way in range(2 if fact.relation == EQUAL else 1):
                lower, upper = (fact.left, fact.right) if way == 0 else (fact.right, fact.left)
                reached = _NO if found else self._within(left, lower, equations)
                if reached != _NO:
                    remaining = _WEAKLY if reached == _STRICTLY or fact.relation == LESS else needed
                    found = self._chain(upper, right, remaining, [other for other in facts if other is not fact])
        self.budget.leave()
        return found

    def _atomic(self, sized: Sized) -> Sized:
        arrow = shape_of(sized.shape)
        while isinstance(arrow, Pi):
            sized = self._opened(sized, arrow, self._parameter(arrow))
            arrow = shape_of(sized.shape)
        return sized

    def _within(self, left: Sized, right: Sized, equations: list[Inequality]) -> int:
        """Whether `left`, of atomic type, is a subterm of `right`."""
        budget = self.budget
        family = family_of(left.shape)
        arrow = shape_of(right.shape)
        budget.enter()
        found = _NO
        if isinstance(arrow, Pi):
            bound = family_of(arrow.domain)
            if self._is_below(bound, family) or arrow.var.level > 0:
                var = self._parameter(arrow)
                self._takes_any[var] = not self._is_below(family, bound) and self._is_below(bound, family)
                found = self._within(left, self._opened(right, arrow, var), equations)
                del self._takes_any[var]
        else:
            term = head_normal(right.term, budget)
            if isinstance(term, Root):
                for part in reversed(self._parts(term, self._rigid_type(term.head))):
                    if self._within(left, part, equations) != _NO:
                        found = _STRICTLY
                        break
            if found == _NO and family_of(arrow) is family:
                self._values.clear()
                found = _WEAKLY if self._equal(left.term, term, arrow, equations) else _NO
        budget.leave()
        return found

    def _equal(self, left: Term, right: Term, shape: Term, equations: list[Inequality]) -> bool:
        """Both have that `shape`. The λs above `right` may give values to their variables."""
        budget = self.budget
        left, right = head_normal(left, budget), head_normal(right, budget)
        budget.enter()
        if isinstance(right, Root) and right.head in self._takes_any:
            same = self._instantiate(left, right, shape, equations)
        elif isinstance(left, Root) and isinstance(right, Root):
            same = left.head is right.head and self._equal_arguments(left, right, equations)
            same = same or (len(equations) > 0 and self._rewrite(left, right, shape, equations))
        else:
            same = self._equal_bodies(left, right, shape, equations)
        budget.leave()
        return same

    def _equal_bodies(self, left: Term, right: Term, shape: Term, equations: list[Inequality]) -> bool:
        arrow = shape_of(shape)
        if not isinstance(arrow, Pi):
            return False
        args: list[Term] = [bare(self._parameter(arrow))]
        return self._equal(apply(left, args, self.budget), apply(right, args, self.budget), arrow.body, equations)

    def _equal_arguments(self, left: Root, right: Root, equations: list[Inequality]) -> bool:
        """Their heads have one shape."""
        if len(left.args) != len(right.args):
            return False
        shape = self._type(left.head) if len(left.args) > 0 else UNKNOWN
        for position in range(len(left.args)):
            arrow = shape_of(shape)
            if not isinstance(arrow, Pi):
                return False
            if not self._equal(left.args[position], right.args[position], arrow.domain, equations):
                return False
            shape = arrow.body
        return True

    def _instantiate(self, left: Term, right: Root, shape: Term, equations: list[Inequality]) -> bool:
        var = right.head
        value = self._values.get(var)
        if value is not None:
            return self._equal(left, apply(value, right.args, self.budget), shape, equations)
        if len(right.args) == 0:
            if not self._takes_any[var] and not self._is_parameter(left):
                return False
            self._values[var] = left
            return True
        if isinstance(left, Lam):
            return self._equal_bodies(left, right, shape, equations)
        if not isinstance(left, Root) or left.head not in self.parameters or left.head in self._takes_any:
            return False
        if not same_shape(self._type(left.head), self._type(var), self.budget):
            return False
        self._values[var] = bare(left.head)
        return self._equal_arguments(left, right, equations)

    def _rewrite(self, left: Term, right: Term, shape: Term, equations: list[Inequality]) -> bool:
        """An equation that was given under binders holds for all parameters."""
        for fact in equations:
            if family_of(fact.left.shape) is not family_of(shape):
                continue
            others = [other for other in equations if other is not fact]
            for way in range(2):
                one, other = (fact.left, fact.right) if way == 0 else (fact.right, fact.left)
                values = self._values.copy()
                opened: list[Var] = []
                arrow = shape_of(one.shape)
                while isinstance(arrow, Pi) and isinstance(shape_of(other.shape), Pi):
                    opened.append(fresh(arrow.var, self.budget))
                    self._takes_any[opened[-1]] = False
                    self.variables[opened[-1]] = arrow.domain
                    one = self._opened(one, arrow, opened[-1])
                    other = Sized(apply(other.term, [bare(opened[-1])], self.budget), arrow.body)
                    arrow = shape_of(one.shape)
                same = same_shape(arrow, shape, self.budget) and self._equal(left, one.term, shape, [])
                same = same and self._equal(self._valued(other.term, opened), right, shape, others)
                for var in opened:
                    del self._takes_any[var]
                    del self.variables[var]
                if same:
                    return True
                self._values = values
        return False

    def _valued(self, term: Term, variables: list[Var]) -> Term:
        for var in variables:
            if var in self._values:
                term = apply(Lam(var, term), [self._values[var]], self.budget)
        return term

    def _is_parameter(self, term: Term) -> bool:
        var = as_variable(term, self.budget)
        if var is not None:
            return var in self.parameters
        head = term.head if isinstance(term, Root) else None
        return isinstance(term, Root) and isinstance(head, Free) and head.fixed and len(term.args) == head.hidden

    def _type(self, head: Head) -> Term:
        return type_of_head(head, self.parameters if head in self.parameters else self.variables)

    def _rigid_type(self, head: Head) -> Term:
        """The arguments of an unknown are no subterms, since it may drop them."""
        if isinstance(head, Entry):
            return type_of(head)
        if isinstance(head, Free) and head.hidden > 0:
            return head.type
        return self.parameters.get(head, UNKNOWN)

    def _parts(self, term: Root, shape: Term) -> list[Sized]:
        head = term.head
        hidden = head.hidden if isinstance(head, Free) else 0
        parts: list[Sized] = []
        for position in range(len(term.args)):
            arrow = shape_of(shape)
            if not isinstance(arrow, Pi):
                break
            if position >= hidden:
                parts.append(Sized(term.args[position], arrow.domain))
            shape = arrow.body
        return parts

    def _parameter(self, arrow: Pi) -> Var:
        var = fresh(arrow.var, self.budget)
        self.parameters[var] = arrow.domain
        return var

    def _opened(self, function: Sized, arrow: Pi, var: Var) -> Sized:
        return Sized(apply(function.term, [bare(var)], self.budget), arrow.body)

    def _is_below(self, lower: Entry | None, upper: Entry | None) -> bool:
        return (
            lower is not None and upper is not None and (lower is upper or self.signature.label(lower, upper) != NEVER)
        )
