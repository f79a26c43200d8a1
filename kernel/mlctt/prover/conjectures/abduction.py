"""What a stuck case has at hand, and the goals that would close it: its own, and the premises that rules leave open."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.inductive.cases import Case
from mlctt.prover.conjectures.sequent import Sequent
from mlctt.prover.families import is_recursive
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.forward import LIKELY
from mlctt.prover.induction.attempt import Attempt
from mlctt.prover.induction.backward import PREMISE, Builder, CaseGoal
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.knowledge import Fact, LemmaCall
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.lemmas import Lemma, Library, measured
from mlctt.prover.shapes import NO_HEADS, floating_in, head_of, may_match, rigid_count, rigid_in, size_of, variables_of
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.telescope import goal_type
from mlctt.raised.terms import EMPTY, Free, Meta, Term
from mlctt.signature.resolution import target_of

_STEPS_FOR_CALLS: Final = 60_000
_STEPS_FOR_GOALS: Final = 40_000
_STEPS_A_PREMISE: Final = 1500
_MAX_OUTPUTS: Final = 6
_MAX_OPEN: Final = 3
_MAX_LEMMAS: Final = 3


class Need(NamedTuple):
    """A sequent with nothing given. The higher its `penalty`, the further it is from the case's own goal."""

    goal: Sequent
    penalty: float


@final
class StuckCase:
    """`inputs` are the derivations that the case begins with, `hypotheses` those that the induction hypothesis gives,
    and `outputs` those of the cheapest other calls.
    """

    def __init__(self, case: Case, library: Library, layouts: Layouts) -> None:
        self.library = library
        self.budget = budget = library.budget
        self.attempt = attempt = Attempt(library, layouts, case.args, bool)
        self.knowledge = attempt.knowledge
        self.unifier = attempt.steps.unifier
        self._goals = [attempt.args[port.position] for port in library.theorem.results]
        attempt.saturation.run(budget.steps + _STEPS_FOR_CALLS, 5 * LIKELY)
        self.goal = self._sequent(self._goals)
        self.inputs: list[Free] = []
        self.hypotheses: list[Free] = []
        self.outputs: list[Free] = []
        self._sort_facts()
        self._builder = Builder(self.knowledge, attempt.steps, True)
        self._needs: dict[Fingerprint, Need] = {}
        self._limit = 0

    def facts(self) -> list[Free]:
        return self.hypotheses + self.inputs + self.outputs

    def support(self, fact: Free) -> list[Free]:
        """The facts from which calls made this one."""
        call = self.knowledge.variables[fact].call
        terms = [] if call is None else [term for it in [*call.earlier, call] for term in it.inputs()]
        return list(variables_of(terms, self.budget))

    def needs(self) -> list[Need]:
        """The nearest first."""
        self._limit = self.budget.steps + _STEPS_FOR_GOALS
        self._note(self._goals, 1.0)
        for depth in (1, 2):
            self._reduce(self._goals, depth, 1.0)
        self._limit = self.budget.steps + _STEPS_FOR_GOALS // 2
        for fact in self.knowledge.facts:
            for port in (
                [] if fact.below == 0 or fact.shape.family is None else self.library.consumers(fact.shape.family)
            ):
                if port.position in measured(port.lemma.order):
                    self._recur(port.lemma, port.position, fact)
        return sorted(self._needs.values(), key=lambda need: need.penalty)

    def _sort_facts(self) -> None:
        budget, theory = self.budget, self.library.theory
        facts = self.knowledge.variables
        indices = set(rigid_in(self.goal.types() + [fact.type for fact in facts.values()], budget))
        goals = [target_of(meta, budget)[0] for meta in self._open(self._goals)]
        seen: set[Fingerprint | None] = set()
        scored: list[tuple[float, int, Free, Lemma]] = []
        for variable, fact in facts.items():
            family, call = fact.shape.family, fact.call
            if not isinstance(variable, Free) or family is None or variable in indices:
                continue
            key = fingerprint_of([fact.type], budget)
            if key in seen or (len(fact.shape.indices) == 0 and theory.constants(family) and family not in goals):
                continue
            seen.add(key)
            if call is None:
                self.inputs.append(variable)
            elif call.lemma.order is not None:
                self.hypotheses.append(variable)
            else:
                scored.append((self._score(fact, call), len(scored), variable, call.lemma))
        self.hypotheses = self.hypotheses[:_MAX_OUTPUTS]
        scored.sort()
        lemmas: list[Lemma] = []
        for _, _, variable, lemma in scored:
            if len(self.outputs) < _MAX_OUTPUTS and lemmas.count(lemma) < max(2, len(lemma.results)):
                self.outputs.append(variable)
                lemmas.append(lemma)

    def is_decisive(self, fact: Free) -> bool:
        """An equation, a disjunction or a contradiction, of which a clause can make no use."""
        return not is_recursive(family_of(fact.type), self.library.theory, self.budget)

    def _score(self, fact: Fact, call: LemmaCall) -> float:
        """The lower, the more it may tell about the goal."""
        budget, theory, family = self.budget, self.library.theory, fact.shape.family
        own, wanted = variables_of([fact.type], budget, implicit=False), self.goal.universal(budget)
        if family is not None and len(theory.constants(family)) == 0 and len(own) == 0:
            return -100.0
        score = call.cost + 4 * int(is_recursive(family, theory, budget)) + size_of(fact.type, budget) / 3
        return score - 4 * sum([it in own for it in wanted]) / max(len(wanted), 1) + sum(own.values()) - len(own)

    def _open(self, goals: list[Term]) -> list[Meta]:
        unknowns = [goal_in(goal, self.budget) for goal in goals]
        return [meta for meta in unknowns if meta is not None]

    def _sequent(self, goals: list[Term]) -> Sequent:
        copier = TrailCopier(self.budget, freezes=True)
        heads = [head_of(copier.term(meta.occurrence()), self.budget) for meta in self._open(goals)]
        wanted = [head for head in heads if isinstance(head, Free)]
        made = [head_of(value, self.budget) for value in copier.values.values()]
        witnesses = [it for it in rigid_in([goal.type for goal in wanted], self.budget) if it in made]
        return Sequent([], [goal for goal in wanted if goal not in witnesses], witnesses)

    def _note(self, goals: list[Term], penalty: float) -> None:
        if self.unifier.pending is not None:
            return
        goal = self._sequent(goals)
        variables = rigid_in(goal.types(), self.budget)
        key = (*goal.key(self.budget), *[it for it in variables if it not in goal.witnesses])
        if len(goal.wanted) > 0 and fingerprint_of(goal.types(), self.budget) is not None:
            known = self._needs.get(key)
            if known is None or penalty < known.penalty:
                self._needs[key] = Need(goal, penalty)

    def _reduce(self, goals: list[Term], depth: int, penalty: float) -> None:
        """Leaves one of the goals open, or else all that are not at hand."""
        unifier = self.unifier
        mark, pending = len(unifier.trail), unifier.pending
        goals = [meta.occurrence() for meta in self._open(goals)]
        is_reduced = False
        for goal in goals:
            if self.budget.steps < self._limit and self._solve([other for other in goals if other is not goal]):
                is_reduced = True
                self._leave([goal], depth, penalty)
            unifier.undo(mark, pending)
        if not is_reduced and self.budget.steps < self._limit:
            left = [goal for goal in goals if not self._solve([goal])]
            if len(left) <= _MAX_OPEN:
                for group in self._groups(left):
                    self._leave(group, depth, penalty * (1 + len(left)) / 2)
            unifier.undo(mark, pending)

    def _leave(self, goals: list[Term], depth: int, penalty: float) -> None:
        unifier, budget = self.unifier, self.budget
        mark, pending = len(unifier.trail), unifier.pending
        if self._solve(goals):
            unifier.undo(mark, pending)
            return
        self._note(goals, penalty)
        for meta in self._open(goals) if depth > 0 else []:
            family, indices = target_of(meta, budget)
            if family is None or (rigid_count(indices, budget) == 0 and len(indices) > 0):
                continue
            for rule in self.library.constructors(family):
                if may_match(rule.indices, indices, NO_HEADS, False, budget):
                    args = self._builder.resolution.resolve(rule, meta, indices)
                    if args is not None:
                        self._reduce([args[at] for at in rule.premises[::-1]] + goals, depth - 1, penalty * 1.5)
                    unifier.undo(mark, pending)
            if meta.context.size == 0:
                self._by_lemmas(meta, goals, depth, penalty)

    def _by_lemmas(self, goal: Meta, goals: list[Term], depth: int, penalty: float) -> None:
        unifier, budget = self.unifier, self.budget
        mark, pending = len(unifier.trail), unifier.pending
        family, indices = target_of(goal, budget)
        count = 0
        for port in [] if family is None else self.library.producers(family):
            lemma = port.lemma
            is_plain = len(lemma.witnesses) == 0 and len(port.shape.binders) == 0
            if count == _MAX_LEMMAS or lemma.weight > LIKELY + 1 or not is_plain:
                continue
            if may_match(port.shape.indices, indices, NO_HEADS, False, budget) and self.library.may_call(lemma):
                call = self.attempt.steps.open_call(lemma, EMPTY, 0)
                result = goal_in(call.args[port.position], budget)
                if result is not None and unifier.unify(goal_type(result), goal.type):
                    count += 1
                    others = [other for other in goals if goal_in(other, budget) is not goal]
                    self._reduce(self._inputs(call) + others, depth - 1, penalty * (2 if lemma.order is None else 1.2))
                unifier.undo(mark, pending)

    def _recur(self, lemma: Lemma, position: int, smaller: Fact) -> None:
        """The inputs that the induction hypothesis lacks for a smaller argument."""
        call = self.attempt.steps.open_call(lemma, EMPTY, 0)
        meta = goal_in(call.args[position], self.budget)
        fits = meta is not None and self.unifier.unify(goal_type(meta), smaller.type)
        if fits and self.unifier.unify(call.args[position], smaller.term):
            self._reduce(self._inputs(call), 1, 1.5)
        self.unifier.undo(0, None)

    def _inputs(self, call: LemmaCall) -> list[Term]:
        return [call.args[port.position] for port in call.lemma.premises if len(port.shape.indices) > 0]

    def _solve(self, goals: list[Term]) -> bool:
        """From what is at hand, and one rule. The solution stays on the trail."""
        builder, unifier = self._builder, self.unifier
        mark, pending = len(unifier.trail), unifier.pending
        builder.limit = self.budget.steps + _STEPS_A_PREMISE
        for allowance in (0, 2):
            if builder.solve([CaseGoal(meta, PREMISE, None, None) for meta in self._open(goals)], allowance, True):
                return True
            unifier.undo(mark, pending)
        return False

    def _groups(self, goals: list[Term]) -> list[list[Term]]:
        """Those that share an unknown must be made together."""
        metas = self._open(goals)
        unknowns = [[it for it in floating_in([meta.type], self.budget) if isinstance(it, Meta)] for meta in metas]
        shared = [it for i, own in enumerate(unknowns) for it in own if any(it in other for other in unknowns[:i])]
        linked: list[Term] = [it.occurrence() for i, it in enumerate(metas) if any(u in shared for u in unknowns[i])]
        alone: list[list[Term]] = [
            [it.occurrence()] for i, it in enumerate(metas) if not any(u in shared for u in unknowns[i])
        ]
        return alone + ([linked] if len(linked) > 0 else [])
