"""Whether a weaker reconstruction than ours, such as Twelf's, is also left with no equation for a clause.

Outside the pattern fragment, the order of the work decides what is solved. So this pass takes the least helpful one:
a term's type is found before it is compared with the one expected, and an equation that waits is seldom tried again.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import Annotated, Application, Blank, Expr, Function, Implicit, Local, Product
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import apply, expose, goal_in, instantiate
from mlctt.raised.terms import ANONYMOUS, IN_TYPE, TYPE, UNKNOWN, Lam, Meta, Pi, Term, bare
from mlctt.raised.unify import Equation
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax import tree
from mlctt.syntax.notations import TWELF


def is_plain_to_twelf(clause: tree.Term, scope: Scope, budget: Budget) -> bool:
    """The clause is in Twelf's notation, and known to be well typed. One with levels is not for Twelf, and passes."""
    work = Reconstruction(scope, TWELF, Options(), budget)
    expr = work.resolver.classifier(clause)
    if work.resolver.leveled:
        return True
    elaborator = _WeakElaborator(work)
    elaborator.check(expr, TYPE)
    return elaborator.is_solved()


@final
class _Waiting:
    """An equation that is tried again once all the `awaited` unknowns are solved."""

    def __init__(self, equation: Equation, awaited: list[Meta]) -> None:
        self.left = equation.left
        self.right = equation.right
        self.awaited = awaited

    def is_due(self) -> bool:
        return len(self.awaited) > 0 and all(meta.solution is not None for meta in self.awaited)


@final
class _WeakElaborator:
    def __init__(self, work: Reconstruction) -> None:
        self.state = work.state
        self.unknowns = work.unknowns
        self.budget = work.budget
        self.unifier = work.state.unifier
        self.unifier.prunes_itself = False
        self._waiting: list[_Waiting] = []
        self._has_failed = False

    def is_solved(self) -> bool:
        """What still waits must hold as it stands."""
        unifier = self.unifier
        mark = len(unifier.trail)
        holds = all(unifier.unify(waiting.left, waiting.right) for waiting in self._waiting)
        return holds and not self._has_failed and len(unifier.trail) == mark and unifier.pending is None

    def check(self, expr: Expr, expected: Term) -> Term:
        if isinstance(expr, Blank):
            return self.unknowns.blank(expr, expected, 0)[0]
        term, type = self._infer(expr)
        self._equate(type, expected)
        return term

    def _infer(self, expr: Expr) -> tuple[Term, Term]:
        state = self.state
        outer = state.context
        term: Term = UNKNOWN
        type: Term = UNKNOWN
        self.budget.enter()
        if isinstance(expr, Application):
            term, type = self._application(expr)
        elif isinstance(expr, Annotated):
            type = self.check(expr.type, TYPE)
            term = self.check(expr.term, type)
        elif isinstance(expr, Function):
            domain = self._domain(expr.local)
            var = state.bind(expr.local, 0, 0, domain)
            term, type = self._infer(expr.body)
            term, type = Lam(var, term), Pi(var, domain, type)
        elif isinstance(expr, Product):
            domain = self._domain(expr.local)
            var = ANONYMOUS if expr.local.name.text == "" else state.bind(expr.local, 0, 0, domain)
            term, type = Pi(var, domain, self.check(expr.body, TYPE)), TYPE
        elif isinstance(expr, Blank):
            term, type = self.unknowns.blank(expr, None, 0)
        self.budget.leave()
        state.context = outer
        return term, type

    def _domain(self, local: Local) -> Term:
        if local.type is not None:
            return self.check(local.type, TYPE)
        return self.state.type_of_shape(local.simple, self.state.context, IN_TYPE, local.name, "")

    def _application(self, expr: Application) -> tuple[Term, Term]:
        budget, head = self.budget, expr.head
        function: Term = UNKNOWN
        type: Term = UNKNOWN
        implicit = 0
        if isinstance(head, Symbol):
            function, type, implicit = bare(head.entry), type_of(head.entry), head.entry.implicit
        elif isinstance(head, Local):
            function, type = head.binding.term, head.binding.type
        elif isinstance(head, Implicit):
            function, type = self.unknowns.implicit(head, expr, None)
        elif isinstance(head, Expr):
            function, type = self._infer(head)
        args: list[Term] = []
        for position in range(-implicit, len(expr.arguments)):
            type = expose(type, budget)
            if not isinstance(type, Pi):
                return UNKNOWN, UNKNOWN
            if position < 0:
                args.append(self.unifier.new_meta("", self.state.context, type.domain, IN_TYPE, expr))
            else:
                args.append(self.check(expr.arguments[position], type.domain))
            type = instantiate(type.var, type.body, args[-1], budget)
        return apply(function, args, budget), type

    def _equate(self, found: Term, expected: Term) -> None:
        self._unify(found, expected)
        due = [waiting for waiting in self._waiting if waiting.is_due()]
        while len(due) > 0:
            self._waiting = [waiting for waiting in self._waiting if waiting not in due]
            for waiting in due:
                self._unify(waiting.left, waiting.right)
            due = [waiting for waiting in self._waiting if waiting.is_due()]

    def _unify(self, left: Term, right: Term) -> None:
        unifier = self.unifier
        self._has_failed = not unifier.unify(left, right) or self._has_failed
        for equation in unifier.equations():
            heads = [goal_in(side, self.budget) for side in (equation.left, equation.right)]
            self._waiting.append(_Waiting(equation, [meta for meta in heads if meta is not None]))
        unifier.pending = None
