"""`textDocument/documentSymbol` and `workspace/symbol`"""

import os
from typing import Final

from lsprotocol import types

from mlctt.ide.source.constants import Category, category_of, written_type
from mlctt.ide.source.meanings import NameUse
from mlctt.ide.symbols import symbols_like, symbols_of
from mlctt.ide.theorems import by_family
from mlctt.lsp.features.theorems import wait_briefly_for_statuses
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request

MAX_DETAIL: Final = 80
PATIENCE: Final = 5.0
"""Seconds for which an outline waits for the statuses of theorems. The protocol cannot ask for it to be refreshed."""
# All three are among the kinds that every client knows.
_KINDS: Final = {
    Category.FAMILY: types.SymbolKind.Class.value,
    Category.OBJECT: types.SymbolKind.Function.value,
    Category.BLOCK: types.SymbolKind.Namespace.value,
}


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, document_symbols)
    registry.request(types.WORKSPACE_SYMBOL, workspace_symbols)
    registry.advertise(document_symbol_provider=True, workspace_symbol_provider=True)


def document_symbols(request: Request, params: types.DocumentSymbolParams) -> list[dict[str, object]]:
    unit = request.unit(params.text_document.uri)
    wait_briefly_for_statuses(request, unit, PATIENCE)
    statuses = {family: stated.theorem.status for family, stated in by_family(unit).items()}
    is_detailed = request.client.can("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport")
    uri = request.uri(unit)
    symbols = []
    for place in symbols_of(unit):
        request.poll()
        whole = request.client.json_range(unit.text, place.item.start, place.item.end)
        status = statuses.get(place.item)
        if is_detailed:
            name = request.client.json_range(unit.text, *place.span)
            detail = " · ".join(filter(None, [status, written_type(place, MAX_DETAIL)]))
            symbols.append(_symbol(place, detail=detail, range=whole, selectionRange=name))
        else:
            container = {"containerName": status} if status else {}
            symbols.append(_symbol(place, location={"uri": uri, "range": whole}, **container))
    return symbols


def workspace_symbols(request: Request, params: types.WorkspaceSymbolParams) -> list[dict[str, object]]:
    workspace = request.workspace
    workspace.unit("", request.poll)  # Loads the projects of the open files.
    symbols = []
    for place in symbols_like(workspace, params.query, request.poll):
        unit = place.item.unit
        location = {"uri": request.uri(unit), "range": request.client.json_range(unit.text, *place.span)}
        symbols.append(_symbol(place, location=location, containerName=os.path.basename(unit.key)))
    return symbols


def _symbol(place: NameUse, **fields: object) -> dict[str, object]:
    """An editor refuses a blank name, which quotes allow."""
    name = place.name.text if place.name.text.strip() else f'"{place.name.text}"'
    return {"name": name, "kind": _KINDS[category_of(place.item)], **fields}
