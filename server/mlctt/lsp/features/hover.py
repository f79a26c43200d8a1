"""`textDocument/hover`"""

from typing import Final

from lsprotocol import types

from mlctt.ide.hover import hover_at
from mlctt.ide.theorems import theorem_of
from mlctt.lsp.features.theorems import wait_briefly_for_statuses
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request

PATIENCE: Final = 0.5
"""Seconds for which a hover waits for a theorem's status."""


def register(registry: Registry) -> None:
    registry.request(types.TEXT_DOCUMENT_HOVER, hover)
    registry.advertise(hover_provider=True)


def hover(request: Request, params: types.HoverParams) -> types.Hover | None:
    unit, offset = request.locate(params)
    found = hover_at(unit, offset, request.poll)
    if found is None:
        return None
    blocks = found.blocks
    if found.family is not None:
        wait_briefly_for_statuses(request, found.family.item.unit, PATIENCE)
        if (stated := theorem_of(found.family)) is not None:
            blocks = found.with_status(stated.theorem)
    contents = request.client.markup(blocks, unit.notation, "textDocument.hover.contentFormat")
    return types.Hover(contents, request.range(unit, found.start, found.end))
