"""Code actions from every provider, and the commands that they name."""

from collections.abc import Sequence
from functools import partial
from typing import Final

from lsprotocol import types

from mlctt.lsp.client import Client
from mlctt.lsp.commands import CommandResult, Invocation, command_at, execute
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.workspace.engine.units import Unit

APPLY_EDIT: Final = "mlctt.applyEdit"
_LITERALS: Final = "textDocument.codeAction.codeActionLiteralSupport"


def register(registry: Registry) -> None:
    def action_options(client: Client) -> types.CodeActionOptions | bool:
        kinds = sorted({kind for _, kinds in registry.action_providers for kind in kinds})
        return types.CodeActionOptions(code_action_kinds=kinds) if client.can(_LITERALS) else True

    def command_options(_client: Client) -> types.ExecuteCommandOptions:
        return types.ExecuteCommandOptions(sorted(registry.commands), work_done_progress=True)

    registry.request(types.TEXT_DOCUMENT_CODE_ACTION, partial(code_actions, registry))
    registry.request(types.WORKSPACE_EXECUTE_COMMAND, partial(execute, registry.commands))
    registry.command(APPLY_EDIT, apply_edit)
    registry.advertise(
        code_action_provider=action_options,
        execute_command_provider=command_options,
    )


def code_actions(
    registry: Registry, request: Request, params: types.CodeActionParams
) -> list[types.CodeAction] | list[types.Command]:
    unit = request.unit(params.text_document.uri)
    start, end = request.span(unit, params.range)
    only = params.context.only
    actions: list[types.CodeAction] = []
    for provider, kinds in registry.action_providers:
        if any(_is_wanted(kind, only) for kind in kinds):
            try:
                actions += [action for action in provider(request, unit, start, end) if _is_wanted(action.kind, only)]
            except Exception as error:
                request.session.report_fault(types.TEXT_DOCUMENT_CODE_ACTION, error)
    if not request.client.can(_LITERALS):
        return [_as_command(request, unit, start, action) for action in actions]
    if not request.client.can("textDocument.codeAction.isPreferredSupport"):
        for action in actions:
            action.is_preferred = None
    return actions


def apply_edit(_request: Request, _unit: Unit, _offset: int, target: Invocation) -> CommandResult:
    return CommandResult("There is no edit to apply." if target.edit is None else "", target.edit)


def _is_wanted(kind: str | None, only: Sequence[str] | None) -> bool:
    """Kinds form a tree: `refactor` takes in `refactor.extract`."""
    return not only or any(not wanted or ((kind or "") + ".").startswith(wanted + ".") for wanted in only)


def _as_command(request: Request, unit: Unit, offset: int, action: types.CodeAction) -> types.Command:
    if action.command is not None:
        return types.Command(title=action.title, command=action.command.command, arguments=action.command.arguments)
    return command_at(request, action.title, APPLY_EDIT, unit, offset, edit=action.edit)
