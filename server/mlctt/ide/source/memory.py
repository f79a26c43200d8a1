"""Keeps what was worked out for each declaration, so that a request for a whole file redoes only what has changed.

A declaration holds one value for each purpose, so nothing outlives it or its text.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from mlctt.check.analysis import Inspection
from mlctt.check.inspecting import inspect
from mlctt.ide.source.cursor import tree_of
from mlctt.report.declarations import Report
from mlctt.workspace.engine.checker import RecordingScope
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll

V = TypeVar("V")


class FromText(Generic[V]):
    """A value holds while the declaration has the same text."""

    def __init__(self, compute: Callable[[Item], V]) -> None:
        self._compute = compute

    def get(self, item: Item) -> V:
        if item.memos is None:
            item.memos = {}
        memo = item.memos.get(self)
        if memo is None or memo[0] != item.text:
            memo = item.memos[self] = item.text, self._compute(item)
        return cast(V, memo[1])


@dataclass
class _Kept(Generic[V]):
    value: V
    names: list[str]
    reports: list[Report | None]


class FromAnalysis(Generic[V]):
    """A value holds while the declaration, and those that its analysis looked up, have the very same reports."""

    def __init__(self, compute: Callable[[Item, Inspection, Poll], V]) -> None:
        self._compute = compute
        self._slots: FromText[list[_Kept[V]]] = FromText(lambda _: [])

    def get(self, item: Item, poll: Poll, offer_turn: Poll) -> V:
        """`offer_turn` is a poll for the moment when a new value has been kept, and giving way loses nothing."""
        project = project_of(item.unit)
        slot = self._slots.get(item)
        for kept in slot:
            if all(now is then for now, then in zip(_reports(item, kept.names, poll), kept.reports, strict=True)):
                return kept.value
        scope = project.scope(item.unit, item.index, poll)
        assert isinstance(scope, RecordingScope)
        value = self._compute(item, inspect(tree_of(item), scope, project.options, poll), poll)
        names = list(scope.lookups)
        slot[:] = [_Kept(value, names, _reports(item, names, poll))]
        offer_turn()
        return value


def _reports(item: Item, names: list[str], poll: Poll) -> list[Report | None]:
    project = project_of(item.unit)
    own = project.check(item, poll)
    bindings = [project.checker.resolve(item.unit, item.index, name, poll) for name in names]
    return [own, *(None if binding is None else binding.item.report for binding in bindings)]
