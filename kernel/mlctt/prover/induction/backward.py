"""The rules by which the search builds the terms of a clause: from what is known, constructors and lemmas."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.prover.backward import AT_ONCE, SOLVED, BackwardSearch, Choice, determination
from mlctt.prover.fingerprint import Fingerprint, fingerprint
from mlctt.prover.induction.copying import rigid_twin
from mlctt.prover.induction.knowledge import Fact, Knowledge, LemmaCall
from mlctt.prover.induction.layouts import needed_by
from mlctt.prover.induction.lemmas import Lemma, Port, measured
from mlctt.prover.induction.steps import Steps, ends_like
from mlctt.prover.shapes import NO_HEADS, Shape, first_unknown_in, may_match, rigid_count
from mlctt.prover.subgoals import SearchGoal, Subgoal
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import force, goal_in
from mlctt.raised.telescope import goal_type
from mlctt.raised.terms import EMPTY, IN_BODY, NOWHERE, Context, Entry, Free, Meta, Root, Term, bare, root, without_last
from mlctt.signature.resolution import Clause, Resolution, target_of

# What a goal is for.
PREMISE: Final = 0
MEASURE: Final = 1
"""An argument that has to shrink, so it matters which term it is."""
FILLER: Final = 2
"""An index that nothing has determined."""


@final
class CaseGoal(Subgoal):
    """`call` is the one whose input it is, if any."""

    def __init__(self, meta: Meta, role: int, parent: SearchGoal | None, call: LemmaCall | None) -> None:
        super().__init__(meta, parent)
        self.role = role
        self.call = call


@final
class Builder(BackwardSearch[CaseGoal, LemmaCall]):
    """When the goals are solved and `targets` have no unknown left, `found` is told the allowance that is left.

    It calls no lemma if it `serves_forward`. `outputs` are those of its `calls`. Unless it `fills`, it makes up no term
    for an index that nothing has determined.
    """

    def __init__(self, knowledge: Knowledge, steps: Steps, serves_forward: bool) -> None:
        super().__init__(steps.unifier, serves_forward)
        self.adds_costs = serves_forward
        self.knowledge = knowledge
        self.library = knowledge.library
        self.steps = steps
        self.unifier = steps.unifier
        self.resolution = Resolution(self.library.scope, steps.unifier, IN_BODY, NOWHERE)
        self.fills = True
        self.targets: list[Term] = []
        self.outputs: list[Fact] = []
        self.found: Callable[[int], bool] = bool

    def inputs_of(self, call: LemmaCall, parent: CaseGoal | None) -> list[CaseGoal]:
        """Those that are still unknown, and that neither another input nor the goal will determine."""
        lemma = call.lemma
        compared = measured(lemma.order)
        others = [port.position for port in lemma.premises if port.position not in compared and not port.is_index]
        measures = self.goals_at(compared, call.args, MEASURE, parent, call)
        return measures + self.goals_at(others, call.args, PREMISE, parent, call)

    def goals_at(
        self, positions: list[int], args: list[Term], role: int, parent: CaseGoal | None, call: LemmaCall | None
    ) -> list[CaseGoal]:
        """One for each of those arguments that is still unknown."""
        unknowns = [goal_in(args[position], self.budget) for position in positions]
        return [CaseGoal(meta, role, parent, call) for meta in unknowns if meta is not None]

    def is_viable(self) -> bool:
        for call in self.calls:  # noqa: SIM110 (a generator is slow when compiled)
            if not self.knowledge.may_terminate(call):
                return False
        return True

    def pruned(self, goal: CaseGoal) -> CaseGoal:
        heir = goal.meta.heir
        return goal if heir is None else self.pruned(CaseGoal(heir, goal.role, goal.parent, goal.call))

    def urgency(self, goal: CaseGoal, is_alone: bool) -> int:
        if goal.meta.solution is not None:
            return SOLVED
        if is_alone or self._must_shrink(goal):
            return AT_ONCE
        family, indices = target_of(goal.meta, self.budget)
        if goal.role == MEASURE and len(indices) == 0:
            return SOLVED + 1  # Any term will do, unless another input determines it.
        return determination(indices, 0 if family is None else len(self.knowledge.of(family)), self.budget)

    def key(self, goal: CaseGoal) -> Fingerprint | None:
        is_independent = goal.role != FILLER and not self._must_shrink(goal)
        return fingerprint(goal.meta, [goal.meta.level], self.budget) if is_independent else None

    def choice(self, goal: CaseGoal, others: list[CaseGoal], is_part: bool) -> Choice[CaseGoal]:
        family, indices = target_of(goal.meta, self.budget)
        return Choice(goal, family, indices, others, is_part)

    def repeats(self, choice: Choice[CaseGoal]) -> bool:
        return len(choice.indices) > 0 and choice.goal.repeats(self.budget)

    def retract(self, call: LemmaCall) -> None:
        while len(self.outputs) > 0 and self.outputs[-1].call is call:
            self.outputs.pop()

    def _must_shrink(self, goal: CaseGoal) -> bool:
        call = goal.call
        return goal.role == MEASURE and call is not None and not self.knowledge.must_terminate(call)

    def solve_alone(self, choice: Choice[CaseGoal], key: Fingerprint, allowance: int) -> int:
        """What failed before may be among the outputs by now."""
        if key in self.failed_at and self._try_outputs(choice, 0):
            return 0
        return super().solve_alone(choice, key, allowance)

    def finish(self, allowance: int, is_part: bool) -> bool:
        budget, mark = self.budget, self.mark()
        if is_part and (mark.pending is None or not self.library.is_guided()):
            return mark.pending is None
        if mark.pending is not None:
            for abstracts in (True, False):
                if self.steps.guess(abstracts) and self.solve([], allowance, is_part):
                    return True
                self.undo(mark)
        if is_part:
            return False
        meta = first_unknown_in(self.targets, budget)
        for call in self.calls:
            meta = meta or first_unknown_in(call.inputs(), budget)
        if meta is None:
            return mark.pending is None and self.found(allowance)
        if not self.fills:
            return False
        goal = CaseGoal(meta, FILLER, None, None)
        rest = self.choice(goal, [], False)
        if mark.pending is not None or self.serves_forward or not self.commits:
            return self.try_all(rest, allowance - int(self.serves_forward and meta.context.size == 0))
        for bound in range(allowance + 1):
            if self.try_all(self.choice(goal, [], True), bound):
                return self.go_on(mark, rest, [], allowance)
        return False

    def try_all(self, choice: Choice[CaseGoal], allowance: int) -> bool:
        budget, goal, family, indices = self.budget, choice.goal, choice.head, choice.indices
        if not isinstance(family, Entry) or allowance < 0:
            return False
        context = goal.meta.context
        while context.rest is not None:
            if family_of(context.type) is family:
                hypothesis = Fact(context.term, context.type, None, Shape(context.type, budget))
                if self._try_fact(hypothesis, choice, allowance):
                    return True
            context = context.rest
        for fact in self.knowledge.of(family):
            if self._try_fact(fact, choice, allowance):
                return True
        if self._try_outputs(choice, allowance):
            return True
        if self._must_shrink(goal):
            return False
        # A goal that says nothing would match every rule, so the rules cost more.
        is_vague = rigid_count(indices, budget) == 0 and (len(indices) > 0 or goal.call is not None)
        constructors = self.library.constructors(family)
        is_ground = first_unknown_in(indices, budget) is None
        for clause in constructors:
            cost = self._cost_of(clause, len(constructors) == 1, is_ground, is_vague)
            may_give = self.may_give(clause.indices, choice, cost, allowance)
            if may_give and self._try_constructor(clause, choice, allowance - cost):
                return True
        if self.serves_forward or (goal.role == FILLER and len(indices) == 0):
            return False
        for port in self.library.producers(family):
            cost = self.library.backward_weight(port.lemma)
            if self.is_moot(cost, allowance):
                break
            if is_vague:
                cost = self.library.weight(port.lemma) + int(port.lemma.order is None)
            is_alike = may_match(port.shape.indices, indices, port.lemma.witnesses, False, budget)
            may_give = is_alike and self.library.may_call(port.lemma) and self.affords(cost, allowance)
            if may_give and self._try_lemma(port, choice, allowance - cost):
                return True
        return False

    def _cost_of(self, clause: Clause, is_alone: bool, is_ground: bool, is_vague: bool) -> int:
        if len(clause.premises) == 0:
            return 0 if is_alone or is_ground else 3 if is_vague and self.serves_forward else 1
        if self.serves_forward:
            return 3 if is_vague and not is_alone else 2
        if is_alone:
            return 1
        return 2 if is_vague or (len(clause.indices) > 0 and not _has_constant(clause.indices)) else 1

    def _try_outputs(self, choice: Choice[CaseGoal], allowance: int) -> bool:
        for position in range(len(self.outputs)):
            fact = self.outputs[position]
            is_usable = fact.shape.family is choice.head and not _serves(choice.goal, fact.call)
            if is_usable and self._try_fact(fact, choice, allowance):
                return True
        return False

    def _try_fact(self, fact: Fact, choice: Choice[CaseGoal], allowance: int) -> bool:
        self.budget.spend(1)
        is_alike = may_match(fact.shape.indices, choice.indices, NO_HEADS, False, self.budget)
        return is_alike and self.use(fact, choice, allowance)

    def use(self, fact: Fact, choice: Choice[CaseGoal], allowance: int) -> bool:
        """A function is free if it is applied to the innermost variables."""
        steps, goal, mark = self.steps, choice.goal, self.mark()
        meta, term, type, shape = goal.meta, fact.term, fact.type, fact.shape
        count = len(shape.binders)
        if count == 0 or ends_like(meta.context, shape):
            fits = steps.conclude(meta, term, type) if count == 0 else steps.expand(meta, term, type, count)
            if self.go_on(mark, choice, [] if fits else None, allowance):
                return True
        is_filler = goal.role == FILLER and len(shape.indices) == 0 and mark.pending is None
        if count == 0 or is_filler or not self.affords(1, allowance):
            return False
        premises = steps.instantiate(meta, term, type)
        goals = None if premises is None else [CaseGoal(premise, PREMISE, goal, None) for premise in premises]
        return self.go_on(mark, choice, goals, allowance - 1)

    def _try_constructor(self, clause: Clause, choice: Choice[CaseGoal], allowance: int) -> bool:
        mark = self.mark()
        args = self.resolution.resolve(clause, choice.goal.meta, choice.indices)
        goals = None if args is None else self.goals_at(clause.premises[::-1], args, PREMISE, choice.goal, None)
        return self.go_on(mark, choice, goals, allowance)

    def _try_lemma(self, port: Port, choice: Choice[CaseGoal], allowance: int) -> bool:
        """Under the variables that the goal mentions, and then under all that are in scope."""
        context = choice.goal.meta.context
        if len(port.shape.binders) > 0 and ends_like(context, port.shape):
            context = without_last(context, len(port.shape.binders))
        if context.size == 0:
            return self._try_call(port, EMPTY, choice, allowance)
        budget, layouts, mark = self.budget, self.steps.layouts, self.mark()
        # An index that is not known would seem to mention every variable.
        known = [force(index, budget) for index in choice.indices if first_unknown_in([index], budget) is None]
        needed = needed_by(known, context, budget)
        for scope in [context.entries()] if needed is context else [needed.entries(), context.entries()]:
            for layout in layouts.of(port.lemma, scope):
                if len(layout.blocks) == 0 and needed.size == 0 and len(scope) > 0:
                    continue
                blocks = layouts.assume(layout, scope, self.unifier)
                if blocks is not None and self._try_call(port, blocks, choice, allowance):
                    return True
                self.undo(mark)
        return False

    def _try_call(self, port: Port, context: Context, choice: Choice[CaseGoal], allowance: int) -> bool:
        mark = self.mark()
        call = self.steps.open_call(port.lemma, context, choice.goal.meta.level)
        result = goal_in(call.args[port.position], self.budget)
        assert result is not None
        output = Fact(call.args[port.position], goal_type(result), call, port.shape)
        self._fix_outputs(call)
        self.calls.append(call)
        if self.use(output, choice.after(self.inputs_of(call, choice.goal)), allowance):
            return True
        self.undo(mark)
        return False

    def _fix_outputs(self, call: LemmaCall) -> None:
        lemma: Lemma = call.lemma
        for position, arg in enumerate(call.args):
            meta = None if lemma.is_input[position] else goal_in(arg, self.budget)
            if meta is not None:
                free: Free = rigid_twin(meta)
                meta.solution = root(free, meta.identity)
                self.unifier.trail.append(meta)
                self.outputs.append(Fact(bare(free), free.type, call, Shape(free.type, self.budget)))


def _serves(goal: SearchGoal | None, call: LemmaCall | None) -> bool:
    while isinstance(goal, CaseGoal) and goal.call is not call:
        goal = goal.parent
    return goal is not None


def _has_constant(indices: list[Term]) -> bool:
    return any(isinstance(index, Root) and isinstance(index.head, Entry) for index in indices)
