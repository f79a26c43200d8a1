"""The ways to prove a sequent: by calls and a value, or by splitting one of its variables."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.programs.sizes import AT_MOST, LESS
from mlctt.programs.frames import refined
from mlctt.programs.terms import CONTEXT, MetaVariable, normal
from mlctt.prover.deepening import Rounds
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.planning import Planning, PlanNode, Split
from mlctt.prover.programs.backward import ValueBuilder
from mlctt.prover.programs.drafts import (
    Binding,
    Draft,
    DraftLayout,
    contracted,
    drop_idle_splits,
    inline_values,
    nest_patterns,
    trim,
    words_of,
)
from mlctt.prover.programs.forward import Saturation
from mlctt.prover.programs.lemmas import FunctionLibrary, is_function
from mlctt.prover.programs.phrases import is_portable
from mlctt.prover.programs.sequents import KnownFact, Sequent
from mlctt.prover.programs.steps import ProgramSteps
from mlctt.prover.programs.values import OpenCall, open_value
from mlctt.prover.programs.writer import ValueWriter
from mlctt.raised.terms import Term

_MAX_DEPTH: Final = 5
_MAX_NESTING: Final = 2
_FEW_CASES: Final = 3
_STEPS_TO_INVERT: Final = 20_000
"""Beyond a round's share. A recursive family may have one case again and again."""
_STEPS_A_FUNCTION: Final = 6_000
"""For each unit of the allowance, when an argument is a function that has to be written."""


@final
class SequentAttempt(Rounds):
    """The search for a proof with no `case`."""

    def __init__(
        self, steps: ProgramSteps, library: FunctionLibrary, sequent: Sequent, is_in_box: bool, nesting: int = 0
    ) -> None:
        self.is_in_box = is_in_box
        self.steps = steps
        self.library = library
        with refined(sequent.frame):
            binders = steps.binders(sequent)
            sequent = (steps.bench.introduce(sequent, binders) if binders else None) or sequent
            self.start = sequent = steps.unboxed(sequent)
        self.saturation = Saturation(steps, library, sequent)
        self.builder = ValueBuilder(library, steps.new_unifier(), False)
        super().__init__(self.builder, self.saturation)
        self.builder.found = self._judge
        self.builder.function = self._function if nesting < _MAX_NESTING else None
        self.nesting = nesting
        self.proof: Draft | None = None
        self._known: Sequent | None = None
        self._functions: dict[Fingerprint | None, tuple[Sequent, SequentAttempt, int]] = {}
        self._refutes = False
        self._refused: set[str] = set()

    def advance(self, limit: int, max_cost: int) -> bool:
        saturation = self.saturation
        saturation.limit = limit + _STEPS_TO_INVERT
        if self.rounds >= int(self.nesting > 0):  # Beluga may refuse a pattern inside an argument.
            saturation.invert()
        if self.rounds > 0:
            saturation.run(limit, max_cost)
        self.proof, self.is_proved = saturation.absurdity, saturation.absurdity is not None
        if saturation.sequent is self._known:
            return False
        self._known, self._refused = saturation.sequent, set()
        with refined(saturation.sequent.frame):
            self.builder.know(saturation.sequent.facts)
        return True

    def early_allowance(self) -> int:
        return 2 + max(self.rounds, 2 * int(self.nesting > 0))

    def build(self, allowance: int) -> None:
        with refined(self.saturation.sequent.frame):
            try:
                self._build(self.saturation.sequent.goal, allowance)
            finally:
                self.builder.unifier.undo(0, None)

    def _build(self, type: Term, allowance: int) -> None:
        """A value of the type, or else a call that gives one of an empty type."""
        builder = self.builder
        value, goal = open_value(type, builder.unifier, None)
        builder.targets, builder.calls, self._refutes = [value], [], False
        if builder.solve([goal], allowance, False):
            return
        self._refutes = True
        for function in builder.hypotheses + self.library.functions:
            # A family without constants that has facts is one of hypotheses.
            is_empty = function.result.head not in builder.by_head and self.library.is_empty(function.result.head)
            if is_empty and builder.affords(function.weight, allowance):
                builder.unifier.undo(0, None)
                call = OpenCall(function, builder.unifier, None)
                builder.targets, builder.calls = [call.value()], [call]
                if builder.solve(call.goals, allowance - function.weight, False):
                    return

    def _judge(self) -> bool:
        """With no name that it can do without."""
        refused = len(self._refused)
        for names in (False, True):
            found = self._written(names, [])
            if found is not None:
                left_out: list[MetaVariable] = []
                for variable in found[1]:
                    shorter = self._written(names, [*left_out, variable])
                    left_out.extend([] if shorter is None else [variable])
                    found = shorter or found
                self.proof = found[0]
                return self.judged(True)
        return len(self._refused) > refused and self.judged(False)

    def _written(self, names: bool, left_out: list[MetaVariable]) -> tuple[Draft, list[MetaVariable]] | None:
        sequent, builder = self.saturation.sequent, self.builder
        writer = ValueWriter(self.steps.phrases(sequent), sequent, builder.calls, names, self.is_in_box)
        writer.left_out = left_out
        draft = Draft(writer.bindings, writer.value(builder.targets[0]), [] if self._refutes else None)
        text = DraftLayout(draft, set()).text(set())
        if text in self._refused or not self.steps.bench.fits(sequent, text):
            self._refused.add(text)
            return None
        return Draft(sequent.bindings + draft.bindings, draft.last, draft.branches), writer.named

    def _function(self, type: Term, allowance: int) -> str:
        """An attempt of its own, which gets more work whenever the allowance grows."""
        outer, key = self.saturation.sequent, fingerprint_of([type], self.budget)
        if key not in self._functions:
            history = outer.history.copy()
            history.position = -1
            sequent = Sequent(outer.frame, normal(type, self.budget), history)
            sequent.facts, sequent.boxes = outer.facts, outer.boxes
            self._functions[key] = (
                sequent,
                SequentAttempt(self.steps, self.library, sequent, False, self.nesting + 1),
                0,
            )
        sequent, attempt, given = self._functions[key]
        if attempt.proof is None and allowance > given:
            self._functions[key] = sequent, attempt, allowance
            started = self.budget.steps
            attempt.work(_STEPS_A_FUNCTION * allowance // (1 + 3 * self.nesting))
            self.builder.limit += self.budget.steps - started
        text = "" if attempt.proof is None else written(attempt.proof, sequent, self.steps, is_argument=True)
        shorter = contracted(text, [function.name for function in self.library.functions if function.demands])
        text = shorter if shorter != text and self.steps.bench.fits(sequent, shorter) else text
        # A later step that took one of its names would seem to be used by it.
        numbered = [word for word in words_of(text) if word[-1].isdigit()]
        self.steps.reserved.update([word for word in numbered if self.steps.bench.scope.lookup(word) is None])
        return text if " " not in text else "(" + text.replace("\n", "\n  ") + ")"


@final
class SequentNode(PlanNode):
    """A branch with the pattern `binding`."""

    def __init__(self, binding: Binding, sequent: Sequent, depth: int) -> None:
        super().__init__(depth, 0)
        self.binding = binding
        self.sequent = sequent
        self.attempt: SequentAttempt | None = None
        self.splits: dict[KnownFact, Split[Subject, SequentNode]] = {}
        self.proof: Draft | None = None

    def is_proved(self) -> bool:
        return self.proof is not None

    def is_exhausted(self) -> bool:
        return self.attempt is not None and self.attempt.is_exhausted


@final
class Subject:
    """A fact to split, with the sequent at which that was done."""

    def __init__(self, fact: KnownFact, sequent: Sequent) -> None:
        self.fact = fact
        self.sequent = sequent


@final
class SequentPlanner(Planning[Subject, SequentNode]):
    """`measured` are the positions of the arguments that may shrink. A goal that `is_in_box` allows no `case`."""

    def __init__(self, steps: ProgramSteps, library: FunctionLibrary, measured: list[int], is_in_box: bool) -> None:
        super().__init__(steps.budget)
        self.is_in_box = is_in_box
        self.steps = steps
        self.library = library
        self.measured = measured

    def attempt(self, node: SequentNode, steps: int) -> None:
        attempt = node.attempt = node.attempt or SequentAttempt(self.steps, self.library, node.sequent, self.is_in_box)
        attempt.work(steps)
        node.proof = attempt.proof

    def splits_of(self, node: SequentNode) -> list[Split[Subject, SequentNode]]:
        assert node.attempt is not None
        sequent = node.attempt.saturation.sequent
        new = (
            [fact for fact in sequent.facts if fact not in node.splits]
            if node.depth < _MAX_DEPTH and not self.is_in_box
            else []
        )
        with refined(sequent.frame if len(new) > 0 else None):
            for fact in new:
                node.splits[fact] = Split(Subject(fact, sequent), self._penalty(fact, sequent, node.depth))
                node.splits[fact].is_hopeless = is_function(fact.type)
        return list(node.splits.values())

    def _penalty(self, fact: KnownFact, sequent: Sequent, depth: int) -> float:
        """What the induction is on; then derivations before terms, wholes before parts, and few cases before many."""
        variable = fact.variable
        is_derivation = len(fact.indices(self.budget)) > 0
        is_part = any(fact.is_within(position, LESS) for position in fact.bounds)
        measures = [at for at, position in enumerate(self.measured) if position in fact.bounds and not is_part]
        if len(measures) > 0:
            return 0.25 * (1 + measures[0]) * (1 if is_derivation else 2)
        if isinstance(variable, MetaVariable) and (variable.sort is CONTEXT or not is_derivation):
            is_index = variable.sort is CONTEXT or sequent.is_mentioned(variable, self.budget)
            is_argument = len(fact.bounds) > 0 and not is_part and variable.sort is not CONTEXT
            return 3.0 if is_argument else 24.0 if is_index else 6.0
        penalty = 0.4 * fact.cost if fact.cost > 0 else 1.5 if is_part else 1.0
        if self.library.is_closed_by_rule(fact.heads[0]):
            return 8 * penalty
        if fact.cost > 0 and fact.depth == 0 and self.library.is_recursive(fact.heads[0]):
            penalty *= 4  # A call that is made for its cases gives a sum.
        return penalty if self.steps.cases(sequent, fact, _FEW_CASES) is not None else 3 * penalty

    def cases_of(self, node: SequentNode, variable: Subject) -> list[SequentNode]:
        assert node.attempt is not None
        fact, sequent = variable.fact, node.attempt.saturation.sequent
        if fact.variable in sequent.history.split or _is_replaced(fact, sequent):
            return []
        # The induction comes before all calls, as a person would write it. Beluga may refuse it after them.
        is_induction = any(fact.bounds.get(position) == AT_MOST for position in self.measured)
        sequent = variable.sequent = (
            node.attempt.start if is_induction and fact in node.attempt.start.facts else sequent
        )
        with refined(sequent.frame):
            cases = self.steps.cases(sequent, fact)
            if cases is None or len(cases.patterns) == 0 or not all(is_portable(it) for it in cases.patterns):
                return []
            branches = self.steps.bench.match(sequent, cases.subject, cases.patterns, cases.stand_in)
        return [SequentNode(binding, after, node.depth + 1) for binding, after in branches or []]

    def conclude(self, node: SequentNode, split: Split[Subject, SequentNode]) -> None:
        branches = [(case.binding, case.proof) for case in split.cases or [] if case.proof is not None]
        before, (first, only) = split.variable.sequent.bindings, branches[0]
        if len(branches) == 1:
            node.proof = Draft([*before, first, *only.bindings], only.last, only.branches)
            return
        # A box is opened in the branches that need it.
        words = words_of(" ".join([first.subject, *[each.subject for each in before if not _only_opens(each)]]))
        late = [each for each in before if _only_opens(each) and words.isdisjoint(each.names)]
        branches = [(pattern, Draft(late + it.bindings, it.last, it.branches)) for pattern, it in branches]
        node.proof = Draft([each for each in before if each not in late], first.subject, branches)


def _is_replaced(fact: KnownFact, sequent: Sequent) -> bool:
    """A context that a substitution may be for. Where it is empty, Beluga would not know that substitution."""
    others = [each.variable for each in sequent.facts] if fact.heads[0] is CONTEXT else []
    return any(isinstance(each, MetaVariable) and each.is_record() for each in others)


def _only_opens(binding: Binding) -> bool:
    return binding.subject != "" and " " not in binding.subject and not binding.refines and len(binding.names) == 1


def written(draft: Draft, sequent: Sequent, steps: ProgramSteps, is_argument: bool = False) -> str:
    """Without the `let`s and `case`s that it does not need, and numbered anew. Empty if it does not check."""
    bench = steps.bench

    def fits() -> bool:
        return bench.fits(sequent, bench.text_of(draft, sequent, False))

    draft = Draft(draft.bindings, draft.last, draft.branches)
    for part in draft.parts():
        part.bindings = part.bindings.copy()
    with refined(sequent.frame):
        drop_idle_splits(draft, fits)
        trim(draft, fits)
        nest_patterns(draft, fits)
        if is_argument:
            inline_values(draft, fits)
        for renumbers in (True, False):
            text = bench.text_of(draft, sequent, renumbers)
            if bench.fits(sequent, text):
                return text
    return ""
