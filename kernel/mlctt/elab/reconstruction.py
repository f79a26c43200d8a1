"""One declaration from surface terms to the kernel's verdict: resolve, elaborate, generalise, translate, check."""

from __future__ import annotations

from typing import final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.checker import Checker, declare, define
from mlctt.core.context import Context as CoreContext
from mlctt.core.context import insert
from mlctt.core.errors import KernelError
from mlctt.elab.elaborator import Elaborator
from mlctt.elab.problems import Expectation, Problem
from mlctt.elab.resolved import Blank
from mlctt.elab.resolver import SIMPLE_TYPE, Resolver
from mlctt.elab.simple import Simple, Undetermined
from mlctt.elab.state import State
from mlctt.elab.unknowns import Unknowns
from mlctt.printing.naming import name_implicit
from mlctt.printing.printer import READABLE, Printer
from mlctt.raised.canonical import Translator
from mlctt.raised.generalise import Collector, Levels, Refusal
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.strictness import is_strict
from mlctt.raised.telescope import Telescope
from mlctt.raised.terms import (
    EMPTY,
    HOLE,
    IN_BODY,
    IN_TYPE,
    KIND,
    TYPE,
    UNKNOWN,
    Context,
    DefinedEntry,
    Entry,
    Floating,
    Meta,
    Term,
    conclusion_of,
)
from mlctt.raised.unify import Equation
from mlctt.report.declarations import Options
from mlctt.signature.entries import BrokenEntry
from mlctt.signature.scope import Scope
from mlctt.syntax import tree
from mlctt.syntax.notation import Notation


@final
class Reconstruction:
    """Call `elaborate` and then `conclude`. Afterwards `telescope` has the holes and the implicit variables."""

    def __init__(self, scope: Scope, notation: Notation, options: Options, budget: Budget) -> None:
        self.scope = scope
        self.notation = notation
        self.expands = notation.expands_abbreviations
        self.options = options
        self.budget = budget
        self.problems: list[Problem] = []
        self.resolver = Resolver(scope, notation, self.problems, budget)
        self.state = State(self.problems, budget)
        self.unknowns = Unknowns(self.state, notation)
        self.elaborator = Elaborator(self.state, self.unknowns, self.resolver.levels)
        self.type: Term = UNKNOWN
        self.body: Term | None = None
        self.type_is_sound = False
        self.telescope = Telescope([], set(), False, budget)
        self._set_aside: Equation | None = None

    def printer(self, context: Context = EMPTY, size: int = READABLE, inside: bool = True) -> Printer:
        """`inside` the declaration, its implicit variables are in scope."""
        implicit: list[Floating] = []
        if inside:
            implicit = list(dict.fromkeys([*self.state.frees, *self.telescope.implicit]))
        return Printer(self.scope, self.notation, self.options, context, implicit, size)

    def elaborate(self, type: tree.Term | None, body: tree.Term | None) -> None:
        """Both passes run over the type and the body together, so each may tell what the other omits."""
        state, resolver = self.state, self.resolver
        type_expr = None if type is None else resolver.classifier(type)
        body_expr = None
        if body is not None:
            simple: Simple = Undetermined() if type_expr is None else resolver.erasure(type_expr)
            body_expr = resolver.term(body, simple)
        if type_expr is not None:
            self.type = self.elaborator.classifier(type_expr)[0]
            self.type_is_sound = not state.broken and len(state.doubts) == 0
        if body_expr is not None:
            state.rank = IN_BODY
            self.body, found = self.elaborator.term(body_expr, None if type_expr is None else self.type)
            if type_expr is None:
                if found is KIND:
                    state.fail(body_expr, "type-mismatch", ["A kind cannot be given a name"])
                self.type = found
                self.type_is_sound = not state.broken and len(state.doubts) == 0
            state.rank = IN_TYPE

    def goal(self, type: tree.Term) -> Term:
        """A type on its own, such as the goal of a query."""
        return self.elaborator.check(self.resolver.term(type, SIMPLE_TYPE), TYPE)

    def is_sound(self) -> bool:
        """No error is known, here or in a type that this rests on. Doubts become errors if nothing explains them."""
        state = self.state
        state.settle()
        if not state.broken and len(self.problems) == 0:
            self.problems.extend(state.doubts[:1])
        return not state.broken and len(self.problems) == 0

    def is_complete(self) -> bool:
        state = self.state
        finished = len(state.holes) == 0 and len(self.telescope.holes) == 0 and not state.unifier.doubtful
        return finished and self.resolver.complete and not state.broken and len(self.problems) == 0

    def conclude(self, name: str, where: tree.Node, has_body: bool) -> Entry:
        """The entry that later declarations may use. `has_body` also holds of a body that did not parse."""
        entry: Entry | None = None
        sound = self.is_sound()
        try:
            problem = self._generalise(sound)
            if sound and problem is not None:
                self.problems.append(problem)
            elif sound:
                entry = self._verify(name, where)
        except Refusal as refusal:
            if sound:
                self.problems.append(Problem(refusal.where, refusal.code, [refusal.message]))
        except KernelError as error:
            message = f"The kernel rejects what reconstruction made of this declaration: {error}"
            aside = self._set_aside
            self.problems.append(Problem(where, "internal", [message]) if aside is None else _ambiguity(aside))
        if entry is not None and has_body == (self.body is not None):
            entry.complete = self.is_complete()
            return entry
        if entry is None and self.resolver.complete and not (self.problems or self.state.holes or self.telescope.holes):
            self.problems.append(Problem(where, "internal", ["Reconstruction gave no term, and no reason for that"]))
        entry = self._by_type_alone(name, where) if has_body and self.type_is_sound else None
        return entry or BrokenEntry(name)

    def _generalise(self, sound: bool) -> Problem | None:
        state, budget = self.state, self.budget
        collector = Collector(self.expands, budget)
        collector.visit(self.type)
        if self.body is not None:
            collector.visit(self.body)
        unsolved = False
        for hole in state.holes:
            meta = hole.unknown()
            if meta is not None:
                collector.add(meta)
                unsolved = True
        if self.notation.generalises_all and sound and not unsolved:
            self._set_aside_equations(collector.found)
        equations = state.unifier.equations()
        for equation in equations:
            collector.visit(equation.left)
            collector.visit(equation.right)
        # Twelf generalises in a body too, but not while the user is still writing it.
        keeps_body = not self.notation.generalises_all or unsolved or not sound
        open: set[Meta] = set()
        for variable in collector.found:
            if isinstance(variable, Meta) and (variable.rank == HOLE or (keeps_body and variable.rank < IN_TYPE)):
                open.add(variable)
        self._assign_levels(collector.found, self.body)
        self.telescope = Telescope(collector.found, open, self.expands, budget)
        name_implicit(self.telescope.implicit, self.notation)
        collector.refuse_cycle()
        problem = self._raised_level()
        return _ambiguity(equations[0]) if problem is None and len(equations) > 0 and len(open) == 0 else problem

    def _raised_level(self) -> Problem | None:
        """A written level is never raised, not even by an occurrence that only reconstruction sees."""
        for variable in self.resolver.implicits.values():
            marked, free = variable.marked, variable.free
            if marked is not None and free is not None and free.level > marked.level:
                message = f"`{marked.text}` has level {marked.level}, but level {free.level} is needed: it is part of "
                problem = Problem(marked, "level", [message + "an implicit argument, or of a type, of that level"])
                problem.level = free.level
                return problem
        return None

    def _set_aside_equations(self, variables: list[Floating]) -> None:
        """Twelf ignores equations that wait only on what an ascription left out. The kernel has the last word."""
        unifier = self.state.unifier
        equations = unifier.equations()
        for equation in equations:
            awaited = [goal_in(side, self.budget) for side in (equation.left, equation.right)]
            if any(meta in variables for meta in awaited):
                return
        if len(equations) > 0:
            self._set_aside = equations[0]
            unifier.pending = None

    def _assign_levels(self, variables: list[Floating], body: Term | None) -> None:
        if self.resolver.leveled:
            levels = Levels(self.expands, self.budget)
            levels.term(self.type, TYPE, EMPTY, 0)
            if body is not None:
                levels.term(body, self.type, EMPTY, 0)
            levels.assign(variables)

    def _verify(self, name: str, where: tree.Node) -> Entry | None:
        """The kernel's check, in the context of the holes. It cannot assume a waiting equation, nor a type."""
        unifier, budget = self.state.unifier, self.budget
        if unifier.pending is not None or unifier.doubtful or self.unknowns.lacks_type:
            return None
        translator = Translator(self.telescope, self.expands, where, budget)
        classifier = translator.classifier(self.type)
        definition = None if self.body is None else translator.definition(self.body, self.type)
        if len(translator.holes) > 0:
            _check_under(translator.holes, classifier, definition, budget)
            return None
        if definition is None:
            return self._entry(declare(name, classifier, budget), translator)
        entry = self._entry(define(name, classifier, definition, budget), translator)
        entry.strict = is_strict(definition, translator.uses, budget)
        return entry

    def _by_type_alone(self, name: str, where: tree.Node) -> Entry | None:
        """An unfinished definition as a constant. A family is of no use without its body."""
        collector = Collector(self.expands, self.budget)
        collector.visit(self.type)
        variables = collector.found
        if collector.cycle is not None or any(variable in self.telescope.holes for variable in variables):
            return None
        try:
            self._assign_levels(variables, None)
            translator = Translator(
                Telescope(variables, set(), self.expands, self.budget), self.expands, where, self.budget
            )
            entry = self._entry(declare(name, translator.classifier(self.type), self.budget), translator)
        except (Refusal, KernelError):
            return None
        entry.unfinished = True
        return None if entry.is_family else entry

    def _entry(self, constant: core.Constant, translator: Translator) -> Entry:
        uses = translator.uses
        entry = Entry(constant.name, constant, uses) if constant.definition is None else DefinedEntry(constant, uses)
        entry.implicit = len(translator.implicit)
        entry.leveled = self.resolver.leveled
        result = conclusion_of(self.type)
        entry.is_family = result is TYPE
        entry.family = family_of(result)
        return entry


def _ambiguity(equation: Equation) -> Problem:
    cause = equation.cause
    assert isinstance(cause, Expectation)
    headline = "These types can agree in more than one way; "
    for side in (equation.left, equation.right):
        meta = goal_in(side, Budget())
        if meta is not None and isinstance(meta.origin, Blank) and meta.origin.is_applied:
            advice = "many functions fit the `_` that has arguments: write the function, or one `_` for the application"
            return cause.problem("ambiguous", headline + advice)
    return cause.problem("ambiguous", headline + "write more of them")


def _check_under(
    holes: list[core.Declaration], classifier: core.Term, definition: core.Term | None, budget: Budget
) -> None:
    checker = Checker(budget)
    context: CoreContext | None = None
    for hole in holes:
        checker.check_declaration(context, hole)
        context = insert(context, hole, budget)
    checker.sort_of(context, classifier)
    if definition is not None:
        checker.check(context, definition, classifier)
