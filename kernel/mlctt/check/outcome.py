"""What checking one declaration has produced so far."""

from typing import final

from mlctt.elab.reconstruction import Reconstruction
from mlctt.metatheory.claims import Claim
from mlctt.raised.problems import Problem
from mlctt.raised.signature import Symbol
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, INCOMPLETE, OK, Declared, Diagnostic
from mlctt.syntax.tree import Name, Node


@final
class Outcome:
    """`notes` are diagnostics beside those of reconstruction, and `answers` those of a query."""

    def __init__(self, work: Reconstruction, declaration: Node) -> None:
        self.work = work
        self.declaration = declaration
        self.entries: list[tuple[Name, Entry]] = []
        self.exports: list[tuple[str, Symbol]] = []
        self.notes: list[Diagnostic] = []
        self.answers: list[str] = []
        self.claim: Claim | None = None

    def declare(self, name: Name, entry: Entry) -> None:
        self.entries.append((name, entry))
        self.exports.append((name.text, Symbol(entry)))

    def refuse(self, where: Node, code: str, message: str) -> None:
        self.work.problems.append(Problem(where, code, [message]))

    def rows(self, has_error: bool) -> list[Declared]:
        start, end = self.declaration.start, self.declaration.end
        rows: list[Declared] = []
        for name, entry in self.entries:
            status = ERROR if has_error else OK if entry.complete else INCOMPLETE
            rows.append(Declared(start, end, name.text, status, entry.implicit))
        return rows
