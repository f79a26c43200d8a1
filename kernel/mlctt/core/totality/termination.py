"""The calls within a group of functions, and whether each is smaller in a lexicographic measure.

A value has a rank: a box its size, a tuple or a function the highest of its parts or results, and a constructor one
more than that. Codata has the rank 0. Positivity or stratification makes this an ordinal.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.expressions import (
    Annotated,
    Binder,
    Boxed,
    Branch,
    Case,
    Elimination,
    Expression,
    Fun,
    Instance,
    Observe,
    Tuple,
    Use,
)
from mlctt.core.programs.terms import CONSTRUCTOR, Global, subterms
from mlctt.core.terms import Term
from mlctt.core.totality.sizes import AT_MOST, LESS, UNRELATED, Size, is_short

# The kinds of component that a measure has, each with a number.
ARGUMENT: Final = "argument"
"""The rank of the argument at that position."""
CONSTANT: Final = "constant"
"""The number itself, which orders the functions of a group."""
DEPTH: Final = "depth"
"""How many observations are yet to be made of the result."""

_NOWHERE: Final = -1
_NO_BOUNDS: Final[dict[int, int]] = {}


@final
class RecursiveCall:
    """`bounds[j][i]` relates the callee's argument j to the caller's argument i, and `depth` their observations."""

    def __init__(self, caller: Global, callee: Global, use: Use, bounds: list[dict[int, int]], depth: int) -> None:
        self.caller = caller
        self.callee = callee
        self.use = use
        self.bounds = bounds
        self.depth = depth

    def compare(self, mine: tuple[str, int], theirs: tuple[str, int]) -> int:
        """One component of the callee's measure against the caller's."""
        kind, number, other = mine[0], mine[1], theirs[1]
        if kind != theirs[0] or number < 0 or other < 0:
            return UNRELATED
        if kind == CONSTANT:
            return LESS if other < number else AT_MOST if other == number else UNRELATED
        if kind == ARGUMENT:
            return self.bounds[other].get(number, UNRELATED) if other < len(self.bounds) else UNRELATED
        return self.depth

    def is_smaller(self, measures: dict[Global, list[tuple[str, int]]]) -> bool:
        for mine, theirs in zip(measures[self.caller], measures[self.callee], strict=False):
            relation = self.compare(mine, theirs)
            if relation != AT_MOST:
                return relation == LESS
        return False


@final
class Calls:
    """Walks a well-typed body. `_locals` and `_terms` have what is known to be at most, or less than, an argument."""

    def __init__(self, function: Global, body: Expression, group: list[Global], budget: Budget) -> None:
        self.function = function
        self.group = group
        self.budget = budget
        self.refinement = BranchEquations(budget)
        self.found: list[RecursiveCall] = []
        self._locals: dict[Binder, dict[int, int]] = {}
        self._terms: list[tuple[Term, dict[int, int]]] = []
        self._sizes: dict[Term, Size] = {}
        self._walk(body, 0, AT_MOST)

    def _walk(self, expression: Expression, position: int, depth: int) -> None:
        """`position` is that of the function's next argument, if this expression is what takes it.

        `depth` relates what will be observed of it to what is observed of the function. It is `UNRELATED` where other
        code may take the value apart: everywhere but under constructors, tuples and functions in the result.
        """
        self.budget.enter()
        if isinstance(expression, Use):
            self._use(expression, depth)
        elif isinstance(expression, Tuple):
            for item in expression.items:
                self._walk(item, _NOWHERE, depth)
        elif isinstance(expression, Fun):
            for branch in expression.branches:
                self._branch(branch, None, position, depth)
        elif isinstance(expression, Case):
            self._walk(expression.scrutinee, _NOWHERE, UNRELATED)
            for branch in expression.branches:
                self._branch(branch, expression, position, depth)
        self.budget.leave()

    def _branch(self, branch: Branch, case: Case | None, position: int, depth: int) -> None:
        count = len(self._terms)
        self.refinement.solutions.update(branch.equations)
        self._sizes.clear()
        if case is not None:
            self._match(branch.patterns[0], case.scrutinee, case.type)
        for pattern in branch.patterns if case is None else []:
            if isinstance(pattern, Observe):
                position, depth = _NOWHERE, UNRELATED if depth == UNRELATED else LESS
            else:
                self._bind(pattern, _NO_BOUNDS if position == _NOWHERE else {position: AT_MOST})
                position += int(position != _NOWHERE)
        self._walk(branch.body, position, depth)
        del self._terms[count:]
        for variable, _ in branch.equations:
            del self.refinement.solutions[variable]
        self._sizes.clear()

    def _match(self, pattern: Elimination, scrutinee: Expression, type: Term | None) -> None:
        if isinstance(pattern, Tuple) and isinstance(scrutinee, Tuple) and type is not None:
            for item, part, part_type in zip(pattern.items, scrutinee.items, subterms(type), strict=True):
                self._match(item, part, part_type)
        else:
            self._bind(pattern, self._bounds(scrutinee, type))

    def _bind(self, pattern: Elimination, bounds: dict[int, int]) -> None:
        self.budget.enter()
        if isinstance(pattern, Binder):
            self._locals[pattern] = bounds
        elif isinstance(pattern, (Boxed, Instance)) and len(bounds) > 0:
            self._terms.append((pattern.term, bounds))
        elif isinstance(pattern, Tuple):
            for item in pattern.items:
                self._bind(item, bounds)
        elif isinstance(pattern, Use):
            for part in pattern.spine:
                self._bind(part, dict.fromkeys(bounds, LESS))
        self.budget.leave()

    def _bounds(self, item: Elimination, type: Term | None) -> dict[int, int]:
        """Only the shape of the type matters, so it need not be instantiated. A `Use` needs none."""
        if isinstance(item, Use):
            head = item.head
            if any(isinstance(each, Observe) for each in item.spine) or isinstance(head, Global):
                return _NO_BOUNDS
            return self._bounds(head.expression, head.type) if isinstance(head, Annotated) else self._locals[head]
        if not isinstance(item, (Boxed, Instance)) or type is None or is_short(item.term, type, self.refinement):
            return _NO_BOUNDS
        size = Size(item.term, self.refinement)
        found: dict[int, int] = {}
        for term, bounds in self._terms:
            if term not in self._sizes:  # They hold while the equations stay the same.
                self._sizes[term] = Size(term, self.refinement)
            relation = size.compared_to(self._sizes[term])
            for position, known in bounds.items() if relation != UNRELATED else _NO_BOUNDS.items():
                found[position] = max(found.get(position, UNRELATED), relation, known)
        return found

    def _use(self, use: Use, depth: int) -> None:
        head = use.head
        observed = [isinstance(item, Observe) for item in use.spine]
        if isinstance(head, Annotated):
            self._walk(head.expression, _NOWHERE, depth if len(use.spine) == 0 else UNRELATED)
        elif isinstance(head, Global) and head in self.group:
            bounds, type = [], head.classifier
            for item in use.spine[: observed.index(True)] if any(observed) else use.spine:
                domain, type = subterms(type)
                bounds.append(self._bounds(item, domain))
            self.found.append(RecursiveCall(self.function, head, use, bounds, UNRELATED if any(observed) else depth))
        is_constructor = isinstance(head, Global) and head.role == CONSTRUCTOR
        for item in use.spine:
            if isinstance(item, Expression):
                self._walk(item, _NOWHERE, depth if is_constructor else UNRELATED)
