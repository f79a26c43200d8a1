"""What checking one declaration has produced so far."""

from typing import final

from mlctt.elab.problems import Problem
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import NamedVariable
from mlctt.metatheory.claims import Claim
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, INCOMPLETE, OK, WARNING, Declared, Diagnostic
from mlctt.signature.scope import Symbol
from mlctt.syntax.tree import Name, Node


@final
class Outcome:
    """`notes` are diagnostics beside those of reconstruction, and `answers` those of a query.

    `captions` tell the editor what the variables of a directive stand for.
    """

    def __init__(self, work: Reconstruction, declaration: Node) -> None:
        self.work = work
        self.declaration = declaration
        self.entries: list[tuple[Name, Entry]] = []
        self.exports: list[tuple[str, Symbol]] = []
        self.notes: list[Diagnostic] = []
        self.answers: list[str] = []
        self.captions: dict[NamedVariable, str] = {}
        self.claim: Claim | None = None

    def declare(self, name: Name, entry: Entry) -> None:
        self.entries.append((name, entry))
        self.exports.append((name.text, Symbol(entry)))

    def refuse(self, where: Node, code: str, message: str) -> None:
        self.work.problems.append(Problem(where, code, [message]))

    def passes_over(self, names: list[Name], keyword: str) -> bool:
        """Twelf accepts an object for a family in some directives, to no effect. Warns if `names` has one."""
        resolver = self.work.resolver
        for name in names:
            symbol = resolver.symbol(name.text)
            if symbol is not None and symbol.entry.constant is not None and not symbol.entry.is_family:
                message = f"`{name.text}` is an object, not a type family, so {keyword} has no effect on it"
                self.notes.append(Diagnostic(name.start, name.end, WARNING, "type-mismatch", message))
                for each in names:
                    resolver.reference(each)
                return True
        return False

    def rows(self, has_error: bool) -> list[Declared]:
        start, end = self.declaration.start, self.declaration.end
        rows: list[Declared] = []
        for name, entry in self.entries:
            status = ERROR if has_error else OK if entry.complete else INCOMPLETE
            rows.append(Declared(start, end, name.text, status, entry.implicit))
        return rows
