"""The jobs of the forward search in a clause: the calls whose inputs are at hand, and whose outputs are news."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import argument_types, bound_variables, part_of_context
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.forward import LIKELY, Agenda
from mlctt.prover.induction.backward import PREMISE, Builder, CaseGoal
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.inversion import Inverter
from mlctt.prover.induction.knowledge import Fact, Knowledge, LemmaCall
from mlctt.prover.induction.layouts import entered
from mlctt.prover.induction.lemmas import Lemma, Port, measured
from mlctt.prover.induction.pricing import STEPS_A_TASK, GuidedPricing, Pricing
from mlctt.prover.induction.steps import Steps
from mlctt.prover.shapes import NO_HEADS, Shape, first_unknown_in, may_match, size_of, variables_of
from mlctt.raised.reduction import apply, expose, goal_in, occurs
from mlctt.raised.telescope import goal_type
from mlctt.raised.terms import EMPTY, Term

_ALLOWANCE: Final = 2
"""For the other inputs of a call: one constructor with premises, or two instances of functions."""
_MAX_CALLS: Final = 40
"""That one fact starts with one lemma."""
_MOST_EFFORT: Final = 2
_EFFORT: Final = 4
"""The cost of each further try."""


class _Job(NamedTuple):
    """To make a `call`; or else to find those that take `fact` at `ports[next]`.

    Its place in the queue has `paid` so much for the earlier calls of its lemma. One that `is_repeated` was done
    before, with fewer facts, and one with some `effort` was done with less.
    """

    call: LemmaCall | None
    fact: Fact | None
    ports: list[Port]
    next: int
    paid: int = 0
    effort: int = 0
    is_repeated: bool = False


@final
class Saturation(Agenda[Fact, _Job]):
    """`calls` are those that were kept. Unless it `goes_on`, their outputs are not used for further calls, and
    each call of a hypothesis is kept, even if something at hand has the types of its outputs.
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
        self.pricing = _pricing_for(knowledge)
        self._seen: set[Fingerprint] = set()
        self._under_binders: dict[Lemma, list[_Job]] = {}
        # Of the job in hand.
        self._found = 0
        self._allowance = 0
        self._effort = 0
        self._surcharge = 0
        self._added = 0
        self.expect_sizes([size_of(fact.type, self.budget) for fact in knowledge.facts])

    def facts(self) -> list[Fact]:
        return self.knowledge.facts

    def plan(self, facts: list[Fact]) -> None:
        for fact in facts:
            family = fact.shape.family
            ports = [] if family is None else self.knowledge.library.consumers(family)
            takers = self.pricing.takers(fact.call)
            if len(takers) > 0:
                self._plan(fact, [port for port in ports if port.lemma.family in takers], 0)
                ports = [port for port in ports if port.lemma.family not in takers]
            self._plan(fact, ports, 0)

    def perform(self, job: _Job, cost: int) -> None:
        call, fact, pricing = job.call, job.fact, self.pricing
        lemma = job.ports[job.next].lemma if call is None else call.lemma
        if fact is not None and job.paid == 0:
            self._plan(fact, job.ports, job.next + 1)
        if pricing.is_worn_out(lemma):
            return
        source = call.latest() if call is not None else None if fact is None else fact.call
        due = pricing.wear(lemma, source, call is not None)
        if due > job.paid:
            dearer = _Job(call, fact, job.ports, job.next, due, job.effort, job.is_repeated)
            self.push(cost + due - job.paid, dearer, call is not None)
        elif call is not None:
            self._make(call)
        elif fact is not None:
            start, known = self.budget.steps, len(self._seen)
            self._effort, self.builder.was_cut_off = job.effort, False
            self._start(fact, job.ports[job.next])
            if isinstance(pricing, GuidedPricing):
                pricing.steps[lemma] = pricing.steps.get(lemma, 0) + self.budget.steps - start
                if pricing.weight(lemma, source) <= LIKELY + 1:
                    self._follow_up(job, fact, cost, len(self._seen) > known)

    def _follow_up(self, job: _Job, fact: Fact, cost: int, has_found: bool) -> None:
        """A call under binders starts from the fact that has them, so that job is repeated when another input comes.

        And one that found nothing, since the other inputs took too much building, is tried with more effort.
        """
        port = job.ports[job.next]
        waiting = self._under_binders.setdefault(port.lemma, [])
        if job.effort == 0 and not job.is_repeated and fact.call is not None:
            for other in [it for it in waiting if it.ports[0].position != port.position]:
                waiting.remove(other)
                self.push(cost, _Job(None, other.fact, other.ports, 0, job.paid, 0, True))
        if job.effort == 0 and len(fact.shape.binders) > len(port.shape.binders):
            waiting.append(_Job(None, fact, [port], 0))
        gave_up = not has_found and (self.builder.was_cut_off or self.builder.is_spent())
        if gave_up and not job.is_repeated and job.effort < _MOST_EFFORT:
            self.push(cost + _EFFORT, _Job(None, fact, [port], 0, job.paid, job.effort + 1))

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
            behind = 0 if fact.call is None else self.pricing.behind(fact.call.cost)
            self.push(self.pricing.weight(ports[next].lemma, fact.call) + behind, _Job(None, fact, ports, next))

    def _may_take(self, port: Port, fact: Fact) -> bool:
        if len(port.shape.binders) > len(fact.shape.binders) and port.lemma.order is None:
            return False
        if port.lemma.order is not None and fact.within == 0 and not _is_derivation(fact, self.budget):
            return False
        is_alike = may_match(port.shape.indices, fact.shape.indices, NO_HEADS, False, self.budget)
        return is_alike and self.knowledge.library.may_call(port.lemma)

    def _start(self, fact: Fact, port: Port) -> None:
        """A function with more arguments than the lemma wants is called under its first binders, or its last."""
        is_apt = len(port.shape.indices) > 0 or port.lemma.order is not None
        self._surcharge = 0 if is_apt or port.lemma.family in self.pricing.takers(fact.call) else 2
        wanted, count = len(port.shape.binders), len(fact.shape.binders)
        if count > wanted:
            # The last are those that a constructor bound, which a user will expect first.
            for skipped in dict.fromkeys([0, wanted] if self.goes_on else [wanted, 0]):
                self._start_under(fact, port, skipped)
        if count == wanted or len(fact.shape.indices) > 0:
            self._added = 0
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
        choices = layouts.of(port.lemma, scope)
        for layout in choices:
            blocks = layouts.assume(layout, scope, unifier)
            self._added = layout.added - choices[0].added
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
        lemma, effort = builder.calls[0].lemma, self._effort
        is_brief = self.pricing.seeks_novelty and self.pricing.weight(lemma, fact.call) > LIKELY and effort == 0
        builder.limit = self.budget.steps + (STEPS_A_TASK // 8 if is_brief else STEPS_A_TASK * max(effort, 1))
        self._found = 0
        for allowance in [0, _ALLOWANCE, 2 * _ALLOWANCE] if effort == 0 else [(effort + 1) * _ALLOWANCE]:
            if allowance > _ALLOWANCE and effort == 0 and not self._deserves_more(lemma):
                break
            self._allowance = allowance
            if goal is None:
                builder.solve(others, allowance, False)
            else:
                builder.use(fact, builder.choice(goal, others, False), allowance)
            builder.undo(mark)

    def _deserves_more(self, lemma: Lemma) -> bool:
        """It is likely, and has not been called at all."""
        pricing = self.pricing
        is_new = self._found == 0 and lemma not in pricing.counts
        return pricing.seeks_novelty and is_new and pricing.weight(lemma, None) <= LIKELY + 1 and lemma.order is None

    def _prepare(self, call: LemmaCall) -> list[CaseGoal]:
        """A guided search makes up no term for a lemma that the backward search can call once it knows which."""
        builder = self.builder
        builder.calls = [call]
        builder.found = self._note
        is_guided = self.knowledge.library.is_guided()
        builder.fills = not is_guided or len(call.lemma.witnesses) > 0 or call.context.size > 0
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
        weight = self.pricing.weight(lemma, None)
        for variable in variables_of(call.inputs(), budget):
            fact = self.knowledge.variables.get(variable)
            source = None if fact is None else fact.call
            if source is not None:
                weight = min(weight, self.pricing.weight(lemma, source))
                call.earlier.extend([other for other in [*source.earlier, source] if other not in call.earlier])
        cost = weight + self._allowance - allowance + self._surcharge + self.growth(largest)
        call.own_cost = self.pricing.adjusted(cost, call, types, self._added)
        call.cost = call.own_cost + sum([other.own_cost for other in call.earlier])
        self.push(call.own_cost + self.pricing.behind(call.cost - call.own_cost), _Job(call, None, [], 0), True)
        self._found += 1
        return self._found >= _MAX_CALLS

    def _make(self, call: LemmaCall) -> None:
        if self._bounds_a_size(call) or self._is_recursion(call.lemma) or not self._is_known(call):
            self.inverter.invert(call)
            call.args = TrailCopier(self.budget, freezes=True).terms(call.args)
            self.calls.append(call)
            self.pricing.count(call)
            if self.goes_on:
                self.knowledge.add(call)
                self.builder.forget_failures()
        self.unifier.undo(0, None)

    def _bounds_a_size(self, call: LemmaCall) -> bool:
        """Then its outputs are of use even if something at hand has their types."""
        reduces = call.lemma.reduces
        if reduces is None or self.knowledge.library.theorem.reduces is not None:
            return reduces is not None
        return any(self.knowledge.is_measured(call.args[position]) for position in measured(reduces.bound))

    def _is_recursion(self, lemma: Lemma) -> bool:
        return not self.goes_on and lemma.order is not None

    def _is_known(self, call: LemmaCall) -> bool:
        """Whether what is at hand would do for all its outputs."""
        builder, budget = self.builder, self.budget
        goals = builder.goals_at([port.position for port in call.lemma.results], call.args, PREMISE, None, None)
        builder.calls = []
        builder.limit = budget.steps + STEPS_A_TASK
        is_known = builder.solve(goals, 0, True)
        self.unifier.undo(0, None)
        return is_known


def _pricing_for(knowledge: Knowledge) -> Pricing:
    library = knowledge.library
    if library.precedents is None:
        return Pricing(knowledge)
    types = argument_types(library.theorem.binders, knowledge.args, knowledge.budget)
    return GuidedPricing(knowledge, library.precedents, types + [fact.type for fact in knowledge.facts])


def _is_derivation(fact: Fact, budget: Budget) -> bool:
    """The family of a sequent may have no index, where those of its hypotheses do."""
    shapes = [fact.shape, *[Shape(binder.domain, budget) for binder in fact.shape.binders]]
    return any(len(shape.indices) > 0 for shape in shapes)
