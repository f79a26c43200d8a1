"""`textDocument/formatting` and `textDocument/rangeFormatting`. The layout is that of `mlctt format`."""

from lsprotocol import types

from mlctt.ide.formatting import indentation_edits
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.workspace.engine.units import Unit


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_FORMATTING, format_document)
    registry.request(types.TEXT_DOCUMENT_RANGE_FORMATTING, format_range)
    registry.advertise(document_formatting_provider=True, document_range_formatting_provider=True)


def format_document(request: Request, params: types.DocumentFormattingParams) -> list[dict[str, object]]:
    unit = request.unit(params.text_document.uri)
    return _edits(request, unit, 0, len(unit.text.string))


def format_range(request: Request, params: types.DocumentRangeFormattingParams) -> list[dict[str, object]]:
    unit = request.unit(params.text_document.uri)
    return _edits(request, unit, *request.span(unit, params.range))


def _edits(request: Request, unit: Unit, start: int, end: int) -> list[dict[str, object]]:
    return [
        {"range": request.client.json_range(unit.text, first, last), "newText": indentation}
        for first, last, indentation in indentation_edits(unit, start, end, request.poll)
    ]
