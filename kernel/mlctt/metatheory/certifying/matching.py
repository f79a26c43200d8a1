"""Values for the binders of a clause or a block, read off the terms of a goal. The kernel checks what comes of them."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.goals.terms import abstracted, atomic, body_of, bound_index, flexible_head
from mlctt.core.goals.variables import Goal
from mlctt.core.substitution import Substitution, substitute
from mlctt.core.terms import Apply, Declaration, Lambda, Pi, Renaming, Sort, Term, Variable

OPEN: Final = Sort("_")
"""The value of a binder that has none yet."""


@final
class Values:
    """Of `binders`. A pattern sees the first `base` of those, and then `depth` bound variables. The goal's terms see
    `outer` variables of their own, and then the same bound ones.
    """

    def __init__(self, goal: Goal, binders: list[Declaration], terms: list[Term], outer: int = 0) -> None:
        self.goal = goal
        self.budget = goal.budget
        self.binders = binders
        self.terms = terms + [OPEN] * (len(binders) - len(terms))
        self.outer = outer
        self._postponed: list[tuple[Variable, int, int, Term]] = []

    def copy(self) -> Values:
        return Values(self.goal, self.binders, self.terms, self.outer)

    def instance(self, pattern: Term, base: int, depth: int) -> Term:
        if pattern.reach <= depth:
            return pattern
        return substitute(pattern, Substitution(0, self.terms[:base], self.binders, 0, depth, None), self.budget)

    def match(self, pattern: Term, base: int, depth: int, term: Term) -> None:
        """A variable takes its value at its first occurrence with distinct bound variables."""
        if pattern.reach <= depth:
            return
        budget = self.budget
        pattern = atomic(pattern, budget)
        budget.enter()
        if isinstance(pattern, Variable) and pattern.index >= depth and len(pattern.spine) == 0:
            self._assign(base - 1 - (pattern.index - depth), [], depth, term)
        elif isinstance(pattern, Lambda):
            self.match(pattern.body, base, depth + 1, body_of(term, budget))
        elif isinstance(pattern, Variable) and pattern.index >= depth:
            indices = [bound_index(argument, budget) for argument in pattern.spine]
            if all(0 <= index < depth for index in indices) and len(set(indices)) == len(indices):
                self._assign(base - 1 - (pattern.index - depth), indices, depth, term)
            else:
                self._postponed.append((pattern, base, depth, atomic(term, budget)))
        else:
            self._match_parts(pattern, base, depth, atomic(term, budget))
        budget.leave()

    def finish(self) -> None:
        """A last guess, for a variable that stood in no pattern: `F X` against `G M`, where F stands for G."""
        while len(self._postponed) > 0:
            pattern, base, depth, term = self._postponed.pop()
            value = self.terms[base - 1 - (pattern.index - depth)]
            while isinstance(value, Lambda):
                value = atomic(value.body, self.budget)
            if (
                isinstance(term, Apply)
                and len(term.spine) == len(pattern.spine)
                and flexible_head(value) is term.constant
            ):
                self.match_all(pattern.spine, base, depth, term.spine)

    def _match_parts(self, pattern: Term, base: int, depth: int, term: Term) -> None:
        if isinstance(pattern, Pi) and isinstance(term, Pi):
            self.match(pattern.declaration.type, base, depth, term.declaration.type)
            self.match(pattern.body, base, depth + 1, term.body)
        elif isinstance(pattern, Variable) and isinstance(term, Lambda):
            self.match(body_of(pattern, self.budget), base, depth + 1, term.body)
        elif isinstance(pattern, Variable) and isinstance(term, Variable) and pattern.index == term.index:
            self.match_all(pattern.spine, base, depth, term.spine)
        elif isinstance(pattern, Apply) and isinstance(term, Apply) and pattern.constant is term.constant:
            self.match_all(pattern.spine if flexible_head(term) is None else (), base, depth, term.spine)

    def match_all(self, patterns: tuple[Term, ...], base: int, depth: int, terms: tuple[Term, ...]) -> None:
        for position in range(min(len(patterns), len(terms))):
            self.match(patterns[position], base, depth, terms[position])

    def _assign(self, position: int, indices: list[int], depth: int, term: Term) -> None:
        if self.terms[position] is not OPEN:
            return
        count = len(indices)
        if isinstance(term, Renaming):
            term = atomic(term, self.budget)
        if term.reach > 0:
            images = [count - 1 - indices.index(i) if i in indices else -1 for i in range(depth)]
            renamed = self.goal.rename(term, [*images, *range(count, count + self.outer)], 0, None, False)
            if renamed is None:
                return
            term = renamed
        self.terms[position] = abstracted(count, term)

    def open_in(self, pattern: Term, base: int, depth: int, found: set[int]) -> set[int]:
        """Adds the positions of the variables without a value that it mentions, or that their types do."""
        if pattern.reach <= depth:
            return found
        self.budget.enter()
        if isinstance(pattern, (Variable, Renaming)) and pattern.index >= depth:
            position = base - 1 - (pattern.index - depth)
            if self.terms[position] is OPEN and position not in found:
                found.add(position)
                self.open_in(self.binders[position].type, position, 0, found)
        if isinstance(pattern, (Variable, Apply)):
            for argument in pattern.spine:
                self.open_in(argument, base, depth, found)
        elif isinstance(pattern, (Lambda, Pi)):
            self.open_in(pattern.body, base, depth + 1, found)
        if isinstance(pattern, Pi):
            self.open_in(pattern.declaration.type, base, depth, found)
        self.budget.leave()
        return found
