"""What checking says of one declaration, as plain data. Offsets are relative to the declaration's start."""

from dataclasses import dataclass, replace
from typing import Final

from mlctt.report.theorems import INCOMPLETE as INCOMPLETE
from mlctt.report.theorems import TheoremRow

OK: Final = "ok"
ERROR: Final = "error"
WARNING: Final = "warning"
INFORMATION: Final = "information"
NOT_VERIFIED: Final = "not-verified"
NO_VALUE: Final = "no-value"
NO_LEVEL: Final = -1
"""That of a variable of a program, and of a hole that stands for a program."""


@dataclass(frozen=True)
class Options:
    """The settings that a result depends on."""

    unicode: bool = False
    show_implicit: bool = False
    run_queries: bool = False
    metatheory: bool = True
    keeps_certificates: bool = False


@dataclass(frozen=True)
class Related:
    """`key` is that of its file, if it is another. Only the metatheory points there, with offsets into that file."""

    start: int
    end: int
    message: str
    key: str = ""


@dataclass(frozen=True)
class Diagnostic:
    """For quick fixes, `level` is the level that was needed, and `names` the variables of a missing hat or context."""

    start: int
    end: int
    severity: str
    code: str
    message: str
    related: Related | None = None
    level: int = 0
    names: tuple[str, ...] = ()


@dataclass(frozen=True)
class Assumption:
    """A variable with its printed type `A[Ψ]`. If a chop hides it, `reason` says which and why."""

    name: str
    level: int
    type: str
    reason: str = ""


@dataclass(frozen=True)
class Goal:
    start: int
    end: int
    name: str
    level: int
    type: str
    context: tuple[Assumption, ...]
    hidden: tuple[Assumption, ...]
    solution: str | None
    constraints: tuple[str, ...]
    declaration: str


@dataclass(frozen=True)
class Declared:
    """A row of `declarations` in the JSON report."""

    start: int
    end: int
    name: str
    status: str
    implicit: int


@dataclass(frozen=True)
class ValueRow:
    """A row of `values` in the JSON report: a whole `let`. If it has no `value`, a diagnostic says why.

    `goals` are the holes that the value has: the variables above level 0 of its boxes. They have no place in the text.
    """

    start: int
    end: int
    name: str
    type: str
    value: str | None
    goals: tuple[Goal, ...] = ()

    def placed_goals(self) -> list[Goal]:
        return [replace(goal, start=self.start, end=self.end) for goal in self.goals]


@dataclass(frozen=True)
class Report:
    """`diagnostics` has a `hole` entry for each goal. `answers` are a query's, when it was run.

    `theorems` are the functions with a totality annotation. Those of a `%total` are judged later, and are not here.
    """

    declared: tuple[Declared, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    goals: tuple[Goal, ...] = ()
    answers: tuple[str, ...] = ()
    values: tuple[ValueRow, ...] = ()
    theorems: tuple[TheoremRow, ...] = ()


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count} {singular if count == 1 else plural or singular + 's'}"
