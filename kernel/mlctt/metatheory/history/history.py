"""What the declarations so far have established, and the questions that a check may ask of it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from typing import Final, final

from mlctt.metatheory.history.freezing import Freezing
from mlctt.metatheory.history.graph import Graph
from mlctt.metatheory.history.keys import BROKEN, EXTENDS, OPENS_GAP, ORPHAN, STRAY, Facts, Key
from mlctt.metatheory.history.timeline import Step, Timeline, View, dossier_of

# A question's kind is one of these, or else what is asked to be known, such as `%mode`.
CONSTANTS: Final = "constants"
LABEL: Final = "label"
GAP: Final = "gap"
STRAYS: Final = "strays"


@final
class Question:
    """`upper` is for a label, and otherwise `family` again. `answer` is as `History.answer` gave it."""

    def __init__(self, kind: str, family: Key, upper: Key, answer: object) -> None:
        self.kind = kind
        self.family = family
        self.upper = upper
        self.answer = answer


@final
class History:
    """`place_of` gives the rank of the file that declares a key, and the number of the declaration in it."""

    def __init__(self, place_of: Callable[[Key], tuple[int, int]]) -> None:
        self._place_of = place_of
        self._orphans: list[Step] = []
        self.timeline = Timeline()
        self.graph = Graph(self.timeline)
        self.freezing = Freezing(self.timeline, self.graph)
        self._gaps: list[Step] = []
        self._strays: list[Step] = []

    def rewind(self, count: int) -> None:
        self.timeline.count = count

    def add(self, rank: int, view: View, facts: Facts, owner: object) -> Step:
        timeline, freezing = self.timeline, self.freezing
        step = timeline.append(rank, view, facts, owner)
        assertion, edges = facts.assertion, facts.edges
        self._add_constant(step)
        for each in facts.members:
            member = step.of_member(each)
            self._add_constant(member)
            step.complaints = step.complaints or member.complaints
        for position in range(len(edges) // 2):
            lower, upper = edges[2 * position], edges[2 * position + 1]
            label = facts.labels[position] if len(facts.labels) > 0 else 0
            if lower is not upper and not self.graph.has_edge(lower, upper, label, step):
                freezing.admit_edge(lower, upper, label, step)
                self.graph.connect(lower, upper, label, step)
        if assertion is not None:
            freezing.admit_claim(assertion, step)
            if len(assertion.kinds) > 0:
                for family in assertion.families:
                    timeline.live(dossier_of(family).claims).append(step)
            if facts.has(STRAY):
                timeline.live(self._strays).append(step)
        if facts.has(BROKEN):
            freezing.note_broken(step)
        if facts.has(OPENS_GAP):
            timeline.live(self._gaps).append(step)
        return step

    def _add_constant(self, step: Step) -> None:
        facts = step.facts
        constant = facts.constant
        if constant is not None:
            for family in facts.families:
                if facts.has(EXTENDS):
                    self.freezing.admit_constant(constant, family, step)
                self.timeline.live(dossier_of(family).constants).append(step)
        if facts.has(ORPHAN):
            self.timeline.live(self._orphans).append(step)

    def add_import(self, rank: int, view: View, facts: Facts, owner: object) -> Step:
        step = self.add(rank, view, facts, owner)
        self.freezing.admit_import(self.timeline.steps[step.number - 1], step)
        return step

    def clauses(self, family: Key, step: Step) -> list[Step]:
        return self.timeline.seen(dossier_of(family).constants, step)

    def constants(self, family: Key, step: Step) -> list[Key]:
        found = [it.facts.constant for it in self.clauses(family, step) if it.facts.constant is not None]
        orphan = self._orphan_for(family, step) if len(self._orphans) > 0 else None
        return found if orphan is None or orphan in found else [*found, orphan]

    def _orphan_for(self, family: Key, step: Step) -> Key | None:
        """The first that could see the family, unless that was frozen by then. One is enough to raise the doubt."""
        orphans = self.timeline.live(self._orphans)
        place = self._place_of(family)

        def is_late(orphan: Step) -> bool:
            constant = orphan.facts.constant
            # The steps after this one may be those of an older text.
            return constant is None or orphan.number >= step.number or self._place_of(constant) >= place

        for position in range(bisect_left(orphans, True, key=is_late), len(orphans)):
            orphan = orphans[position]
            if step.sees(orphan) and (orphan.view.is_whole or orphan.view.mask >> place[0] & 1 == 1):
                return None if self.freezing.is_frozen(family, orphan) else orphan.facts.constant
        return None

    def has_gap(self, step: Step) -> bool:
        return self.timeline.latest(self._gaps, step) is not None

    def strays(self, step: Step) -> set[str]:
        """What the broken claims that fail to name a family would establish."""
        return {kind for stray in self.timeline.seen(self._strays, step) for kind in stray.assertion().kinds}

    def answer(self, kind: str, family: Key, upper: Key, step: Step) -> object:
        """A label, whether there is a gap, the strays, a list of keys, or an assertion. Equal means the same."""
        if kind == LABEL:
            return self.graph.label(family, upper, step)
        if kind == GAP:
            return self.has_gap(step)
        if kind == STRAYS:
            return self.strays(step)
        if kind == CONSTANTS:
            return self.constants(family, step)
        claim = self.timeline.known(kind, family, step)
        return None if claim is None else claim.facts.assertion

    def answers_alike(self, questions: list[Question], step: Step) -> bool:
        return all(self.answer(it.kind, it.family, it.upper, step) == it.answer for it in questions)
