"""Goals of coverage, and their cases."""

from __future__ import annotations

from typing import Final, final

from mlctt.programs.terms import MetaVariable
from mlctt.programs.tree import Elimination, Expression, LocalVariable
from mlctt.raised.terms import UNKNOWN, Term
from mlctt.raised.unify import Equation

Subject = MetaVariable | LocalVariable | None
ONLY: Final = "only"
"""The key of a split's one case, and of the empty context. That of a constant's case is the constant. That of a
variable is (k, j): the field j of the entry k, both counted from the last, where j is -1 for a whole entry, and k is
-1 - i for the alternative i of the schema. Above the level 0 of a stack, the level comes third.
"""


@final
class CoverageGoal:
    """`spine` leaves a value of the type `result`. `patterns` has the binders that are split, and `types` the
    type of each box and meta-object, for printing.
    """

    def __init__(self, result: Term) -> None:
        self.spine: list[Elimination] = []
        self.result = result
        self.patterns: dict[LocalVariable, Expression] = {}
        self.types: dict[Elimination, Term] = {}


@final
class GoalCase:
    """To enter it, the subject gets its `value` or `pattern`, or the goal its `eliminations` and `result`. Then come
    the `steps`, which leave the equations `pending`. It `is_possible` unless they end in a clash.
    """

    def __init__(self, key: object) -> None:
        self.key = key
        self.parts: list[MetaVariable | LocalVariable] = []
        self.arguments: list[Term] = []
        self.made: list[MetaVariable] = []
        self.value: Term = UNKNOWN
        self.pattern: Expression | None = None
        self.eliminations: list[Elimination] = []
        self.result: Term | None = None
        self.steps: list[tuple[MetaVariable, Term]] = []
        self.pending: Equation | None = None
        self.is_possible = True
        self.tree: SplitTree | None = None


@final
class SplitTree:
    """The `cases` of a split. A leaf has none, and no `subject`."""

    def __init__(self, subject: Subject, cases: list[GoalCase]) -> None:
        self.subject = subject
        self.cases = cases
