"""Subordination as of any step. A path has its highest label, and a pair of families the least of its paths."""

from __future__ import annotations

from bisect import bisect_right
from operator import attrgetter
from typing import final

from mlctt.inductive.families import NEVER
from mlctt.metatheory.history.keys import Key
from mlctt.metatheory.history.timeline import Edge, Step, Timeline, View, dossier_of


@final
class _Reach:
    """Since `step`, there is a path of this label to `family`. Before, there was the `previous` one."""

    def __init__(self, step: Step, family: Key, label: int, previous: _Reach | None) -> None:
        self.step = step
        self.family = family
        self.label = label
        self.previous = previous


@final
class _Ascent:
    """All that lies above one family in a view, by the first `done` edges of the log as it was at `serial`.

    Checks ask about a few small families and very many large ones, so the closure is kept from below.
    """

    def __init__(self, view: View, done: int) -> None:
        self.view = view
        self.done = done
        self.serial = 0
        self.reached: dict[Key, _Reach] = {}
        self.trail: list[_Reach] = []


@final
class Graph:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._log: list[Edge] = []

    def below(self, family: Key) -> list[Edge]:
        dossier = dossier_of(family)
        edges = dossier.below
        while len(edges) > 0 and not self._timeline.is_live(edges[-1].step):
            edge = edges.pop()
            if edge.previous is None:
                del dossier.by_lower[edge.lower]
            else:
                dossier.by_lower[edge.lower] = edge.previous
        return edges

    def above(self, family: Key) -> list[Edge]:
        edges = dossier_of(family).above
        while len(edges) > 0 and not self._timeline.is_live(edges[-1].step):
            edges.pop()
        return edges

    def has_edge(self, lower: Key, upper: Key, label: int, step: Step) -> bool:
        self.below(upper)
        edge = dossier_of(upper).by_lower.get(lower)
        while edge is not None:
            if edge.label <= label and step.sees(edge.step):
                return True
            edge = edge.previous
        return False

    def connect(self, lower: Key, upper: Key, label: int, step: Step) -> None:
        """`step` is the last one."""
        below, by_lower = self.below(upper), dossier_of(upper).by_lower
        edge = Edge(step, step.edges, lower, upper, label, by_lower.get(lower))
        if step.edges < len(self._log):
            self._log[step.edges] = edge
        else:
            self._log.append(edge)
        step.edges += 1
        below.append(edge)
        by_lower[lower] = edge
        self.above(lower).append(edge)

    def label(self, lower: Key, upper: Key, step: Step) -> int:
        if lower is upper:
            return 0
        above = self.above(lower)
        if len(above) == 0:
            return NEVER
        dossier = dossier_of(lower)
        kept = dossier.ascent
        if isinstance(kept, _Ascent) and kept.view is step.view:
            ascent = kept
            if ascent.serial != self._timeline.serial or ascent.done < step.edges:
                self._take_back(ascent)
        else:
            ascent = _Ascent(step.view, 0)
            dossier.ascent = ascent
        ascent.done = max(ascent.done, above[0].position)
        ascent.serial = self._timeline.serial
        while ascent.done < step.edges:
            self._climb(ascent, lower, self._log[ascent.done])
            ascent.done += 1
        reach = ascent.reached.get(upper)
        while reach is not None and reach.step.number > step.number:
            reach = reach.previous
        return NEVER if reach is None else reach.label

    def _take_back(self, ascent: _Ascent) -> None:
        """Forgets the edges that have left the log."""
        timeline, trail = self._timeline, ascent.trail
        while len(trail) > 0 and not timeline.is_live(trail[-1].step):
            reach = trail.pop()
            if reach.previous is None:
                del ascent.reached[reach.family]
            else:
                ascent.reached[reach.family] = reach.previous
        ascent.done = min(ascent.done, timeline.steps[timeline.count - 1].edges)
        if ascent.done > 0 and self._log[ascent.done - 1].step.serial > ascent.serial:
            ascent.done = bisect_right(self._log, ascent.serial, 0, ascent.done, key=attrgetter("step.serial"))

    def _climb(self, ascent: _Ascent, origin: Key, new: Edge) -> None:
        best = ascent.reached.get(new.upper)
        if (best is not None and best.label == 0) or (new.lower is not origin and new.lower not in ascent.reached):
            return
        view = ascent.view
        waiting = [new]
        while len(waiting) > 0:
            edge = waiting.pop()
            if edge.upper is origin or not (view.is_whole or view.mask >> edge.step.rank & 1 == 1):
                continue
            label = edge.label if edge.lower is origin else max(edge.label, ascent.reached[edge.lower].label)
            old = ascent.reached.get(edge.upper)
            if old is None or label < old.label:
                reach = _Reach(new.step, edge.upper, label, old)
                ascent.reached[edge.upper] = reach
                ascent.trail.append(reach)
                for onward in self.above(edge.upper):
                    if onward.position > new.position:
                        break
                    waiting.append(onward)
