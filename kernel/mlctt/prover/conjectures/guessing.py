"""The conjectures of one stuck case, a few at a time, the likeliest first."""

from __future__ import annotations

from itertools import combinations
from typing import Final, NamedTuple, final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import context_of
from mlctt.prover.conjectures.abduction import Need, StuckCase
from mlctt.prover.conjectures.generalising import generalised, with_any_goal
from mlctt.prover.conjectures.laws import Laws
from mlctt.prover.conjectures.sequent import Sequent
from mlctt.prover.conjectures.testing import CONFIRMED, REFUTED, UNDECIDED, VACUOUS, Tester
from mlctt.prover.families import is_equality
from mlctt.prover.shapes import Shape, rigid_in, size_of
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import identical
from mlctt.raised.terms import Free

_MAX_GIVEN: Final = 4
_MAX_SUBSETS: Final = 40
"""That are tested for one goal."""
_MAX_KEPT: Final = 4
_MAX_WIDER: Final = 2
"""That have more facts than it takes to be true. The proof may still need them."""
_MAX_EQUATIONS: Final = 3
_MAX_NEEDS: Final = 12
_USUAL_SIZE: Final = 12


class Conjecture(NamedTuple):
    """The higher its `penalty`, the less work it deserves. Unless it `is_inductive`, it only takes facts apart."""

    sequent: Sequent
    penalty: float
    is_inductive: bool


@final
class Guesser:
    """First those that take the facts apart and the usual laws, and then those for one need after another."""

    def __init__(self, case: StuckCase, tester: Tester, laws: Laws) -> None:
        self.case = case
        self.tester = tester
        self.laws = laws
        self.budget = case.budget
        self._needs: list[Need] | None = None
        self._variables = {fact: set(rigid_in([fact.type], self.budget)) for fact in case.facts()}

    def penalty(self) -> float | None:
        """Of the next ones, if there are any."""
        if self._needs is None:
            return None if len(self.case.goal.wanted) == 0 else 1.0
        return self._needs[0].penalty if len(self._needs) > 0 else None

    def next(self) -> list[Conjecture]:
        if self._needs is None:
            self._needs = self.case.needs()[:_MAX_NEEDS]
            return self._by_cases() + self._contradictions() + self._rewritings() + self._laws(self._needs)
        need = self._needs.pop(0)
        return [Conjecture(it.sequent, it.penalty * need.penalty, True) for it in self._for_goal(need.goal)]

    def _by_cases(self) -> list[Conjecture]:
        """A clause cannot take apart the output of a call, but a lemma that it passes the output to can."""
        case = self.case
        known = case.hypotheses + case.inputs
        found = [Conjecture(case.goal.with_given(known), 1.0, False)] if len(case.hypotheses) > 0 else []
        if 0 < len(case.inputs) <= _MAX_GIVEN + 1:
            found.append(Conjecture(case.goal.with_given(case.inputs), 2.0, True))
        decisive = [output for output in case.outputs if case.is_decisive(output)]
        for number, output in enumerate(decisive):
            found.append(Conjecture(case.goal.with_given([output, *known]), 1.0 + number, False))
        if len(decisive) > 1:
            found.append(Conjecture(case.goal.with_given(decisive + known), 1.5, False))
        if len(decisive) < len(case.outputs):
            found.append(Conjecture(case.goal.with_given(case.outputs + known), 3.0, False))
        return found

    def _contradictions(self) -> list[Conjecture]:
        found: list[list[Free]] = []
        facts = self.case.facts()
        if self.tester.test(Sequent(self.case.inputs, [], [])) != VACUOUS:
            return []
        for size in (1, 2, 3):
            for given in [list(it) for it in combinations(facts, size)][:_MAX_SUBSETS]:
                if len(found) < 2 and self._is_linked(given, set()) and not _has_part_in(given, found):
                    found.extend([given] if self.tester.test(Sequent(given, [], [])) == VACUOUS else [])
        lemmas = [with_any_goal(self.case.goal.with_given(given), self.budget) for given in found]
        return [
            Conjecture(lemma, self._size(lemma) * len(lemma.given), True)
            for lemma in lemmas
            if self.tester.test(lemma) != REFUTED
        ]

    def _rewritings(self) -> list[Conjecture]:
        """A call may need two inputs that agree, and that do once an equation is used on one."""
        case, budget = self.case, self.budget
        facts, theory = case.facts(), case.library.theory
        equations = [fact for fact in facts if is_equality(family_of(fact.type), theory, budget)]
        found: list[Conjecture] = []
        for number, equation in enumerate(equations[:_MAX_EQUATIONS]):
            for fact in [it for it in facts if it not in equations]:
                for law in self.laws.respects(equation, fact):
                    others = [other for other in facts if other is not fact]
                    gain = _agreement(law.wanted[0], others, budget) - _agreement(fact, others, budget)
                    found.append(Conjecture(law, (1.0 if gain > 0 else 3.0) + number / 2, False))
        return found

    def _laws(self, needs: list[Need]) -> list[Conjecture]:
        laws = self.laws.of_facts(self.case.facts())
        for need in needs[:3]:
            for goal in need.goal.wanted:
                laws += self.laws.of_goal(goal)
        outcomes = [self.tester.test(law) for law in laws]
        return [
            Conjecture(law, 1.5 if outcomes[i] == CONFIRMED else 3.0, True)
            for i, law in enumerate(laws)
            if outcomes[i] != REFUTED
        ]

    def _for_goal(self, goal: Sequent) -> list[Conjecture]:
        """With the fewest facts that make it true."""
        tester = self.tester
        if tester.test(goal.with_given(self.case.hypotheses + self.case.inputs)) == REFUTED:
            return []
        found: list[Conjecture] = []
        enough: list[list[Free]] = []
        wider_ones = 0
        variables = set(goal.universal(self.budget))
        mentioned = {it for own in self._variables.values() for it in own} & variables
        for given in self._subsets(variables):
            sequent = goal.with_given(given)
            missed = len(mentioned.difference(*[self._variables[fact] for fact in given]))
            is_wider = _has_part_in(given, enough)
            outcome = REFUTED if is_wider and wider_ones >= _MAX_WIDER else tester.test(sequent)
            if outcome in (REFUTED, VACUOUS):
                continue
            wider_ones += int(is_wider)
            penalty = (1 + len(found) / 6) * (1 + missed / 2) * self._size(sequent)
            penalty *= 1 + sum([fact in self.case.outputs for fact in given]) / 2
            if outcome == UNDECIDED:
                penalty *= 2 + missed
            elif missed == 0:
                enough.append(given)
            wider = generalised(sequent, tester)
            found.append(Conjecture(wider, penalty, True))
            if wider is not sequent:
                found.append(Conjecture(sequent, 2 * penalty, True))
            if len(found) >= 2 * _MAX_KEPT or len(enough) == _MAX_KEPT:
                break
        return found

    def _subsets(self, variables: set[Free]) -> list[list[Free]]:
        """Small ones first, and those that say most about the goal's variables and least about others."""
        facts = self.case.facts()
        scored: list[tuple[float, int, list[Free]]] = []
        for size in range(_MAX_GIVEN + 1 if len(facts) <= 8 else _MAX_GIVEN):
            for subset in combinations(facts, size):
                given = list(subset)
                if self._is_linked(given, variables):
                    known = {it for fact in given for it in self._variables[fact]}
                    score = size + 1.2 * len(variables - known) + 0.1 * len(known - variables)
                    score += 0.7 * sum([fact in self.case.outputs for fact in given])
                    score += sum([it in given for fact in given for it in self.case.support(fact)])
                    scored.append((score, len(scored), given))
        scored.sort()
        return [given for _, _, given in scored[:_MAX_SUBSETS]]

    def _is_linked(self, given: list[Free], variables: set[Free]) -> bool:
        """Each fact shares a variable with the goal, or with a fact that does. Without a goal, with the first."""
        left = given.copy()
        reached = variables.copy() if len(variables) > 0 or len(left) == 0 else self._variables[left.pop()].copy()
        while len(left) > 0:
            linked = [fact for fact in left if not reached.isdisjoint(self._variables[fact])]
            if len(linked) == 0:
                return False
            for fact in linked:
                reached |= self._variables[fact]
                left.remove(fact)
        return True

    def _size(self, sequent: Sequent) -> float:
        size = sum([size_of(type, self.budget) for type in sequent.types()])
        return max(1.0, size / _USUAL_SIZE)


def _agreement(fact: Free, others: list[Free], budget: Budget) -> int:
    """The most indices that it has in common with another fact of its family, unless that has the same type."""
    shape = Shape(fact.type, budget)
    most = 0
    for other in others:
        second = Shape(other.type, budget)
        if second.family is shape.family and len(second.binders) == len(shape.binders):
            left, right = context_of(shape.binders), context_of(second.binders)
            pairs = zip(shape.indices, second.indices, strict=True)
            count = sum([identical(left.lambdas(a), right.lambdas(b), budget) for a, b in pairs])
            if count == len(shape.indices):
                return 0
            most = max(most, count)
    return most


def _has_part_in(given: list[Free], others: list[list[Free]]) -> bool:
    return any(all(fact in given for fact in other) for other in others)
