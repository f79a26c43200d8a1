"""The search for one clause that covers a whole case: its goals, and the proof that a solution makes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.prover.deepening import Rounds
from mlctt.prover.induction.backward import PREMISE, Builder, CaseGoal
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.forward import Saturation
from mlctt.prover.induction.inversion import Inverter
from mlctt.prover.induction.knowledge import Fact, Knowledge, LemmaCall
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.induction.partial import PartialProof
from mlctt.prover.induction.proof import Premise, Proof, calls_for, premise_of
from mlctt.prover.induction.steps import Steps
from mlctt.prover.shapes import Shape, variables_of
from mlctt.raised.reduction import Subst, goal_in, substitute
from mlctt.raised.terms import EMPTY, Head, Root, Term, bare
from mlctt.signature.resolution import target_of

_MAX_REDUCERS: Final = 3


@final
class Attempt(Rounds):
    """`inputs` are the arguments of the conclusion, over rigid variables; those at outputs are ignored,
    unless they are those of a `partial` proof.

    `accept` judges each proof found.
    """

    def __init__(
        self,
        library: Library,
        layouts: Layouts,
        inputs: list[Term],
        accept: Callable[[Proof], bool],
        partial: PartialProof | None = None,
    ) -> None:
        budget = library.budget
        self.library = library
        self.budget = budget
        self.accept = accept
        self.steps = Steps(layouts, budget)
        self.partial = partial
        self.args = self._with_unknown_outputs(inputs) if partial is None else inputs
        self.knowledge = Knowledge(library, self.args, budget)
        self._unready: list[LemmaCall] = []
        if partial is not None:
            ready = partial.ready()
            self._unready = partial.calls[ready:]
            for call in partial.calls[:ready]:
                self.knowledge.add(call)
        self.saturation = Saturation(self.knowledge, self.steps, Inverter(library, self.steps))
        self.builder = Builder(self.knowledge, self.steps, False)
        self.builder.targets = [arg for i, arg in enumerate(self.args) if not library.theorem.is_input[i]]
        self.builder.found = self._judge
        super().__init__(self.builder, self.saturation)

    def advance(self, limit: int, max_cost: int) -> bool:
        saturation, known = self.saturation, len(self.saturation.calls)
        if self.rounds == 2 and saturation.pricing.seeks_novelty:
            saturation.compute([self.args[port.position] for port in self.library.theorem.results])
        if self.library.is_guided():  # Most of a long clause is found forward.
            limit += limit - self.budget.steps
        if self.rounds > 0:
            saturation.run(limit, max_cost)
        return len(saturation.calls) > known

    def early_allowance(self) -> int:
        return 1 + (self.rounds + 1) // 2

    def build(self, allowance: int) -> None:
        self.builder.solve(self._goals(), allowance, False)
        self.steps.unifier.undo(0, None)

    def _with_unknown_outputs(self, inputs: list[Term]) -> list[Term]:
        theorem = self.library.theorem
        args: list[Term] = []
        sigma: Subst | None = None
        for position, binder in enumerate(theorem.binders):
            arg = inputs[position]
            if not theorem.is_input[position]:
                type = substitute(binder.domain, sigma, self.budget)
                arg = self.steps.unknown(binder.var.name, EMPTY, type, binder.var.level)
            args.append(arg)
            sigma = Subst(binder.var, arg, sigma)
        return args

    def proof(self, calls: list[LemmaCall], copier: TrailCopier) -> Proof:
        theorem, partial = self.library.theorem, self.partial
        conclusion = Premise(theorem.family, copier.terms(self.args), theorem.is_input, EMPTY, 0)
        proof = Proof(conclusion, [premise_of(call, copier) for call in calls])
        proof.aliases = self.library.aliases
        if partial is not None:
            for position, call in enumerate(calls):
                proof.premises[position].is_written = call in partial.calls
            partial.carry_over(proof, copier)
        return proof

    def _goals(self) -> list[CaseGoal]:
        """Also takes up the written premises that lack an input."""
        builder, budget = self.builder, self.budget
        builder.calls, builder.outputs = self._unready.copy(), []
        goals: list[CaseGoal] = []
        known = set(self.knowledge.variables)
        for call in self._unready:
            goals.extend(builder.inputs_of(call, None))
            known.update(variables_of(call.inputs(), budget))
            for variable in variables_of(call.args, budget):
                if variable not in known:
                    builder.outputs.append(Fact(bare(variable), variable.type, call, Shape(variable.type, budget)))
        results = [port.position for port in self.library.theorem.results]
        goals += builder.goals_at(results, self.args, PREMISE, None, None)
        taken = [goal.meta for goal in goals]
        for term in [] if self.partial is None else self.partial.wanted():
            meta = goal_in(term, budget)
            if meta is not None and meta not in taken and len(target_of(meta, budget)[1]) > 0:
                goals.append(CaseGoal(meta, PREMISE, None, None))
        return goals

    def _reducers(self, calls: list[LemmaCall], sources: dict[Head, Fact]) -> list[list[LemmaCall]]:
        """The calls as they are, and then with those that may be needed only for termination, or for a `%reduces`."""
        variants = [calls]
        if len(self.knowledge.comparisons) > 0:
            first = calls_for([], self.knowledge.comparisons, sources, self.budget) or []
            variants.append(first + [call for call in calls if call not in first])
        for call in [] if self.library.theorem.reduces is None else self.saturation.calls:
            if call.lemma.reduces is not None and call not in calls and len(variants) <= _MAX_REDUCERS:
                more = calls_for([], [*calls, call], sources, self.budget)
                variants.extend([] if more is None else [more])
        return variants

    def _judge(self, allowance: int) -> bool:
        sources = self.knowledge.variables.copy()
        for fact in self.builder.outputs:
            assert isinstance(fact.term, Root)
            sources[fact.term.head] = fact
        written = [] if self.partial is None else self.partial.calls
        calls = calls_for(self.builder.targets, written, sources, self.budget)
        if calls is None:
            return False
        started = self.budget.steps
        is_accepted = any(
            self.accept(self.proof(more, TrailCopier(self.budget, renews=True)))
            for more in self._reducers(calls, sources)
        )
        self.builder.limit += self.budget.steps - started
        return self.judged(is_accepted)
