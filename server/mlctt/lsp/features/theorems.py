"""`mlctt/theorems`, and the command behind a theorem's code lens."""

from time import monotonic
from typing import Final

import attrs
from lsprotocol import types

from mlctt.ide.theorems import Stated, described, may_have_theorems, reason_of, stated_in, theorem_at
from mlctt.lsp.commands import CommandResult, Invocation
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.workspace.engine.units import Unit

SHOW: Final = "mlctt.showTheorem"


@attrs.frozen
class TheoremsParams:
    text_document: types.TextDocumentIdentifier
    position: types.Position | None = None


def register(registry: Registry) -> None:
    registry.request("mlctt/theorems", theorems, TheoremsParams, outlives_edits=lambda params: params.position is None)
    registry.command(SHOW, show)


def wait_for_statuses(request: Request, unit: Unit) -> None:
    """Verifying is left to the worker's own order, in which type errors come first."""
    if may_have_theorems(unit):
        key = unit.key
        request.wait_until(lambda: request.workspace.is_checked(key))


def wait_briefly_for_statuses(request: Request, unit: Unit, seconds: float) -> None:
    """For an answer that is of use without them. It waits for no hard check."""
    if may_have_theorems(unit) and not request.session.worker.is_last_call:
        key, workspace, deadline = unit.key, request.workspace, request.received + seconds
        request.wait_until(
            lambda: workspace.is_checked(key) or workspace.scheduler.is_in_hard_check or monotonic() > deadline
        )


def theorems(request: Request, params: TheoremsParams) -> dict[str, object]:
    unit = request.unit(params.text_document.uri)
    wait_for_statuses(request, unit)
    if params.position is None:
        found = stated_in(unit)
    else:
        found = [stated] if (stated := theorem_at(unit, request.offset(unit, params.position), request.poll)) else []
    return {"version": request.version(unit), "theorems": [_convert(request, stated) for stated in found]}


def show(request: Request, unit: Unit, offset: int, _target: Invocation) -> CommandResult:
    wait_for_statuses(request, unit)
    stated = theorem_at(unit, offset, request.poll)
    if stated is None:
        return CommandResult("There is no theorem here.")
    message = "\n".join(block.text for block in described(stated.theorem))
    return CommandResult(message, one_line=message.replace("\n", "  "))


def _convert(request: Request, stated: Stated) -> dict[str, object]:
    theorem = stated.theorem
    return {
        "name": theorem.name,
        "status": theorem.status,
        "reason": reason_of(theorem),
        "trusts": list(theorem.trusts),
        "missing": list(theorem.missing),
        "uri": request.uri(stated.unit),
        "range": request.client.json_range(stated.unit.text, theorem.start, theorem.end),
    }
