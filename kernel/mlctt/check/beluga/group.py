"""What checking one declaration of Beluga's notation has produced so far. It may declare many names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import final

from mlctt.check.outcome import Outcome
from mlctt.core.budget import Budget
from mlctt.elab.reconstruction import Reconstruction
from mlctt.programs.entries import FUNCTION, TYPEDEF, VALUE, ProgramEntry
from mlctt.programs.scopes import ASSOCIATIVITY, ModuleScope
from mlctt.programs.state import ProgramState
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, INCOMPLETE, OK, Declared, Diagnostic, Goal, Options, Report, ValueRow
from mlctt.report.theorems import TheoremRow
from mlctt.signature.scope import Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.notation import Notation


@final
class Recording:
    """For the editor: each reconstruction of a declaration, in order, with its `sites` and `occurrences` kept.

    `declared` has every name that was declared, those in modules and under `--not` too. `mentioned` has the names
    that pragmas speak of.
    """

    def __init__(self) -> None:
        self.states: list[ProgramState] = []
        self.outcomes: list[Outcome] = []
        self.declared: list[tuple[tree.Name, Symbol]] = []
        self.mentioned: list[tuple[tree.Name, Symbol]] = []


@final
class DeclarationGroup:
    """`operators` are the fixities that pragmas gave to names yet to be declared here."""

    def __init__(
        self,
        scope: ModuleScope,
        notation: Notation,
        options: Options,
        poll: Callable[[], None] | None,
        recording: Recording | None,
    ) -> None:
        self.recording = recording
        self.scope = scope
        self.notation = notation
        self.options = options
        self.poll = poll
        self.operators: dict[str, beluga.Operator] = {}
        self.exports: list[tuple[str, Symbol]] = []
        self.rows: list[Declared] = []
        self.diagnostics: list[Diagnostic] = []
        self.goals: list[Goal] = []
        self.answers: list[str] = []
        self.values: list[ValueRow] = []
        self.theorems: list[TheoremRow] = []
        self.evidence: list[object] = []

    def keep(self, evidence: object) -> None:
        """What the kernel has accepted: an `Entry`, or the name of a row of `core.replay` with its fields."""
        if self.options.keeps_certificates:
            self.evidence.append(evidence)

    def report(self) -> Report:
        diagnostics = tuple(sorted(self.diagnostics, key=lambda diagnostic: diagnostic.start))
        rows, goals, answers = tuple(self.rows), tuple(self.goals), tuple(self.answers)
        return Report(rows, diagnostics, goals, answers, tuple(self.values), tuple(self.theorems))

    def take_report(self, inner: DeclarationGroup) -> None:
        self.rows.extend(inner.rows)
        self.diagnostics.extend(inner.diagnostics)
        self.goals.extend(inner.goals)
        self.answers.extend(inner.answers)
        self.values.extend(inner.values)
        self.theorems.extend(inner.theorems)
        self.evidence.extend(inner.evidence)

    def within(self) -> DeclarationGroup:
        """For declarations whose names are not exported as they are."""
        return DeclarationGroup(ModuleScope(self.scope), self.notation, self.options, self.poll, self.recording)

    def new_state(self) -> ProgramState:
        """Each member has a budget of its own."""
        state = ProgramState(self.scope, self.options, Budget(self.poll))
        if self.recording is not None:
            state.sites, state.occurrences = [], []
            self.recording.states.append(state)
        return state

    def new_outcome(self, declaration: tree.Declaration, notation: Notation) -> Outcome:
        """For a declaration of LF."""
        outcome = Outcome(Reconstruction(self.scope, notation, self.options, Budget(self.poll)), declaration)
        if self.recording is not None:
            outcome.work.state.sites, outcome.work.resolver.occurrences = [], []
            self.recording.outcomes.append(outcome)
        return outcome

    def export(self, name: str, symbol: Symbol) -> None:
        self.scope.add(name, symbol)
        self.exports.append((name, symbol))

    def declare(self, name: tree.Name, entry: Entry) -> None:
        symbol = Symbol(entry)
        operator = self.operators.get(name.text)
        symbol.fixity = None if operator is None else self.fixity(operator)
        self.export(name.text, symbol)
        if not isinstance(entry, ProgramEntry) or entry.role not in (FUNCTION, VALUE, TYPEDEF):
            self.keep(entry)
        if self.recording is not None:
            self.recording.declared.append((name, symbol))

    def fixity(self, operator: beluga.Operator) -> tree.Fixity:
        default = None if operator.has_associativity else self.scope.lookup(ASSOCIATIVITY)
        if default is None or default.fixity is None:
            return operator.fixity
        return tree.Fixity(default.fixity.associativity, operator.fixity.precedence)

    def list_row(self, where: tree.Node, name: str, entry: Entry, has_error: bool) -> None:
        status = ERROR if has_error else OK if entry.complete else INCOMPLETE
        self.rows.append(Declared(where.start, where.end, name, status, entry.implicit))

    def refuse(self, where: tree.Node, code: str, message: str) -> None:
        self.diagnostics.append(Diagnostic(where.start, where.end, ERROR, code, message))

    def has_error(self) -> bool:
        return any(diagnostic.severity == ERROR for diagnostic in self.diagnostics)

    def settle_together(self, entries: list[Entry]) -> None:
        """The members of a group rest on each other, so none is `ok` unless all are."""
        if not all(entry.complete for entry in entries):
            names = {entry.name for entry in entries}
            for entry in entries:
                entry.complete = False
            self.rows = [replace(r, status=INCOMPLETE) if r.status == OK and r.name in names else r for r in self.rows]
