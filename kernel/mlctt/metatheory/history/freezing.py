"""Freezing: once something is shown of a family, nothing may be added to it or to what lies below it."""

from __future__ import annotations

from typing import Final, final

from mlctt.metatheory.claims import MODE, WORLDS
from mlctt.metatheory.history.graph import Graph
from mlctt.metatheory.history.keys import EXTENDS, TRUSTED, Assertion, Key
from mlctt.metatheory.history.timeline import Complaint, Step, Timeline, dossier_of

THAW: Final = "%thaw"
_FREEZING: Final = ("%freeze", "%worlds", "%terminates", "%reduces")
"""As in Twelf. The other checks need a `%worlds`."""
_NOUNS: Final = {MODE: "mode", WORLDS: "world"}


@final
class Breach:
    """`family` was changed against a directive. It counts wherever both `step` and the earlier `other` are in scope.

    They are the same unless two files that do not see each other clash. Then `at_import` is the error for the
    `%import` that joins them, and `reported` has those that got it.
    """

    def __init__(self, step: Step, other: Step, family: Key, at_import: Complaint | None) -> None:
        self.step = step
        self.other = other
        self.family = family
        self.at_import = at_import
        self.is_trusted = False
        self.reported: list[Step] = []

    def counts_at(self, step: Step) -> bool:
        return step.sees(self.step) and step.sees(self.other)


@final
class Freezing:
    """The methods that take a step are for the last one. `redeclarations` replace a mode or a world by another."""

    def __init__(self, timeline: Timeline, graph: Graph) -> None:
        self._timeline = timeline
        self._graph = graph
        self._breaches: list[Breach] = []
        self._broken: list[Step] = []
        # After one of these, a family below a frozen one may not be frozen.
        self._disturbances: list[Step] = []
        self.thaws: list[Step] = []
        self.redeclarations: list[Step] = []

    def breaches(self) -> list[Breach]:
        while len(self._breaches) > 0 and not self._timeline.is_live(self._breaches[-1].step):
            self._breaches.pop()
        return self._breaches

    def admit_constant(self, constant: Key, family: Key, step: Step) -> None:
        if len(dossier_of(family).marks) == 0:
            return
        freezer = self._freezer(family, step)
        if freezer is not None:
            message = f"`{constant.name}` cannot be added to `{family.name}`, which is frozen"
            self._violate(step, family, _against(freezer, family, message))
        else:
            for unseen in self._unseen_freezers(family, step):
                self._clash_of_constant(step, unseen, family)

    def admit_edge(self, lower: Key, upper: Key, label: int, step: Step) -> None:
        """Before it is in the graph."""
        if len(dossier_of(upper).marks) == 0 or self._graph.label(lower, upper, step) <= label:
            return
        freezer = self._freezer(upper, step)
        if freezer is not None:
            self._timeline.live(self._disturbances).append(step)
        if freezer is None:
            for unseen in self._unseen_freezers(upper, step):
                self._clash_of_edge(step, unseen, lower, upper, label)
        elif step.complaints is not None or self._timeline.latest(self._broken, freezer) is not None:
            # One error is enough, and a broken declaration may be the one that should have made this edge in time.
            self._violate(step, upper, None)
        else:
            complaint = _against(freezer, upper, f"this lets {_occurrence(lower, upper, label)}, which is frozen")
            complaint.lower = lower
            self._violate(step, upper, complaint)

    def note_broken(self, step: Step) -> None:
        self._timeline.live(self._broken).append(step)

    def admit_claim(self, assertion: Assertion, step: Step) -> None:
        """Before it is in force."""
        if assertion.broken:
            return
        for family in assertion.families:
            for kind in assertion.kinds:
                if kind in _NOUNS:
                    self._admit_description(kind, family, assertion, step)
        if assertion.keyword in _FREEZING:
            self._freeze(assertion.families, step)
        elif assertion.keyword == THAW:
            self._thaw(assertion.families, step)

    def admit_import(self, before: Step, step: Step) -> None:
        """A clash is reported by the first import that shows it, once for each family."""
        for breach in self.breaches():
            complaint = breach.at_import
            if complaint is None or not breach.counts_at(step) or breach.counts_at(before):
                continue
            if self._timeline.latest(breach.reported, step) is None:
                breach.reported.append(step)
                if not any(other.family is breach.family for other in step.complaints or []):
                    _complain(step, complaint)

    def _admit_description(self, kind: str, family: Key, assertion: Assertion, step: Step) -> None:
        freezer, old = self._freezer(family, step), self._timeline.known(kind, family, step)
        if old is not None and _differs(old, assertion, family):
            self._timeline.live(self.redeclarations).append(step)
        stands = old is not None and not old.assertion().broken
        if freezer is not None and (stands or (old is None and kind == WORLDS)) and not assertion.trusted:
            what = f"another {_NOUNS[kind]}" if stands else "a world"
            _complain(step, _against(freezer, family, f"`{family.name}` is frozen, so it cannot be given {what}"))
        if not step.view.is_whole:
            for rival in self._timeline.live(dossier_of(family).claims):
                if not step.sees(rival) and kind in rival.assertion().kinds and _differs(rival, assertion, family):
                    message = f"this import brings together two different {_NOUNS[kind]}s of `{family.name}`"
                    complaint = Complaint(message, family, rival, "one of them is declared here")
                    self.breaches().append(Breach(step, rival, family, complaint))

    def is_frozen(self, family: Key, step: Step) -> bool:
        return self._freezer(family, step) is not None

    def _freezer(self, family: Key, step: Step) -> Step | None:
        mark = self._timeline.latest(dossier_of(family).marks, step)
        return None if mark is None or mark.assertion().keyword == THAW else mark

    def _unseen_freezers(self, family: Key, step: Step) -> list[Step]:
        marks = self._timeline.live(dossier_of(family).marks)
        return [mark for mark in marks if not step.sees(mark) and mark.assertion().keyword != THAW]

    def _freeze(self, families: list[Key], step: Step) -> None:
        disturbances = self._timeline.live(self._disturbances)
        waiting = list(families)
        while len(waiting) > 0:
            family = waiting.pop()
            freezer = self._freezer(family, step)
            if freezer is step or (freezer is not None and _follows_all(freezer, disturbances, step)):
                continue
            dossier_of(family).marks.append(step)
            for edge in self._graph.below(family):
                if step.sees(edge.step):
                    waiting.append(edge.lower)
                else:
                    self._clash_of_edge(edge.step, step, edge.lower, family, edge.label)
            if not step.view.is_whole:
                for constant in self._timeline.live(dossier_of(family).constants):
                    if not step.sees(constant):
                        self._clash_of_constant(constant, step, family)

    def _thaw(self, families: list[Key], step: Step) -> None:
        """What lies above a family is thawed with it."""
        self._timeline.live(self.thaws).append(step)
        self._timeline.live(self._disturbances).append(step)
        waiting = list(families)
        while len(waiting) > 0:
            family = waiting.pop()
            if self._timeline.latest(dossier_of(family).marks, step) is not step:
                dossier_of(family).marks.append(step)
                waiting.extend([edge.upper for edge in self._graph.above(family) if step.sees(edge.step)])

    def _violate(self, step: Step, family: Key, complaint: Complaint | None) -> None:
        breach = Breach(step, step, family, None)
        breach.is_trusted = step.facts.has(TRUSTED)
        self.breaches().append(breach)
        if complaint is not None and not breach.is_trusted:
            _complain(step, complaint)

    def _clash_of_constant(self, adder: Step, freezer: Step, family: Key) -> None:
        constant = adder.facts.constant
        if constant is not None and adder.facts.has(EXTENDS):
            self._clash(adder, freezer, family, f"adds `{constant.name}` to `{family.name}`")

    def _clash_of_edge(self, adder: Step, freezer: Step, lower: Key, upper: Key, label: int) -> None:
        if self._graph.label(lower, upper, freezer) > label:
            self._clash(adder, freezer, upper, f"lets {_occurrence(lower, upper, label)}")

    def _clash(self, adder: Step, freezer: Step, family: Key, deed: str) -> None:
        message = f"this import brings together a file that {deed} and one that freezes `{family.name}`"
        later, earlier = (adder, freezer) if adder.number > freezer.number else (freezer, adder)
        self.breaches().append(Breach(later, earlier, family, _against(freezer, family, message)))
        self._timeline.live(self._disturbances).append(later)


def _differs(claim: Step, assertion: Assertion, family: Key) -> bool:
    return not claim.assertion().broken and not claim.assertion().agrees_on(family, assertion)


def _follows_all(freezer: Step, disturbances: list[Step], step: Step) -> bool:
    if len(disturbances) == 0 or (freezer.view.is_whole and freezer.sees(disturbances[-1])):
        return True
    return all(freezer.sees(other) or not step.sees(other) for other in reversed(disturbances))


def _occurrence(lower: Key, upper: Key, label: int) -> str:
    level = f" of level {label}" if label > 0 else ""
    return f"a term of `{lower.name}`{level} occur in one of `{upper.name}`"


def _against(freezer: Step, family: Key, message: str) -> Complaint:
    assertion = freezer.assertion()
    note = f"this {assertion.keyword} freezes `{family.name}`"
    if family not in assertion.families:
        note += f", on which `{assertion.families[0].name}` depends" if len(assertion.families) == 1 else " as well"
    return Complaint(message, family, freezer, note)


def _complain(step: Step, complaint: Complaint) -> None:
    step.complaints = [*(step.complaints or []), complaint]
