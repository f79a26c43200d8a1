"""Values and environments.

    v ::= C | c v… | (v, …) | ⟨fun B…; ρ⟩ v…

A meta-object C is a term with no meta-variable: a context, or what stands in a box, over `E`.
"""

from __future__ import annotations

from typing import Final, TypeAlias, final

from mlctt.programs.entries import ProgramEntry
from mlctt.programs.terms import MetaVariable
from mlctt.programs.tree import Fun, LocalVariable
from mlctt.raised.terms import Term

STEPS_TO_BUILD: Final = 10
"""What one node of a value costs, so that a budget of steps bounds the memory too."""


@final
class Constructed:
    """A constructor with its arguments, implicit ones too. Among the arguments of a `fun`, also an observation."""

    def __init__(self, entry: ProgramEntry, arguments: list[Value]) -> None:
        self.entry = entry
        self.arguments = arguments


@final
class Product:
    def __init__(self, items: list[Value]) -> None:
        self.items = items


@final
class FunctionClosure:
    """A function or codata, with the `arguments` that have not decided a branch yet."""

    def __init__(self, function: Fun, environment: Environment, arguments: list[Value]) -> None:
        self.function = function
        self.environment = environment
        self.arguments = arguments


Value: TypeAlias = Term | Constructed | Product | FunctionClosure


@final
class Environment:
    """ρ, v/x. The last link binds nothing: its `variable` is the function or value that is being run, if any."""

    def __init__(
        self, variable: LocalVariable | MetaVariable | ProgramEntry | None, value: Value, rest: Environment | None
    ) -> None:
        self.variable: object = variable
        self.value = value
        self.rest = rest

    def find(self, variable: object) -> Value | None:
        link: Environment | None = self
        while link is not None:
            if link.variable is variable:
                return link.value
            link = link.rest
        return None

    def owner(self) -> ProgramEntry | None:
        link = self
        while link.rest is not None:
            link = link.rest
        entry = link.variable
        return entry if isinstance(entry, ProgramEntry) else None

    def place(self) -> str:
        """For the end of a message."""
        owner = self.owner()
        return "" if owner is None else f" in `{owner.name}`"
