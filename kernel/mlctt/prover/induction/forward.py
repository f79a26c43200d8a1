"""The jobs of the forward search in a clause: the calls whose inputs are at hand, and whose outputs are news."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.inductive.inspection import argument_types, bound_variables, part_of_context
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.forward import LIKELY, Agenda
from mlctt.prover.induction.backward import PREMISE, Builder, CaseGoal
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.inversion import Inverter
from mlctt.prover.induction.knowledge import Fact, Knowledge, LemmaCall
from mlctt.prover.induction.layouts import entered
from mlctt.prover.induction.lemmas import Lemma, Port, measured
from mlctt.prover.induction.steps import Steps
from mlctt.prover.shapes import NO_HEADS, Shape, first_unknown_in, may_match, size_of, variables_of
from mlctt.raised.reduction import apply, expose, goal_in, occurs
from mlctt.raised.telescope import goal_type
from mlctt.raised.terms import EMPTY, Term

_ALLOWANCE: Final = 2
"""For the other inputs of a call: one constructor with premises, or two instances of functions."""
_MAX_CALLS: Final = 40
"""That one fact starts with one lemma."""
_STEPS_A_TASK: Final = 40_000


class _Job(NamedTuple):
    """To make a `call`; or else to find those that take `fact` at `ports[next]`.

    Its place in the queue has `paid` so much for the earlier calls of its lemma.
    """

    call: LemmaCall | None
    fact: Fact | None
    ports: list[Port]
    next: int
    paid: int = 0


@final
class Saturation(Agenda[Fact, _Job]):
    """`calls` are those that were kept. Unless it `goes_on`, their outputs are not used for further calls, and
    each call of a hypothesis is kept, even if something at hand has the types of its outputs.

    If it `seeks_novelty`, a lemma gets dearer with each call, and a long chain of calls costs less. So it goes far
    with different lemmas, where otherwise the many calls of a few, such as congruences, come first.
    """

    def __init__(self, knowledge: Knowledge, steps: Steps, inverter: Inverter) -> None:
        super().__init__(steps.budget)
        self.knowledge = knowledge
        self.steps = steps
        self.inverter = inverter
        self.unifier = steps.unifier
        self.builder = Builder(knowledge, steps, True)
        self.calls: list[LemmaCall] = []
        self.goes_on = True
        self.seeks_novelty = False
        self._counts: dict[Lemma, int] = {}
        self._seen: set[Fingerprint] = set()
        self._found = 0
        self._allowance = 0
        self._surcharge = 0
        self.expect_sizes([size_of(fact.type, self.budget) for fact in knowledge.facts])

    def facts(self) -> list[Fact]:
        return self.knowledge.facts

    def plan(self, facts: list[Fact]) -> None:
        for fact in facts:
            family = fact.shape.family
            if family is not None:
                self._plan(fact, self.knowledge.library.consumers(family), 0)

    def perform(self, job: _Job, cost: int) -> None:
        call, fact = job.call, job.fact
        lemma = job.ports[job.next].lemma if call is None else call.lemma
        if fact is not None and job.paid == 0:
            self._plan(fact, job.ports, job.next + 1)
        due = self._wear(lemma)
        if due > job.paid:
            self.push(cost + due - job.paid, _Job(call, fact, job.ports, job.next, due), call is not None)
        elif call is not None:
            self._make(call)
        elif fact is not None:
            self._start(fact, job.ports[job.next])

    def _wear(self, lemma: Lemma) -> int:
        count = self._counts.get(lemma, 0) if self.seeks_novelty else 0
        return (count // 2 if lemma.order is not None else count).bit_length() * 2 - 2 if count > 1 else 0

    def _behind(self, cost: int) -> int:
        """What is charged for the calls that one rests on."""
        return cost // 4 if self.seeks_novelty else cost

    def compute(self, goals: list[Term]) -> None:
        """Calls a lemma that makes each goal from terms alone, such as the totality of a function, on the goal's terms.

        A proof may then show that its outputs are those that the goal has. They stand for its unknowns in later goals.
        """
        budget = self.budget
        outputs = TrailCopier(budget)
        for meta in [goal_in(goal, budget) for goal in goals]:
            shape = None if meta is None or meta.context.size > 0 else Shape(meta.type, budget)
            if shape is None or shape.family is None:
                continue
            known = TrailCopier(budget)
            for head, value in outputs.values.items():
                known.define(head, value)
            indices = known.terms(shape.indices)
            for port in self.knowledge.library.producers(shape.family):
                made = self._computed(port, indices)
                if made is not None:
                    for position, index in enumerate(shape.indices):
                        unknown = goal_in(index, budget)
                        if unknown is not None and unknown.context.size == 0 and unknown not in outputs.values:
                            outputs.define(unknown, made[position])
                    break

    def _computed(self, port: Port, indices: list[Term]) -> list[Term] | None:
        """The indices of the output, if the call was made."""
        budget, lemma = self.budget, port.lemma
        if len(lemma.witnesses) == 0 or lemma.order is not None or len(port.shape.binders) > 0:
            return None
        if any(len(it.shape.indices) > 0 for it in lemma.premises) or not self.knowledge.library.may_call(lemma):
            return None
        call = self.steps.open_call(lemma, EMPTY, 0)
        made = Shape(argument_types(lemma.binders, call.args, budget)[port.position], budget).indices
        fits = True
        for position, index in enumerate(indices):
            if bound_variables(port.shape.indices[position], budget).isdisjoint(lemma.witnesses):
                fits = fits and first_unknown_in([index], budget) is None and self.unifier.unify(made[position], index)
        if not fits or self.unifier.pending is not None or first_unknown_in(call.inputs(), budget) is not None:
            self.unifier.undo(0, None)
            return None
        count = len(self.calls)
        call.args = TrailCopier(budget).terms(call.args)
        call.own_cost = call.cost = 1
        self.unifier.undo(0, None)
        self._make(call)
        if len(self.calls) == count:
            return None
        return Shape(argument_types(lemma.binders, call.args, budget)[port.position], budget).indices

    def _plan(self, fact: Fact, ports: list[Port], next: int) -> None:
        while next < len(ports) and not self._may_take(ports[next], fact):
            next += 1
        if next < len(ports):
            self.push(
                ports[next].lemma.weight + (0 if fact.call is None else self._behind(fact.call.cost)),
                _Job(None, fact, ports, next),
            )

    def _may_take(self, port: Port, fact: Fact) -> bool:
        if len(port.shape.binders) > len(fact.shape.binders) and port.lemma.order is None:
            return False
        if len(fact.shape.indices) == 0 and port.lemma.order is not None and fact.within == 0:
            return False
        is_alike = may_match(port.shape.indices, fact.shape.indices, NO_HEADS, False, self.budget)
        return is_alike and self.knowledge.library.may_call(port.lemma)

    def _start(self, fact: Fact, port: Port) -> None:
        """A function with more arguments than the lemma wants is called under its first binders, or its last."""
        self._surcharge = 0 if len(port.shape.indices) > 0 or port.lemma.order is not None else 2
        wanted, count = len(port.shape.binders), len(fact.shape.binders)
        if count > wanted:
            # The last are those that a constructor bound, which a user will expect first.
            for skipped in dict.fromkeys([0, wanted] if self.goes_on else [wanted, 0]):
                self._start_under(fact, port, skipped)
        if count == wanted or len(fact.shape.indices) > 0:
            call = self.steps.open_call(port.lemma, EMPTY, 0)
            meta = goal_in(call.args[port.position], self.budget)
            assert meta is not None
            goals = [goal for goal in self._prepare(call) if goal.meta is not meta]
            self._fill(CaseGoal(meta, PREMISE, None, call), fact, goals)
            self.unifier.undo(0, None)

    def _start_under(self, fact: Fact, port: Port, skipped: int) -> None:
        """The first `skipped` binders of the fact stay its own, as do those after the ones that the call is under."""
        budget, unifier, layouts = self.budget, self.unifier, self.steps.layouts
        context, type = EMPTY, fact.type
        for _ in range(len(fact.shape.binders)):
            context, type = entered(expose(type, budget), context, budget)
        entries = context.entries()
        end = skipped + len(entries) - len(port.shape.binders)
        scope, own = entries[skipped:end], entries[:skipped] + entries[end:]
        if any(occurs(inner.var, outer.type, budget) for inner in entries[:skipped] for outer in scope):
            return
        for entry in scope:  # Only a parameter of the argument's level can stand in it.
            entry.var.level = max(entry.var.level, port.lemma.binders[port.position].var.level)
        inner = part_of_context(own)
        term = inner.lambdas(apply(fact.term, context.arguments(), budget))
        for layout in layouts.of(port.lemma, scope):
            blocks = layouts.assume(layout, scope, unifier)
            if blocks is not None:
                call = self.steps.open_call(port.lemma, blocks, 0)
                meta = goal_in(call.args[port.position], budget)
                assert meta is not None
                if unifier.unify(goal_type(meta), inner.pis(type)) and unifier.unify(call.args[port.position], term):
                    self._fill(None, fact, self._prepare(call))
            unifier.undo(0, None)

    def _fill(self, goal: CaseGoal | None, fact: Fact, others: list[CaseGoal]) -> None:
        """`fact` solves `goal`, if that is still to do. Plain facts come first, lest built terms use up the share."""
        builder, mark = self.builder, self.builder.mark()
        is_brief = self.seeks_novelty and builder.calls[0].lemma.weight > LIKELY
        builder.limit = self.budget.steps + (_STEPS_A_TASK // 8 if is_brief else _STEPS_A_TASK)
        self._found = 0
        for allowance in (0, _ALLOWANCE, 2 * _ALLOWANCE):
            if allowance > _ALLOWANCE and not self._deserves_more(builder.calls[0].lemma):
                break
            self._allowance = allowance
            if goal is None:
                builder.solve(others, allowance, False)
            else:
                builder.use(fact, builder.choice(goal, others, False), allowance)
            builder.undo(mark)

    def _deserves_more(self, lemma: Lemma) -> bool:
        """It is likely, and has not been called at all."""
        is_new = self._found == 0 and lemma not in self._counts
        return self.seeks_novelty and is_new and lemma.weight <= LIKELY + 1 and lemma.order is None

    def _prepare(self, call: LemmaCall) -> list[CaseGoal]:
        builder = self.builder
        builder.calls = [call]
        builder.found = self._note
        return builder.inputs_of(call, None)

    def _note(self, allowance: int) -> bool:
        """The builder has filled the inputs of its call."""
        budget = self.budget
        found = self.builder.calls[0]
        lemma = found.lemma
        types = argument_types(lemma.binders, found.args, budget)
        parts = [found.context.pis(types[port.position]) for port in lemma.premises if not port.is_index]
        parts.extend([found.context.lambdas(found.args[port.position]) for port in lemma.premises if port.is_index])
        if self._is_recursion(lemma):
            parts.extend([found.context.lambdas(found.args[position]) for position in measured(lemma.order)])
        key = fingerprint_of(parts, budget)
        if key is None or (lemma, *key) in self._seen:
            return False
        self._seen.add((lemma, *key))
        copier = TrailCopier(budget)
        call = LemmaCall(lemma, copier.context(found.context), copier.terms(found.args), 0)
        largest = max([size_of(types[port.position], budget) for port in lemma.results] + [0])
        call.own_cost = lemma.weight + self._allowance - allowance + self._surcharge + self.growth(largest)
        for variable in variables_of(call.inputs(), budget):
            fact = self.knowledge.variables.get(variable)
            source = None if fact is None else fact.call
            if source is not None:
                call.earlier.extend([other for other in [*source.earlier, source] if other not in call.earlier])
        call.cost = call.own_cost + sum([other.own_cost for other in call.earlier])
        self.push(call.own_cost + self._behind(call.cost - call.own_cost), _Job(call, None, [], 0), True)
        self._found += 1
        return self._found >= _MAX_CALLS

    def _make(self, call: LemmaCall) -> None:
        if call.lemma.reduces is not None or self._is_recursion(call.lemma) or not self._is_known(call):
            self.inverter.invert(call)
            call.args = TrailCopier(self.budget, freezes=True).terms(call.args)
            self.calls.append(call)
            self._counts[call.lemma] = self._counts.get(call.lemma, 0) + 1
            if self.goes_on:
                self.knowledge.add(call)
                self.builder.forget_failures()
        self.unifier.undo(0, None)

    def _is_recursion(self, lemma: Lemma) -> bool:
        return not self.goes_on and lemma.order is not None

    def _is_known(self, call: LemmaCall) -> bool:
        """Whether what is at hand would do for all its outputs."""
        builder, budget = self.builder, self.budget
        goals = builder.goals_at([port.position for port in call.lemma.results], call.args, PREMISE, None, None)
        builder.calls = []
        builder.limit = budget.steps + _STEPS_A_TASK
        is_known = builder.solve(goals, 0, True)
        self.unifier.undo(0, None)
        return is_known
