"""The single steps that the editor offers at a hole: Introduce, Split, Call and Refine. Each leaves holes."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.programs.sizes import LESS
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.frames import refined, visible
from mlctt.programs.terms import BOX, PRODUCT
from mlctt.prover.fingerprint import fingerprint_of
from mlctt.prover.programs.backward import ValueBuilder
from mlctt.prover.programs.drafts import Binding, Draft, trim
from mlctt.prover.programs.forward import CallFinder, CallJob
from mlctt.prover.programs.lemmas import FunctionLibrary, TypeShape
from mlctt.prover.programs.sequents import KnownFact, Sequent
from mlctt.prover.programs.steps import Cases, ProgramSteps
from mlctt.prover.programs.values import OpenCall, Value, open_value, written_unknowns
from mlctt.prover.programs.writer import ValueWriter
from mlctt.raised.reduction import force
from mlctt.raised.terms import NOWHERE, Entry, Root, Sort, Term

MAX_OFFERS: Final = 20
_HOLE: Final = Sort("?")


@final
class Offer:
    """`draft` is what it writes, and `subject` what the title speaks of."""

    def __init__(self, subject: str, draft: Draft) -> None:
        self.subject = subject
        self.draft = draft


@final
class Offers:
    """Call its methods under the equations of `sequent`."""

    def __init__(self, steps: ProgramSteps, library: FunctionLibrary, sequent: Sequent) -> None:
        self.steps = steps
        self.library = library
        self.budget = steps.budget
        self.written = sequent
        self.sequent = steps.unboxed(sequent)

    def introduction(self) -> list[Offer]:
        binders = self.steps.binders(self.written)
        return [Offer(binders[: -len(" =>")], Draft([Binding(binders, "")], "?"))] if binders else []

    def splits(self, measured: list[int]) -> list[Offer]:
        """What the induction is on comes first, then derivations. The results of hypotheses come last."""
        sequent, own = self.sequent, visible(self.written.frame)
        facts = [fact for fact in sequent.facts if fact.variable not in sequent.history.split]
        facts.sort(key=lambda fact: self._rank(fact, measured))
        found: list[Offer] = []
        for fact in facts:
            cases = self.steps.cases(sequent, fact)
            if cases is not None:
                name = fact.name if fact.name in own else cases.subject
                found.append(Offer(name, self._taken_apart(sequent, cases)))
        for job, text, type in self._calls():
            result = self._bound(text, type)[1] if len(job.function.demands) > 0 else None
            if result is not None and len(result[1].patterns) > 1 and len(TypeShape(type, self.budget).indices) > 0:
                found.append(Offer(text, self._taken_apart(result[0], result[1])))
        return found

    def _rank(self, fact: KnownFact, measured: list[int]) -> tuple[bool, bool]:
        is_measure = any(at in fact.bounds and not fact.is_within(at, LESS) for at in measured)
        return not is_measure, len(fact.indices(self.budget)) == 0

    def _taken_apart(self, sequent: Sequent, cases: Cases) -> Draft:
        steps = self.steps.bench.match(sequent, cases.subject, cases.patterns, cases.stand_in) if cases.patterns else []
        bindings = [each[0] for each in steps or []] or [Binding(each, cases.subject) for each in cases.patterns]
        if len(bindings) == 1:
            return self._needed(sequent.bindings, bindings[0])
        draft = Draft(sequent.bindings.copy(), cases.subject, [(each, Draft([], "?")) for each in bindings])
        trim(draft, lambda: True)
        return draft

    def _needed(self, earlier: list[Binding], last: Binding) -> Draft:
        draft = Draft(earlier.copy(), last.subject)
        trim(draft, lambda: True)
        return Draft([*draft.bindings, last], "?")

    def calls(self) -> list[Offer]:
        """A result that has one case is taken apart at once."""
        found: list[Offer] = []
        for _, text, type in self._calls():
            after, cases = self._bound(text, type)
            if cases is not None and len(cases[1].patterns) <= 1:
                found.append(Offer(text, self._taken_apart(cases[0], cases[1])))
            elif after is not None:
                found.append(Offer(text, self._needed(after.bindings[:-1], after.bindings[-1])))
        return found

    def _bound(self, text: str, type: Term) -> tuple[Sequent | None, tuple[Sequent, Cases] | None]:
        sequent = self.sequent
        after = self.steps.bench.bind(sequent, self.steps.result_pattern(sequent, type), text)
        if after is None or len(after.facts) == len(sequent.facts):
            return after, None
        with refined(after.frame):
            cases = self.steps.cases(after, after.facts[-1])
        return after, None if cases is None else (after, cases)

    def _calls(self) -> list[tuple[CallJob, str, Term]]:
        """Hypotheses first, then those that give what the goal asks for. None gives what is known already."""
        finder = CallFinder(self.steps, self.library, self.sequent)
        goal = TypeShape(self.sequent.goal, self.budget).head
        jobs = [job for fact in self.sequent.facts for job in finder.jobs(fact)]
        jobs.sort(key=lambda job: (len(job.function.demands) == 0, job.function.result.head is not goal))
        types = [fact.type for fact in self.sequent.facts] + self.sequent.history.seen
        finder.known = {fingerprint_of([it], self.budget) for it in types if TypeShape(it, self.budget).indices}
        found: dict[str, tuple[CallJob, str, Term]] = {}
        for job in jobs:
            for text, type in finder.calls(job) if len(found) < MAX_OFFERS else []:
                found.setdefault(text, (job, text, type))
        return list(found.values())[:MAX_OFFERS]

    def refinements(self, is_in_box: bool) -> list[Offer]:
        """The variables that are the goal, then each constructor whose result is, with holes for its premises."""
        sequent, builder = self.sequent, ValueBuilder(self.library, self.steps.new_unifier(), False)
        unifier, shape = builder.unifier, TypeShape(sequent.goal, self.budget)
        found: list[Offer] = []

        def offer(value: Value) -> bool:
            text = ValueWriter(self.steps.phrases(sequent), sequent, [], False, is_in_box).value(value)
            draft = Draft(sequent.bindings.copy(), text)
            trim(draft, lambda: True)
            found.append(Offer(text.partition("|- ")[2][:-1] if is_in_box else text, draft))
            return True

        value, goal = open_value(sequent.goal, unifier, None)
        builder.know(sequent.facts)
        builder.targets, builder.limit, builder.found = [value], self.budget.max_steps, lambda: offer(value)
        mark, head, meta = len(unifier.trail), shape.head, goal.meta
        for fact in builder.facts:
            if head in fact.heads:
                builder.use(fact, builder.choice(goal, [], False), 1)
                unifier.undo(mark, None)
        type = force(sequent.goal, self.budget)
        if isinstance(type, Root) and head is PRODUCT:
            items = f"({', '.join(['?' for _ in type.args])})"
            found.append(Offer(items, Draft([], items)))
        for function in self.library.constructors(head) if isinstance(head, ProgramEntry) else []:
            call = OpenCall(function, unifier, None)
            if unifier.unify(call.result, sequent.goal):
                for each in call.goals:
                    for argument in call.arguments:
                        if each.meta is not None and each.meta in written_unknowns(
                            [argument.term or _HOLE], self.budget
                        ):
                            argument.term = None
                self._leave_holes(call.arguments, builder)
                offer(call.value())
            unifier.undo(mark, None)
        for clause in self.library.clauses(head) if isinstance(head, Entry) and meta is not None else []:
            entry = clause.head
            assert isinstance(entry, Entry) and meta is not None
            term, own = unifier.saturated(entry, meta.psi, NOWHERE)
            if unifier.unify(own, meta.type) and unifier.unify(meta.occurrence(), term):
                self._leave_holes([value], builder)
                offer(value)
            unifier.undo(mark, None)
        return found[:MAX_OFFERS]

    def _leave_holes(self, values: list[Value], builder: ValueBuilder) -> None:
        for meta in written_unknowns([value.term for value in values if value.term is not None], self.budget):
            if meta.sort is BOX and meta.solution is None:
                builder.unifier.unknowns.assign(meta, _HOLE)
