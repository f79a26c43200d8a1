"""The actions on holes."""

from collections.abc import Iterator
from functools import partial
from typing import Final

from lsprotocol import types

from mlctt.ide import searches
from mlctt.ide.clauses.extract import extract_anywhere
from mlctt.ide.holes import actions
from mlctt.ide.holes.open_hole import HoleSpan, is_for_type, is_goal, span_at
from mlctt.ide.source.spans import change_in
from mlctt.lsp.commands import CommandResult, Invocation, command_at
from mlctt.lsp.registry import Registry, without_programs
from mlctt.lsp.request import Request
from mlctt.lsp.searching import search_apart, workspace_edit
from mlctt.workspace.engine.units import Unit

FILL: Final = "refactor.rewrite.fill"
INTRODUCE: Final = "refactor.rewrite.introduce"
REFINE: Final = "refactor.rewrite.refine"
SEARCH: Final = "refactor.rewrite.search"
EXTRACT: Final = "refactor.extract.lemma"


def register(registry: Registry) -> None:
    without_programs(registry, _register)


def _register(registry: Registry) -> None:
    registry.code_actions(partial(edits, FILL, actions.fill), FILL)
    registry.code_actions(partial(edits, INTRODUCE, actions.introduce), INTRODUCE)
    registry.code_actions(offer_search, SEARCH)
    registry.code_actions(partial(edits, REFINE, actions.refine), REFINE)
    registry.code_actions(partial(edits, EXTRACT, extract_anywhere), EXTRACT)
    registry.command("mlctt.search", search)
    registry.command("mlctt.give", give)


def edits(
    kind: str, offer: actions.Offer, request: Request, unit: Unit, start: int, end: int
) -> Iterator[types.CodeAction]:
    span = span_at(unit, start, end, request.poll)
    if span is not None and (kind == FILL or is_goal(span, request.poll)):
        for action in actions.offered(offer, span, request.poll):
            yield types.CodeAction(action.title, kind=kind, edit=_edit(request, span, action))


def offer_search(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    span = span_at(unit, start, end, request.poll)
    if span is not None and is_goal(span, request.poll) and not is_for_type(span, request.poll):
        command = command_at(request, "Search for a term", "mlctt.search", unit, span.item.start + span.start)
        yield types.CodeAction(command.title, kind=SEARCH, command=command)


def search(request: Request, unit: Unit, offset: int, target: Invocation) -> CommandResult:
    found = search_apart(request, unit, "Searching", partial(searches.term, offset, target.choose))
    return CommandResult(found.message, workspace_edit(request, unit, found.edits), answers=found.answers)


def give(request: Request, unit: Unit, offset: int, target: Invocation) -> CommandResult:
    span = span_at(unit, offset, offset, request.poll)
    if span is None:
        return CommandResult(actions.NO_HOLE)
    action = actions.give(span, target.term or "", request.poll)
    return CommandResult(action.title, _edit(request, span, action))


def _edit(request: Request, span: HoleSpan, action: actions.Action) -> types.WorkspaceEdit | None:
    return request.edit(change_in(span.item, *edit) for edit in action.edits) if action.edits else None
