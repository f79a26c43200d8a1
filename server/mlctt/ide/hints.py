"""What reconstruction found and the text leaves out: levels, the types of implicit variables, solutions of `_`."""

from enum import Enum
from typing import NamedTuple

from mlctt.check.analysis import IMPLICIT, LOCAL, Analysis, Occurrence
from mlctt.elab.resolved import Variable
from mlctt.ide.source.memory import FromAnalysis
from mlctt.ide.source.spans import items_between
from mlctt.syntax import walk
from mlctt.syntax.outline import Kind
from mlctt.syntax.tree import NO_LEVEL, Closure, Node, Notation
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll


class Subject(Enum):
    LEVEL = "level"
    IMPLICIT_TYPE = "implicit type"
    SOLUTION = "solution"


class Hint(NamedTuple):
    offset: int
    subject: Subject
    text: str


class Hinter:
    def __init__(self) -> None:
        self._hints = FromAnalysis(_hints_in)

    def hints(self, unit: Unit, start: int, end: int, wanted: set[Subject], poll: Poll, offer_turn: Poll) -> list[Hint]:
        found = []
        for item in items_between(unit, start, end) if wanted else []:
            poll()
            if item.kind in (Kind.DECLARATION, Kind.QUERY):
                own = self._hints.get(item, poll, offer_turn)
                found += [Hint(item.start + offset, subject, text) for offset, subject, text in own]
        return [hint for hint in found if hint.subject in wanted and start <= hint.offset <= end]


def _hints_in(item: Item, analysis: Analysis, poll: Poll) -> list[Hint]:
    hints = []
    by_variable: dict[Variable, list[Occurrence]] = {}
    for occurrence in analysis.occurrences:
        if occurrence.variable is not None:
            by_variable.setdefault(occurrence.variable, []).append(occurrence)
    for variable, occurrences in by_variable.items():
        poll()
        first = next(found for found in occurrences if found.binds or found.kind != LOCAL)
        if item.unit.notation is Notation.MLF and first.level > 0 and first.name.level == NO_LEVEL:
            hints.append(Hint(first.end, Subject.LEVEL, analysis.level_mark(first.level)))
        if first.kind == IMPLICIT and (typed := analysis.variable(variable)) and typed.type != "_":
            hints.append(Hint(_after_substitution(analysis, first), Subject.IMPLICIT_TYPE, f": {typed.type}"))
    for site in {site.start: site for site in analysis.sites if site.end == site.start + 1}.values():
        if item.text[site.start] == "_" and (solution := analysis.solution_at(site)) is not None:
            poll()
            hints.append(Hint(site.end, Subject.SOLUTION, f"= {solution}"))
    return sorted(hints, key=lambda hint: hint.offset)


def _after_substitution(analysis: Analysis, occurrence: Occurrence) -> int:
    """A type between `F` and `[x]` would seem to have that context."""
    node: Node = analysis.parsed.declaration
    while parts := [part for part in walk.children(node) if part.start <= occurrence.start < part.end]:
        node = parts[-1]
        if isinstance(node, Closure) and node.head is occurrence.name:
            return node.end
    return occurrence.end
