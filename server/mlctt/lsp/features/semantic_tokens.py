"""`textDocument/semanticTokens`, for a whole file or a range."""

from typing import Final

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from mlctt.ide.tokens import MODIFIERS, TYPES, Highlighter
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.workspace.engine.units import Unit

_POLL_INTERVAL: Final = 1024


def register(registry: Registry) -> None:
    highlighter = Highlighter()

    def full(request: Request, params: types.SemanticTokensParams) -> dict[str, list[int]]:
        unit = request.unit(params.text_document.uri)
        return _encoded(request, highlighter, unit, 0, len(unit.text.string))

    def in_range(request: Request, params: types.SemanticTokensRangeParams) -> dict[str, list[int]]:
        unit = request.unit(params.text_document.uri)
        return _encoded(request, highlighter, unit, *request.span(unit, params.range))

    registry.request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, full, overtaken=_overtaken)
    registry.request(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, in_range, overtaken=_overtaken)
    legend = types.SemanticTokensLegend(TYPES, MODIFIERS)
    registry.advertise(semantic_tokens_provider=types.SemanticTokensOptions(legend, range=True, full=True))


def _overtaken(request: Request) -> None:
    """An editor keeps its colours after a cancellation, and may drop them after `null`."""
    if request.client.can("textDocument.semanticTokens.serverCancelSupport"):
        request.reply.error(JsonRpcException("The text has changed.", types.LSPErrorCodes.ServerCancelled.value))
    else:
        request.reply.result(None)


def _encoded(request: Request, highlighter: Highlighter, unit: Unit, start: int, end: int) -> dict[str, list[int]]:
    """Each token's position is relative to the one before it."""
    text, encoding = unit.text, request.client.encoding
    data: list[int] = []
    last_line = last_column = 0
    tokens = highlighter.tokens(unit, start, end, request.poll, request.session.worker.offer_turn)
    for count, token in enumerate(tokens):
        if count % _POLL_INTERVAL == 0:
            request.poll()
        line, column = text.position(token.start, encoding)
        end_line, end_column = text.position(token.end, encoding)
        # A level may stand on the line after its name, and few editors take a token of two lines.
        if end_line == line:
            shift = column - last_column if line == last_line else column
            data += (line - last_line, shift, end_column - column, token.type, token.modifiers)
            last_line, last_column = line, column
    return {"data": data}
