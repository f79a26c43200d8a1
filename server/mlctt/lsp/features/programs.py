"""The actions at the holes of programs. They have the kinds of their counterparts for clauses, and so their keys."""

from collections.abc import Callable, Iterator
from functools import partial

from lsprotocol import types

from mlctt.ide.clauses.proposal import Proposal
from mlctt.ide.programs import actions
from mlctt.ide.programs.prove import provable, provable_in_part
from mlctt.lsp.commands import command_at
from mlctt.lsp.features.clauses import CASES, PARTIAL, PREMISE, PROVE, SPLIT, actions_of
from mlctt.lsp.features.holes import EXTRACT, INTRODUCE, REFINE
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.runtime import Poll

_Offer = Callable[[Unit, int, int, Poll], Iterator[Proposal]]


def register(registry: Registry) -> None:
    registry.code_actions(partial(offer, CASES, actions.add_missing_cases), CASES)
    registry.code_actions(partial(offer, INTRODUCE, actions.introduce), INTRODUCE)
    registry.code_actions(offer_proofs, PROVE)
    registry.code_actions(partial(offer, SPLIT, actions.split), SPLIT)
    registry.code_actions(partial(offer, PREMISE, actions.call), PREMISE)
    registry.code_actions(partial(offer, REFINE, actions.refine), REFINE)
    registry.code_actions(partial(offer, EXTRACT, actions.extract), EXTRACT)
    registry.code_actions(offer_partial_proofs, PARTIAL)


def offer(kind: str, action: _Offer, request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    return actions_of(request, unit, start, kind, action(unit, start, end, request.poll))


def offer_proofs(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    for title, offset in provable(unit, start, end, request.poll):
        yield types.CodeAction(title, kind=PROVE, command=command_at(request, title, "mlctt.prove", unit, offset))


def offer_partial_proofs(request: Request, unit: Unit, start: int, end: int) -> Iterator[types.CodeAction]:
    for title, offset in provable_in_part(unit, start, end, request.poll):
        command = command_at(request, title, "mlctt.prove", unit, offset, partial=True)
        yield types.CodeAction(title, kind=PARTIAL, command=command)
