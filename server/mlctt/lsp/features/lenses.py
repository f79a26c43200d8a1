"""`textDocument/codeLens`"""

from lsprotocol import types

from mlctt.ide.queries import is_runnable
from mlctt.lsp.features.queries import command_to_run
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_CODE_LENS, lenses)
    registry.advertise(code_lens_provider=types.CodeLensOptions(resolve_provider=False))


def lenses(request: Request, params: types.CodeLensParams) -> list[types.CodeLens]:
    unit = request.unit(params.text_document.uri)
    return [
        types.CodeLens(request.range(unit, item.start, item.end), command_to_run(request, item))
        for item in unit.items
        if is_runnable(item)
    ]
