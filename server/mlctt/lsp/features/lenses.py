"""`textDocument/codeLens`: the statuses of theorems, and running queries."""

from typing import Final

from lsprotocol import types

from mlctt.ide.queries import is_runnable
from mlctt.ide.theorems import by_family, headline, stated_in
from mlctt.lsp.commands import command_at
from mlctt.lsp.features.queries import command_to_run
from mlctt.lsp.features.theorems import SHOW, wait_for_statuses
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.report.declarations import INCOMPLETE
from mlctt.report.theorems import FAILED, PROVED, TRUSTED, TheoremRow
from mlctt.workspace.engine.units import Unit

_MARKS: Final = {PROVED: "✓", TRUSTED: "△", INCOMPLETE: "○", FAILED: "✗"}


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_CODE_LENS, lenses, outlives_edits=lambda _: True)
    registry.advertise(code_lens_provider=types.CodeLensOptions(resolve_provider=False))


def lenses(request: Request, params: types.CodeLensParams) -> list[types.CodeLens]:
    unit = request.unit(params.text_document.uri)
    wait_for_statuses(request, unit)
    # A status stands over the theorem's statement, or over its directive if the statement is in another file.
    theorems = [(start, stated.theorem) for start, stated in by_family(unit).items()]
    for theorem, _, family in stated_in(unit):
        if family is None or family.item.unit is not unit:
            theorems.append((theorem.start, theorem))
    found = [_status(request, unit, offset, theorem) for offset, theorem in theorems]
    for item in filter(is_runnable, unit.items):
        found.append(types.CodeLens(request.range(unit, item.start, item.end), command_to_run(request, item)))
    return found


def _status(request: Request, unit: Unit, offset: int, theorem: TheoremRow) -> types.CodeLens:
    title = f"{_MARKS[theorem.status]} {headline(theorem)}"
    return types.CodeLens(request.range(unit, offset, offset), command_at(request, title, SHOW, unit, offset))
