"""What the directives say, once their names are resolved. Offsets count from the start of the directive."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.core import terms as core
from mlctt.raised.terms import Entry

# What can be known of a family. For each kind, the latest directive counts.
MODE: Final = "%mode"
UNIQUE: Final = "%unique"
WORLDS: Final = "%worlds"
ORDER: Final = "%terminates"
REDUCES: Final = "%reduces"
TOTAL: Final = "%total"
CERTIFIED: Final = (TOTAL, REDUCES, UNIQUE)
"""The kinds that the kernel has a statement for."""

ESTABLISHES: Final[dict[str, tuple[str, ...]]] = {
    "%mode": (MODE,),
    "%theorem": (MODE,),
    "%unique": (UNIQUE,),
    "%worlds": (WORLDS,),
    "%terminates": (ORDER,),
    "%reduces": (REDUCES,),
    "%total": (ORDER, TOTAL),
    "%assert": (ORDER, TOTAL),
    "%prove": (ORDER, TOTAL),
    "%establish": (ORDER, TOTAL),
}
"""`%covers`, `%freeze`, `%thaw` and `%subord` are claims too, but no check asks for them."""

INPUT: Final = "+"
OUTPUT: Final = "-"
UNIQUE_OUTPUT: Final = "-1"
ANY: Final = "*"

ARGUMENT: Final = 0
LEXICOGRAPHIC: Final = 1
SIMULTANEOUS: Final = 2


class InductionOrder(NamedTuple):
    """O ::= X | {O…} | [O…], as it applies to one family. `position` counts the implicit arguments too."""

    kind: int
    parts: list[InductionOrder]
    position: int
    name: str
    start: int
    end: int


@final
class Subject:
    """What a claim says of one family, whose name stands from `start` to `end`. A field is set if the keyword has it.

    `signs` and `names`: a mode and the directive's name (or "") for each argument, the implicit ones first.
    `order`: that of termination, or the left side of `%reduces`, whose right side is `bound`.
    `kind`: that of its statement for the kernel, with the count of inputs, once a certificate has needed it.
    """

    def __init__(self, claim: Claim, family: Entry, start: int, end: int) -> None:
        self.claim = claim
        self.family = family
        self.start = start
        self.end = end
        self.signs: list[str] = []
        self.names: list[str] = []
        self.order: InductionOrder | None = None
        self.bound: InductionOrder | None = None
        self.kind: tuple[core.Term, int] | None = None

    def fields(self) -> tuple[object, ...]:
        return self.family, self.start, self.end, self.signs, self.names, self.order, self.bound


@final
class Claim:
    """One directive, whose keyword stands from `start` to `end`. `%subord` lists its pairs in turn.

    `trusted`: under `%trustme`, or one of `%assert`, `%prove` and `%establish`; it is not checked.
    `broken`: ill formed, or about something broken. That has its error already, so the claim is not checked, its
    subjects may lack their fields, and what rests on it is incomplete. It `is_stray` if a name in it is no family, so
    that it may have been meant for any.
    `blocks`: those of `%worlds`, with unions taken apart. `relation`: `<`, `<=` or `=`.
    """

    def __init__(self, keyword: str, start: int, end: int) -> None:
        self.keyword = keyword
        self.start = start
        self.end = end
        self.subjects: list[Subject] = []
        self.trusted = False
        self.broken = False
        self.is_stray = False
        self.blocks: list[Entry] = []
        self.relation = ""

    def same_as(self, old: Claim) -> bool:
        """Whether no check could tell it from `old`, which an earlier reading of the directive gave."""
        return (
            (self.keyword, self.start, self.end, self.relation) == (old.keyword, old.start, old.end, old.relation)
            and (self.trusted, self.broken, self.is_stray) == (old.trusted, old.broken, old.is_stray)
            and self.blocks == old.blocks
            and [subject.fields() for subject in self.subjects] == [subject.fields() for subject in old.subjects]
        )

    def add(self, family: Entry, start: int, end: int) -> Subject:
        subject = Subject(self, family, start, end)
        self.subjects.append(subject)
        return subject
