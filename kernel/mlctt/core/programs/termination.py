"""The calls within a group of functions, and whether each is smaller in a lexicographic measure."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.goals.terms import Fields
from mlctt.core.programs import terms as p
from mlctt.core.programs.evidence import fields_in
from mlctt.core.programs.sizes import AT_MOST, LESS, UNRELATED, Size, size_of
from mlctt.core.programs.terms import Branch, Fun, Global
from mlctt.core.terms import Constant, Term

# The kinds of component that a measure has, each with a number.
ARGUMENT: Final = "argument"
"""The size of the counted argument at that position."""
CONSTANT: Final = "constant"
"""The number itself, which orders the functions of a group."""
DEPTH: Final = "depth"
"""How many observations are yet to be made of the result."""

Measures = dict[Global, list[tuple[str, int]]]
Bounded = tuple[Size, dict[int, int]]
"""With how it relates to the function's argument at each position."""

_NOWHERE: Final = -1


@final
class RecursiveCall:
    """`bounds[j][i]` relates the callee's argument j to the caller's argument i, and `depth` their observations."""

    def __init__(self, caller: Global, callee: Global, use: Term, bounds: list[dict[int, int]], depth: int) -> None:
        self.caller, self.callee, self.use, self.bounds, self.depth = caller, callee, use, bounds, depth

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

    def is_smaller(self, measures: Measures) -> bool:
        for mine, theirs in zip(measures[self.caller], measures[self.callee], strict=False):
            relation = self.compare(mine, theirs)
            if relation != AT_MOST:
                return relation == LESS
        return False


@final
class Calls:
    """Walks a well-typed body. It keeps the bounds of the variables in scope, and of the other patterns."""

    def __init__(self, function: Global, body: Term, group: list[Global], budget: Budget) -> None:
        self.function, self.group, self.budget = function, group, budget
        self.found: list[RecursiveCall] = []
        self._patterns: list[Bounded] = []
        self._variables: dict[Constant, dict[int, int]] = {}
        self._fields: Fields = {}
        self._walk(body, [], 0, AT_MOST)

    def _walk(self, term: Term, given: list[Bounded], position: int, depth: int) -> None:
        """The term is applied to what is `given`, and then to the function's arguments from that `position`.

        `depth` relates what will be observed of it to what is observed of the function. It is `UNRELATED` where other
        code may take the value apart: everywhere but under constructors, `pack` and `fun` in the result.
        """
        head, spine = p.head_of(term), p.spine_of(term)
        if p.is_object(term) or head is p.SNOC:
            return
        self.budget.enter()
        observed = [at for at, it in enumerate(spine) if p.has_role(it, p.OBSERVATION)]
        if len(observed) > 0:
            given, position, depth = [], _NOWHERE, UNRELATED
        if isinstance(head, Fun) or head in self.group:
            arguments = [self._bounded(it) for it in spine[: min([len(spine), *observed])] if p.is_counted(it)]
            for branch in head.branches if isinstance(head, Fun) else []:
                self._branch(branch, arguments + given, position, depth)
            if isinstance(head, Global):
                self.found.append(RecursiveCall(self.function, head, term, [it[1] for it in arguments], depth))
        for item in spine:
            self._walk(item, [], _NOWHERE, depth if head is p.PACK or p.has_role(term, p.CONSTRUCTOR) else UNRELATED)
        self.budget.leave()

    def _branch(self, branch: Branch, given: list[Bounded], position: int, depth: int) -> None:
        before, self._variables = (self._patterns, self._variables, self._fields), dict(self._variables)
        for variable, binder in zip(branch.variables, branch.binders, strict=True):
            variable.classifier = binder.type
        self._fields = self._fields | fields_in([it.type for it in branch.binders], self.budget)
        for pattern in [it for it in branch.patterns if p.is_counted(it)]:
            if p.has_role(pattern, p.OBSERVATION):
                given, position, depth = [], _NOWHERE, UNRELATED if depth == UNRELATED else LESS
            elif len(given) > 0:
                self._match(pattern, given[0])
                given = given[1:]
            elif position != _NOWHERE:
                self._match(pattern, (Size(0, {}, False), {position: AT_MOST}))
                position += 1
        self._walk(branch.body, given, position, depth)
        self._patterns, self._variables, self._fields = before

    def _match(self, pattern: Term, argument: Bounded) -> None:
        """Where the argument is at most a variable, the pattern is a lower bound for that in the other patterns."""
        (old, bounds), new = argument, size_of(pattern, self._fields, self.budget)
        for unknown in new.unknowns:
            known, own = self._variables.get(unknown, {}), LESS if new.count > 0 else AT_MOST
            self._variables[unknown] = known | {at: max(it, own, known.get(at, it)) for at, it in bounds.items()}
        if len(bounds) > 0 and old.is_variable():
            self.budget.spend(len(self._patterns) * (1 + len(new.unknowns)))
            self._patterns = [(_replaced(it, next(iter(old.unknowns)), new), known) for it, known in self._patterns]
        self._patterns = [*self._patterns, (new, bounds)] if bounds and not new.is_variable() else self._patterns

    def _bounded(self, argument: Term) -> Bounded:
        size, found = size_of(argument, self._fields, self.budget), dict[int, int]()
        if size.is_variable():
            return size, self._variables.get(next(iter(size.unknowns)), found)
        self.budget.spend(len(self._patterns))
        for pattern, bounds in self._patterns:
            relation = size.compared_to(pattern)
            for position in bounds if relation != UNRELATED else []:
                found[position] = max(found.get(position, UNRELATED), relation, bounds[position])
        return size, found


def _replaced(size: Size, variable: Constant, new: Size) -> Size:
    if variable not in size.unknowns:
        return size
    times, kept = size.unknowns[variable], {it: own for it, own in size.unknowns.items() if it is not variable}
    added = {it: kept.get(it, 0) + times * own for it, own in new.unknowns.items()}
    return Size(size.count + times * new.count, kept | added, False)
