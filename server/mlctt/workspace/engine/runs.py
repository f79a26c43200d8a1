"""Runs one check of the metatheory, and records what it asked. The verdict holds for as long as the answers do."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Final, final

from mlctt.check.locate import locate
from mlctt.core.budget import Budget
from mlctt.metatheory.certifying.certify import Certificate, Development
from mlctt.metatheory.claims import ESTABLISHES, MODE, TOTAL, Claim, Subject
from mlctt.metatheory.history.history import CONSTANTS, GAP, LABEL, STRAYS, History, Question
from mlctt.metatheory.history.keys import Key
from mlctt.metatheory.history.status import Need, Status, VerdictSummary, failed, incomplete, resting_on
from mlctt.metatheory.history.timeline import Step
from mlctt.metatheory.theory import RaisedFamilies, Theory
from mlctt.metatheory.verdict import TOO_MUCH_WORK, Fault, Verdict
from mlctt.metatheory.verify import verify_claim, verify_clause
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Context, Entry, Floating
from mlctt.workspace.engine.checker import ProjectChecker, RecordingScope
from mlctt.workspace.engine.units import Binding, Item, Result, Unit

_MAX_FAMILIES: Final = 8192
NOBODY: Final = Key("", None, 0)
SEARCHED: Final = ("%prove", "%establish")
_UNFINISHED: Final = {
    "limit": incomplete(TOO_MUCH_WORK),
    "internal": incomplete("mlctt failed on a check of it"),
}


@final
class Blame:
    """A fault, and the declaration in which it stands, from `start` to `end`."""

    def __init__(self, fault: Fault, item: Item) -> None:
        self.fault = fault
        self.item = item
        self.start = fault.start
        self.end = fault.end
        self._located_in: Result | None = None

    def message(self) -> str:
        """Reconstruction invents the names of the variables that the user left out, which mean nothing to them."""
        fault = self.fault
        variable = "" if fault.place is None else fault.place.variable
        written = self.item.text[self.start : self.end]
        if variable in ("", written) or not fault.message.startswith(f"`{variable}` "):
            return fault.message
        subject = "`_`" if written == "_" else f"The implicit variable `{variable}`"
        return subject + fault.message[len(variable) + 2 :]

    def locate(self, checker: ProjectChecker, poll: Callable[[], None]) -> None:
        """A clause may be laid out anew while its terms, and so its faults, stay."""
        item, place = self.item, self.fault.place
        if place is not None and item.result is not self._located_in:
            scope = RecordingScope(checker, item.unit, item.index, poll)
            self.start, self.end = locate(place, item.unit.notation.parse(item.text), scope)
            self._located_in = item.result


@final
class Complaints:
    """What a verdict says to the user. It holds while the checked `text` and the names that it printed do."""

    def __init__(self, text: str, lookups: dict[str, Binding | None]) -> None:
        self.text = text
        self.lookups = lookups
        self.blames: list[Blame] = []
        self.missing: dict[Key, tuple[str, ...]] = {}


@final
class Run:
    def __init__(self, questions: list[Question], summary: VerdictSummary, complaints: Complaints | None) -> None:
        self.questions = questions
        self.summary = summary
        self.complaints = complaints


@final
class RecordingTheory(Theory):
    """What holds at `step`, which is just before declaration `index` of `unit`."""

    def __init__(
        self, checker: ProjectChecker, history: History, step: Step, unit: Unit, index: int, poll: Callable[[], None]
    ) -> None:
        self._checker = checker
        self._history = history
        self._step = step
        self._unit = unit
        self._poll = poll
        self._scope = RecordingScope(checker, unit, index, poll)
        self._questions: list[Question] = []
        self._constants: dict[Entry, list[Entry]] = {}
        self._known: dict[str, dict[Entry, Subject | None]] = {}
        self._labels: dict[Entry, dict[Entry, int]] = {}
        self._handed_out: dict[Entry, Key] = {}
        self._gap: bool | None = None
        self._strays: set[str] | None = None

    def constants(self, family: Entry) -> list[Entry]:
        entries = self._constants.get(family)
        if entries is None:
            key = self._key(family)
            keys = self._history.constants(key, self._step)
            entries = [self._entry(constant) for constant in keys]
            self._constants[family] = entries
            self._questions.append(Question(CONSTANTS, key, key, keys))
        return entries

    def families(self) -> RaisedFamilies:
        index = self._checker.index
        if len(index.constructors) + len(index.raised.entries) > _MAX_FAMILIES:
            index.forget_families()
        return index.raised

    def constructors(self, family: Entry) -> list[Entry]:
        """No question is recorded. A constant that the checks did not ask for could only matter by a label."""
        keys, kept = (
            self._history.constants(self._key(family), self._step),
            self._checker.index.constructors.get(family),
        )
        if kept is None or kept[0] != keys:
            kept = self._checker.index.constructors[family] = keys, [self._entry(key) for key in keys]
        return kept[1]

    def known(self, kind: str, family: Entry) -> Subject | None:
        subjects = self._known.get(kind)
        if subjects is None:
            subjects = {}
            self._known[kind] = subjects
        if family not in subjects:
            key = self._key(family)
            step = self._history.timeline.known(kind, key, self._step)
            subjects[family] = None if step is None else self._claim(step).subjects[step.assertion().position_of(key)]
            self._questions.append(Question(kind, key, key, None if step is None else step.assertion()))
        return subjects[family]

    def label(self, lower: Entry, upper: Entry) -> int:
        if lower is upper:
            return 0
        labels = self._labels.get(lower)
        if labels is None:
            labels = {}
            self._labels[lower] = labels
        label = labels.get(upper)
        if label is None:
            label = self._history.graph.label(self._key(lower), self._key(upper), self._step)
            labels[upper] = label
            self._questions.append(Question(LABEL, self._key(lower), self._key(upper), label))
        return label

    def has_gap(self) -> bool:
        gap = self._gap
        if gap is None:
            gap = self._history.has_gap(self._step)
            self._gap = gap
            self._questions.append(Question(GAP, NOBODY, NOBODY, gap))
        return gap

    def has_stray(self, kind: str) -> bool:
        if self._strays is None:
            self._strays = self._history.strays(self._step)
            self._questions.append(Question(STRAYS, NOBODY, NOBODY, self._strays))
        return kind in self._strays

    def printer(self, context: Context, implicit: list[Floating]) -> Printer:
        return Printer(self._scope, self._unit.notation, self._checker.options, context, implicit)

    def run(self, item: Item) -> Run:
        """Checks the clause or the claim of the step, which is `item`. It raises only what `poll` does."""
        try:
            constant = self._step.facts.constant
            if constant is not None:
                return self._summarise(item, verify_clause(self._entry(constant), self, Budget(self._poll)))
            if item.keyword in SEARCHED:
                return self._search(item)
            return self._summarise(item, verify_claim(self._claim(self._step), self, Budget(self._poll), True))
        except (RecursionError, MemoryError):
            return self._abandon(item, "limit", "This is too large to verify")
        except Exception as error:
            logging.getLogger(__name__).exception("verifying a declaration failed")
            return self._abandon(item, "internal", f"mlctt failed on verifying this: {error!r}")

    def develop(self, development: Development) -> None:
        """Adds the certificate of the step's claim, which holds. What has none is taken on trust."""
        claim = self._claim(self._step)
        verify_claim(claim, self, Budget(self._poll), True, development)
        for subject in claim.subjects if TOTAL in ESTABLISHES.get(claim.keyword, ()) else []:
            development.take_on_trust(TOTAL, subject, self, Budget(self._poll))

    def found_proof(self, item: Item) -> list[Entry | Certificate] | None:
        """Of the step's `%prove`."""
        from mlctt.workspace.proving.directive import proof_of

        mode = self.known(MODE, self._claim(self._step).subjects[0].family)
        return None if mode is None else proof_of(item.text, mode, self, self._scope, self._poll)

    def _search(self, item: Item) -> Run:
        """The run has flaws unless a proof was found. It has complaints in any case, and so is never stored."""
        flaws: dict[Key, Status] | None = {} if self.found_proof(item) is None else None
        return Run(self._questions, VerdictSummary([], flaws), Complaints(item.text, self._scope.lookups))

    def _summarise(self, item: Item, verdict: Verdict) -> Run:
        needs: list[Need] = []
        for user, needed in verdict.needs.items():
            for kind, lemma in dict.fromkeys(needed):
                needs.append(Need(self._key(user), kind, self._key(lemma)))
        if len(verdict.faults) == 0 and len(verdict.doubtful) == 0 and len(verdict.missing) == 0:
            return Run(self._questions, VerdictSummary(needs, None), None)
        flaws: dict[Key, Status] = {}
        complaints = Complaints(item.text, self._scope.lookups)
        for fault in verdict.faults:
            key = self._key(fault.family)
            flaw = _flaw_of(fault)
            flaws[key] = flaws[key].join(flaw) if key in flaws else flaw
            complaints.blames.append(Blame(fault, item if fault.place is None else self._owner(fault.place.clause)))
        for family, cause in verdict.causes.items():
            doubt = incomplete(cause) if isinstance(cause, str) else resting_on(self._key_of_constant(cause))
            flaws.setdefault(self._key(family), doubt)
        for family, cases in verdict.missing.items():
            complaints.missing[self._key(family)] = tuple(cases)
        return Run(self._questions, VerdictSummary(needs, flaws), complaints)

    def _abandon(self, item: Item, code: str, message: str) -> Run:
        assertion = self._step.facts.assertion
        families = list(self._step.facts.families) if assertion is None else assertion.families
        complaints = Complaints(item.text, self._scope.lookups)
        end = len(item.text) if assertion is None else assertion.spans[-1]
        complaints.blames.append(Blame(Fault(code, message, Entry("", None, {}), None, 0, end), item))
        return Run(self._questions, VerdictSummary([], dict.fromkeys(families, _UNFINISHED[code])), complaints)

    def _owner(self, clause: Entry) -> Item:
        return owner_of(self._key_of_constant(clause))

    def _key_of_constant(self, entry: Entry) -> Key:
        return self._handed_out.get(entry) or self._key(entry)

    def _key(self, entry: Entry) -> Key:
        return self._checker.index.key_of(entry)

    def _entry(self, key: Key) -> Entry:
        symbol = self._checker.settle_with_terms(owner_of(key), self._poll).bindings[key.position].symbol
        assert symbol is not None
        self._handed_out[symbol.entry] = key
        return symbol.entry

    def _claim(self, step: Step) -> Claim:
        checked = self._checker.settle_with_terms(item_of(step), self._poll).checked
        assert checked is not None and checked.claim is not None
        return checked.claim


def _flaw_of(fault: Fault) -> Status:
    if fault.is_warning:
        return incomplete(f"its `{fault.code}` check has a warning")
    return _UNFINISHED.get(fault.code) or failed(f"its `{fault.code}` check fails")


def owner_of(key: Key) -> Item:
    owner = key.owner
    assert isinstance(owner, Item)
    return owner


def item_of(step: Step) -> Item:
    owner = step.owner
    assert isinstance(owner, Item)
    return owner


def run_of(step: Step) -> Run | None:
    run = step.facts.run
    return run if isinstance(run, Run) else None
