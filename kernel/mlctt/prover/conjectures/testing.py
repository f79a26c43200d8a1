"""Tries a sequent on small inputs: it derives what is given at random, and searches the rules for what is wanted.

The inputs are closed, and so in every world. One for which that search fails finitely is a counterexample.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.families import NEVER, Families
from mlctt.inductive.splitting import Splitter
from mlctt.prover.conjectures.sequent import Sequent
from mlctt.prover.fingerprint import Fingerprint
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.shapes import NO_HEADS, first_unknown_in, may_match, rigid_count, size_of
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import EMPTY, IN_TYPE, NOWHERE, Entry, Free, Term
from mlctt.raised.unify import Unifier
from mlctt.signature.resolution import Clause, target_of

# What the trials of a sequent come to.
REFUTED: Final = 0
UNDECIDED: Final = 1
VACUOUS: Final = 2
"""No input was found, so what is given may be contradictory."""
CONFIRMED: Final = 3

_TRIALS: Final = 16
_STEPS_A_SEARCH: Final = 1500
_PATIENCE: Final = 4
"""The trials after which a sequent is given up if none has told anything."""
_MAX_HEIGHT: Final = 14


@final
class _Task:
    """To make `term`, with so many more `choices` between rules on a path, and `height` rules in all."""

    def __init__(self, term: Term, choices: int, height: int) -> None:
        self.term = term
        self.choices = choices
        self.height = height


@final
class Tester:
    """Its choices are pseudo-random, and the same on every run."""

    def __init__(self, signature: Families, world: list[WorldBlock], budget: Budget) -> None:
        self.signature = signature
        self.budget = budget
        self.unifier = Unifier(budget)
        self.splitter = Splitter(signature, self.unifier, [])
        families = [family for block in world for family in block.families]
        self._assumed = [it for it in families if it is not None and len(signature.constants(it)) == 0]
        self._known: dict[Fingerprint, int] = {}
        self._seed = 1
        self._limit = 0
        self._steps = _STEPS_A_SEARCH
        self._was_cut_off = False
        self._inputs: list[Term] | None = None

    def test(self, sequent: Sequent) -> int:
        key = sequent.key(self.budget)
        outcome = self._known.get(key)
        if outcome is None:
            outcome = self._known[key] = self._test(sequent, 1)
        return outcome

    def refutes(self, sequent: Sequent) -> bool:
        """On larger inputs than were tried before."""
        if self.test(sequent) == CONFIRMED and self._test(sequent, 2) == REFUTED:
            self._known[sequent.key(self.budget)] = REFUTED
        return self.test(sequent) == REFUTED

    def counterexample(self, sequent: Sequent, trials: int) -> TrailCopier | None:
        """It puts the smallest values that were found for the universal variables and for what is given."""
        best: TrailCopier | None = None
        least, self._steps = 0, 4 * _STEPS_A_SEARCH
        for trial in range(trials):
            values = self._instance(sequent, 3 * trial // trials + trial % 2)
            if values is not None and self._holds(sequent, values) == REFUTED:
                found, size = TrailCopier(self.budget, renews=True), 0
                for variable in sequent.universal(self.budget) + sequent.given:
                    found.define(variable, TrailCopier(self.budget).term(values.values[variable]))
                    size += size_of(found.values[variable], self.budget)
                if best is None or size < least:
                    best, least = found, size
        return best

    def _test(self, sequent: Sequent, size: int) -> int:
        self._steps = size * size * _STEPS_A_SEARCH
        instances = confirmed = 0
        for trial in range(_TRIALS if len(sequent.wanted) > 0 else _PATIENCE):
            if trial >= _PATIENCE and confirmed == 0:
                break
            values = self._instance(sequent, size + trial % 3)
            if values is not None:
                instances += 1
                outcome = self._holds(sequent, values)
                if outcome == REFUTED or len(sequent.wanted) == 0:
                    return outcome
                confirmed += int(outcome == CONFIRMED)
        if instances == 0:
            return UNDECIDED if self._needs_parameters(sequent) else VACUOUS
        return CONFIRMED if 3 * confirmed >= 2 * instances else UNDECIDED

    def _needs_parameters(self, sequent: Sequent) -> bool:
        families = [family_of(variable.type) for variable in sequent.given + sequent.universal(self.budget)]
        return any(self.signature.least_level(lower, upper) != NEVER for lower in self._assumed for upper in families)

    def _instance(self, sequent: Sequent, choices: int) -> TrailCopier | None:
        """Its values stay on the trail until the next one."""
        self.unifier.undo(0, None)
        copier = TrailCopier(self.budget)
        variables = self._unknowns(sequent.universal(self.budget), copier)
        given = self._unknowns(sequent.given, copier)
        self._inputs = variables + given
        self._limit = self.budget.steps + self._steps
        is_found = self._solve([_Task(term, choices, _MAX_HEIGHT) for term in given])
        return copier if is_found else None

    def _holds(self, sequent: Sequent, values: TrailCopier) -> int:
        self._unknowns(sequent.witnesses, values)
        wanted = self._unknowns(sequent.wanted, values)
        self._inputs = None
        self._limit = self.budget.steps + self._steps
        for choices in (1, 2, 4, 8):
            self._was_cut_off = False
            if self._solve([_Task(term, choices, 2 * _MAX_HEIGHT) for term in wanted]):
                return CONFIRMED
            if not self._was_cut_off:
                return REFUTED if len(self.splitter.unfinished) == 0 else UNDECIDED
        return UNDECIDED

    def _unknowns(self, variables: list[Free], copier: TrailCopier) -> list[Term]:
        for variable in variables:
            type = copier.term(variable.type)
            copier.define(variable, self.unifier.new_meta(variable.name, EMPTY, type, IN_TYPE, NOWHERE, variable.level))
        return [copier.values[variable] for variable in variables]

    def _solve(self, tasks: list[_Task]) -> bool:
        budget, unifier = self.budget, self.unifier
        if budget.steps > self._limit:
            self._was_cut_off = True
            return False
        task = self._most_determined(tasks)
        if task is None:
            unknown = None if self._inputs is None else first_unknown_in(self._inputs, budget)
            if unknown is None:
                self._was_cut_off = self._was_cut_off or unifier.pending is not None
                return unifier.pending is None
            task = _Task(unknown.occurrence(), self._random(3), _MAX_HEIGHT)
        meta = goal_in(task.term, budget)
        assert meta is not None
        indices = target_of(meta, budget)[1]
        rules = self._rules(task.term, indices)
        choices = task.choices - int(len(rules) > 1)
        others = [other for other in tasks if other is not task]
        mark, pending = len(unifier.trail), unifier.pending
        is_solved = False
        budget.enter()
        while len(rules) > 0 and not is_solved:
            rule = rules.pop(0 if self._inputs is None else self._pick(rules, choices))
            args = self.splitter.resolve(rule, meta, indices)
            if args is not None and len(rule.premises) > 0 and (choices < 0 or task.height == 0):
                self._was_cut_off = True
            elif args is not None:
                premises = [_Task(args[position], choices, task.height - 1) for position in rule.premises[::-1]]
                is_solved = self._solve(premises + others)
            if not is_solved:
                unifier.undo(mark, pending)
        budget.leave()
        return is_solved

    def _rules(self, goal: Term, indices: list[Term]) -> list[Clause]:
        meta = goal_in(goal, self.budget)
        alternatives = None if meta is None else self.splitter.alternatives(meta)
        self._was_cut_off = self._was_cut_off or alternatives is None
        rules = [alternative.clause for alternative in alternatives or []]
        return [it for it in rules if it is not None and may_match(it.indices, indices, NO_HEADS, False, self.budget)]

    def _most_determined(self, tasks: list[_Task]) -> _Task | None:
        best: _Task | None = None
        most = -1
        for task in tasks:
            meta = goal_in(task.term, self.budget)
            if meta is not None:
                family: Entry | None = family_of(meta.type)
                indices = target_of(meta, self.budget)[1][0 if family is None else family.implicit :]
                share = 12 * rigid_count(indices, self.budget) // max(len(indices), 1)
                if share > most:
                    best, most = task, share
        return best

    def _pick(self, rules: list[Clause], choices: int) -> int:
        """While there is room, it leans to a rule with premises: an axiom such as reflexivity tells little."""
        position = self._random(len(rules))
        return self._random(len(rules)) if choices >= 0 and len(rules[position].premises) == 0 else position

    def _random(self, bound: int) -> int:
        self._seed = self._seed * 48271 % 2147483647
        return (self._seed >> 4) % bound
