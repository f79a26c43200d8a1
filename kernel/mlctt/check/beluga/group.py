"""What checking one declaration of Beluga's notation has produced so far. It may declare many names."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.scopes import ASSOCIATIVITY, ModuleScope
from mlctt.programs.state import ProgramState
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, INCOMPLETE, OK, Declared, Diagnostic, Goal, Options
from mlctt.signature.scope import Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.notation import Notation


@final
class DeclarationGroup:
    """`operators` are the fixities that pragmas gave to names yet to be declared here."""

    def __init__(
        self, scope: ModuleScope, notation: Notation, options: Options, poll: Callable[[], None] | None
    ) -> None:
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

    def within(self) -> DeclarationGroup:
        """For declarations whose names are not exported as they are."""
        return DeclarationGroup(ModuleScope(self.scope), self.notation, self.options, self.poll)

    def new_state(self) -> ProgramState:
        """Each member has a budget of its own."""
        return ProgramState(self.scope, self.options, Budget(self.poll))

    def export(self, name: str, symbol: Symbol) -> None:
        self.scope.add(name, symbol)
        self.exports.append((name, symbol))

    def declare(self, name: tree.Name, entry: Entry) -> None:
        symbol = Symbol(entry)
        operator = self.operators.get(name.text)
        symbol.fixity = None if operator is None else self.fixity(operator)
        self.export(name.text, symbol)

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
