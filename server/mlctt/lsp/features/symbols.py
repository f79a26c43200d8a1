"""`textDocument/documentSymbol` and `workspace/symbol`"""

import os
from typing import Final

from lsprotocol import types

from mlctt.ide.source.constants import category_at, written_type
from mlctt.ide.source.uses import Category, NameUse
from mlctt.ide.symbols import outermost_symbols, parts_of, symbols_like, symbols_of
from mlctt.ide.theorems import by_family
from mlctt.lsp.features.theorems import wait_briefly_for_statuses
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request

MAX_DETAIL: Final = 80
PATIENCE: Final = 5.0
"""Seconds for which an outline waits for the statuses of theorems. The protocol cannot ask for it to be refreshed."""
# All are among the kinds that every client knows.
_KINDS: Final = {
    Category.FAMILY: types.SymbolKind.Class.value,
    Category.OBJECT: types.SymbolKind.Function.value,
    Category.BLOCK: types.SymbolKind.Namespace.value,
    Category.SCHEMA: types.SymbolKind.Interface.value,
    Category.DATATYPE: types.SymbolKind.Enum.value,
    Category.CONSTRUCTOR: types.SymbolKind.Constructor.value,
    Category.OBSERVATION: types.SymbolKind.Field.value,
    Category.FUNCTION: types.SymbolKind.Function.value,
    Category.VALUE: types.SymbolKind.Constant.value,
    Category.MODULE: types.SymbolKind.Module.value,
}


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, document_symbols)
    registry.request(types.WORKSPACE_SYMBOL, workspace_symbols)
    registry.advertise(document_symbol_provider=True, workspace_symbol_provider=True)


def document_symbols(request: Request, params: types.DocumentSymbolParams) -> list[dict[str, object]]:
    unit = request.unit(params.text_document.uri)
    wait_briefly_for_statuses(request, unit, PATIENCE)
    statuses = {start: stated.theorem.status for start, stated in by_family(unit).items()}
    uri = request.uri(unit)

    def flat(place: NameUse) -> dict[str, object]:
        request.poll()
        container = {"containerName": status} if (status := statuses.get(place.extent[0])) else {}
        return _symbol(
            place, location={"uri": uri, "range": request.client.json_range(unit.text, *place.extent)}, **container
        )

    def detailed(place: NameUse) -> dict[str, object]:
        request.poll()
        whole, name = (request.client.json_range(unit.text, *span) for span in (place.extent, place.span))
        detail = " · ".join(filter(None, [statuses.get(place.extent[0]), written_type(place, MAX_DETAIL)]))
        children = {"children": [detailed(it) for it in parts]} if (parts := parts_of(place)) else {}
        return _symbol(place, detail=detail, range=whole, selectionRange=name, **children)

    if request.client.can("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"):
        return [detailed(place) for place in outermost_symbols(unit)]
    return [flat(place) for place in symbols_of(unit)]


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
    return {"name": name, "kind": _KINDS[category_at(place)], **fields}
