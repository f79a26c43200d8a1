"""The jobs of the forward search in a program: the calls whose arguments are at hand, and inversions."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.frames import refined
from mlctt.programs.terms import Entries, MetaVariable, normal
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.forward import Agenda
from mlctt.prover.programs.backward import ValueBuilder
from mlctt.prover.programs.drafts import Draft
from mlctt.prover.programs.lemmas import Function, FunctionLibrary, TypeShape, is_function
from mlctt.prover.programs.phrases import is_portable
from mlctt.prover.programs.sequents import KnownFact, Sequent
from mlctt.prover.programs.steps import ProgramSteps
from mlctt.prover.programs.values import OpenCall
from mlctt.prover.programs.writer import ValueWriter
from mlctt.prover.shapes import NO_HEADS, may_match
from mlctt.raised.terms import Term

_MAX_CALLS: Final = 8
"""That one fact starts with one function."""
_MAX_FACTS: Final = 40
"""That calls may add."""
_MAX_DEPTH: Final = 6
_STEPS_A_JOB: Final = 20_000
_CONGRUENCE: Final = 8
_BUILT: Final = 2
"""What it costs to let the other arguments of a call have constructors."""


@final
class CallJob:
    """To find the calls that take `fact` at `position`, within an `allowance` for the other arguments.

    At a negative position the fact is the function itself, all of whose arguments are built.
    """

    def __init__(self, function: Function, position: int, fact: KnownFact, allowance: int) -> None:
        self.function = function
        self.position = position
        self.fact = fact
        self.allowance = allowance


@final
class CallFinder:
    """Its methods need the equations of the sequent to hold."""

    def __init__(self, steps: ProgramSteps, library: FunctionLibrary, sequent: Sequent) -> None:
        self.steps = steps
        self.library = library
        self.budget = steps.budget
        self.sequent = sequent
        self.builder = ValueBuilder(library, steps.new_unifier(), True)
        self.builder.know(sequent.facts)
        self.builder.found = self._note
        self.known: set[Fingerprint | None] = set()
        self._found: list[tuple[str, Term]] = []

    def jobs(self, fact: KnownFact) -> list[CallJob]:
        ports = [port for head in dict.fromkeys(fact.heads) for port in self.library.consumers(head)]
        for function in self.builder.hypotheses:
            ports.extend([(function, at, shape) for at, shape in function.triggers if shape.head in fact.heads])
        indices = fact.indices(self.budget)
        own = [
            CallJob(function, -1, fact, _BUILT) for function in self.builder.hypotheses if function.name == fact.name
        ]
        return own + [
            CallJob(function, position, fact, 0)
            for function, position, shape in ports
            if all(fact.is_within(demand[1], demand[2]) for demand in function.demands[-1:])
            and may_match(shape.indices, indices, NO_HEADS, False, self.budget)
        ]

    def calls(self, job: CallJob) -> list[tuple[str, Term]]:
        """Each with the type of its result, unless that is `known`."""
        builder = self.builder
        call = OpenCall(job.function, builder.unifier, None)
        goal = call.by_position[max(job.position, 0)]
        builder.calls, builder.limit, self._found = [call], self.budget.steps + _STEPS_A_JOB, []
        others = [other for other in call.goals if other is not goal]
        try:
            if job.position < 0:
                builder.solve(call.goals, job.allowance, False)
            else:
                builder.use(job.fact, builder.choice(goal, others, False), job.allowance)
        finally:
            builder.unifier.undo(0, None)
        return self._found

    def _note(self) -> bool:
        call = self.builder.calls[0]
        key = fingerprint_of([call.result], self.budget)
        if key is not None and key not in self.known:
            writer = ValueWriter(self.steps.phrases(self.sequent), self.sequent, [], False)
            text = writer.value(call.value(), False)
            if all(text != other for other, _ in self._found):
                self._found.append((text[1:-1] if len(call.arguments) > 0 else text, normal(call.result, self.budget)))
        return len(self._found) >= _MAX_CALLS


@final
class Saturation(Agenda[KnownFact, CallJob]):
    """`sequent` grows. `absurdity` is set once a fact turns out to have no case."""

    def __init__(self, steps: ProgramSteps, library: FunctionLibrary, sequent: Sequent) -> None:
        super().__init__(steps.budget)
        self.steps = steps
        self.library = library
        self.sequent = sequent
        self.absurdity: Draft | None = None
        self.limit = 0
        self._added = 0
        self._inspected: dict[KnownFact, Fingerprint | None] = {}
        self._finder: CallFinder | None = None

    def invert(self) -> None:
        """Until no fact is left that has one case, or one has none; or the budget has counted to `limit`."""
        while self.absurdity is None and self.budget.steps < self.limit:
            with refined(self.sequent.frame):
                self.sequent = self.steps.unboxed(self.sequent)
                after = self._inverted()
            if after is None:
                return
            self._go_on(after)

    def _go_on(self, after: Sequent) -> None:
        """What failed may succeed under new equations."""
        self.sequent, self._finder = after, None
        if after.bindings[-1].refines:
            self.start_again()

    def _inverted(self) -> Sequent | None:
        sequent = self.sequent
        for fact in sequent.facts:
            if fact.variable in sequent.history.split or fact.depth >= _MAX_DEPTH or is_function(fact.type):
                continue
            key = fingerprint_of([fact.type], self.budget)
            if fact in self._inspected and self._inspected[fact] == key:
                continue
            self._inspected[fact] = key
            cases = self.steps.cases(sequent, fact, 1)
            if cases is not None and len(cases.patterns) == 0:
                self.absurdity = Draft(sequent.bindings, cases.subject, [])
                return None
            if cases is not None and is_portable(cases.patterns[0]) and not self._has_twin(fact, key):
                after = self.steps.bench.bind(sequent, cases.patterns[0], cases.subject, cases.stand_in)
                if after is not None:
                    fact.is_used_up = fact.cost > 0 and len(after.bindings[-1].names) == 0 and cases.stand_in is fact
                    return after
        return None

    def _has_twin(self, fact: KnownFact, key: Fingerprint | None) -> bool:
        """One of its type that was taken apart already, and is as small."""
        return any(
            other.variable in self.sequent.history.split
            and (len(fact.bounds) == 0 or fact.bounds == other.bounds)
            and other.heads == fact.heads
            and len(fact.indices(self.budget)) > 0
            and fingerprint_of([other.type], self.budget) == key
            for other in self.sequent.facts
        )

    def facts(self) -> list[KnownFact]:
        return self.sequent.facts

    def has_enough(self) -> bool:
        return self.absurdity is not None or self._added >= _MAX_FACTS

    def plan(self, facts: list[KnownFact]) -> None:
        with refined(self.sequent.frame):
            if self._added == 0:
                self.expect_sizes([self._size(type) for type in [self.sequent.goal, *[fact.type for fact in facts]]])
            for fact in facts:
                for job in self._prepared().jobs(fact):
                    is_plain = job.function.takes_terms and len(job.function.demands) == 0
                    cost = job.function.weight + fact.cost + job.allowance + 2 * int(is_plain)
                    self.push(cost + self._surcharge(job), job)

    def perform(self, job: CallJob, cost: int) -> None:
        with refined(self.sequent.frame):
            calls = self._prepared().calls(job)
        if job.allowance == 0 and (job.function.arity > 1 or _has_binders(job.fact, self.budget)):
            self.push(cost + _BUILT, CallJob(job.function, job.position, job.fact, 1))
        for text, type in calls:
            self._add(text, type, job.function.weight + job.allowance + self._surcharge(job) // 2)

    def _prepared(self) -> CallFinder:
        finder = self._finder
        if finder is None:
            finder = self._finder = CallFinder(self.steps, self.library, self.sequent)
            finder.known = self._known()
        return finder

    def _surcharge(self, job: CallJob) -> int:
        """A congruence would go on without end, and is better used backward."""
        result = job.function.result
        for position, shape in job.function.triggers if len(job.function.demands) == 0 else []:
            if (
                position == job.position
                and shape.head is result.head
                and result.size(self.budget) > shape.size(self.budget)
            ):
                return _CONGRUENCE
        return 0

    def _known(self) -> set[Fingerprint | None]:
        types = [fact.type for fact in self.sequent.facts] + self.sequent.history.seen
        return {fingerprint_of([type], self.budget) for type in types}

    def _size(self, type: Term) -> int:
        return TypeShape(type, self.budget).size(self.budget)

    def _add(self, text: str, type: Term, cost: int) -> None:
        sequent = self.sequent
        with refined(sequent.frame):
            if self.absurdity is not None or fingerprint_of([type], self.budget) in self._known():
                return
            after = self.steps.bench.bind(sequent, self.steps.result_pattern(sequent, type), text)
            cost += self.growth(self._size(type))
        if after is not None:
            for fact in after.facts[len(sequent.facts) :]:
                fact.cost, fact.depth = fact.cost + cost, 0
            self._added += 1
            self._go_on(after)
            self.invert()


def _has_binders(fact: KnownFact, budget: Budget) -> bool:
    """Several, which a call may exchange."""
    return isinstance(fact.variable, MetaVariable) and len(Entries(fact.variable.psi, budget).entries) > 1
