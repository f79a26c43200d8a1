"""The grammar of programs. A pattern is an expression of constructors, tuples, boxes and binders.

    e ::= h S | [C] | (e, …) | fun B… | case e : T of B… | ?
    h ::= x | c | (e : T)
    S ::= · | e S | C S | .d C… S
    B ::= Δ′; X = C, … ⊢ S ⇒ e

`fn x => e` and `mlam X => e` are `fun`s of one branch, and `let` and `impossible` are `case`s.
"""

from __future__ import annotations

from typing import final

from mlctt.core.programs.terms import Global, MetaVariable
from mlctt.core.terms import Term


class Elimination:
    """One item of a spine. An expression stands for the application to it."""


class Expression(Elimination):
    pass


@final
class Instance(Elimination):
    """The argument C of a ΠX:U.T. For totality, each of a context's `entries`, last first, has the number of its
    alternative in the schema, and the terms for that one's `some` variables.
    """

    def __init__(self, term: Term, entries: list[tuple[int, list[Term]]] | None = None) -> None:
        self.term = term
        self.entries = entries or []


@final
class Observe(Elimination):
    """.d C…, with the implicit arguments of d."""

    def __init__(self, observation: Global, arguments: list[Instance]) -> None:
        self.observation = observation
        self.arguments = arguments


@final
class Binder(Expression):
    """x, in the pattern that binds it. A `Use` points at it."""

    def __init__(self, name: str) -> None:
        self.name = name


@final
class Annotated:
    def __init__(self, expression: Expression, type: Term) -> None:
        self.expression = expression
        self.type = type


@final
class Use(Expression):
    def __init__(self, head: Binder | Global | Annotated, spine: list[Elimination]) -> None:
        self.head = head
        self.spine = spine


@final
class Boxed(Expression):
    def __init__(self, term: Term) -> None:
        self.term = term


@final
class Tuple(Expression):
    def __init__(self, items: list[Expression]) -> None:
        self.items = items


@final
class Branch:
    """It is taken if some values of its `variables` make the patterns match and the `equations` hold."""

    def __init__(
        self,
        variables: list[MetaVariable],
        equations: list[tuple[MetaVariable, Term]],
        patterns: list[Elimination],
        body: Expression,
    ) -> None:
        self.variables = variables
        self.equations = equations
        self.patterns = patterns
        self.body = body


@final
class Fun(Expression):
    def __init__(self, branches: list[Branch]) -> None:
        self.branches = branches


@final
class Case(Expression):
    """Without a `type`, the scrutinee is a `Use`."""

    def __init__(self, scrutinee: Expression, type: Term | None, branches: list[Branch]) -> None:
        self.scrutinee = scrutinee
        self.type = type
        self.branches = branches


@final
class Hole(Expression):
    """It has every type, and only a checker that `admits_holes` takes it."""
