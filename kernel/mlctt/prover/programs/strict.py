"""Reconstruction that is as weak as Beluga's, so that Beluga accepts what the tactics write."""

from __future__ import annotations

from typing import final

from mlctt.programs.entries import ProgramEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.inversion import has_only_paths, start_of
from mlctt.programs.names import ungrouped
from mlctt.programs.state import Failure, ProgramState
from mlctt.programs.subordination import Subordination
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    NIL,
    PARAMETER,
    RENAMING,
    SUBSTITUTION,
    Entries,
    MetaVariable,
    is_form,
    part,
    sort_of,
    variable_in,
)
from mlctt.programs.totality.goals import CoverageGoal
from mlctt.programs.totality.splitting import CaseSplitter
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
    Tuple,
    Use,
    parts_of,
)
from mlctt.prover.shapes import body_of, first_unknown_in, is_unknown
from mlctt.raised.reduction import Subst, force
from mlctt.raised.terms import FLOATING, NOWHERE, UNKNOWN, Entry, Lam, Pi, Projection, Root, Term
from mlctt.raised.traversal import Walk
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class StrictExpressions(Expressions):
    """What a `case` takes apart, and the types of all variables, must be known before its branches are read.

    If it `counts_cases`, a `case` needs a branch for each that one split gives. The kernel would look further.
    `measured` has, for each function of the group that states an order, the last position in it.
    `matched` are the types of what the patterns around the place took apart, and `blanks` the unknowns of arguments
    such as `[x |- _]`. While it `is_open`, a type around it is unknown, and only `let x` may stand there.
    Above level 1, where Beluga reads nothing, `expects_early` may stay on.
    """

    def __init__(self, state: ProgramState) -> None:
        super().__init__(state)
        self.counts_cases = False
        self.measured: dict[Entry, int] = {}
        self.matched: list[Term] = []
        self.blanks: list[MetaVariable] = []
        self.is_open = False
        self.subordination = Subordination(state.scope, state.budget)

    def check(self, node: tree.Term, type: Term) -> Expression:
        node = ungrouped(node)
        was_open = self.is_open
        if isinstance(node, beluga.Case):
            types = [type, *[each.type for each in self.state.names.values() if isinstance(each, LocalVariable)]]
            self.is_open = first_unknown_in(types, self.budget) is not None
            if self.is_open and not (node.keyword == "let" and self._is_variable(node.branches[0].patterns[0])):
                raise Failure(None)
            self._demand_known_contexts()
        expression = super().check(node, type)
        self.is_open = was_open
        if self.counts_cases and isinstance(expression, Case) and expression.where is node:
            self._demand_cases(expression)
        self._demand_plain_arguments(expression)
        self._demand_no_waiting_blank()
        return expression

    def synthesize(self, node: tree.Term) -> tuple[Expression, Term]:
        expression, type = super().synthesize(node)
        self._demand_plain_arguments(expression)
        if not self.is_open:
            self.demand_known(expression)
            self._demand([type])
        return expression, type

    def expect_result(self, node: tree.Node, found: Term, expected: Term) -> None:
        """Beluga knows that a substitution for the empty context is `^` only once a pattern has said so."""
        super().expect_result(node, found, expected)
        needed = self._empty_substitutions([found]) ^ self._empty_substitutions([expected])
        if len(needed) > 0 and not needed <= self._empty_substitutions(self.matched):
            raise Failure(None)

    def introduce(self, name: tree.Name | None, type: Pi, sigma: Subst | None, branch: Branch) -> MetaVariable:
        """Under such a substitution a variable leaves no trace of it here, as it does for Beluga."""
        variable = super().introduce(name, type, sigma, branch)
        if self.counts_cases and len(self._empty_substitutions([variable.occurrence()])) > 0:
            raise Failure(None)
        return variable

    def _empty_substitutions(self, types: list[Term]) -> set[MetaVariable]:
        heads = [each.head for each in Walk(types, self.budget, FLOATING).roots()]
        records = [head for head in heads if isinstance(head, MetaVariable) and head.rigid and head.is_record()]
        return {head for head in records if force(part(head.type, 0), self.budget) is NIL}

    def _branch(self, node: beluga.Branch, type: Term, scrutinee: Expression | None, found: Term) -> Branch:
        self.matched.append(found)
        branch = super()._branch(node, type, scrutinee, found)
        self.matched.pop()
        return branch

    def box(self, node: tree.Term, type: Term) -> Expression:
        self._demand_entry_types(node, type)
        expression = super().box(node, type)
        if isinstance(expression, Boxed):
            self._demand_no_field_under_binder(expression.term)
        return expression

    def meta_argument(self, node: tree.Term, type: Term) -> Term:
        self._demand_entry_types(node, type)
        term = super().meta_argument(node, type)
        head = variable_in(body_of(term, self.budget))
        if head is not None and not head.rigid and len(Entries(head.psi, self.budget).entries) > 0:
            self.blanks.append(head)
        self._demand_renamings(term)
        return term

    def conclude(self, branch: Branch) -> None:
        if not self.is_open:
            self.demand_known(branch.body)
        super().conclude(branch)

    def demand_known(self, expression: Expression) -> None:
        """Before the schemas are checked, from which Beluga infers nothing."""
        self.state.refuse_waiting()
        waiting: list[Elimination] = [expression]
        while len(waiting) > 0:
            item = waiting.pop()
            if isinstance(item, (Boxed, Instance)):
                self._demand([item.term])
            if isinstance(item, (Case, Fun)):
                waiting.extend([branch.body for branch in item.branches if len(branch.equations) == 0])
                waiting.extend([item.scrutinee] if isinstance(item, Case) else [])
            head = item.head if isinstance(item, Use) else None
            waiting.extend(parts_of(item) + ([head.expression] if isinstance(head, Annotated) else []))
        self.state.check_schemas()
        self.state.refuse_waiting()

    def _demand(self, terms: list[Term]) -> None:
        if first_unknown_in(terms, self.budget) is not None:
            raise Failure(None)

    def _demand_known_contexts(self) -> None:
        """Those of the substitutions that an `mlam` has bound."""
        variables = [each for each in self.state.names.values() if isinstance(each, MetaVariable)]
        self._demand([each.meta_type() for each in variables if each.is_record()])

    def _demand_no_field_under_binder(self, term: Term) -> None:
        """Beluga may fail to infer an implicit argument such as `\\x. #p.2[..]`."""
        for each in Walk([term], self.budget, FLOATING).roots():
            for argument in each.args:
                body = body_of(argument, self.budget) if isinstance(argument, Lam) else None
                if isinstance(body, Root) and isinstance(body.head, Projection):
                    head = variable_in(start_of(body))
                    if head is not None and head.sort is PARAMETER:
                        raise Failure(None)

    def _demand_renamings(self, term: Term) -> None:
        """Beluga composes a renaming only with another."""
        for each in Walk([term], self.budget, FLOATING, explicit=True).roots():
            if isinstance(each.head, MetaVariable) and each.head.sort is RENAMING:
                inner = [it.head for it in Walk(each.args, self.budget, FLOATING).roots()]
                if any(isinstance(head, MetaVariable) and head.sort in (BOX, SUBSTITUTION) for head in inner):
                    raise Failure(None)

    def _demand_no_waiting_blank(self) -> None:
        """Beluga never takes up an equation that waits for one under more than a renaming."""
        for equation in self.state.unifier.equations() if len(self.blanks) > 0 else []:
            sides = Walk([equation.left, equation.right], self.budget, FLOATING).roots()
            blanks = [variable_in(body_of(it.occurrence(), self.budget)) for it in self.blanks]
            stuck = [each for each in sides if is_unknown(each.head) and each.head in blanks]
            if any(not has_only_paths(each.args[0], self.budget) for each in stuck):
                raise Failure(None)

    def _demand_entry_types(self, node: tree.Term, type: Term) -> None:
        """An entry of a context is a bare name only where the expected context has it already."""
        box, sort = ungrouped(node), sort_of(type)
        if isinstance(box, beluga.Box) and sort is not None and not self.expects_early:
            known = 0 if sort is CONTEXT else len(Entries(part(type, 0), self.budget).entries)
            items = box.context.items[1:]
            if any(item.name is None for item in items[: max(len(items) - known, 0)]):
                raise Failure(None)

    def _demand_plain_arguments(self, expression: Expression) -> None:
        """Beluga's check of a recursive call fails on a function or a tuple before the argument of the order."""
        if isinstance(expression, Use) and isinstance(expression.head, ProgramEntry):
            for argument in expression.spine[: self.measured.get(expression.head, -1) + 1]:
                if isinstance(argument, (Fun, Tuple, Case)):
                    raise Failure(None)

    def _demand_cases(self, case: Case) -> None:
        for pattern in case.branches[0].patterns if len(case.branches) == 1 else []:
            head = variable_in(body_of(pattern.term, self.budget)) if isinstance(pattern, Boxed) else None
            if isinstance(pattern, LocalVariable) or (head is not None and is_form(case.type, head.sort)):
                return
        subject: LocalVariable | MetaVariable = LocalVariable("", case.type, NOWHERE)
        if sort_of(case.type) is not None:
            subject = self.state.unifier.omitted_object("", case.type, NOWHERE)
            subject.bind()
        if CaseSplitter(CoverageGoal(UNKNOWN), self.subordination).cases(subject, len(case.branches)) is None:
            raise Failure(None)
