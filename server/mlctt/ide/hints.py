"""What reconstruction found and the text leaves out: levels, the types of implicit variables, implicit arguments,
and the solutions of `_`. Also the values of `let`s.
"""

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

from mlctt.check.analysis import Analysis, Inspection
from mlctt.check.occurrences import IMPLICIT, LOCAL, Occurrence
from mlctt.elab.resolved import NamedVariable
from mlctt.ide.source.memory import FromAnalysis
from mlctt.ide.source.spans import items_between
from mlctt.syntax.results import Kind
from mlctt.syntax.tree import NO_LEVEL, Binder, Boxed, Closure, Constant, Name, Node
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll


class HintKind(Enum):
    LEVEL = "level"
    IMPLICIT_TYPE = "implicit type"
    SOLUTION = "solution"
    IMPLICIT_ARGUMENTS = "implicit arguments"
    VALUE = "value"


class Hint(NamedTuple):
    offset: int
    subject: HintKind
    text: str


class Hinter:
    def __init__(self) -> None:
        self._hints = FromAnalysis(_hints_in)

    def hints(
        self, unit: Unit, start: int, end: int, wanted: set[HintKind], poll: Poll, offer_turn: Poll
    ) -> list[Hint]:
        found = []
        for item in items_between(unit, start, end) if wanted else []:
            poll()
            if item.kind in (Kind.DECLARATION, Kind.QUERY):
                own = self._hints.get(item, poll, offer_turn)
                found += [Hint(item.start + offset, subject, text) for offset, subject, text in own]
            if HintKind.VALUE in wanted and item.keyword in ("let", "module"):
                rows = [row for row in project_of(unit).check(item, poll).values if row.value is not None]
                found += [Hint(item.start + row.end, HintKind.VALUE, f"is {row.value}") for row in rows]
        found.sort(key=lambda hint: hint.offset)
        return [hint for hint in found if hint.subject in wanted and start <= hint.offset <= end]


def _hints_in(item: Item, inspection: Inspection, poll: Poll) -> list[Hint]:
    hints = [Hint(end, HintKind.SOLUTION, f"is {solution}") for end, solution in inspection.blanks(item.text)]
    for end, arguments in inspection.implicit_arguments():
        if text := ", ".join(f"{name} = {value}" for name, value in arguments):
            hints.append(Hint(end, HintKind.IMPLICIT_ARGUMENTS, text))
    for analysis in inspection.lf_parts():
        hints += [*_about_variables(item, analysis, poll), *_solutions(item, analysis, poll)]
    return hints


def _about_variables(item: Item, analysis: Analysis, poll: Poll) -> Iterator[Hint]:
    firsts: dict[NamedVariable, Occurrence] = {}
    for occurrence in analysis.occurrences:
        if occurrence.variable is not None and (occurrence.binds or occurrence.kind != LOCAL):
            firsts.setdefault(occurrence.variable, occurrence)
    for variable, first in firsts.items():
        poll()
        around = _parent(analysis, first.name)
        has_entries = isinstance(around, Closure) and around.head is first.name
        has_context = isinstance(around, Binder) and isinstance(around.type, Boxed)
        end = around.end if has_entries else first.end
        # Brackets say level 1, as their absence says level 0.
        evident = 1 if has_entries or has_context else 0
        if item.unit.notation.has_levels and first.name.level == NO_LEVEL and first.level > evident:
            yield Hint(end, HintKind.LEVEL, f"level {first.level}")
        if first.kind == IMPLICIT and (typed := analysis.variable(variable)) and typed.type != "_":
            yield Hint(end, HintKind.IMPLICIT_TYPE, f"of type {typed.type}")


def _solutions(item: Item, analysis: Analysis, poll: Poll) -> Iterator[Hint]:
    """Only in a definition's body does `_` leave a term out. In a clause it says that any will do."""
    declaration = analysis.parsed.declaration
    if isinstance(declaration, Constant) and declaration.body is not None:
        blanks = {site.start: site for site in analysis.sites if item.text[site.start : site.end] == "_"}
        for site in blanks.values():
            poll()
            if site.start >= declaration.body.start and (solution := analysis.solution_at(site)) is not None:
                yield Hint(site.end, HintKind.SOLUTION, f"is {solution}")


def _parent(analysis: Analysis, name: Name) -> Node:
    node: Node = analysis.parsed.declaration
    children = analysis.parsed.notation.children
    while parts := [part for part in children(node) if part.start <= name.start < part.end and part is not name]:
        node = parts[-1]
    return node
