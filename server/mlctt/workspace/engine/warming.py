"""The cache holds no terms, and an edit needs them. They are made while the user reads, not once the user types."""

from collections.abc import Iterator

from mlctt.metatheory.history.keys import Assertion
from mlctt.workspace.engine.runs import Run, owner_of
from mlctt.workspace.engine.units import Item, Unit


def second_hand(unit: Unit) -> Iterator[Item]:
    """The declarations without terms that are in the file, or that a check in it asked about."""
    for items in (unit.items, _asked_about(unit)):
        for item in items:
            if item.result is not None and item.result.checked is None and not (item.is_import or item.unit.is_gap):
                yield item


def _asked_about(unit: Unit) -> Iterator[Item]:
    for item in unit.items:
        facts = None if item.result is None else item.result.facts
        for question in facts.run.questions if facts is not None and isinstance(facts.run, Run) else ():
            answer = question.answer
            if isinstance(answer, list):
                yield from map(owner_of, answer)
            elif isinstance(answer, Assertion) and isinstance(answer.owner, Item):
                yield answer.owner
