"""A declaration of Beluga's notation checked again with everything kept. Types are printed on demand, each under the
equations of the branch that it stands in.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mlctt.check.analysis import Analysis, Inspection, Meaning, Parameters, Subterm, parameters_of
from mlctt.check.beluga.declaration import check_program
from mlctt.check.beluga.group import Recording
from mlctt.check.outcome import Outcome
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab.reconstruction import Reconstruction
from mlctt.printing.figures import figure_of
from mlctt.printing.printer import Printer
from mlctt.programs.entries import ModuleEntry, ProgramEntry, SchemaEntry, is_lf
from mlctt.programs.frames import Binders, ProgramSite, ScopeLink, refined
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.scopes import ModuleScope
from mlctt.programs.state import ProgramState
from mlctt.programs.terms import BOX, MetaVariable, contextual, is_implicit, type_of_path
from mlctt.programs.tree import LocalVariable
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import goal_in, instantiate
from mlctt.raised.terms import EMPTY, TYPE, UNKNOWN, Pi, Term
from mlctt.report.declarations import Assumption, Options
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax.beluga.tree import Branch
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Declaration, Name, Node


@final
class ProgramAnalysis(Inspection):
    def __init__(self, parsed: Parsed, scope: Scope, options: Options, poll: Callable[[], None] | None) -> None:
        recording = Recording()
        self.parsed = parsed
        self.report = check_program(parsed, scope, options, poll, recording).report
        self._scope = scope
        self._options = options
        self._states = recording.states
        self._named = {name.start: symbol for name, symbol in [*recording.declared, *recording.mentioned]}
        self._lf = [
            Analysis(Parsed(it.work.notation, _declaration(it), []), it, self.report) for it in recording.outcomes
        ]

    def lf_parts(self) -> list[Analysis]:
        return self._lf

    def meaning_at(self, start: int) -> Meaning | None:
        named = self._named.get(start)
        if named is not None:
            return self._constant(named, self._scope_after(start))
        part = self._lf_part(start)
        if part is not None:
            return part.meaning_at(start)
        for state in self._states:
            for name, meant in state.occurrences or []:
                if name.start == start:
                    frame = self._frame_at(state, name)
                    try:
                        with refined(frame):
                            return self._meaning(state, frame, name, meant)
                    except LimitError:
                        return None
        return None

    def subterm_at(self, node: Node, start: int, end: int) -> Subterm | None:
        part = self._lf_part(start)
        if part is not None:
            # The alternatives of a schema are checked as kinds that the text does not have.
            found = part.subterm_at(node, start, end)
            return found if found is not None and node.start <= found.start and found.end <= node.end else None
        for state in self._states:
            site = _smallest(state, start, end)
            # An error ends its branch, and what it cut short has no type.
            if site is not None and node.start <= site.start and site.end <= node.end and site.type is not UNKNOWN:
                try:
                    with refined(site.frame):
                        printer = ProgramPrinter(state.scope, self._options, site.frame)
                        found = Subterm(site.start, site.end, _typed(printer, site.binders, site.type))
                        found.solution = _solution(printer, site)
                        return found
                except LimitError:
                    return None
        return None

    def parameters_at(self, start: int) -> Parameters | None:
        part = self._lf_part(start)
        if part is not None:
            return part.parameters_at(start)
        for state in self._states:
            for name, meant in state.occurrences or []:
                if name.start == start:
                    try:
                        return self._parameters(state, name, meant)
                    except LimitError:
                        return None
        return None

    def implicit_arguments(self) -> list[tuple[int, list[tuple[str, str]]]]:
        found: dict[int, list[tuple[str, str]]] = {}
        for state in self._states:
            for site in state.sites or []:
                if len(site.implicit) > 0 and (site.binders is None or self._options.show_implicit):
                    try:
                        with refined(site.frame):
                            found[site.end] = _arguments(ProgramPrinter(state.scope, self._options, site.frame), site)
                    except LimitError:
                        continue
        return list(found.items())

    def blanks(self, text: str) -> list[tuple[int, str]]:
        found: dict[int, str] = {}
        for state in self._states:
            for site in state.sites or []:
                if site.term is not None and site.end == site.start + 1 and text[site.start : site.end] == "_":
                    try:
                        with refined(site.frame):
                            if goal_in(site.term, Budget()) is None:
                                found[site.end] = _solution(
                                    ProgramPrinter(state.scope, self._options, site.frame), site
                                )
                    except LimitError:
                        continue
        return list(found.items())

    def _lf_part(self, offset: int) -> Analysis | None:
        for part in self._lf:
            if part.parsed.declaration.start <= offset < part.parsed.declaration.end:
                return part
        return None

    def _scope_after(self, start: int) -> Scope:
        """That of the next type, which is in the same module as a name that is declared at `start`."""
        scopes: dict[int, Scope] = {part.parsed.declaration.end: part.work.scope for part in self._lf}
        for state in self._states:
            for name, _ in (state.occurrences or [])[:1]:
                scopes[name.start] = state.scope
        later = [offset for offset in scopes if offset > start]
        return scopes[min(later)] if len(later) > 0 else ModuleScope(self._scope)

    def _frame_at(self, state: ProgramState, name: Name) -> ScopeLink | None:
        """That of the subterm around it. If an error cut that short, that of the last subterm in the same branch."""
        around = _smallest(state, name.start, name.end)
        since = 0
        parts: list[Node] = [self.parsed.declaration]
        while len(parts) > 0:
            since = parts[-1].start if isinstance(parts[-1], Branch) else since
            parts = [it for it in self.parsed.notation.children(parts[-1]) if it.start <= name.start < it.end]
        if around is None or around.start < since:
            earlier = [site for site in state.sites or [] if since <= site.start <= name.start]
            around = min(earlier, key=lambda site: site.start) if len(earlier) > 0 else around
        return None if around is None else around.frame

    def _constant(self, symbol: Symbol, scope: Scope) -> Meaning:
        entry = symbol.entry
        meaning = Meaning(entry, None)
        meaning.fixity = symbol.fixity
        if isinstance(entry, ProgramEntry):
            if entry.type is not UNKNOWN:
                meaning.type = ProgramPrinter(scope, self._options).signature(entry)
            meaning.note = "" if entry.totality is None else str(entry.totality)
        elif not isinstance(entry, SchemaEntry | ModuleEntry) and type_of(entry) is not UNKNOWN:
            meaning.type = Printer(scope, self.parsed.notation, self._options).entry(entry)
            meaning.figure = figure_of(entry, scope, self.parsed.notation, self._options)
        return meaning

    def _meaning(
        self,
        state: ProgramState,
        frame: ScopeLink | None,
        name: Name,
        meant: Symbol | LocalVariable | MetaVariable | Binders,
    ) -> Meaning:
        printer = ProgramPrinter(state.scope, self._options, frame)
        if isinstance(meant, Symbol):
            meaning = self._constant(meant, state.scope)
            for site in state.sites or []:
                if site.end == name.end and len(site.implicit) > 0:
                    meaning.instance = _instance(printer, site, meant)
            return meaning
        if isinstance(meant, LocalVariable):
            return Meaning(None, Assumption(name.text, 0, printer.program_type(meant.type)))
        if isinstance(meant, Binders):
            type = type_of_path(meant.own_path(0, printer.budget), meant.psi, printer.budget) or UNKNOWN
            meaning = Meaning(None, Assumption(name.text, 0, printer.in_context(meant.psi, [(type, TYPE)])[1][0]))
            meaning.note = f"A variable of LF, in the context `[{printer.context_text(meant.psi)}]`."
            return meaning
        other = printer.stands_for(meant)
        meaning = Meaning(None, Assumption(name.text, 1, printer.program_type((other or meant).meta_type())))
        if other is None or printer.labels.get(other, name.text) != name.text:
            meaning.instance = printer.meta_object(meant.as_object(), meant.meta_type())
        return meaning

    def _parameters(
        self, state: ProgramState, name: Name, meant: Symbol | LocalVariable | MetaVariable | Binders
    ) -> Parameters | None:
        if isinstance(meant, Symbol) and is_lf(meant.entry):
            work = Reconstruction(state.scope, self.parsed.notation, self._options, Budget())
            return parameters_of(work, type_of(meant.entry), EMPTY, meant.entry.implicit, 0, False)
        typed = meant.entry if isinstance(meant, Symbol) else meant
        if not isinstance(typed, ProgramEntry | LocalVariable) or typed.type is UNKNOWN:
            return None
        frame = self._frame_at(state, name) if isinstance(typed, LocalVariable) else None
        with refined(frame):
            arguments, result = ProgramPrinter(state.scope, self._options, frame).pieces(typed.type)
        return Parameters([], arguments, result)


def _declaration(outcome: Outcome) -> Declaration:
    assert isinstance(outcome.declaration, Declaration)
    return outcome.declaration


def _smallest(state: ProgramState, start: int, end: int) -> ProgramSite | None:
    around = [site for site in state.sites or [] if site.start <= start and end <= site.end]
    return min(around, key=lambda site: site.end - site.start) if len(around) > 0 else None


def _typed(printer: ProgramPrinter, binders: Binders | None, type: Term) -> str:
    return printer.program_type(type if binders is None or type is TYPE else contextual(BOX, binders.psi, type))


def _solution(printer: ProgramPrinter, site: ProgramSite) -> str:
    term, binders = site.term, site.binders
    if term is None:
        return "_"
    if binders is None:
        return printer.meta_object(term, site.type)
    return printer.in_context(binders.psi, [(term, site.type)])[1][0]


def _instance(printer: ProgramPrinter, site: ProgramSite, symbol: Symbol) -> str:
    """A constant's type, given the implicit arguments that it starts with."""
    type = site.type
    for _, term, _ in site.implicit if isinstance(symbol.entry, ProgramEntry) else []:
        if not isinstance(type, Pi) or not is_implicit(type):
            break
        type = instantiate(type.var, type.body, term, printer.budget)
    return _typed(printer, site.binders, type)


def _arguments(printer: ProgramPrinter, site: ProgramSite) -> list[tuple[str, str]]:
    """Those that the declaration named. The others have no name that would tell the reader anything."""
    named = [argument for argument in site.implicit if argument[0].lstrip("#$") not in ("", "_")]
    binders = site.binders
    if binders is None:
        return [(name, printer.unboxed(term, type)) for name, term, type in named]
    return [(name, printer.in_context(binders.psi, [(term, type)])[1][0]) for name, term, type in named]
