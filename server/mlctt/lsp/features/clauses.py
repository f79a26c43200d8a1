"""The actions on theorems and their clauses."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Final

from lsprotocol import types

from mlctt.ide import searches
from mlctt.ide.clauses.missing import add_missing_cases
from mlctt.ide.clauses.premise import add_premise
from mlctt.ide.clauses.proposal import Proposal
from mlctt.ide.clauses.prove import provable, provable_in_part
from mlctt.ide.clauses.split import split
from mlctt.ide.holes.open_hole import span_at
from mlctt.lsp.commands import CommandResult, Invocation, command_at
from mlctt.lsp.registry import Registry, without_programs
from mlctt.lsp.request import Request
from mlctt.lsp.searching import search_apart, workspace_edit
from mlctt.lsp.session import Session
from mlctt.workspace.engine.units import Unit

CASES: Final = "quickfix.cases"
SPLIT: Final = "refactor.rewrite.split"
PREMISE: Final = "refactor.rewrite.premise"
PROVE: Final = "refactor.rewrite.prove"
PARTIAL: Final = "refactor.rewrite.partial"


def register(registry: Registry) -> None:
    without_programs(registry, _register)
    registry.command("mlctt.prove", run_prove)
    registry.command("mlctt.explain", explain)


def _register(registry: Registry) -> None:
    registry.code_actions(offer_cases, CASES)
    registry.code_actions(offer_proofs, PROVE)
    registry.code_actions(offer_partial_proofs, PARTIAL)
    registry.code_actions(offer_premises, PREMISE)
    registry.code_actions(offer_splits, SPLIT)
    registry.notification(types.WINDOW_WORK_DONE_PROGRESS_CANCEL, cancel)


def offer_cases(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    return actions_of(request, unit, start, CASES, add_missing_cases(unit, start, end, request.poll))


def offer_splits(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    return actions_of(request, unit, start, SPLIT, split(unit, start, end, request.poll))


def offer_premises(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    span = span_at(unit, start, end, request.poll)
    return actions_of(request, unit, start, PREMISE, () if span is None else add_premise(span, request.poll))


def offer_proofs(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    for title, offset in provable(unit, start, end, request.poll):
        yield types.CodeAction(title, kind=PROVE, command=command_at(request, title, "mlctt.prove", unit, offset))


def offer_partial_proofs(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    for title, offset in provable_in_part(unit, start, end, request.poll):
        command = command_at(request, title, "mlctt.prove", unit, offset, partial=True)
        yield types.CodeAction(title, kind=PARTIAL, command=command)


def run_prove(request: Request, unit: Unit, offset: int, target: Invocation) -> CommandResult:
    search = searches.partial_proof if target.partial else searches.proof
    found = search_apart(request, unit, "Proving", partial(search, offset))
    edit, message = workspace_edit(request, unit, found.edits), found.message
    return CommandResult(message, edit, message.replace("\n", "  "), is_whole="\n" not in message)


def explain(_request: Request, _unit: Unit, _offset: int, target: Invocation) -> CommandResult:
    return CommandResult(target.term or "")


def cancel(session: Session, params: types.WorkDoneProgressCancelParams) -> None:
    progress = session.running.get(params.token)
    if progress is not None:
        progress.cancel()


def actions_of(
    request: Request, unit: Unit, start: int, kind: str, proposals: Iterable[Proposal]
) -> Iterator[types.CodeAction]:
    """One that declines has no edit, and its command shows the reason."""
    for proposal in proposals:
        action = types.CodeAction(proposal.title, kind=kind, edit=_edit(request, proposal))
        if not proposal.changes:
            action.command = command_at(request, proposal.title, "mlctt.explain", unit, start, term=proposal.title)
            if request.client.can("textDocument.codeAction.disabledSupport"):
                action.disabled = types.CodeActionDisabled(proposal.title)
        yield action


def _edit(request: Request, proposal: Proposal) -> types.WorkspaceEdit | None:
    return workspace_edit(request, proposal.changes[0].unit, searches.edits_of(proposal)) if proposal.changes else None
