"""Builds terms from what is known, by depth-first search within an allowance of cost."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.prover.fingerprint import Fingerprint, fingerprint
from mlctt.prover.induction.copying import rigid_twin
from mlctt.prover.induction.knowledge import Fact, Knowledge, LemmaCall
from mlctt.prover.induction.layouts import needed_by
from mlctt.prover.induction.lemmas import Lemma, Port, measured
from mlctt.prover.induction.steps import Steps, ends_like, rigid_count
from mlctt.prover.shapes import NO_HEADS, Shape, first_unknown_in, may_match
from mlctt.prover.subgoals import Subgoal
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import force, goal_in
from mlctt.raised.telescope import goal_type
from mlctt.raised.terms import EMPTY, IN_BODY, NOWHERE, Context, Entry, Free, Meta, Root, Term, bare, root, without_last
from mlctt.signature.resolution import Clause, Resolution, target_of

_HOPELESS: Final = 1 << 20

# What a goal is for.
PREMISE: Final = 0
MEASURE: Final = 1
"""An argument that has to shrink, so it matters which term it is."""
FILLER: Final = 2
"""An index that nothing has determined."""


@final
class CaseGoal(Subgoal):
    """`call` is the one whose input it is, if any."""

    def __init__(self, meta: Meta, role: int, parent: Subgoal | None, call: LemmaCall | None) -> None:
        super().__init__(meta, parent)
        self.role = role
        self.call = call

    def pruned(self) -> CaseGoal:
        """For the unknown that has taken the place of its own. Backtracking may undo that, so it stays as it is."""
        heir = self.meta.heir
        return self if heir is None else CaseGoal(heir, self.role, self.parent, self.call).pruned()


@final
class Builder:
    """When the goals are solved and `targets` have no unknown left, `found` is told the allowance that is left.

    The search ends when that returns true, or when the budget has counted to `limit`. It calls lemmas unless it
    `serves_forward`, where every way to fill the inputs of one call is wanted.

    A premise without unknowns gets its cheapest proof and is never gone back into, and its failures are remembered.
    """

    def __init__(self, knowledge: Knowledge, steps: Steps, serves_forward: bool) -> None:
        self.knowledge = knowledge
        self.library = knowledge.library
        self.steps = steps
        self.unifier = steps.unifier
        self.budget = steps.budget
        self.serves_forward = serves_forward
        self.resolution = Resolution(self.library.scope, steps.unifier, IN_BODY, NOWHERE)
        self.targets: list[Term] = []
        self.calls: list[LemmaCall] = []
        self.outputs: list[Fact] = []
        self.found: Callable[[int], bool] = bool
        self.limit = 0
        self.commits = True
        self.was_cut_off = False
        self._failed_at: dict[Fingerprint, int] = {}

    def forget_failures(self) -> None:
        self._failed_at = {}

    def is_spent(self) -> bool:
        return self.budget.steps > self.limit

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

    def solve(self, goals: list[CaseGoal], allowance: int, is_part: bool) -> bool:
        """If it `is_part` of a larger search, that goes on by itself once these goals are solved."""
        if self.is_spent():
            return False
        for call in self.calls:
            if not self.knowledge.may_terminate(call):
                return False
        goals = [each.pruned() for each in goals]
        goal = self._most_determined(goals)
        if goal is None:
            return self.unifier.pending is None if is_part else self._finish(allowance)
        others = [other for other in goals if other is not goal]
        may_commit = (
            goal.role != FILLER and not self._must_shrink(goal) and self.unifier.pending is None and self.commits
        )
        key = fingerprint(goal.meta, [goal.meta.level], self.budget) if may_commit else None
        self.budget.enter()
        if key is None or (len(others) == 0 and goal.parent is None and not self.serves_forward):
            solved = self._try_all(goal, others, allowance, is_part)
        else:
            mark, calls, outputs = len(self.unifier.trail), len(self.calls), len(self.outputs)
            used = self._solve_alone(goal, key, allowance)
            solved = used >= 0 and self.solve(others, allowance - used if self.serves_forward else allowance, is_part)
            if not solved:
                self._retract(mark, calls, outputs)
        self.budget.leave()
        return solved

    def _must_shrink(self, goal: CaseGoal) -> bool:
        call = goal.call
        return goal.role == MEASURE and call is not None and not self.knowledge.must_terminate(call)

    def _retract(self, mark: int, calls: int, outputs: int) -> None:
        self.unifier.undo(mark, None)
        del self.calls[calls:]
        del self.outputs[outputs:]

    def _solve_alone(self, goal: CaseGoal, key: Fingerprint, allowance: int) -> int:
        """The cost of the cheapest proof, or -1."""
        was_cut_off = self.was_cut_off
        bound = self._failed_at.get(key, -1) + 1
        if bound > 0 and len(self.outputs) > 0 and self._try_outputs(goal, [], 0, True):
            return 0
        while bound <= allowance:
            self.was_cut_off = False
            if self._try_all(goal, [], bound, True):
                self.was_cut_off = was_cut_off
                return bound
            if self.is_spent():
                break
            # A nested goal may have failed only because it met a goal above it.
            if not self.was_cut_off and goal.parent is None:
                bound = _HOPELESS
            self._failed_at[key] = bound
            bound += 1
        self.was_cut_off = was_cut_off or bound < _HOPELESS
        return -1

    def _finish(self, allowance: int) -> bool:
        budget, unifier = self.budget, self.unifier
        mark, pending = len(unifier.trail), unifier.pending
        if pending is not None:
            for abstracts in (True, False):
                if self.steps.guess(abstracts) and self.solve([], allowance, False):
                    return True
                unifier.undo(mark, pending)
        meta = first_unknown_in(self.targets, budget)
        for call in self.calls:
            meta = meta or first_unknown_in(call.inputs(), budget)
        if meta is None:
            return pending is None and self.found(allowance)
        goal = CaseGoal(meta, FILLER, None, None)
        if pending is not None or self.serves_forward or not self.commits:
            return self._try_all(goal, [], allowance - int(self.serves_forward and meta.context.size == 0), False)
        calls, outputs = len(self.calls), len(self.outputs)
        for bound in range(allowance + 1):
            if self._try_all(goal, [], bound, True):
                if self.solve([], allowance, False):
                    return True
                self._retract(mark, calls, outputs)
                break
        return False

    def _try_all(self, goal: CaseGoal, others: list[CaseGoal], allowance: int, is_part: bool) -> bool:
        budget = self.budget
        meta = goal.meta
        family, indices = target_of(meta, budget)
        if family is None or allowance < 0 or (len(indices) > 0 and goal.repeats(budget)):
            return False
        context = meta.context
        while context.rest is not None:
            if family_of(context.type) is family:
                hypothesis = Fact(context.term, context.type, None, Shape(context.type, budget))
                if self._try_fact(hypothesis, goal, indices, others, allowance, is_part):
                    return True
            context = context.rest
        for fact in self.knowledge.of(family):
            if self._try_fact(fact, goal, indices, others, allowance, is_part):
                return True
        if len(self.outputs) > 0 and self._try_outputs(goal, others, allowance, is_part):
            return True
        if self._must_shrink(goal):
            return False
        # A goal that says nothing would match every rule, so the rules cost more.
        is_vague = rigid_count(indices, budget) == 0 and (len(indices) > 0 or goal.call is not None)
        constructors = self.library.constructors(family)
        is_ground = first_unknown_in(indices, budget) is None
        for clause in constructors:
            cost = self._cost_of(clause, len(constructors) == 1, is_ground, is_vague)
            if (cost <= allowance or not self.was_cut_off) and may_match(
                clause.indices, indices, NO_HEADS, False, budget
            ):
                if cost > allowance:
                    self.was_cut_off = True
                elif self._try_constructor(clause, goal, indices, others, allowance - cost, is_part):
                    return True
        if self.serves_forward or (goal.role == FILLER and len(indices) == 0):
            return False
        for port in self.library.producers(family):
            cost = port.lemma.backward_weight()
            if cost > allowance and self.was_cut_off:
                break
            if is_vague:
                cost = port.lemma.weight + int(port.lemma.order is None)
            is_alike = may_match(port.shape.indices, indices, port.lemma.witnesses, False, budget)
            if is_alike and self.library.may_call(port.lemma):
                if cost > allowance:
                    self.was_cut_off = True
                elif self._try_lemma(port, goal, others, allowance - cost, is_part):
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

    def _try_outputs(self, goal: CaseGoal, others: list[CaseGoal], allowance: int, is_part: bool) -> bool:
        family, indices = target_of(goal.meta, self.budget)
        for position in range(len(self.outputs)):
            fact = self.outputs[position]
            is_usable = fact.shape.family is family and not _serves(goal, fact.call)
            if is_usable and self._try_fact(fact, goal, indices, others, allowance, is_part):
                return True
        return False

    def _try_fact(
        self, fact: Fact, goal: CaseGoal, indices: list[Term], others: list[CaseGoal], allowance: int, is_part: bool
    ) -> bool:
        self.budget.spend(1)
        if not may_match(fact.shape.indices, indices, NO_HEADS, False, self.budget):
            return False
        return self.use(fact, goal, others, allowance, is_part)

    def use(self, fact: Fact, goal: CaseGoal, others: list[CaseGoal], allowance: int, is_part: bool) -> bool:
        """A function is free if it is applied to the innermost variables."""
        unifier, steps, meta = self.unifier, self.steps, goal.meta
        term, type, shape = fact.term, fact.type, fact.shape
        mark, pending = len(unifier.trail), unifier.pending
        count = len(shape.binders)
        if count == 0 or ends_like(meta.context, shape):
            fits = steps.conclude(meta, term, type) if count == 0 else steps.expand(meta, term, type, count)
            if fits and self.solve(others, allowance, is_part):
                return True
            unifier.undo(mark, pending)
        if count == 0 or (goal.role == FILLER and len(shape.indices) == 0 and pending is None):
            return False
        if allowance == 0:
            self.was_cut_off = True
            return False
        premises = steps.instantiate(meta, term, type)
        if premises is not None:
            goals = [CaseGoal(premise, PREMISE, goal, None) for premise in premises]
            if self.solve(goals + others, allowance - 1, is_part):
                return True
        unifier.undo(mark, pending)
        return False

    def _try_constructor(
        self, clause: Clause, goal: CaseGoal, indices: list[Term], others: list[CaseGoal], allowance: int, is_part: bool
    ) -> bool:
        unifier = self.unifier
        mark, pending = len(unifier.trail), unifier.pending
        args = self.resolution.resolve(clause, goal.meta, indices)
        if args is not None:
            goals = self.goals_at(clause.premises[::-1], args, PREMISE, goal, None)
            if self.solve(goals + others, allowance, is_part):
                return True
        unifier.undo(mark, pending)
        return False

    def _try_lemma(self, port: Port, goal: CaseGoal, others: list[CaseGoal], allowance: int, is_part: bool) -> bool:
        """Under the variables that the goal mentions, and then under all that are in scope."""
        context = goal.meta.context
        if len(port.shape.binders) > 0 and ends_like(context, port.shape):
            context = without_last(context, len(port.shape.binders))
        if context.size == 0:
            return self._try_call(port, EMPTY, goal, others, allowance, is_part)
        unifier, layouts = self.unifier, self.steps.layouts
        mark, pending = len(unifier.trail), unifier.pending
        needed = needed_by(_rigid_parts(goal.meta, self), context, self.budget)
        for scope in [context.entries()] if needed is context else [needed.entries(), context.entries()]:
            for layout in layouts.of(port.lemma, scope):
                if len(layout.blocks) == 0 and needed.size == 0 and len(scope) > 0:
                    continue
                blocks = layouts.assume(layout, scope, unifier)
                if blocks is not None and self._try_call(port, blocks, goal, others, allowance, is_part):
                    return True
                unifier.undo(mark, pending)
        return False

    def _try_call(
        self, port: Port, context: Context, goal: CaseGoal, others: list[CaseGoal], allowance: int, is_part: bool
    ) -> bool:
        unifier, budget = self.unifier, self.budget
        mark, pending, outputs = len(unifier.trail), unifier.pending, len(self.outputs)
        call = self.steps.open_call(port.lemma, context, goal.meta.level)
        result = goal_in(call.args[port.position], budget)
        assert result is not None
        output = Fact(call.args[port.position], goal_type(result), call, port.shape)
        self._fix_outputs(call)
        self.calls.append(call)
        goals = self.inputs_of(call, goal) + others
        if self.use(output, goal, goals, allowance, is_part):
            return True
        self.calls.pop()
        del self.outputs[outputs:]
        unifier.undo(mark, pending)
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

    def _most_determined(self, goals: list[CaseGoal]) -> CaseGoal | None:
        """It fails soonest, and tells the others most. Unification may have solved some goals."""
        budget = self.budget
        best: CaseGoal | None = None
        best_score = -_HOPELESS
        for goal in goals:
            if goal.meta.solution is not None:
                continue
            indices = target_of(goal.meta, budget)[1]
            rigid = rigid_count(indices, budget)
            if self._must_shrink(goal):
                return goal
            if goal.role == MEASURE and len(indices) == 0:
                score = 1 - _HOPELESS  # Any term will do, unless another input determines it.
            elif first_unknown_in(indices, budget) is None:
                score = 1000
            else:
                score = 100 * rigid // len(indices) if rigid > 0 else -len(self._facts_for(goal))
            if score > best_score:
                best, best_score = goal, score
        return best

    def _facts_for(self, goal: CaseGoal) -> list[Fact]:
        family: Entry | None = family_of(goal.meta.type)
        return [] if family is None else self.knowledge.of(family)


def _serves(goal: Subgoal | None, call: LemmaCall | None) -> bool:
    while isinstance(goal, CaseGoal) and goal.call is not call:
        goal = goal.parent
    return goal is not None


def _has_constant(indices: list[Term]) -> bool:
    return any(isinstance(index, Root) and isinstance(index.head, Entry) for index in indices)


def _rigid_parts(goal: Meta, builder: Builder) -> list[Term]:
    """The indices that are known. An unknown one would seem to mention every variable."""
    budget = builder.budget
    return [force(index, budget) for index in target_of(goal, budget)[1] if first_unknown_in([index], budget) is None]
