"""Finds the variables that reconstruction left, puts them in an order of dependency, and gives each its least level."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.reduction import force, unfold
from mlctt.raised.terms import (
    EMPTY,
    FLOATING,
    UNKNOWN,
    Context,
    Entry,
    Floating,
    Free,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    Var,
    raised_type,
)
from mlctt.syntax.tree import Node


class Refusal(Exception):
    """What ends generalisation or the translation for the kernel."""

    def __init__(self, where: Node, code: str, message: str) -> None:
        super().__init__(message)
        self.where = where
        self.code = code
        self.message = message


def view(term: Term, expand: bool, budget: Budget) -> Term:
    """`force`. With `expand`, as in Twelf, a variable that a non-strict definition drops is not there at all."""
    while True:
        term = force(term, budget)
        if not expand or not isinstance(term, Root) or term.mask & FLOATING == 0:
            return term
        head = term.head
        if not isinstance(head, Entry) or head.strict:
            return term
        term = unfold(term, budget)


@final
class Collector:
    """`found` lists each variable after all that its type mentions. `cycle` is one whose type mentions itself."""

    def __init__(self, expand: bool, budget: Budget) -> None:
        self.expand = expand
        self.budget = budget
        self.found: list[Floating] = []
        self.cycle: Floating | None = None
        self._done = object()
        self._busy = object()

    def visit(self, term: Term) -> None:
        if term.mask & FLOATING == 0:
            return
        self.budget.enter()
        if isinstance(term, Root):
            self._visit_root(term)
        elif isinstance(term, Lam):
            self.visit(term.body)
        elif isinstance(term, Pi):
            self.visit(term.domain)
            self.visit(term.body)
        self.budget.leave()

    def add(self, head: Floating) -> None:
        if head.visitor is self._busy:
            self.cycle = head
        elif head.visitor is not self._done:
            head.visitor = self._busy
            self.visit(raised_type(head))
            head.visitor = self._done
            self.found.append(head)

    def refuse_cycle(self) -> None:
        head = self.cycle
        if head is not None:
            subject = f"`{head.name}`" if isinstance(head, Free) else "an omitted term"
            raise Refusal(head.origin, "type-mismatch", f"The type of {subject} would have to mention itself")

    def _visit_root(self, term: Root) -> None:
        head = term.head
        if isinstance(head, Meta):
            solution = head.solution
            if solution is not None:
                if term.args is not head.identity:
                    self.visit(force(term, self.budget))
                elif head.visitor is not self._done:
                    self.visit(solution)
                    head.visitor = self._done
                return
        if isinstance(head, Floating):
            self.add(head)
        elif self.expand and isinstance(head, Entry) and not head.strict:
            self.visit(unfold(term, self.budget))
            return
        for arg in term.args:
            self.visit(arg)


@final
class Levels:
    """Raises each variable to the highest chop that it stands under, those in the types of other variables included."""

    def __init__(self, expand: bool, budget: Budget) -> None:
        self.expand = expand
        self.budget = budget

    def assign(self, variables: list[Floating]) -> None:
        """Call it after `term` has seen every occurrence outside the variables' own types."""
        for variable in reversed(variables):
            if isinstance(variable, Free):
                variable.level = max(variable.level, variable.least_level, _above_context(variable))
            self.term(raised_type(variable), UNKNOWN, EMPTY, variable.level)

    def term(self, term: Term, type: Term, context: Context, chop: int) -> None:
        """`type` and `context` give shapes only."""
        if term.mask & FLOATING == 0:
            return
        self.budget.enter()
        term = view(term, self.expand, self.budget)
        if isinstance(term, Pi):
            self.term(term.domain, UNKNOWN, context, max(chop, term.var.level))
            self.term(term.body, UNKNOWN, Context(term.var, term.domain, context), chop)
        elif isinstance(term, Lam):
            arrow = shape_of(type)
            if isinstance(arrow, Pi):
                self.term(term.body, arrow.body, Context(term.var, arrow.domain, context), chop)
        elif isinstance(term, Root):
            self._root(term, context, chop)
        self.budget.leave()

    def _root(self, term: Root, context: Context, chop: int) -> None:
        head = term.head
        type: Term = UNKNOWN
        if isinstance(head, Floating):
            head.level = max(head.level, chop)
            type = raised_type(head)
        elif isinstance(head, Entry):
            type = type_of(head)
        elif isinstance(head, Var):
            type = context.find(head).type
        for arg in term.args:
            arrow = shape_of(type)
            if not isinstance(arrow, Pi):
                break
            self.term(arg, arrow.domain, context, max(chop, arrow.var.level))
            type = arrow.body


def _above_context(free: Free) -> int:
    level = 0
    type = free.type
    previous = -1
    for _ in range(free.arity):
        if isinstance(type, Pi):
            if 0 <= previous < type.var.level:
                message = f"The context of `{free.name}` must list its variables of higher levels first"
                raise Refusal(free.origin, "context-order", message)
            previous = type.var.level
            level = max(level, previous + 1)
            type = type.body
    return level
