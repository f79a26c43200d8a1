"""Checks text that is not in any file, such as the result of a code action, and leaves no trace."""

from mlctt.check.notations import check_parsed
from mlctt.report.declarations import Options, Report
from mlctt.signature.scope import Entry, Scope, Symbol
from mlctt.syntax.notation import Notation
from mlctt.syntax.splitter import split
from mlctt.syntax.tree import Import
from mlctt.workspace.engine.findings import move
from mlctt.workspace.runtime import Poll


class _Extended(Scope):
    def __init__(self, outer: Scope) -> None:
        self._outer = outer
        self._symbols: dict[str, Symbol] = {}
        self._entries: list[Entry] = []

    def add(self, name: str, symbol: Symbol) -> None:
        earlier = self.lookup(name)
        if earlier is None or earlier.entry is not symbol.entry:
            self._entries.append(symbol.entry)
        self._symbols[name] = symbol

    def lookup(self, name: str) -> Symbol | None:
        return self._symbols[name] if name in self._symbols else self._outer.lookup(name)

    def clauses(self, family: Entry) -> list[Entry]:
        return self._outer.clauses(family) + [entry for entry in self._entries if entry.family is family]

    def read_body(self, entry: Entry) -> None:
        self._outer.read_body(entry)


def try_text(text: str, notation: Notation, outer: Scope, options: Options, poll: Poll) -> Report:
    """One report on all the declarations of `text`, each of which sees those before it."""
    scope = _Extended(outer)
    reports = []
    for chunk in split(text, notation):
        parsed = notation.parse(chunk.text)
        if not isinstance(parsed.declaration, Import):
            checked = check_parsed(parsed, scope, options, poll)
            reports.append(move(checked.report, chunk.start))
            for name, symbol in checked.exports:
                scope.add(name, symbol)
    return Report(
        tuple(row for report in reports for row in report.declared),
        tuple(diagnostic for report in reports for diagnostic in report.diagnostics),
        tuple(goal for report in reports for goal in report.goals),
        tuple(answer for report in reports for answer in report.answers),
        tuple(value for report in reports for value in report.values),
        tuple(theorem for report in reports for theorem in report.theorems),
    )
