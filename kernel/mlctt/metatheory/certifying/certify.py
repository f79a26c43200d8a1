"""Has the kernel check the proof of a claim that the other checks have passed."""

from __future__ import annotations

from contextlib import suppress
from typing import final

from mlctt.core.budget import Budget
from mlctt.core.clauses.certificates import Conclude, Induction, Statement
from mlctt.core.clauses.checker import Proof, check_induction
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import Step
from mlctt.metatheory.certifying import totality
from mlctt.metatheory.certifying.calls import Calls
from mlctt.metatheory.certifying.derivations import Inverting
from mlctt.metatheory.certifying.statements import Established, Lemma, Restriction, Statements, Unstated
from mlctt.metatheory.certifying.tasks import Setting, Task
from mlctt.metatheory.claims import ARGUMENT, REDUCES, TOTAL, WORLDS, Claim, InductionOrder, Subject
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verification import Verification

Certificate = Statement | Induction
"""A statement that is assumed, or an induction with its steps."""


class Guessed(Exception):
    """The variable of this name is in an assumption before anything has determined it, and no value for it served."""


@final
class Development:
    """For an export: the `certificates` of one directive. It adds to what those before it have `established`."""

    def __init__(self, established: Established) -> None:
        self.established = established
        self.certificates: list[Certificate] = []

    def take_on_trust(self, kind: str, subject: Subject, theory: Theory, budget: Budget) -> None:
        """Unless it is established, or lacks what a statement needs."""
        if (kind, subject) not in self.established:
            with suppress(Unstated):
                lemma = Statements(theory, self.established, budget).lemma(kind, subject)
                lemma.assume()
                self.established[kind, subject] = lemma
                self.certificates.append(lemma.statement)


def certify(check: Verification, claim: Claim, development: Development | None) -> None:
    """It raises `KernelError` if the kernel refuses. The lemmas that it took as they are claimed become needs."""
    kind, budget = claim.keyword, Budget(check.budget.poll)
    statements = Statements(check.theory, {} if development is None else development.established, budget)
    group = [statements.lemma(kind, subject) for subject in claim.subjects]
    calls = Calls(check, statements, group, _prove, development is not None)
    try:
        _prove(calls)
    except KernelError as error:
        if calls.guessed == "":
            raise
        raise Guessed(calls.guessed) from error
    for lemma in group if kind == TOTAL else []:
        calls.inductions.extend(_in_declared_world(calls, lemma))
    for lemma in group:
        check.turn_to(lemma.subject)
        for used in calls.used:
            if not any((used.kind, used.family) in needs for needs in check.verdict.needs.values()):
                check.need(used.kind, used.family)
    if development is not None:
        development.established.update({(it.kind, it.subject): it for it in calls.assumed + group})
        development.certificates.extend([it.statement for it in calls.assumed])
        development.certificates.extend(calls.inductions)


def _prove(calls: Calls) -> None:
    for lemma in calls.group:
        calls.statements.note_lemma(lemma)
    measures = [_measure(lemma) for lemma in calls.group]
    length = min(len(measure) for measure in measures)
    induction = Induction([it.statement for it in calls.group], [it[:length] for it in measures], [], [])
    _Adviser(calls, induction, None, []).check()
    calls.inductions.append(induction)


def _measure(lemma: Lemma) -> list[int]:
    """A simultaneous descent is a lexicographic one too."""
    if lemma.kind != TOTAL:
        return [len(lemma.order)]
    assert lemma.subject.order is not None
    return [lemma.order.index(position) for position in _positions(lemma.subject.order)]


def _positions(order: InductionOrder) -> list[int]:
    return [order.position] if order.kind == ARGUMENT else [it for part in order.parts for it in _positions(part)]


def _in_declared_world(calls: Calls, lemma: Lemma) -> list[Induction]:
    """The theorem itself, by one call of its lemma, if that has only a part of the world."""
    worlds, own = calls.check.theory.known(WORLDS, lemma.family), lemma.statement
    assert worlds is not None
    world = calls.statements.world(worlds, None)
    if world == lemma.world:
        return []
    induction = Induction([Statement(own.name, [it.block for it in world], own.kind, own.inputs, [[]])], [[]], [], [])
    own.name += " (in the part of its world that matters)"
    calls.statements.note_world(world)
    _Adviser(calls, induction, lemma, world).check()
    return [induction]


@final
class _Calling(Task):
    def __init__(self, is_called: bool) -> None:
        self.is_called = is_called

    def next(self, setting: Setting) -> tuple[Step, Task]:
        if self.is_called:
            return Conclude(setting.proof.results, 0, []), self
        return setting.calls.call(setting.proof, setting.world, setting.lemma, 0, [], setting.proof.inputs), _Calling(
            True
        )


@final
class _Adviser:
    """Answers the kernel, step by step. With a `corollary`, that is to be had in `world`."""

    def __init__(self, calls: Calls, induction: Induction, corollary: Lemma | None, world: list[Restriction]) -> None:
        self.calls = calls
        self.induction = induction
        self.corollary = corollary
        self.world = world
        self._setting: Setting | None = None
        self._tasks: list[Task] = []

    def check(self) -> None:
        statements = self.calls.statements
        try:
            check_induction(
                self.induction, statements.declared, statements.budget, self.advise, statements.families.closures
            )
        finally:
            self._setting, self._tasks = None, []  # The proof refers back to this, and no cycle may outlive a check.

    def advise(self, proof: Proof) -> Step:
        setting = self._setting
        if setting is None or setting.proof is not proof:
            setting = self._setting = self._start(proof)
        del self._tasks[proof.depth + 1 :]
        step, task = self._tasks[-1].next(setting)
        self._tasks.append(task)
        if self.calls.keeps_steps:
            self.induction.steps.append(step)
        return step

    def _start(self, proof: Proof) -> Setting:
        lemma = self.corollary or self.calls.group[self.induction.statements.index(proof.statement)]
        setting = Setting(self.calls, proof, lemma, lemma.world if self.corollary is None else self.world)
        if lemma.kind == TOTAL:
            self.calls.check.turn_to(lemma.subject)
        if self.corollary is not None:
            self._tasks = [_Calling(False)]
        elif lemma.kind == TOTAL:
            self._tasks = [totality.start(setting)]
        else:
            last = lemma.statement.inputs - 1
            self._tasks = [Inverting([last] if lemma.kind == REDUCES else [len(lemma.order), last])]
        return setting
