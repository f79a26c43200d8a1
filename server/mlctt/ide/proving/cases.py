"""Proves cases of a theorem within a time limit, and gives the text of their clauses."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.proving.judge import Judge, Setting
from mlctt.ide.proving.style import Style
from mlctt.metatheory.cases import Case
from mlctt.metatheory.claims import MODE
from mlctt.metatheory.coverage import missing_cases
from mlctt.metatheory.covering import Pattern, pattern_of
from mlctt.metatheory.inquiry import Inquiry
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.induction.planner import Node, Planner
from mlctt.prover.induction.proof import Proof
from mlctt.prover.induction.splits import Splits
from mlctt.prover.induction.writer import PLAIN, QUANTIFIED, Wording, word
from mlctt.raised.lifting import type_of
from mlctt.raised.resolution import Clause
from mlctt.raised.terms import Entry
from mlctt.workspace.runtime import Poll

Progress = Callable[[int, int], None]
"""How many cases are proved, and how many there are."""

_UNLIMITED: Final = 1 << 60


@dataclass(frozen=True)
class Written:
    """A proof of `case`, its words, and the clause that they were checked to be."""

    case: Case
    proof: Proof
    wording: Wording
    entry: Entry


@dataclass
class Found:
    clauses: list[Written] = field(default_factory=list)
    left: list[Case] = field(default_factory=list)


class TimeIsUp(BaseException):
    """It passes through the checks, which catch any `Exception`."""


class CaseProver:
    """The time is that of the processor, so that what is found does not depend on what else the machine is doing."""

    def __init__(self, setting: Setting, seconds: float, poll: Poll, removed: list[Entry] | None = None) -> None:
        self.setting = setting
        self._poll = poll
        self._deadline = time.thread_time() + seconds
        self.judge = Judge(setting, poll, removed)
        self.budget = Budget(poll, _UNLIMITED)
        self.library = Library(setting.subject, setting.theorems, setting.theory, setting.scope, self.budget)
        self.splits = Splits(setting.theory, self.library.world, self.budget)
        self._written: dict[Proof, Written] = {}

    def missing(self, added: list[Entry]) -> list[Case]:
        family = self.setting.subject.family
        mode = self.setting.theory.known(MODE, family)
        assert mode is not None
        inquiry = Inquiry(self.judge.amended(added), family, Budget(self._poll))
        return missing_cases(inquiry, mode.signs, self.library.world)

    def prove(self, cases: list[Case], progress: Progress) -> Found:
        """Each case is proved whole, or left."""
        planner = Planner(self.library, self.splits, self._patterns(), self._accept)
        nodes = [Node(case, 0, 0) for case in cases]
        self.budget.poll = self._tick
        try:
            while open := [node for node in nodes if node.proved is None and not node.is_hopeless]:
                progress(sum(node.proved is not None for node in nodes), len(nodes))
                self._tick()
                node = min(open, key=lambda node: node.spent)
                try:
                    planner.work(node)
                except (LimitError, RecursionError):
                    node.is_hopeless, self.budget.depth = True, 0
        except TimeIsUp:
            pass
        self.budget.poll, self.budget.depth = self._poll, 0
        clauses = [self._written[proof] for node in nodes for _, proof in node.proved or []]
        return Found(clauses, [node.case for node in nodes if node.proved is None])

    def write(self, case: Case, proof: Proof) -> Written | None:
        """With no more types than it takes to pass every check, and to cover the case."""
        setting = self.setting
        refused = set()
        for detail in range(PLAIN, QUANTIFIED + 1):
            wording = word(proof, setting.scope, setting.notation, detail)
            text = Style().clause("-", wording)
            entry = None if text in refused else self.judge.clause(text)
            if entry is not None and self.covers(entry, case):
                return Written(case, proof, wording, entry)
            refused.add(text)
        return None

    def covers(self, entry: Entry, case: Case) -> bool:
        return not self.splits.left_by(case, [self._pattern(entry)])

    def _accept(self, case: Case, proof: Proof) -> bool:
        written = self.write(case, proof)
        if written is not None:
            self._written[proof] = written
        return written is not None

    def _patterns(self) -> list[Pattern]:
        clauses = self.judge.amended([]).constants(self.setting.subject.family)
        return [self._pattern(entry) for entry in clauses if entry.constant is not None]

    def _pattern(self, entry: Entry) -> Pattern:
        return pattern_of(Clause(entry, type_of(entry), self.budget))

    def _tick(self) -> None:
        self._poll()
        if time.thread_time() > self._deadline:
            raise TimeIsUp
