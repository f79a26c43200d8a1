"""Reconstruction of patterns and copatterns.

A pattern is checked against the type of its scrutinee while every meta-variable in scope is flexible. Those that
get solved are the equations of the branch. What stays unknown becomes its new variables.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.boxes import Boxes
from mlctt.programs.entries import CONSTRUCTOR, ModuleEntry, ProgramEntry, is_lf
from mlctt.programs.names import application, constant_named, not_a, ungrouped, use_constant
from mlctt.programs.spines import Spines
from mlctt.programs.state import IN_EXPRESSION, IN_PATTERN, Failure, ProgramState, TypeEquation, failure
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    Entries,
    MetaVariable,
    is_form,
    part,
    stands_for_type,
)
from mlctt.programs.tree import Boxed, Branch, Elimination, Expression, Hole, LocalVariable, Use
from mlctt.programs.types import Types
from mlctt.raised.reduction import force
from mlctt.raised.terms import UNKNOWN, Entry, Root, Term
from mlctt.raised.unify import Equation
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


@final
class _Shape:
    """A variable's type without its indices: its family, and whether its context is open and how long it is."""

    def __init__(self, variable: MetaVariable, budget: Budget) -> None:
        psi = Entries(variable.psi, budget)
        type = force(variable.type, budget)
        self.family = type.head if isinstance(type, Root) else None
        self.is_open = psi.base is not NIL
        self.entries = self.fields = len(psi.entries)
        for drop in range(self.entries):
            entry = psi.type_of(ENVIRONMENT, drop, budget)
            self.fields += len(Entries(part(entry, 0), budget).entries) - 1 if is_form(entry, ENV) else 0

    def differs(self, other: _Shape) -> bool:
        is_as_long = self.entries == other.entries or self.fields == other.fields
        return self.family is not other.family or self.is_open != other.is_open or not is_as_long


@final
class PatternElaborator(Spines):
    """Between `begin` and `end`, `locals` collects the variables of the program that the pattern binds."""

    def __init__(self, state: ProgramState, boxes: Boxes, types: Types) -> None:
        super().__init__(state, boxes, types)
        self.locals: list[LocalVariable] = []
        self._mark = 0
        self._pending: Equation | None = None
        self._sites = 0
        self._constructors = 0
        self._shapes: dict[str, _Shape] = {}
        self._quantified: set[str] = set()

    def begin(self) -> None:
        state = self.state
        state.settle()
        state.check_schemas()
        self.locals, self._constructors = [], 0
        self._mark, self._pending = len(state.unifier.trail), state.unifier.pending
        self._sites = 0 if state.sites is None else len(state.sites)
        state.unifier.pending = None
        state.mode, state.free = IN_PATTERN, {}
        state.unknowns.refines, state.unknowns.made = True, []

    def abandon(self) -> None:
        """After a failure, which need not have been in a pattern."""
        state = self.state
        if state.mode == IN_PATTERN:
            state.unifier.undo(self._mark, self._pending)
            state.unifier.contexts.clear()
            self.boxes.objects.forget()
            state.unknowns.protects = False
            state.mode, state.free, state.unknowns.refines = IN_EXPRESSION, {}, False

    def end(self, where: tree.Node, patterns: list[Elimination]) -> Branch:
        """Brings the variables and equations of the pattern into scope. The branch has no body yet."""
        state = self.state
        self.boxes.objects.finish()
        state.check_schemas()
        state.refuse_waiting()
        state.check_schemas()
        state.check_levels()
        self._refuse_other_shapes()
        equations: list[tuple[MetaVariable, Term]] = []
        for solved in state.unifier.trail[self._mark :]:
            if isinstance(solved, MetaVariable) and solved.rigid and solved.solution is not None:
                equations.append((solved, solved.solution))
        variables = [variable for variable in state.unknowns.made if variable.solution is None and not variable.rigid]
        for variable in variables:
            if stands_for_type(variable):
                raise failure(variable.origin, "ambiguous", "A type in this pattern cannot be inferred: write it")
        for variable in variables:
            variable.bind()
        state.unifier.pending = self._pending
        state.assume(equations)
        for name, variable in state.free.items():
            state.bind(name, variable)
        for local in self.locals:
            state.bind(local.name, local)
        for site in [] if state.sites is None else state.sites[self._sites :]:
            site.frame = state.frame
        state.mode, state.free, state.unknowns.refines = IN_EXPRESSION, {}, False
        return Branch(where, variables, equations, patterns, Hole(where))

    def scrutinize(self, node: tree.Term, type: Term, scrutinee: Expression) -> Expression:
        """The pattern of a `case`."""
        pattern = self.check(node, type)
        self._refuse_general_context(node, type)
        self.equate(node, pattern, scrutinee, type)
        return pattern

    def equate(self, node: tree.Node, pattern: Expression, scrutinee: Expression, type: Term) -> None:
        """If the scrutinee is a box, the branch knows that it equals the pattern."""
        if isinstance(scrutinee, Boxed) and isinstance(pattern, Boxed):
            state, unifier = self.state, self.state.unifier
            self.boxes.objects.finish()
            mark, pending = len(unifier.trail), unifier.pending
            if not state.attempt(TypeEquation(node, None, type, type), pattern.term, scrutinee.term):
                shown = state.printer().meta_object(scrutinee.term, type)
                raise failure(node, "type-mismatch", f"This pattern cannot match {shown}")
            pattern.is_scrutinee = pending is not None or unifier.pending is None
            if not pattern.is_scrutinee:
                unifier.undo(mark, None)

    def _refuse_general_context(self, node: tree.Term, type: Term) -> None:
        """As in Beluga, a context variable in a pattern stands only for a variable of the scrutinee."""
        node = ungrouped(node)
        if isinstance(node, beluga.Box) and is_form(type, BOX) and len(node.context.items) > 0:
            first = node.context.items[0]
            psi = Entries(part(type, 0), self.budget)
            is_general = psi.base is NIL or len(psi.entries) >= len(node.context.items)
            if first.name is None and isinstance(first.term, tree.Name) and is_general:
                shown = self.state.printer().context_text(part(type, 0))
                message = f"The context of a pattern lists the entries of the scrutinee's, which is [{shown}]"
                raise failure(node.context, "type-mismatch", message)

    def copattern(self, where: tree.Node, nodes: list[tree.Term], type: Term, spine: list[Elimination]) -> Term:
        """Appends the patterns and observations of a branch of `fun`, and returns the type of its body."""
        arguments: list[tree.Term] = []
        for node in nodes:
            observations: list[tree.Name] = []
            while isinstance(node, beluga.FieldSelection) and not self._is_module(node.term):
                observations.append(node.field)
                node = node.term
            if isinstance(node, beluga.Observation):
                observations.append(node.field)
            else:
                arguments.append(node)
            if len(observations) > 0:
                type = self.observe(observations[::-1], self.apply(where, type, arguments, spine, None), spine)
                arguments = []
        return self.apply(where, type, arguments, spine, None)

    def _is_module(self, node: tree.Term) -> bool:
        symbol = constant_named(node, None, self.state)
        return symbol is not None and isinstance(symbol.entry, ModuleEntry)

    def check(self, node: tree.Term, type: Term) -> Expression:
        node = ungrouped(node)
        self.budget.enter()
        pattern: Expression
        if isinstance(node, beluga.Box):
            pattern = self.box(node, type)
        elif isinstance(node, tree.Omitted):
            pattern = LocalVariable("_", type, node)
        elif isinstance(node, beluga.Tuple):
            pattern = self.product(node, type)
        elif isinstance(node, tree.Ascription):
            pattern = self._annotated(node, type)
        elif isinstance(node, beluga.Quantifier):
            self.boxes.objects.declare(node.binder.name, self.types.variable(node.binder))
            self._shapes.pop(node.binder.name.text, None)
            self._quantified.add(node.binder.name.text)
            pattern = self.check(node.body, type)
        else:
            pattern = self._constructor(node, type)
        self.budget.leave()
        if not isinstance(pattern, Boxed):
            self.state.record(node, None, None, type)
        return pattern

    def _annotated(self, node: tree.Ascription, type: Term) -> Expression:
        """A box has its written type whatever the variables in them stand for. Only the scrutinee refines those."""
        state = self.state
        written, box = ungrouped(node.type), ungrouped(node.term)
        if not isinstance(written, beluga.Box) or not isinstance(box, beluga.Box) or not is_form(type, BOX):
            state.expect(written, None, self.types.annotation(written), type)
            return self.check(box, type)
        annotation = self.boxes.meta_type(written, part(type, 0))
        if not is_form(annotation, BOX):
            state.expect(written, None, annotation, type)
        binders = self.boxes.context(box, part(type, 0), BOX)
        self._protect(True)
        term = self.boxes.contextual_object(box, binders, annotation)
        self._protect(False)
        state.record(box, None, term, annotation)
        state.expect(written, None, annotation, type)
        return Boxed(term, type)

    def meta_argument(self, node: tree.Term, type: Term) -> Term:
        """Likewise, the argument of a constructor has the type that the constructor gives it."""
        if self._constructors == 0:
            return self.boxes.check(node, type)
        self._protect(True)
        term = self.boxes.check(node, type)
        self._protect(False)
        return term

    def _protect(self, protects: bool) -> None:
        self.state.unknowns.protects = protects
        for variable in self.state.free.values():
            variable.rigid = protects and variable.solution is None

    def _refuse_other_shapes(self) -> None:
        """Beluga's rule for a name that a pattern binds again, before any branch has ended since.

        One that is quantified does not count.
        """
        quantified, self._quantified = self._quantified, set()
        for name, variable in self.state.free.items():
            if variable.sort is not CONTEXT and name not in quantified:
                shape, earlier = _Shape(variable, self.budget), self._shapes.get(name)
                if earlier is not None and earlier.differs(shape):
                    message = f"An outer pattern binds `{name}` too, in another context or at another type. "
                    raise failure(variable.origin, "type-mismatch", message + "Beluga refuses that: rename this one")
                self._shapes[name] = earlier or shape

    def end_branch(self) -> None:
        self._shapes.clear()

    def _constructor(self, node: tree.Term, type: Term) -> Expression:
        state = self.state
        head, arguments = application(node, None, state)
        symbol = constant_named(head, None, state)
        entry = None if symbol is None else symbol.entry
        if symbol is not None and isinstance(entry, ProgramEntry) and entry.role == CONSTRUCTOR:
            use_constant(head, symbol, state)
            if entry.type is UNKNOWN:
                raise Failure(None)
            spine: list[Elimination] = []
            self._constructors += 1
            self.apply(node, entry.type, arguments, spine, type, state.record(head, None, None, entry.type))
            self._constructors -= 1
            return Use(entry, spine)
        if not isinstance(head, tree.Name) or len(arguments) > 0 or (entry is not None and _may_be_constructor(entry)):
            if symbol is None and isinstance(head, tree.Name):
                raise state.unbound(head)
            raise not_a(head, symbol, "A constructor is needed here")
        return self.bind(head, type)

    def bind(self, name: tree.Name, type: Term) -> LocalVariable:
        if name.text != "_" and any(local.name == name.text for local in self.locals):
            raise failure(name, "syntax", f"This pattern binds `{name.text}` twice")
        local = LocalVariable(name.text, type, name)
        self.locals.append(local)
        self.state.note(name, local)
        return local


def _may_be_constructor(entry: Entry) -> bool:
    """Its declaration did not parse."""
    return is_lf(entry) and entry.constant is None
