"""Commands: each acts at one position of one version of a document, and may have the editor apply an edit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from mlctt.lsp.documents import LOST
from mlctt.lsp.request import ANSWERED_LATER, NoAnswer, Request
from mlctt.workspace.engine.units import Unit


@attrs.frozen
class Invocation:
    """A command's one argument. `quiet` says that the caller shows the outcome's message itself, and `choose`
    that it lets the user pick among several answers. `partial` lets Prove leave holes.
    """

    uri: str
    version: int | None
    position: types.Position
    term: str | None = None
    edit: types.WorkspaceEdit | None = None
    quiet: bool = False
    choose: bool = False
    partial: bool = False


@dataclass(frozen=True)
class CommandResult:
    """The message is shown, unless the edit is applied and `is_whole`: all that was asked for.

    `one_line` stands in for it where lines may be run together.
    """

    message: str
    edit: types.WorkspaceEdit | None = None
    one_line: str = ""
    answers: tuple[str, ...] = ()
    is_whole: bool = True


def command_at(request: Request, title: str, name: str, unit: Unit, offset: int, **more: object) -> types.Command:
    """For a code action or lens."""
    target = {"uri": request.uri(unit), "version": request.version(unit), "position": request.position(unit, offset)}
    return types.Command(title=title, command=name, arguments=[target | more])


CommandHandler = Callable[[Request, Unit, int, Invocation], CommandResult]
"""Takes the offset of the target's position."""


def execute(commands: Mapping[str, CommandHandler], request: Request, params: types.ExecuteCommandParams) -> object:
    handler = commands.get(params.command)
    if handler is None:
        raise JsonRpcInvalidParams(f"There is no command {params.command}.")
    if params.arguments is None or len(params.arguments) != 1:
        raise JsonRpcInvalidParams(f"{params.command} takes one argument: {{uri, version, position}}.")
    target = request.session.connection.structure(params.arguments[0], Invocation)
    request.work_done_token = params.work_done_token
    if request.search is not None and request.workspace.refresh():
        request.session.worker.check_again()
    try:
        unit = request.unit(target.uri)
    except NoAnswer:
        document = request.session.documents.by_uri.get(target.uri)
        reason = f"{LOST}." if document is not None and document.is_lost else "That document is not open."
        return _finish(request, target, CommandResult(reason))
    if request.version(unit) != target.version:
        return _finish(request, target, CommandResult("The text has changed since this action was offered."))
    return _finish(request, target, handler(request, unit, request.offset(unit, target.position), target))


def _finish(request: Request, target: Invocation, outcome: CommandResult) -> object:
    client, reply = request.client, request.reply

    def answer(applied: bool, message: str) -> None:
        if message and not (applied and outcome.is_whole) and not target.quiet:
            request.end_progress()  # Helix clears its status line, and a message in it, when a progress ends.
            client.show(outcome.one_line or message)
        reply.result(
            {"applied": applied, "message": message} | ({"answers": outcome.answers} if outcome.answers else {})
        )

    def editor_answered(result: Any, error: str | None) -> None:
        fields = result if isinstance(result, dict) else {}
        if fields.get("applied"):
            answer(True, outcome.message)
        else:
            reason = error or fields.get("failureReason")
            answer(False, "The editor did not apply the edit" + (f": {reason}" if reason else "."))

    if outcome.edit is None:
        answer(False, outcome.message)
    elif not client.can("workspace.applyEdit"):
        answer(False, f"This editor does not take edits from a server. {outcome.message}")
    else:
        # An editor that ignores versions would apply the edit to whatever text it has by now.
        request.session.worker.yield_to_edits()
        client.request(types.WORKSPACE_APPLY_EDIT, types.ApplyWorkspaceEditParams(outcome.edit), editor_answered)
    return ANSWERED_LATER
