"""The cache holds no terms, and an edit needs them. They are made while the user reads, not once the user types."""

import time
from collections.abc import Callable
from typing import final

from mlctt.metatheory.history.keys import Assertion
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.runs import Run, owner_of
from mlctt.workspace.engine.units import Item, Unit


@final
class Warming:
    """The declarations without terms that are in a file, or that a check in it asked about. It holds until an edit."""

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self.checker = project_of(unit).checker
        self._revision = self.checker.revision
        self._waiting = list(dict.fromkeys(unit.items + _asked_about(unit)))[::-1]

    def is_for(self, unit: Unit) -> bool:
        return unit is self._unit and self.checker.revision == self._revision

    def make_some(self, deadline: float, poll: Callable[[], None]) -> bool:
        """Says whether the deadline stopped it. It may be abandoned at a poll, and goes on from there."""
        while len(self._waiting) > 0:
            item = self._waiting[-1]
            if item.result is not None and item.result.checked is None and not (item.is_import or item.unit.is_gap):
                self.checker.settle_with_terms(item, poll)
            self._waiting.pop()
            if time.monotonic() >= deadline:
                return True
        return False


def _asked_about(unit: Unit) -> list[Item]:
    found: list[Item] = []
    for item in unit.items:
        facts = None if item.result is None else item.result.facts
        run = None if facts is None else facts.run
        if isinstance(run, Run):
            for question in run.questions:
                answer = question.answer
                if isinstance(answer, list):
                    found += [owner_of(key) for key in answer]
                elif isinstance(answer, Assertion) and isinstance(answer.owner, Item):
                    found.append(answer.owner)
    return found
