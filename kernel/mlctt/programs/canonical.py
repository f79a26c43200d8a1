"""From elaborated programs to the kernel's, which have no equations.

A `case` that refines some variables becomes a `fun` that takes them, with those that rest on them, and is applied to
them at once. In each branch their solutions are its patterns (Goguen, McBride and McKinna, 2006).
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.goals.terms import GoalVariable, quantified
from mlctt.core.programs import terms as kernel
from mlctt.programs import tree
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.flat_types import TypeFlattener
from mlctt.programs.flattening import Binding
from mlctt.programs.mentions import Mentions
from mlctt.programs.state import failure
from mlctt.programs.terms import BOX, CONTEXT, ENVIRONMENT, NIL, MetaVariable, part, stands_for_type, variable_in
from mlctt.raised.reduction import force
from mlctt.raised.terms import NOWHERE, Head, Root, Term
from mlctt.syntax.tree import Node

_HOLE: Final = core.Apply(kernel.HOLE)


@final
class ProgramTranslator(TypeFlattener):
    """`calls` has the use that each application of a function came from.

    A `case` takes only variables that its branches mention, unless it `takes_all`: then coverage can split the others.
    One that `keeps_unknowns` writes them as variables, which is good for finding the calls.
    """

    def __init__(self, where: Node, budget: Budget, takes_all: bool = False, keeps_unknowns: bool = False) -> None:
        super().__init__(where, budget)
        self.takes_all = takes_all
        self.keeps_unknowns = keeps_unknowns
        self.calls: dict[core.Term, tree.Use] = {}
        self.mentions = Mentions(budget)
        self._locals: dict[tree.LocalVariable, GoalVariable] = {}
        self._waiting: dict[MetaVariable, bool] = {}  # For the open branch to declare, and whether that has begun.
        self._variables: list[GoalVariable] = []
        self._binders: list[core.Declaration] = []
        self._is_pattern = False

    def unbound(self, head: Head) -> Binding:
        if not isinstance(head, MetaVariable):
            return super().unbound(head)
        name = head.name or "_"
        if not head.rigid and not self.keeps_unknowns:
            what = "type" if stands_for_type(head) else "context" if head.sort is CONTEXT else "term"
            subject = f"A {what} here" if name == "_" else f"The implicit argument `{name}` here"
            raise failure(head.origin, "ambiguous", f"{subject} cannot be inferred: write more, or give a type")
        if head.rigid and head not in self._waiting:
            message = f"Something that was left out would have to mention `{name}` outside of its branch: write it"
            raise failure(head.origin, "ambiguous", message)
        if self._waiting.get(head, False):
            raise failure(head.origin, "type-mismatch", f"The type of `{name}` would have to mention itself")
        self._waiting[head] = True
        self.declare(head, head.meta_type(), self._introduce)
        del self._waiting[head]
        return self.bindings[head]

    def _introduce(self, binder: core.Declaration) -> GoalVariable:
        """A variable of the open branch."""
        self._variables.append(GoalVariable())
        self._binders.append(binder)
        return self._variables[-1]

    def expression(self, expression: tree.Expression) -> core.Term:
        """Or a pattern."""
        self.budget.enter()
        result: core.Term = _HOLE
        if isinstance(expression, tree.Boxed):
            result = core.Apply(kernel.PACK, tuple(self.objects(expression.term, expression.type, self._is_pattern)))
        elif isinstance(expression, tree.Use):
            result = core.Apply(self._head(expression.head), self._eliminations(expression.spine))
            if isinstance(expression.head, ProgramEntry):
                self.calls[result] = expression
        elif isinstance(expression, tree.LocalVariable):
            result = self._declare_local(expression)
        elif isinstance(expression, tree.Tuple):
            result = core.Apply(kernel.PACK, tuple([self.expression(item) for item in expression.items]))
        elif isinstance(expression, tree.Fun):
            result = self._fun(expression, [], [branch.patterns for branch in expression.branches])
        elif isinstance(expression, tree.Case):
            rows: list[list[tree.Elimination]] = [[] for _ in expression.branches]
            columns = _columns(
                expression.scrutinee, expression.type, [it.patterns[0] for it in expression.branches], rows
            )
            result = self._fun(expression, columns, rows)
        self.budget.leave()
        return result

    def _head(self, head: tree.LocalVariable | ProgramEntry | tree.Annotated) -> core.Constant:
        if isinstance(head, tree.LocalVariable):
            return self._locals[head]
        if isinstance(head, tree.Annotated):
            return kernel.Fun(
                self.program_type(head.type), [kernel.Branch([], [], (), self.expression(head.expression))]
            )
        return self.constant(head)

    def _eliminations(self, spine: list[tree.Elimination]) -> tuple[core.Term, ...]:
        items: list[core.Term] = []
        for item in spine:
            if isinstance(item, tree.Instance):
                items.extend(self.objects(item.term, item.type, self._is_pattern))
            elif isinstance(item, tree.Observe):
                items.append(core.Apply(self.constant(item.observation), self._eliminations(list(item.instances))))
            else:
                assert isinstance(item, tree.Expression)
                items.append(self.expression(item))
        return tuple(items)

    def _declare_local(self, local: tree.LocalVariable) -> core.Term:
        self._locals[local] = self._introduce(core.Declaration(local.name, 0, self.program_type(local.type)))
        return core.Apply(self._locals[local])

    def _fun(
        self,
        expression: tree.Fun | tree.Case,
        columns: list[tuple[tree.Expression, Term]],
        rows: list[list[tree.Elimination]],
    ) -> core.Term:
        equations = [_oriented(branch, self.budget) for branch in expression.branches]
        variables, locals = self._taken(expression, [it for each in equations for it, _ in each if it in self.bindings])
        arguments = [it for each in variables for it in self.objects(each.as_object(), each.meta_type(), False)]
        arguments += [core.Apply(self._locals[local]) for local in locals]
        arguments += [self.expression(scrutinee) for scrutinee, _ in columns]
        type: core.Term = kernel.CTYPE
        if len(arguments) > 0 or len(variables) > 0:
            depth, hidden = self.depth, (self.bindings, self.shared)
            if len(variables) > 0:
                self.bindings, self.shared = dict(self.bindings), None
            binders = [it for variable in variables for it in self.declare(variable, variable.meta_type())]
            binders += [self.argument(local.name, local.type) for local in locals]
            binders += [self.argument("", own) for _, own in columns]
            result = expression.type if isinstance(expression, tree.Fun) else expression.result
            type, self.depth = quantified(binders, self.program_type(result)), depth
            self.bindings, self.shared = hidden
        branches = [
            self._branch(it, equations[i], variables, locals, rows[i]) for i, it in enumerate(expression.branches)
        ]
        return core.Apply(kernel.Fun(type, branches), tuple(arguments))

    def _taken(
        self, expression: tree.Fun | tree.Case, changed: list[MetaVariable]
    ) -> tuple[list[MetaVariable], list[tree.LocalVariable]]:
        """What is refined or rests on that, each after those that its type mentions."""
        takes_all = self.takes_all and not any(branch.only_binds for branch in expression.branches[:1])
        if len(changed) == 0 and not takes_all:
            return [], []
        if takes_all:
            changed = [it for it in self.bindings if isinstance(it, MetaVariable)]
        variables, locals = self.mentions.resting_on(changed, expression, list(self._locals) if takes_all else [])
        return [it for it in variables if it in self.bindings], locals

    def _branch(
        self,
        branch: tree.Branch,
        equations: list[tuple[MetaVariable, Term]],
        variables: list[MetaVariable],
        locals: list[tree.LocalVariable],
        row: list[tree.Elimination],
    ) -> kernel.Branch:
        """Of its variables, the kernel hears only of those that something mentions."""
        outer = self.bindings, self._locals, self._variables, self._binders, self.shared
        self.shared = {} if len(variables) + len(equations) > 0 else self.shared
        self.bindings, self._locals, self._variables, self._binders = dict(self.bindings), dict(self._locals), [], []
        own = self.mentions.own_variables(branch)
        for variable in variables:
            del self.bindings[variable]
        for variable, solution in equations:
            variable.solution = solution
        try:
            self._waiting = dict.fromkeys([it for it in variables + own if it.solution is None], False)
            while len(self._waiting) > 0:
                self.unbound(next(iter(self._waiting)))
            patterns = [it for variable in variables for it in self.objects(variable.as_object(), variable.meta_type())]
            patterns += [self._declare_local(local) for local in locals]
            self._is_pattern = True
            patterns += self._eliminations(row)
            self._is_pattern = False
            return kernel.Branch(
                list(self._variables), list(self._binders), tuple(patterns), self.expression(branch.body)
            )
        finally:
            for variable, _ in equations:
                variable.solution = None
            self.bindings, self._locals, self._variables, self._binders, self.shared = outer


def _oriented(branch: tree.Branch, budget: Budget) -> list[tuple[MetaVariable, Term]]:
    """Its equations. One that only gives a variable a new name is turned round, and so refines nothing."""
    equations: dict[MetaVariable, Term] = {}
    for variable, solution in branch.equations:
        solution = force(solution, budget)
        new = variable_in(solution)
        is_name = new is not None and new.sort is BOX and variable.sort is BOX and new in branch.variables
        if new is not None and is_name and new not in equations and _is_occurrence(solution, variable, budget):
            equations[new] = variable.occurrence()
        else:
            equations[variable] = solution
    return list(equations.items())


def _is_occurrence(term: Term, like: MetaVariable, budget: Budget) -> bool:
    """Of a variable that has the same context, under the identity."""
    variable = variable_in(term)
    if variable is None or not isinstance(term, Root) or len(term.args) != 1:
        return False
    is_closed = force(variable.psi, budget) is NIL and force(like.psi, budget) is NIL
    return is_closed or term.args[0] is ENVIRONMENT


def _columns(
    scrutinee: tree.Expression, type: Term, patterns: list[tree.Elimination], rows: list[list[tree.Elimination]]
) -> list[tuple[tree.Expression, Term]]:
    """The parts of a scrutinee that are matched, with their types. Each row gets its patterns for them.

    Where the equations of a branch say all that its pattern does, that becomes a variable.
    """
    if isinstance(scrutinee, tree.Tuple) and all(isinstance(it, tree.Tuple) for it in patterns):
        parts = [tree.parts_of(it) for it in patterns]
        return [
            column
            for i, item in enumerate(scrutinee.items)
            for column in _columns(item, part(type, i), [it[i] for it in parts], rows)
        ]
    for row, pattern in zip(rows, patterns, strict=True):
        is_known = isinstance(pattern, tree.Boxed) and pattern.is_scrutinee
        row.append(tree.LocalVariable("", type, NOWHERE) if is_known else pattern)
    return [(scrutinee, type)]
