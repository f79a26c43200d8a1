"""The declarations of a project in load order, and tables by family that can be read as of any one of them.

Each entry of a table carries the step that made it. Going back to an edit is then only a matter of lowering a count:
what later steps left is dropped from a table when it is next used.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.metatheory.history.keys import Assertion, Facts, Key
from mlctt.metatheory.history.status import SOUND, Status


@final
class View:
    """`mask` has a bit for the rank of each file in scope, and is negative if all so far are."""

    def __init__(self, mask: int) -> None:
        self.mask = mask
        self.is_whole = mask < 0


WHOLE: Final = View(-1)
_UNJUDGED: Final[list[Status]] = []


@final
class Step:
    """A declaration in its place, and so also the point of view just after it. `owner` is the workspace's.

    `serial` grows with each step made. `edges` counts those in the log up to here. Once it `is_judged`, a claim has
    `statuses` for its families, and a clause has its `status` under its family's mode.
    """

    def __init__(self, number: int, serial: int, rank: int, view: View, facts: Facts, owner: object) -> None:
        self.number = number
        self.serial = serial
        self.rank = rank
        self.view = view
        self.facts = facts
        self.owner = owner
        self.edges = 0
        self.is_judged = False
        self.status = SOUND
        self.statuses = _UNJUDGED
        self.complaints: list[Complaint] | None = None

    def sees(self, other: Step) -> bool:
        return other.number <= self.number and (self.view.is_whole or self.view.mask >> other.rank & 1 == 1)

    def of_member(self, facts: Facts) -> Step:
        """It stands in the same place, and lives as long."""
        member = Step(self.number, self.serial, self.rank, self.view, facts, self.owner)
        member.edges = self.edges
        return member

    def assertion(self) -> Assertion:
        """Of a step that is a claim."""
        assertion = self.facts.assertion
        assert assertion is not None
        return assertion


@final
class Complaint:
    """A `frozen` error about `family`. `culprit` is the directive that stands in the way.

    If the step's own edge is at fault, it comes from `lower`.
    """

    def __init__(self, message: str, family: Key, culprit: Step, note: str) -> None:
        self.message = message
        self.family = family
        self.culprit = culprit
        self.note = note
        self.lower: Key | None = None


@final
class Edge:
    """Number `position` in the log of edges. `previous` joins the same two families."""

    def __init__(self, step: Step, position: int, lower: Key, upper: Key, label: int, previous: Edge | None) -> None:
        self.step = step
        self.position = position
        self.lower = lower
        self.upper = upper
        self.label = label
        self.previous = previous


@final
class Dossier:
    """Of one family: its clauses, the claims about it, the steps that froze or thawed it, and its edges."""

    def __init__(self) -> None:
        self.constants: list[Step] = []
        self.claims: list[Step] = []
        self.marks: list[Step] = []
        self.below: list[Edge] = []
        self.above: list[Edge] = []
        self.by_lower: dict[Key, Edge] = {}
        self.ascent: object = None


def dossier_of(family: Key) -> Dossier:
    dossier = family.dossier
    if not isinstance(dossier, Dossier):
        dossier = family.dossier = Dossier()
    return dossier


@final
class Timeline:
    """Only the first `count` of `steps` are live."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.count = 0
        self.serial = 0

    def append(self, rank: int, view: View, facts: Facts, owner: object) -> Step:
        self.serial += 1
        step = Step(self.count, self.serial, rank, view, facts, owner)
        if self.count > 0:
            step.edges = self.steps[self.count - 1].edges
        self.steps[self.count : self.count + 1] = [step]
        self.count += 1
        return step

    def is_live(self, step: Step) -> bool:
        return step.number < self.count and self.steps[step.number].serial == step.serial

    def live(self, table: list[Step]) -> list[Step]:
        while len(table) > 0 and not self.is_live(table[-1]):
            table.pop()
        return table

    def seen(self, table: list[Step], step: Step) -> list[Step]:
        return [other for other in self.live(table) if step.sees(other)]

    def latest(self, table: list[Step], step: Step) -> Step | None:
        return next((other for other in reversed(self.live(table)) if step.sees(other)), None)

    def known(self, kind: str, family: Key, step: Step) -> Step | None:
        """The latest claim that establishes `kind` for the family."""
        claims = self.live(dossier_of(family).claims)
        return next((it for it in reversed(claims) if kind in it.assertion().kinds and step.sees(it)), None)
