"""The evidence that a `case` or `fun` misses nothing: a tree of splits, whose leaves are instances of its branches.

A *goal* is a spine of patterns, with the variables and equations in scope. It stands for all its closed instances.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.programs.expressions import Binder, Instance
from mlctt.core.programs.terms import MetaVariable
from mlctt.core.terms import Term

ONLY: Final = "only"
"""The key of a split's one case, and of the empty context."""


class Tree:
    pass


@final
class Leaf(Tree):
    """The goal is an instance of the branch with this number, by one of `instances` for each of its variables."""

    def __init__(self, branch: int, instances: list[Instance]) -> None:
        self.branch = branch
        self.instances = instances


@final
class Subcase:
    """One case of a split: the most general value with some head, then the `steps` that unify its type with the goal's.

    A constructor, a tuple or an observation has new `parts`. A head of LF has general `arguments`. One that comes from
    a schema is a new `variable`, a parameter or a shorter context, with general terms for the `some` variables.
    Without a `tree`, the steps end in a clash.
    """

    def __init__(
        self,
        parts: list[MetaVariable | Binder],
        arguments: list[Term],
        variable: MetaVariable | None,
        some: list[Term],
        steps: list[tuple[MetaVariable, Term]],
        tree: Tree | None,
    ) -> None:
        self.parts = parts
        self.arguments = arguments
        self.variable = variable
        self.some = some
        self.steps = steps
        self.tree = tree


@final
class SplitNode(Tree):
    """Of a meta-variable, of a binder, or, with no `subject`, of what the goal is given next. That may be
    nothing: then the `ONLY` case has just steps, which strengthen variables.

    `cases` has a constant's case under the constant. That of a variable is under (k, j): the field j of the entry k,
    both counted from the last, where j is -1 for a whole entry, and k is -1 - i for the alternative i of the schema.
    Above the level 0 of a stack, the level comes third.
    A constant whose type plainly clashes with the goal's needs no case.
    """

    def __init__(self, subject: MetaVariable | Binder | None, cases: dict[object, Subcase]) -> None:
        self.subject = subject
        self.cases = cases
