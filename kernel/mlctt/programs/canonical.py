"""From elaborated programs to the kernel's. LF's binders and η are `raised.canonical`'s."""

from __future__ import annotations

from typing import Final, final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.programs import expressions as kernel
from mlctt.core.programs import terms as formers
from mlctt.programs import tree
from mlctt.programs.constants import classifier
from mlctt.programs.entries import ProgramEntry, SchemaEntry
from mlctt.programs.levels import expanded
from mlctt.programs.state import Failure, failure
from mlctt.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    CTYPE,
    ENV,
    IMPLICIT,
    NIL,
    PARAMETER,
    PRODUCT,
    RENAMING,
    SNOC,
    STACK,
    SUBSTITUTION,
    UNIT,
    E,
    MetaVariable,
    is_form,
    part,
    schema_of,
    stands_for_type,
)
from mlctt.raised.canonical import Frame, Translator
from mlctt.raised.reduction import force
from mlctt.raised.telescope import Telescope
from mlctt.raised.terms import LEVELS, PAIR, UNKNOWN, Entry, Former, Head, Lam, Pi, Projection, Root, Term, Var, root
from mlctt.syntax.tree import Node

_FORMERS: Final[dict[Head, core.Constant]] = {
    NIL.head: formers.NIL,
    UNIT.head: formers.UNIT,
    SNOC: formers.SNOC,
    STACK: formers.STACK,
    LEVELS: formers.LEVELS,
    ENV: formers.ENV,
    PAIR: formers.PAIR,
    BOX: formers.BOX,
    PARAMETER: formers.PARAMETER,
    SUBSTITUTION: formers.SUBSTITUTION,
    RENAMING: formers.RENAMING,
    CONTEXT: formers.CONTEXT,
    ARROW: formers.ARROW,
    PRODUCT: formers.PRODUCT,
}
_UNIT: Final = core.Apply(formers.UNIT)


@final
class ProgramTranslator(Translator):
    """`scope` has the meta-variables of the open branches, and `variables` those that were met.
    `nodes` has what each part of a program became, and `declared` the variables of each branch that the kernel got.

    All boxes outside a Π share one frame, so what is shared between them stays shared.
    """

    def __init__(self, where: Node, budget: Budget) -> None:
        super().__init__(Telescope([], set(), False, budget), False, where, budget)
        self._box = Frame(E, 0, 0, UNKNOWN, self.frame)
        self.scope: set[MetaVariable] = set()
        self.variables: dict[MetaVariable, formers.MetaVariable] = {}
        self._locals: dict[tree.LocalVariable, kernel.Binder] = {}
        self.nodes: dict[tree.Elimination, kernel.Elimination] = {}
        self.declared: dict[tree.Branch, list[MetaVariable]] = {}
        self._busy: set[MetaVariable] = set()
        self.keeps_unknowns = False

    def closed_term(self, term: Term) -> core.Term:
        return self.term(term, UNKNOWN, self.frame)

    def boxed(self, term: Term) -> core.Term:
        """A term over `E`."""
        return self.term(term, UNKNOWN, self._box)

    def forget_terms(self) -> None:
        """Under other equations, the same terms are others."""
        self.frame.translated = self._box.translated = None

    def solution(self, variable: MetaVariable, term: Term) -> tuple[formers.MetaVariable, core.Term]:
        return self.variable(variable), self.closed_term(term if variable.sort is CONTEXT else Lam(E, term))

    def term(self, term: Term, shape: Term, frame: Frame) -> core.Term:
        """Where no shape is known, a term is taken as it stands."""
        term = force(term, self.budget)
        if term is CTYPE:
            return formers.CTYPE
        if not isinstance(term, Lam) or isinstance(shape, Pi):
            return super().term(term, shape, frame)
        is_box = term.var is E and (frame is self.frame or frame is self._box)
        self.budget.enter()
        body = self.term(term.body, UNKNOWN, self._box if is_box else Frame(term.var, 0, 0, UNKNOWN, frame))
        self.budget.leave()
        return core.Lambda(term.var.name, 0, body)

    def _root(self, term: Root, frame: Frame) -> core.Term:
        head = term.head
        if isinstance(head, MetaVariable):
            if head.is_record() and not head.rigid and force(part(head.type, 0), self.budget) is NIL:
                return _UNIT
            return core.Apply(self.variable(head), self._parts(term.args, frame))
        if isinstance(head, Former):
            if head is IMPLICIT:
                return self.term(term.args[0], UNKNOWN, frame)
            return core.Apply(_FORMERS[head], self._parts(term.args[:2] if head is SNOC else term.args, frame))
        if isinstance(head, Projection) and head.height > 0:
            return formers.level(self._record(term.args[0], frame), head.drop, head.height)
        if isinstance(head, Projection):
            return core.Apply(formers.Projection(head.drop, head.is_field), self._parts(term.args, frame))
        if isinstance(head, (ProgramEntry, SchemaEntry)):
            return core.Apply(self._constant(head), self._parts(term.args, frame))
        if isinstance(head, Entry) and self._constant(head).has_levels:
            return core.Apply(self._constant(head), self._spine(term.args, 0, classifier(head), frame))
        if isinstance(head, Var) and head.arity > 0:
            record = self._record(term, frame)
            return core.Apply(formers.LEVELS, tuple([formers.level(record, k, head.arity) for k in range(head.arity)]))
        if isinstance(head, Var) and len(term.args) > 0:
            binder, index = self._lookup(head, frame)
            if not isinstance(force(binder.shape, self.budget), Pi):
                return core.Variable(0, index, (), self._parts(term.args, frame))
        return super()._root(term, frame)

    def _open(self, term: Term, arrow: Pi, frame: Frame) -> tuple[str, Term, Frame]:
        """The variable of an η-expansion may go to a head whose shape is not known here."""
        is_short = not isinstance(term, Lam) and isinstance(arrow.domain, Pi)
        return super()._open(expanded(term, arrow, self.budget) if is_short else term, arrow, frame)

    def _record(self, term: Term, frame: Frame) -> core.Term:
        """The record of a stack as it stands. Elsewhere the variable of a hat is written with its levels."""
        term = force(term, self.budget)
        if isinstance(term, Root) and isinstance(term.head, Var):
            return core.Variable(0, self._lookup(term.head, frame)[1])
        return self.term(term, UNKNOWN, frame)

    def _parts(self, args: list[Term], frame: Frame) -> tuple[core.Term, ...]:
        return tuple([self.term(arg, UNKNOWN, frame) for arg in args])

    def _constant(self, entry: Entry) -> core.Constant:
        if entry.constant is None:
            raise Failure(None)
        return entry.constant

    def variable(self, variable: MetaVariable) -> formers.MetaVariable:
        known = self.variables.get(variable)
        if known is not None and variable in self.scope:
            return known
        name = variable.name or "_"
        if not variable.rigid and self.keeps_unknowns:
            self.scope.add(variable)
        elif not variable.rigid:
            what = "type" if stands_for_type(variable) else "context" if variable.sort is CONTEXT else "term"
            subject = f"A {what} here" if name == "_" else f"The implicit argument `{name}` here"
            raise failure(variable.origin, "ambiguous", f"{subject} cannot be inferred: write more, or give a type")
        if variable not in self.scope:
            message = f"Something that was left out would have to mention `{name}` outside of its branch: write it"
            raise failure(variable.origin, "ambiguous", message)
        if variable in self._busy:
            raise failure(variable.origin, "type-mismatch", f"The type of `{name}` would have to mention itself")
        self._busy.add(variable)
        known = self.variables[variable] = formers.MetaVariable(name, self.closed_term(variable.meta_type()))
        return known

    def expression(self, expression: tree.Expression) -> kernel.Expression:
        self.budget.enter()
        result: kernel.Expression
        if isinstance(expression, tree.Boxed):
            result = kernel.Boxed(self.closed_term(expression.term))
        elif isinstance(expression, tree.Use):
            result = kernel.Use(self._head(expression.head), self._eliminations(expression.spine))
        elif isinstance(expression, tree.LocalVariable):
            result = self._locals[expression] = kernel.Binder(expression.name)
        elif isinstance(expression, tree.Tuple):
            result = kernel.Tuple([self.expression(item) for item in expression.items])
        elif isinstance(expression, tree.Fun):
            result = kernel.Fun([self._branch(branch) for branch in expression.branches])
        elif isinstance(expression, tree.Case):
            scrutinee = self.expression(expression.scrutinee)
            schema = schema_of(expression.type)  # A context claims none, unless that is what tells its level.
            is_plain = is_form(expression.type, CONTEXT) and not (isinstance(schema, SchemaEntry) and schema.level > 0)
            written = root(CONTEXT, []) if is_plain else expression.type
            type = None if isinstance(scrutinee, kernel.Use) else self.closed_term(written)
            result = kernel.Case(scrutinee, type, [self._branch(branch) for branch in expression.branches])
        else:
            result = kernel.Hole()
        self.budget.leave()
        self.nodes[expression] = result
        return result

    def _head(
        self, head: tree.LocalVariable | ProgramEntry | tree.Annotated
    ) -> kernel.Binder | formers.Global | kernel.Annotated:
        if isinstance(head, tree.LocalVariable):
            return self._locals[head]
        if isinstance(head, tree.Annotated):
            return kernel.Annotated(self.expression(head.expression), self.closed_term(head.type))
        return self._global(head)

    def _global(self, entry: ProgramEntry) -> formers.Global:
        constant = self._constant(entry)
        assert isinstance(constant, formers.Global)
        return constant

    def _eliminations(self, spine: list[tree.Elimination]) -> list[kernel.Elimination]:
        items: list[kernel.Elimination] = []
        for item in spine:
            if isinstance(item, tree.Instance):
                items.append(self._instance(item))
            elif isinstance(item, tree.Observe):
                items.append(
                    kernel.Observe(self._global(item.observation), [self._instance(each) for each in item.instances])
                )
            else:
                assert isinstance(item, tree.Expression)
                items.append(self.expression(item))
        return items

    def _instance(self, instance: tree.Instance) -> kernel.Instance:
        result = self.nodes[instance] = kernel.Instance(self.closed_term(instance.term))
        return result

    def _branch(self, branch: tree.Branch) -> kernel.Branch:
        """Of its variables, the kernel hears only of those that something mentions."""
        self.scope.update(branch.variables)
        patterns = self._eliminations(branch.patterns)
        equations = [self.solution(variable, term) for variable, term in branch.equations]
        body = self.expression(branch.body)
        self.scope.difference_update(branch.variables)
        declared = self.declared[branch] = [variable for variable in branch.variables if variable in self.variables]
        return kernel.Branch([self.variables[variable] for variable in declared], equations, patterns, body)
