"""The surface tree once names and operators are resolved, with the simple types that the exact pass will need."""

from __future__ import annotations

from typing import final

from mlctt.elab.simple import UNSET, LevelVar, Simple, Undetermined, arity_of
from mlctt.raised.terms import EMPTY, UNKNOWN, Context, Free, Term
from mlctt.signature.scope import Symbol
from mlctt.syntax.tree import Name, Node


class Expr(Node):
    pass


class NamedVariable:
    """What a name that is no constant refers to. `name` is its binder, or its first occurrence."""

    name: Name
    level_var: LevelVar
    simple: Simple


@final
class Local(NamedVariable):
    """A binder `x : type[context]`; `context` is `None` without brackets. In `{x y : A}`, y is the `twin` of x."""

    def __init__(self, name: Name, level_var: LevelVar, simple: Simple) -> None:
        self.name = name
        self.level_var = level_var
        self.simple = simple
        self.type: Expr | None = None
        self.context: list[Local] | None = None
        self.twin: Local | None = None
        self.shadowed: Local | None = None
        # Set by the exact pass: the entry that binds it, and how many binders came before.
        self.binding: Context = EMPTY
        self.serial = 0

    def arity(self) -> int:
        """The length of its context. A written type counts for more than what its uses suggest."""
        if self.type is None:
            return arity_of(self.level_var)
        return 0 if self.context is None else len(self.context)


@final
class Implicit(NamedVariable):
    """An undeclared upper-case name. In a query it is a logic variable, and has a `value`.

    `marked` is its first occurrence with a written level.
    """

    def __init__(self, name: Name) -> None:
        self.name = name
        self.level_var = LevelVar(UNSET, UNSET)
        self.simple = Undetermined()
        self.marked: Name | None = None
        self.free: Free | None = None
        self.value: Term | None = None


@final
class Application(Expr):
    """`head[entries] arguments`. A head with a `name` is a `Symbol`, a `NamedVariable`, or `None` when it is unusable.

    `entries` counts the leading `arguments` that stood in brackets; it is `UNSET` if there were none.
    """

    def __init__(
        self, start: int, end: int, name: Name | None, head: Symbol | NamedVariable | Expr | None, arguments: list[Expr]
    ) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.head = head
        self.arguments = arguments
        self.entries = UNSET


@final
class Function(Expr):
    def __init__(self, start: int, end: int, local: Local, body: Expr) -> None:
        self.start = start
        self.end = end
        self.local = local
        self.body = body


@final
class Hatted(Expr):
    def __init__(self, start: int, end: int, locals: list[Local], body: Expr) -> None:
        self.start = start
        self.end = end
        self.locals = locals
        self.body = body


@final
class Product(Expr):
    """A Π, or an arrow, whose local has the empty name."""

    def __init__(self, start: int, end: int, local: Local, body: Expr) -> None:
        self.start = start
        self.end = end
        self.local = local
        self.body = body


@final
class Universe(Expr):
    """`type`"""


@final
class Blank(Expr):
    """`_`, or a hole if it has a `name`. `simple` is the shape of its type, and `value` its own if it is a type."""

    def __init__(self, start: int, end: int, name: str | None, simple: Simple) -> None:
        self.start = start
        self.end = end
        self.name = name
        self.simple = simple
        self.value = Undetermined()
        self.is_applied = False


@final
class Annotated(Expr):
    def __init__(self, start: int, end: int, term: Expr, type: Expr) -> None:
        self.start = start
        self.end = end
        self.term = term
        self.type = type


def bare_arity(expr: Application) -> int:
    """The length of the context of a variable that stands alone; else 0."""
    head = expr.head
    if len(expr.arguments) > 0 or expr.entries != UNSET:
        return 0
    if isinstance(head, Local):
        return head.binding.var.arity
    return arity_of(head.level_var) if isinstance(head, Implicit) else 0


def is_unusable(expr: Application) -> bool:
    """A lone name that an earlier error left without a type: it may well have had the right context."""
    head = expr.head
    return len(expr.arguments) == 0 and (head is None or (isinstance(head, Local) and head.binding.type is UNKNOWN))
