"""The recursive calls that Beluga allows. It compares no sizes: it marks variables, and each gives a hypothesis.

The argument that the order names is marked. A `case` on what is marked marks the meta-variables of its patterns, and
any `case` marks the binders under a constructor. A mark follows a refinement to another variable. So an argument that
is passed on as it is may count as smaller, and an index that shrinks with the scrutinee does not.
"""

from __future__ import annotations

from typing import final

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
from mlctt.core.programs.objects import occurrence
from mlctt.core.programs.terms import SNOC, Global, MetaVariable, is_form, subterms
from mlctt.core.terms import Apply, Lambda, Term
from mlctt.core.totality.sizes import AT_MOST, Size


@final
class Hypotheses:
    """`allowed` has the calls whose argument at one of the callee's `positions` is marked.

    It `has_split` if some `case` takes apart a meta-variable that is marked.
    """

    def __init__(self, function: Global, body: Expression, positions: dict[Global, list[int]], budget: Budget) -> None:
        self.positions = positions
        self.own = positions[function]
        self.budget = budget
        self.refinement = BranchEquations(budget)
        self.allowed: set[Use] = set()
        self.has_split = False
        self._named: set[Binder] = set()
        self._binders: set[Binder] = set()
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
        self.refinement.solutions.update(branch.equations)
        for pattern in branch.patterns:
            is_named = not is_case and position in self.own
            if isinstance(pattern, Binder) and is_named:
                self._named.add(pattern)
            elif not isinstance(pattern, Binder):
                is_smaller = not isinstance(pattern, Boxed) or self._variable(pattern.term) is None
                self._mark(pattern, is_named or (is_marked and is_smaller))
            position += int(not is_case and position >= 0)
        self._walk(branch.body, position, in_case or is_case)
        del self._variables[count:]
        for variable, _ in branch.equations:
            del self.refinement.solutions[variable]

    def _mark(self, pattern: Elimination, marks_variables: bool) -> None:
        waiting, terms = [pattern], []
        while len(waiting) > 0:
            item = waiting.pop()
            if isinstance(item, Binder):
                self._binders.add(item)
            elif isinstance(item, (Use, Tuple)):
                waiting.extend(item.spine if isinstance(item, Use) else item.items)
            elif isinstance(item, (Boxed, Instance)) and marks_variables:
                terms.append(item.term)
        seen: set[Term] = set()
        while len(terms) > 0:
            self.budget.spend(1)
            term = self.refinement.head_normal(terms.pop())
            if isinstance(term, Apply) and isinstance(term.constant, MetaVariable):
                self._variables.append(term.constant)
            terms.extend([part for part in subterms(term) if part not in seen])
            seen.update(subterms(term))

    def _use(self, use: Use, in_case: bool) -> None:
        head = use.head
        if isinstance(head, Annotated):
            self._walk(head.expression, -1, in_case)
        elif isinstance(head, Global) and in_case:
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
        term = item.term
        while is_form(term, SNOC):
            term = subterms(term)[0]
        variable, size = self._variable(term), Size(term, self.refinement)
        return variable is not None and any(
            self._variable(occurrence(each)) is variable
            and size.compared_to(Size(occurrence(each), self.refinement)) == AT_MOST
            for each in self._variables
        )

    def _variable(self, term: Term) -> MetaVariable | None:
        """The one at the head of a meta-object. A field of a parameter is not that parameter."""
        term = self.refinement.head_normal(term)
        while isinstance(term, Lambda):
            term = self.refinement.head_normal(term.body)
        head = term.constant if isinstance(term, Apply) else None
        return head if isinstance(head, MetaVariable) else None


def _head(item: Elimination) -> Binder | Global | None:
    head = item.head if isinstance(item, Use) else None
    return _head(head.expression) if isinstance(head, Annotated) else head
