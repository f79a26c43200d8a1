"""Running a `%query`: the command, and a code action for editors that have no code lenses."""

from collections.abc import Iterator
from functools import partial
from typing import Final

from lsprotocol import types

from mlctt.ide import searches
from mlctt.ide.queries import is_runnable
from mlctt.lsp.commands import CommandResult, Invocation, command_at
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.lsp.searching import search_apart
from mlctt.workspace.engine.units import Item, Unit

COMMAND: Final = "mlctt.runQuery"
KIND: Final = "query.run"
ANSWERS_IN_A_MESSAGE: Final = 20
ANSWERS_IN_A_VIEW: Final = 1000


def register(registry: Registry) -> None:
    registry.command(COMMAND, run)
    registry.code_actions(offer, KIND)


def command_to_run(request: Request, item: Item) -> types.Command:
    return command_at(request, "Run query", COMMAND, item.unit, item.start)


def offer(request: Request, unit: Unit, start: int, _end: int) -> Iterator[types.CodeAction]:
    item = unit.item_at(start)
    if item is not None and is_runnable(item):
        command = command_to_run(request, item)
        yield types.CodeAction(command.title, kind=KIND, command=command)


def run(request: Request, unit: Unit, offset: int, target: Invocation) -> CommandResult:
    task = partial(searches.solutions, offset, ANSWERS_IN_A_VIEW if target.quiet else ANSWERS_IN_A_MESSAGE)
    answers = search_apart(request, unit, "Running the query", task).message
    return CommandResult(answers, one_line=answers.replace("\n", "  |  "))
