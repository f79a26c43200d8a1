"""What the reconstruction of one declaration shares: the scope, the unifier, and what was found."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.entries import SchemaEntry
from mlctt.programs.frames import NO_EQUATIONS, Binders, ProgramSite, ScopeLink
from mlctt.programs.levels import variable_level
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.schemas import misfit
from mlctt.programs.scopes import NO_STRENGTHENING, ModuleScope
from mlctt.programs.subordination import Subordination
from mlctt.programs.terms import BOX, STACK, Entries, MetaVariable, is_form, part
from mlctt.programs.tree import LocalVariable
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.reduction import force
from mlctt.raised.terms import TYPE, Term
from mlctt.report.declarations import ERROR, Diagnostic, Options
from mlctt.signature.scope import OPEN_SCOPE, Symbol
from mlctt.syntax.tree import Name, Node

# What an unbound name means.
IN_EXPRESSION: Final = 0
IN_TYPE: Final = 1
IN_PATTERN: Final = 2


class Failure(Exception):
    """It ends a branch. Without a `diagnostic`, the fault is in a declaration that is used here."""

    def __init__(self, diagnostic: Diagnostic | None) -> None:
        super().__init__()
        self.diagnostic = diagnostic


def failure(where: Node, code: str, message: str) -> Failure:
    return Failure(Diagnostic(where.start, where.end, ERROR, code, message))


@final
class TypeEquation:
    """Why two types were unified: types of LF in `psi`, or without it, of programs."""

    def __init__(self, where: Node, psi: Term | None, found: Term, expected: Term) -> None:
        self.where = where
        self.psi = psi
        self.found = found
        self.expected = expected


@final
class ProgramState:
    """`free` has the variables that the current type or pattern brings in. `holes` pairs each name with its site.
    A box may name the `implicit_contexts` of the function's type, where nothing else has their names.

    For the editor, `sites` and `occurrences` receive every subterm and name, if they are lists.
    """

    def __init__(self, scope: ModuleScope, options: Options, budget: Budget) -> None:
        self.scope = scope
        self.options = options
        self.budget = budget
        strengthens = scope.lookup(NO_STRENGTHENING) is None
        self.unifier = RecordUnifier(budget, Subordination(scope, budget) if strengthens else None)
        self.unknowns = self.unifier.unknowns
        self.mode = IN_EXPRESSION
        self.free: dict[str, MetaVariable] = {}
        self.names: dict[str, LocalVariable | MetaVariable | None] = {}
        self.implicit_contexts: dict[str, MetaVariable] = {}
        self.frame: ScopeLink | None = None
        self.errors: list[Diagnostic] = []
        self.holes: list[tuple[str, ProgramSite]] = []
        self.broken = False
        self.complete = True
        self.sites: list[ProgramSite] | None = None
        self.occurrences: list[tuple[Name, Symbol | LocalVariable | MetaVariable | Binders]] | None = None

    def printer(self) -> ProgramPrinter:
        printer = ProgramPrinter(self.scope, self.options, self.frame)
        for name, variable in self.free.items():
            printer.labels[printer.stands_for(variable) or variable] = name
            printer.names.taken.add(name)
        return printer

    def bind(self, name: str, meaning: LocalVariable | MetaVariable) -> None:
        if name not in ("_", "#_", "$_"):
            self.frame = ScopeLink(name, meaning, self.names.get(name), NO_EQUATIONS, self.frame)
            self.names[name] = meaning

    def assume(self, equations: list[tuple[MetaVariable, Term]]) -> None:
        if len(equations) > 0:
            self.frame = ScopeLink("", None, None, equations, self.frame)

    def leave(self, outer: ScopeLink | None) -> None:
        """Drops the names and equations since `outer`."""
        frame = self.frame
        while frame is not outer and frame is not None:
            if frame.meaning is not None:
                self.names[frame.name] = frame.shadowed
            for variable, _ in frame.equations:
                variable.solution = variable.heir = None
            frame = frame.rest
        self.frame = outer

    def use(self, name: Name, symbol: Symbol) -> None:
        self.note(name, symbol)
        if not symbol.entry.complete:
            self.complete = False

    def note(self, name: Name, meaning: Symbol | LocalVariable | MetaVariable | Binders) -> None:
        if self.occurrences is not None:
            self.occurrences.append((name, meaning))

    def record(self, where: Node, binders: Binders | None, term: Term | None, type: Term) -> ProgramSite | None:
        if self.sites is None:
            return None
        self.sites.append(ProgramSite(where, self.frame, binders, term, type))
        return self.sites[-1]

    def unbound(self, name: Name, advice: str = "") -> Failure:
        if self.scope.lookup(OPEN_SCOPE) is not None:
            return Failure(None)
        return failure(name, "unbound-name", f"`{name.text}` is not declared{advice}")

    def recover(self, fault: Failure) -> None:
        self.broken = True
        if fault.diagnostic is not None:
            self.errors.append(fault.diagnostic)

    def expect(self, where: Node, psi: Term | None, found: Term, expected: Term) -> None:
        if found is not expected and not self.attempt(TypeEquation(where, psi, found, expected), found, expected):
            raise self.mismatch(TypeEquation(where, psi, found, expected), "type-mismatch", "Type mismatch")

    def attempt(self, cause: TypeEquation, left: Term, right: Term) -> bool:
        """Unifies, or changes nothing. An equation that waited and now fails is an error at its own place."""
        unifier = self.unifier
        unifier.cause = cause
        if not unifier.attempt(left, right):
            return False
        self.settle()
        return True

    def settle(self) -> None:
        if self.unifier.pending is not None:
            for equation in self.unifier.settle():
                assert isinstance(equation.cause, TypeEquation)
                raise self.mismatch(equation.cause, "type-mismatch", "Type mismatch")

    def refuse_waiting(self) -> None:
        """No equation may be left, unless a hole may be what it waits for."""
        self.settle()
        while self.unifier.pending is not None and self.unifier.settle_by_arguments():
            self.settle()
        for equation in self.unifier.equations():
            assert isinstance(equation.cause, TypeEquation)
            raise self.mismatch(equation.cause, "ambiguous", "These types can agree in more than one way; write more")

    def check_schemas(self) -> None:
        """Each context that was put for a variable belongs to that variable's schema."""
        contexts = self.unifier.contexts
        while len(contexts) > 0:
            variable, cause = contexts.pop()
            schema, psi = variable.schema, variable.solution
            assert isinstance(cause, TypeEquation)
            if psi is not None and isinstance(schema, SchemaEntry):
                self.unifier.cause = cause
                drop = misfit(psi, schema, self.unifier, cause.where)
                if drop is not None:
                    raise self._misfit(cause.where, psi, schema, drop)
                self.settle()

    def check_levels(self) -> None:
        """Each context variable of a type or a pattern stood at the level of the schema that it got later."""
        for name, variable in self.free.items():
            own = variable_level(variable) if variable.written_at >= 0 else variable.written_at
            if own != variable.written_at:
                message = f"`{name}` has level {own}, but was read as of level {variable.written_at}"
                raise failure(variable.origin, "level", f"{message}: quantify it first, with its schema")

    def _misfit(self, where: Node, psi: Term, schema: SchemaEntry, drop: int) -> Failure:
        printer = self.printer()
        name, type = printer.in_context(psi, [])[0][-1 - drop]
        what = f"its entry `{name} : {type}` fits no alternative" if type else f"`{name}` has another"
        message = f"The context `{printer.context_text(psi)}` is not of the schema `{schema.name}`: {what}"
        return failure(where, "type-mismatch", message)

    def mismatch(self, cause: TypeEquation, code: str, headline: str) -> Failure:
        printer = self.printer()
        if cause.psi is None:
            texts = [printer.program_type(cause.expected), printer.program_type(cause.found)]
        else:
            texts = printer.in_context(cause.psi, [(cause.expected, TYPE), (cause.found, TYPE)])[1]
        message = f"{headline}\nexpected: {texts[0]}\nfound:    {texts[1]}"
        found, expected = force(cause.found, self.budget), force(cause.expected, self.budget)
        if cause.psi is None and is_form(found, BOX) and is_form(expected, BOX):
            message += self._marker(part(found, 0), part(expected, 0))
        return failure(cause.where, code, message)

    def context_mismatch(self, where: Node, headline: str, found: Term, expected: Term, advice: str = "") -> Failure:
        printer = self.printer()
        shown = f"expected: [{printer.context_text(expected)}]\nfound:    [{printer.context_text(found)}]"
        return failure(where, "type-mismatch", f"{headline}{advice}\n{shown}{self._marker(found, expected)}")

    def _marker(self, found: Term, expected: Term) -> str:
        """A line that marks the first entry of `found:    [Ψ` in which the contexts differ, unless they can agree."""
        mine, theirs = Entries(found, self.budget), Entries(expected, self.budget)
        if is_form(mine.base, STACK) or is_form(theirs.base, STACK):
            return ""
        texts = [f"{name} : {type}" if type else name for name, type in self.printer().in_context(found, [])[0]]
        mark, pending = len(self.unifier.trail), self.unifier.pending
        can_agree = self.unifier.unify(found, expected)
        self.unifier.undo(mark, pending)
        same = 0
        for count in range(min(len(mine.entries), len(theirs.entries)) + 1):
            if not self.unifier.unify(mine.prefixes[-1 - count], theirs.prefixes[-1 - count]):
                break
            same = len(texts) - len(mine.entries) + count
        self.unifier.undo(mark, pending)
        column = len("found:    [") + sum([len(text) + 2 for text in texts[:same]])
        return "" if can_agree else "\n" + " " * column + "^" * (len(texts[same]) if same < len(texts) else 1)
