"""The second phase, after typing: it verifies clauses and directives, and gives each claim its status.

Steps are judged in load order. A check is run again only if one of its questions now has another answer, so what an
edit costs a later theorem is the repeating of its questions, and the joining of its lemmas' statuses.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.metatheory.certifying.certify import Certificate, Development
from mlctt.metatheory.certifying.statements import Established
from mlctt.metatheory.claims import CERTIFIED, MODE
from mlctt.metatheory.history.judging import judge_claim, judge_clause
from mlctt.metatheory.history.keys import CHECKABLE, TRUSTED
from mlctt.metatheory.history.status import NO_SUMMARY
from mlctt.metatheory.history.timeline import Step
from mlctt.raised.terms import Entry
from mlctt.workspace.engine.checker import ProjectChecker
from mlctt.workspace.engine.facts import unlift
from mlctt.workspace.engine.recorder import Recorder
from mlctt.workspace.engine.runs import SEARCHED, RecordingTheory, Run, item_of, run_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import CheckPaused

TOTAL_KEYWORD: Final = "%total"
_UNCHECKED: Final = ("%freeze", "%thaw", "%subord")
_STEPS_A_POLL: Final = 16


@final
class Verifier:
    """`blamed` has, for a file, at least the declarations whose faults stand in it.

    While a check `is_paused`, no other can start: see `pausing`.
    """

    def __init__(self, checker: ProjectChecker) -> None:
        self.checker = checker
        self.recorder = Recorder(checker)
        self.history = self.recorder.history
        self.blamed: dict[Unit, set[Item]] = {}
        self.verified_count = 0
        self.status_changes = 0
        self.is_running = False
        self.pauses = 0
        self.is_paused = False
        self._judged = 0

    def is_needed(self) -> bool:
        return self.checker.options.metatheory and self.checker.index.claim_count > 0

    def catch_up(self) -> None:
        self.recorder.catch_up()
        self._judged = min(self._judged, self.recorder.count)

    def is_complete(self) -> bool:
        self.catch_up()
        return not self.is_needed() or (self.recorder.is_complete() and self._judged == self.recorder.count)

    def judged_in(self, unit: Unit) -> int:
        """How many of its declarations are judged."""
        self.catch_up()
        if not self.recorder.has(unit, 0):
            return 0
        return max(0, min(self._judged - self.recorder.before(unit, 0).number - 1, len(unit.items)))

    def step_of(self, item: Item) -> Step | None:
        """If it is judged."""
        if item.result is None or item.index >= self.judged_in(item.unit):
            return None
        return self.recorder.before(item.unit, item.index + 1)

    def is_final(self, unit: Unit) -> bool:
        """Also a later file may blame this one, for a clause of a family that it makes a claim about."""
        if self.is_complete():
            return True
        if self.checker.first_dirty() is not None or self.judged_in(unit) < len(unit.items):
            return False
        for claim, declared in self.checker.index.far_claims.items():
            if declared.rank <= unit.rank < claim.unit.rank and self.step_of(claim) is None:
                return False
        return True

    def judge_until(self, unit: Unit, index: int, poll: Callable[[], None]) -> None:
        """Up to just before declaration `index`."""
        recorder = self.recorder
        while not self.is_complete():
            if recorder.has(unit, index) and self._judged > recorder.before(unit, index).number:
                return
            self.judge_some(max(index - self.judged_in(unit), 1), poll)

    def judge_some(self, count: int, poll: Callable[[], None]) -> None:
        """Up to `count` steps. It stops after one that ran a check, and at the end of an open file."""
        if self.is_paused:
            raise CheckPaused
        runs = self.verified_count
        for _ in range(count):
            if self.is_complete() or self.verified_count != runs:
                return
            if self._judged % _STEPS_A_POLL == 0:
                poll()
            if self._judged == self.recorder.count:
                self.recorder.record_next(poll)
            if self._judged < self.recorder.count:
                step = self.history.timeline.steps[self._judged]
                if self._judge(step, poll):
                    self._judged += 1
                    self.checker.headway += 1
                    if _ends_open_file(step):
                        return

    def verify(self, step: Step, poll: Callable[[], None]) -> Run | None:
        """The verdict on a recorded step, if it has a check."""
        if not self._has_check(step):
            step.facts.run = None
            return None
        run, item = run_of(step), item_of(step)
        if run is None or not self._holds(run, step, item, poll):
            poll()
            run = self._run(self._theory(step, item, poll), item)
            step.facts.run = run
            self.verified_count += 1
            item.unit.has_news = True
            if item.keyword == TOTAL_KEYWORD and not item.unit.document.is_open:
                for family in step.assertion().families:
                    for clause in self.history.clauses(family, step):
                        unlift(item_of(clause))
        return run

    def certificates(self, poll: Callable[[], None]) -> dict[Item, list[Certificate]]:
        """Of all claims that are proved or trusted, in load order, once every step is judged."""
        found: dict[Item, list[Certificate]] = {}
        established: Established = {}
        for step in self.history.timeline.steps[: self._judged]:
            assertion, item = step.facts.assertion, step.owner
            is_stated = assertion is not None and any(kind in CERTIFIED for kind in assertion.kinds)
            if is_stated and isinstance(item, Item) and all(status.holds() for status in step.statuses):
                development = Development(established)
                self._theory(step, item, poll).develop(development)
                found[item] = development.certificates
        return found

    def found_proof(self, item: Item, poll: Callable[[], None]) -> list[Entry | Certificate]:
        """That of a `%prove` which is established, found again."""
        step = self.step_of(item)
        assert step is not None
        found = self._theory(step, item, poll).found_proof(item)
        assert found is not None  # The search counts steps, and not time.
        return found

    def _theory(self, step: Step, item: Item, poll: Callable[[], None]) -> RecordingTheory:
        return RecordingTheory(self.checker, self.history, step, item.unit, item.index + 1, poll)

    def _run(self, theory: RecordingTheory, item: Item) -> Run:
        self.is_running, self.pauses = True, 0
        try:
            return theory.run(item)
        finally:
            self.is_running = False

    def _judge(self, step: Step, poll: Callable[[], None]) -> bool:
        facts = step.facts
        run = run_of(step)
        if not step.is_judged or (run is not None and run.complaints is not None):
            revision = self.checker.revision
            run = self.verify(step, poll) if facts.constant is not None or facts.assertion is not None else None
            if self.checker.revision != revision:
                return False
            summary = NO_SUMMARY if run is None else run.summary
            if facts.assertion is not None:
                judge_claim(self.history, step, summary)
                if facts.assertion.keyword == TOTAL_KEYWORD:
                    self._note_statuses(step)
            elif facts.has(CHECKABLE):
                judge_clause(self.history, step, summary)
            step.is_judged = True
        if step.complaints is not None:
            self._blame(item_of(step), step)
        if run is not None and run.complaints is not None:
            for blame in run.complaints.blames:
                blame.locate(self.checker, poll)
                self._blame(blame.item, step)
            self.checker.changed.update(self.checker.index.stopped_searches())
        return True

    def _has_check(self, step: Step) -> bool:
        facts = step.facts
        assertion = facts.assertion
        if assertion is not None:
            is_trusted = facts.has(TRUSTED) if assertion.keyword in SEARCHED else assertion.trusted
            return not (assertion.broken or is_trusted or assertion.keyword in _UNCHECKED)
        if not facts.has(CHECKABLE) or facts.has(TRUSTED):
            return False
        mode = self.history.timeline.known(MODE, facts.families[0], step)
        return mode is not None and not mode.assertion().broken

    def _holds(self, run: Run, step: Step, item: Item, poll: Callable[[], None]) -> bool:
        if not self.history.answers_alike(run.questions, step):
            return False
        complaints = run.complaints
        if complaints is None:
            return True
        if complaints.text != item.text:
            return False
        for name, binding in complaints.lookups.items():
            if self.checker.resolve(item.unit, item.index + 1, name, poll) is not binding:
                return False
        return True

    def _blame(self, target: Item, step: Step) -> None:
        self.blamed.setdefault(target.unit, set()).add(item_of(step))
        self.checker.changed.add(target.unit.key)

    def _note_statuses(self, step: Step) -> None:
        item = item_of(step)
        shown = [(status.grade, status.trusts, status.reason) for status in step.statuses]
        if shown != item.statuses:
            item.statuses = shown
            self.status_changes += 1


def _ends_open_file(step: Step) -> bool:
    item = step.owner
    return isinstance(item, Item) and item.index == len(item.unit.items) - 1 and item.unit.document.is_open
