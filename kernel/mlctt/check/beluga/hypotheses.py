"""The recursive calls that Beluga allows. It compares no sizes: it marks variables, and each gives a hypothesis.

The argument that the order names is marked. A `case` on what is marked marks the meta-variables of its patterns, and
any `case` marks the binders under a constructor. A mark follows a refinement to another variable. So an argument that
is passed on as it is may count as smaller, and an index that shrinks with the scrutinee does not.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.inversion import keeps_size
from mlctt.programs.terms import BOX, PARAMETER, Entries, MetaVariable
from mlctt.programs.tree import (
    Annotated,
    Boxed,
    Branch,
    Case,
    Elimination,
    Expression,
    Fun,
    Instance,
    LocalVariable,
    Observe,
    Tuple,
    Use,
)
from mlctt.raised.reduction import as_variable
from mlctt.raised.terms import HAS_META, Term
from mlctt.raised.traversal import Walk, root_under


@final
class Hypotheses:
    """`allowed` has the calls whose argument at one of the callee's `positions` is marked.

    It `has_split` if some `case` takes apart a meta-variable that is marked.
    """

    def __init__(
        self, function: ProgramEntry, body: Expression, positions: dict[ProgramEntry, list[int]], budget: Budget
    ) -> None:
        self.positions = positions
        self.own = positions[function]
        self.budget = budget
        self.allowed: set[Use] = set()
        self.has_split = False
        self._named: set[LocalVariable] = set()
        self._binders: set[LocalVariable] = set()
        self._variables: list[MetaVariable] = []
        self._walk(body, 0, False)

    def _walk(self, expression: Elimination, position: int, in_case: bool) -> None:
        """`position` is that of the function's next argument, or negative."""
        self.budget.enter()
        if isinstance(expression, Use):
            self._use(expression, in_case)
        elif isinstance(expression, Tuple):
            for item in expression.items:
                self._walk(item, -1, in_case)
        elif isinstance(expression, (Fun, Case)):
            scrutinee = expression.scrutinee if isinstance(expression, Case) else None
            if scrutinee is not None:
                self._walk(scrutinee, -1, in_case)
            is_marked = scrutinee is not None and (self._is_marked(scrutinee) or _head(scrutinee) in self._named)
            self.has_split = self.has_split or (is_marked and isinstance(scrutinee, Boxed))
            for branch in expression.branches:
                self._branch(branch, scrutinee is not None, is_marked, position, in_case)
        self.budget.leave()

    def _branch(self, branch: Branch, is_case: bool, is_marked: bool, position: int, in_case: bool) -> None:
        count = len(self._variables)
        for variable, solution in branch.equations:
            variable.solution = solution
        for pattern in branch.patterns:
            is_named = not is_case and position in self.own
            if isinstance(pattern, LocalVariable) and is_named:
                self._named.add(pattern)
            elif not isinstance(pattern, LocalVariable):
                is_smaller = not isinstance(pattern, Boxed) or self._variable(pattern.term) is None
                self._mark(pattern, is_named or (is_marked and is_smaller))
            position += int(not is_case and position >= 0)
        self._walk(branch.body, position, in_case or is_case)
        del self._variables[count:]
        for variable, _ in branch.equations:
            variable.solution = None

    def _mark(self, pattern: Elimination, marks_variables: bool) -> None:
        waiting, terms = [pattern], list[Term]()
        while len(waiting) > 0:
            item = waiting.pop()
            if isinstance(item, LocalVariable):
                self._binders.add(item)
            elif isinstance(item, (Use, Tuple)):
                waiting.extend(item.spine if isinstance(item, Use) else item.items)
            elif isinstance(item, (Boxed, Instance)) and marks_variables:
                terms.append(item.term)
        heads = [term.head for term in Walk(terms, self.budget, HAS_META).roots()]
        self._variables.extend([head for head in heads if isinstance(head, MetaVariable)])

    def _use(self, use: Use, in_case: bool) -> None:
        head = use.head
        if isinstance(head, Annotated):
            self._walk(head.expression, -1, in_case)
        elif isinstance(head, ProgramEntry) and in_case:
            named = [use.spine[position] for position in self.positions.get(head, []) if position < len(use.spine)]
            if any(self._is_marked(item) for item in named):
                self.allowed.add(use)
        for item in use.spine:
            if not isinstance(item, Observe):
                self._walk(item, -1, in_case)

    def _is_marked(self, item: Elimination) -> bool:
        """A meta-variable may have a substitution of variables, and a context variable more entries."""
        if not isinstance(item, (Boxed, Instance)):
            return _head(item) in self._binders
        term = Entries(item.term, self.budget).base
        variable, found = self._variable(term), root_under(term, self.budget)
        if variable is None or found is None:
            return False
        is_term = variable.sort is BOX or variable.sort is PARAMETER
        are_variables = all(as_variable(it, self.budget) is not None for it in found.args[1:])
        if is_term and not (are_variables and keeps_size(found.args[0], self.budget)):
            return False
        return any(self._variable(each.occurrence()) is variable for each in self._variables)

    def _variable(self, term: Term) -> MetaVariable | None:
        """The one at the head of a meta-object. A field of a parameter is not that parameter."""
        found = root_under(term, self.budget)
        head = None if found is None else found.head
        return head if isinstance(head, MetaVariable) else None


def _head(item: Elimination) -> LocalVariable | ProgramEntry | None:
    head = item.head if isinstance(item, Use) else None
    return _head(head.expression) if isinstance(head, Annotated) else head
