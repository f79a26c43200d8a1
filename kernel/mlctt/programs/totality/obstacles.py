"""Compares a goal of the kernel's with a branch, head by head."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.equality import equal
from mlctt.core.goals.terms import (
    GoalVariable,
    abstracted,
    applied,
    atomic,
    body_of,
    bound_index,
    own_arguments,
    schema_of,
)
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import evidence
from mlctt.core.programs import terms as p
from mlctt.core.programs.coverage import Coverage
from mlctt.core.programs.terms import Branch, head_of, spine_of
from mlctt.core.terms import Apply, Constant, Lambda, Term, Variable


@final
class Obstacles:
    """What keeps a goal from being an instance of a branch: the variables that stand where a pattern has a head are
    `plain`, and those that unification would solve are `solved`. A goal that lacks some argument `is_short`.
    `heads` has the constant that a variable must start with.

    `values` has what each variable of a program is matched with, and `pairs` the contexts and objects. While the two
    sides have the same binders, `leaves` has the terms of the pattern that a variable heads, with those of the goal.
    """

    def __init__(self, branch: Branch, goal: Goal) -> None:
        self.goal = goal
        self.budget = goal.budget
        self.plain: list[GoalVariable] = []
        self.heads: dict[GoalVariable, Constant] = {}
        self.solved: list[GoalVariable] = []
        self.is_short = False
        self.lacks_evidence = False
        self.values: dict[Constant, Term] = {}
        self.pairs: tuple[list[Term], list[Term]] = ([], [])
        facts = [it.type for it in branch.binders if it.floor == p.UNCOUNTED]
        self.leaves: list[tuple[Apply, Term]] | None = [] if len(facts) == 0 else None
        for position, variable in enumerate(branch.variables):
            variable.classifier = branch.binders[position].type
        self._parameters = evidence.fields_in(facts, self.budget)

    def is_empty(self) -> bool:
        return len(self.plain) == 0 and not self.is_short

    def spines(self, patterns: tuple[Term, ...], given: tuple[Term, ...]) -> bool:
        """False if they clash. Arguments that are not counted follow the one before them."""
        own, others = _runs(patterns), _runs(given)
        self.is_short = self.is_short or len(own) > len(others)
        for position in range(min(len(own), len(others))):
            run, other = own[position], others[position]
            if position > 0 and not self._value(run[0], other[0]):
                return False
            if len(run) > 1:
                self.leaves = None
                self.pairs[0].extend([it for it in run[1:] if p.is_object(it)])
                self.pairs[1].extend([it for it in other[1:] if p.is_object(it)])
        return True

    def _value(self, pattern: Term, given: Term) -> bool:
        head, given = head_of(pattern), atomic(given, self.budget)
        if head is not None and (head is p.PACK or isinstance(head, p.Global)):
            if isinstance(other := head_of(given), GoalVariable):
                self.plain.append(other)
                self.heads[other] = head
                return True
            return head is other and self.spines(spine_of(pattern), spine_of(given))
        if isinstance(head, GoalVariable) and schema_of(pattern) is None:
            self.values[head] = given
            return True
        self.pairs[0].append(pattern)
        self.pairs[1].append(given)
        if p.is_object(pattern):
            return self._term(spine_of(pattern)[1], spine_of(given)[1])
        if self.leaves is not None and isinstance(pattern, Apply) and schema_of(pattern) and schema_of(given):
            self.leaves.append((pattern, given))
        elif head is not p.NIL:
            self.leaves = None
        while head_of(pattern) is p.SNOC and head_of(given) is p.SNOC:
            pattern, given = spine_of(pattern)[0], spine_of(given)[0]
        head, other = head_of(pattern), head_of(given)
        self.plain.extend([other] if isinstance(other, GoalVariable) and not isinstance(head, GoalVariable) else [])
        return head is other or isinstance(head, GoalVariable) or isinstance(other, GoalVariable)

    def _term(self, pattern: Term, given: Term) -> bool:
        budget, known = self.budget, self.goal.fields
        while isinstance(pattern, Lambda):
            given, pattern = atomic(given, budget), pattern.body
            if isinstance(given, Lambda) or (isinstance(given, Variable) and self.leaves is not None):
                given = body_of(given, budget)
        pattern = atomic(pattern, budget)
        head = head_of(pattern)
        is_parameter = head in self._parameters or head in known
        is_variable = isinstance(pattern, Variable) or is_parameter
        if isinstance(pattern, Apply) and isinstance(head, GoalVariable) and self.leaves is not None:
            self.leaves.append((pattern, given))
        if isinstance(head, GoalVariable) and not is_variable:
            return True
        given = _body(given, budget)
        other = head_of(given)
        if isinstance(other, GoalVariable) and not (other in known and is_parameter):
            self.plain.append(other)
            if head is not None and not is_variable and is_pattern(given, budget):
                self.heads[other] = head
            return is_variable or other not in known
        if not is_variable:
            return head is other and self._terms(spine_of(pattern), spine_of(given))
        own = own_arguments(pattern, known | self._parameters, budget) or ()
        others = own_arguments(given, known, budget)
        if not (isinstance(pattern, Variable) and isinstance(given, Variable) and pattern.index == given.index):
            self.leaves = None
        if others is None:
            return other in known
        if len(own) > 0 and head is not None and head in self._parameters and other is not None:
            self._pair_entries(self._parameters[head][1], known[other][1])
        return len(own) != len(others) or self._terms(own, others)

    def _pair_entries(self, fact: Term, other: Term) -> None:
        """Unification compares the arguments of two parameters only once their types have one shape."""
        (psi, *own), (phi, *others) = spine_of(fact), spine_of(other)
        variable = head_of(psi)
        is_new = isinstance(variable, GoalVariable) and not self.goal.has(variable)
        if len(own) == len(others) and schema_of(phi) is not None and (is_new or variable is head_of(phi)):
            self.pairs[0][:0] = [psi, *evidence.objects_of(fact)]
            self.pairs[1][:0] = [phi, *evidence.objects_of(other)]

    def _terms(self, patterns: tuple[Term, ...], given: tuple[Term, ...]) -> bool:
        self.budget.enter()
        holds = all(self._term(patterns[position], given[position]) for position in range(len(patterns)))
        self.budget.leave()
        return holds

    def direct_instance(self, branch: Branch) -> list[tuple[Term, ...]] | None:
        """The usual case needs no unification: each leaf is a variable applied to distinct bound ones."""
        goal, budget, values = self.goal, self.budget, dict(self.values)
        for pattern, given in self.leaves or []:
            head, indices = pattern.constant, [bound_index(it, budget) for it in pattern.spine]
            places = {index: len(indices) - 1 - position for position, index in enumerate(indices)}
            images = [places.get(index, -1) for index in range(given.reach)]
            body = goal.rename(given, images, 0, None, False)
            if body is None or -1 in indices or len(places) < len(indices):
                return None
            assert isinstance(head, GoalVariable)
            value = abstracted(len(indices), body)
            known = applied(head, (), len(indices)) if goal.has(head) else values.setdefault(head, value)
            if not equal(known, value, budget):
                return None
        if self.leaves is None or any(it not in values for it in branch.variables):
            return None
        pairs = [(values[it], branch.binders[position]) for position, it in enumerate(branch.variables)]
        return [(p.as_object(binder, it) if p.is_lf(binder.type, budget) else it,) for it, binder in pairs]


def is_pattern(term: Term, budget: Budget) -> bool:
    """It has only bound variables for arguments."""
    return all(bound_index(it, budget) >= 0 for it in spine_of(term))


def _runs(spine: tuple[Term, ...]) -> list[list[Term]]:
    runs: list[list[Term]] = [[Apply(p.NIL)]]
    for item in spine:
        if p.is_counted(item):
            runs.append([])
        runs[-1].append(item)
    return runs


def _body(term: Term, budget: Budget) -> Term:
    term = atomic(term, budget)
    while isinstance(term, Lambda):
        term = atomic(term.body, budget)
    return term


def obstacles(coverage: Coverage, branch: Branch) -> Obstacles | None:
    """Those that the heads show; or none, if the heads clash."""
    found = Obstacles(branch, coverage.goal)
    return found if found.spines(branch.patterns, spine_of(coverage.equations.subject)[1:]) else None
