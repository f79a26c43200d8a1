"""Elaborated programs, over raised terms. A pattern is an expression of constructors, tuples, boxes and variables.

`fn x => e` and `mlam X => e` are `Fun`s of one branch, and `let` and `impossible` are `Case`s.
"""

from __future__ import annotations

from typing import final

from mlctt.programs.entries import ProgramEntry
from mlctt.programs.terms import MetaVariable
from mlctt.raised.terms import Term
from mlctt.syntax.tree import Node


class Elimination:
    pass


class Expression(Elimination):
    pass


@final
class Instance(Elimination):
    """The argument of a Π with this domain."""

    def __init__(self, term: Term, type: Term) -> None:
        self.term = term
        self.type = type


@final
class Observe(Elimination):
    def __init__(self, observation: ProgramEntry, instances: list[Instance]) -> None:
        self.observation = observation
        self.instances = instances


@final
class LocalVariable(Expression):
    """A variable of a program, in the pattern that binds it."""

    def __init__(self, name: str, type: Term, origin: Node) -> None:
        self.name = name
        self.type = type
        self.origin = origin


@final
class Annotated:
    def __init__(self, expression: Expression, type: Term) -> None:
        self.expression = expression
        self.type = type


@final
class Use(Expression):
    def __init__(self, head: LocalVariable | ProgramEntry | Annotated, spine: list[Elimination]) -> None:
        self.head = head
        self.spine = spine
        self.where: Node | None = None


@final
class Boxed(Expression):
    """A pattern `is_scrutinee` if the equations of its branch make it equal to that."""

    def __init__(self, term: Term, type: Term) -> None:
        self.term = term
        self.type = type
        self.is_scrutinee = False


@final
class Tuple(Expression):
    def __init__(self, items: list[Expression]) -> None:
        self.items = items


@final
class Hole(Expression):
    """`?name`, or what stands for a wrong expression."""

    def __init__(self, where: Node) -> None:
        self.where = where


@final
class Branch:
    """`variables` are new. `equations` give solutions, over `E`, to variables that were in scope.

    It `only_binds` if it is that of a `fn`, an `mlam` or a `let` of a name, and so matches everything.
    """

    def __init__(
        self,
        where: Node,
        variables: list[MetaVariable],
        equations: list[tuple[MetaVariable, Term]],
        patterns: list[Elimination],
        body: Expression,
    ) -> None:
        self.where = where
        self.variables = variables
        self.equations = equations
        self.patterns = patterns
        self.body = body
        self.only_binds = False


@final
class Fun(Expression):
    def __init__(self, where: Node, type: Term, branches: list[Branch]) -> None:
        self.where = where
        self.type = type
        self.branches = branches


@final
class Case(Expression):
    """`type` is that of the scrutinee, and `result` its own."""

    def __init__(self, where: Node, scrutinee: Expression, type: Term, result: Term, branches: list[Branch]) -> None:
        self.where = where
        self.scrutinee = scrutinee
        self.type = type
        self.result = result
        self.branches = branches


def parts_of(pattern: Elimination) -> list[Elimination]:
    """The arguments of a constructor or an observation, or the items of a tuple."""
    if isinstance(pattern, Tuple):
        return list(pattern.items)
    if isinstance(pattern, Observe):
        return list(pattern.instances)
    return pattern.spine if isinstance(pattern, Use) else []
