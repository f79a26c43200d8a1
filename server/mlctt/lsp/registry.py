"""The table of what the server does. Each module of `features` adds its rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from lsprotocol import types

from mlctt.lsp.commands import CommandHandler, CommandResult, Invocation
from mlctt.lsp.request import Request
from mlctt.lsp.session import Session
from mlctt.workspace.engine.units import Unit

ActionProvider = Callable[[Request, Unit, int, int], Iterable[types.CodeAction]]
"""Takes the start and the end of the selection."""


@dataclass(frozen=True)
class Method:
    handler: Callable[[Any, Any], Any]
    params: type[Any]
    outlives_edits: Callable[[Any], bool] | None = None
    overtaken: Callable[[Request], None] | None = None
    failed: Callable[[Session, Any], None] | None = None


@dataclass
class Registry:
    requests: dict[str, Method] = field(default_factory=dict)
    notifications: dict[str, Method] = field(default_factory=dict)
    capabilities: dict[str, object] = field(default_factory=dict)
    action_providers: list[tuple[ActionProvider, tuple[str, ...]]] = field(default_factory=list)
    commands: dict[str, CommandHandler] = field(default_factory=dict)

    def request(
        self,
        method: str,
        handler: Callable[[Request, Any], object],
        params: type | None = None,
        *,
        outlives_edits: Callable[[Any], bool] | None = None,
        overtaken: Callable[[Request], None] | None = None,
    ) -> None:
        """`params` is needed only for a method that lsprotocol lacks.

        A request that cannot be finished before an edit to its document is answered by `overtaken`, or else with
        `null`. If `outlives_edits(params)`, it is answered for the new text instead.
        """
        self.requests[method] = Method(handler, params or _params_of(method), outlives_edits, overtaken)

    def notification(
        self,
        method: str,
        handler: Callable[[Session, Any], None],
        *,
        failed: Callable[[Session, Any], None] | None = None,
    ) -> None:
        """The handler is never interrupted, so it must not check.

        `failed` gets the parameters as JSON, if they are invalid or the handler raises.
        """
        self.notifications[method] = Method(handler, _params_of(method), failed=failed)

    def advertise(self, **capabilities: object) -> None:
        """Fields of lsprotocol's `ServerCapabilities`. A function is called with the `Client` for the value."""
        self.capabilities.update(capabilities)

    def code_actions(self, provider: ActionProvider, *kinds: str) -> None:
        """The provider is not called when the editor asks only for other kinds."""
        self.action_providers.append((provider, kinds))

    def command(self, name: str, handler: CommandHandler) -> None:
        self.commands[name] = handler


def _params_of(method: str) -> type:
    params = types.METHOD_TO_TYPES[method][2]
    assert isinstance(params, type), f"{method} has no parameters"
    return params


def without_programs(registry: Registry, add: Callable[[Registry], None]) -> None:
    """Registers, through `add`, actions and commands that are for LF's holes and clauses, and so not for programs."""
    own = Registry(registry.requests, registry.notifications, registry.capabilities)
    add(own)
    registry.action_providers += [(partial(_offer, provider), kinds) for provider, kinds in own.action_providers]
    registry.commands |= {name: partial(_run, handler) for name, handler in own.commands.items()}


def _offer(provider: ActionProvider, request: Request, unit: Unit, start: int, end: int) -> Iterable[types.CodeAction]:
    return () if unit.notation.has_programs else provider(request, unit, start, end)


def _run(handler: CommandHandler, request: Request, unit: Unit, offset: int, target: Invocation) -> CommandResult:
    if unit.notation.has_programs:
        return CommandResult(f"This command does not work in {unit.notation.title}.")
    return handler(request, unit, offset, target)
