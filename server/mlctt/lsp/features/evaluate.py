"""`mlctt/evaluate`"""

import attrs
from lsprotocol import types

from mlctt.ide.evaluate import evaluate_at
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request


@attrs.frozen
class EvaluateParams:
    text_document: types.TextDocumentIdentifier
    position: types.Position
    term: str


def register(registry: Registry) -> None:
    registry.request("mlctt/evaluate", evaluate, EvaluateParams)


def evaluate(request: Request, params: EvaluateParams) -> dict[str, str | None]:
    unit = request.unit(params.text_document.uri)
    found = evaluate_at(unit, request.offset(unit, params.position), params.term, request.poll)
    return {"type": found.type, "normal": found.normal, "error": found.error}
