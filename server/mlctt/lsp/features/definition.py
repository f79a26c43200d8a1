"""`textDocument/definition`"""

from lsprotocol import types

from mlctt.ide.definition import definition_at, file_at
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_DEFINITION, definition)
    registry.advertise(definition_provider=True)


def definition(request: Request, params: types.DefinitionParams) -> list[types.LocationLink] | list[types.Location]:
    link = _link(request, params)
    if link is None or request.client.can("textDocument.definition.linkSupport"):
        return [] if link is None else [link]
    return [types.Location(link.target_uri, link.target_selection_range)]


def _link(request: Request, params: types.DefinitionParams) -> types.LocationLink | None:
    key = request.key(params.text_document.uri)
    unit = request.workspace.unit(key, request.poll)
    text = request.workspace.text(key)
    if text is None:
        return None
    offset = request.client.offset(text, params.position)
    if (file := file_at(request.workspace, key, offset)) is not None:
        top = types.Range(types.Position(0, 0), types.Position(0, 0))
        origin = request.client.range(text, file.start, file.end)
        return types.LocationLink(request.session.documents.uri(file.key), top, top, origin)
    found = unit and definition_at(unit, offset)
    if unit is None or found is None:
        return None
    declaration = found.target.item
    return types.LocationLink(
        request.uri(declaration.unit),
        request.range(declaration.unit, *found.target.extent),
        request.range(declaration.unit, *found.target.span),
        request.range(unit, *found.use.span),
    )
