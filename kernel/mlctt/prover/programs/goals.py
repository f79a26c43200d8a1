"""How the search sees the goals of a value: their order, and when they are done. `backward` has the rules."""

from __future__ import annotations

from collections.abc import Callable

from mlctt.programs.entries import SchemaEntry
from mlctt.programs.inversion import has_only_paths
from mlctt.programs.schemas import misfit
from mlctt.programs.terms import BOX, NIL, MetaVariable, part, variable_in
from mlctt.programs.unify import RecordUnifier
from mlctt.prover.backward import AT_ONCE, SOLVED, BackwardSearch, Choice, determination
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.forward import LIKELY
from mlctt.prover.programs.contexts import has_levels
from mlctt.prover.programs.lemmas import Function, FunctionLibrary, TypeShape, is_function
from mlctt.prover.programs.sequents import KnownFact
from mlctt.prover.programs.values import INDEX, PREMISE, OpenCall, Value, ValueGoal, terms_of, written_unknowns
from mlctt.prover.shapes import body_of, first_unknown_in
from mlctt.raised.reduction import force
from mlctt.raised.terms import NOWHERE, Head, Term


class GoalSearch(BackwardSearch[ValueGoal, OpenCall]):
    """When the goals are solved and `targets` have no unknown left, `found` is asked whether to stop.

    It calls no function if it `serves_forward`. `function` gives the text of one of a type, if it finds any.
    """

    def __init__(self, library: FunctionLibrary, unifier: RecordUnifier, serves_forward: bool) -> None:
        super().__init__(unifier, serves_forward)
        self.library = library
        self.unifier = unifier
        self.facts: list[KnownFact] = []
        self.hypotheses: list[Function] = []
        self.targets: list[Value] = []
        self.found: Callable[[], bool] = bool
        self.function: Callable[[Term, int], str] | None = None
        self.by_head: dict[Head | None, list[KnownFact]] = {}

    def know(self, facts: list[KnownFact]) -> None:
        """Those that cost least come first, and of them the newest."""
        self.facts = sorted([fact for fact in facts if not fact.is_used_up], key=lambda fact: -fact.cost)[::-1]
        self.by_head, self.hypotheses = {}, []
        for fact in self.facts:
            for head in dict.fromkeys(fact.heads):
                self.by_head.setdefault(head, []).append(fact)
            if is_function(fact.type):
                self.hypotheses.append(Function(fact.name, fact.type, LIKELY - 1, [], self.budget))

    def is_viable(self) -> bool:
        return self.unifier.pending is None or len(self.unifier.settle()) == 0

    def pruned(self, goal: ValueGoal) -> ValueGoal:
        heir = None if goal.meta is None or goal.demand is not None else goal.meta.heir
        return self.pruned(ValueGoal(heir, None, goal.role, goal.parent)) if isinstance(heir, MetaVariable) else goal

    def urgency(self, goal: ValueGoal, is_alone: bool) -> int:
        if goal.demand is None and goal.meta is not None and goal.meta.solution is not None:
            return SOLVED
        if goal.demand is not None or is_alone:
            return AT_ONCE
        shape, parent = TypeShape(goal.type(), self.budget), goal.parent
        if len(shape.indices) == 0:
            return -1000 - int(is_function(goal.type()))
        score = determination(shape.indices, len(self.by_head.get(shape.head, [])), self.budget)
        # Of a step and the rest of a chain, the step tells more.
        if 0 < score <= 100 and isinstance(parent, ValueGoal):
            return score - int(TypeShape(parent.type(), self.budget).head is shape.head)
        return score

    def key(self, goal: ValueGoal) -> Fingerprint | None:
        return goal.key

    def choice(self, goal: ValueGoal, others: list[ValueGoal], is_part: bool) -> Choice[ValueGoal]:
        is_independent = goal.role == PREMISE and goal.demand is None and self.unifier.pending is None
        goal.key = fingerprint_of([goal.type()], self.budget) if is_independent else None
        shape = TypeShape(goal.type(), self.budget)
        return Choice(goal, shape.head, shape.indices, others, is_part)

    def repeats(self, choice: Choice[ValueGoal]) -> bool:
        goal, outer = choice.goal, choice.goal.parent
        while goal.key is not None and isinstance(outer, ValueGoal):
            if outer.key == goal.key:
                return True
            outer = outer.parent
        return False

    def finish(self, allowance: int, is_part: bool) -> bool:
        """The terms that nothing has determined come last."""
        budget, unifier = self.budget, self.unifier
        if is_part:
            return unifier.pending is None
        terms = terms_of(self.targets + [call.value() for call in self.calls])
        for meta in written_unknowns(terms, budget)[:1]:
            if self.serves_forward and meta.sort is BOX and allowance == 0 and len(self.calls[0].function.demands) == 0:
                return False
            goal = ValueGoal(meta, None, INDEX, None)
            return self.try_all(self.choice(goal, [], False), allowance)
        if unifier.pending is not None:
            return unifier.settle_by_arguments() and self.solve([], allowance, False)
        is_whole = all(self._is_allowed(call) for call in self.calls) and first_unknown_in(terms, budget) is None
        unifier.contexts.clear()
        return is_whole and self.found()

    def _has_hypothesis(self, function: Function, position: int, term: Term, variable: MetaVariable) -> bool:
        """Under a renaming. Beluga has one only for a variable whose own type and context fit the argument."""
        if not has_only_paths(part(term, 0), self.budget):
            return False
        if not self.library.is_order_checked:
            return True
        mark = self.mark()
        wanted = OpenCall(function, self.unifier, None).by_position[position].type()
        fits = has_levels(variable.psi, self.budget) or self.unifier.unify(wanted, variable.meta_type())
        self.undo(mark)
        return fits or force(variable.psi, self.budget) is NIL

    def _is_allowed(self, call: OpenCall) -> bool:
        for position, term in call.measured:
            body = body_of(term, self.budget)
            head = variable_in(body)
            if head is not None and head.sort is BOX and not self._has_hypothesis(call.function, position, body, head):
                return False
        for context in call.contexts:
            schema = context.schema
            if (
                isinstance(schema, SchemaEntry)
                and misfit(context.occurrence(), schema, self.unifier, NOWHERE) is not None
            ):
                return False
        return True
