"""Equality of canonical forms: up to α (by the indices), η (▷y is the expansion of y) and definitions."""

from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.substitution import identity, substitute, unfold, weakening
from mlctt.core.terms import Apply, Declaration, Hat, Lambda, Pi, Renaming, Term, Variable

MAX_REMEMBERED: Final = 10_000


def head_normal(term: Term, budget: Budget) -> Term:
    """Unfold definitions until the head is not one."""
    while isinstance(term, Apply) and term.constant.definition is not None:
        term = unfold(term, budget)
    return term


def equal(left: Term, right: Term, budget: Budget) -> bool:
    """M = N, A = B or F = F′, where both are well-typed at one type."""
    if isinstance(left, Apply) and isinstance(right, Apply) and left.constant is right.constant and not left.spine:
        return len(right.spine) == 0
    return left is right or Comparison(budget).terms(left, right)


def equal_declarations(left: Declaration, right: Declaration, budget: Budget) -> bool:
    """xⁿ:A[Φ] = yᵏ:B[Γ]. Levels and contexts are part of a type."""
    return Comparison(budget).declarations(left, right)


class Comparison:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        # Unfolding meets again the arguments that were compared as written, which would double the work at each
        # nested definition. A verdict depends on no context, so it can be kept.
        self.verdicts: dict[tuple[Term, Term], bool] = {}

    def terms(self, left: Term, right: Term) -> bool:
        self.budget.enter()
        if left is right:
            verdict = True
        elif _height(left) > 0 or _height(right) > 0:
            verdict = self._defined(left, right)
        else:
            verdict = self._as_written(left, right) or self._expanded(left, right) or self._expanded(right, left)
        self.budget.leave()
        return verdict

    def declarations(self, left: Declaration, right: Declaration) -> bool:
        self.budget.enter()
        verdict = left.level == right.level and left.floor == right.floor and len(left.context) == len(right.context)
        for position in range(len(left.context)):
            verdict = verdict and self.declarations(left.context[position], right.context[position])
        verdict = verdict and self.terms(left.type, right.type)
        self.budget.leave()
        return verdict

    def _as_written(self, left: Term, right: Term) -> bool:
        if isinstance(left, Variable) and isinstance(right, Variable):
            return (
                left.index == right.index
                and left.level == right.level
                and self._all(left.substitution, right.substitution)
                and self._all(left.spine, right.spine)
            )
        if isinstance(left, Apply) and isinstance(right, Apply):
            return left.constant is right.constant and self._all(left.spine, right.spine)
        if isinstance(left, Lambda) and isinstance(right, Lambda):
            return left.level == right.level and self.terms(left.body, right.body)
        if isinstance(left, Pi) and isinstance(right, Pi):
            return self.declarations(left.declaration, right.declaration) and self.terms(left.body, right.body)
        if isinstance(left, Hat) and isinstance(right, Hat):
            return left.level == right.level and left.levels == right.levels and self.terms(left.body, right.body)
        if isinstance(left, Renaming) and isinstance(right, Renaming):
            return left.level == right.level and left.index == right.index
        return False

    def _all(self, left: tuple[Term, ...], right: tuple[Term, ...]) -> bool:
        if len(left) != len(right):
            return False
        position = 0
        while position < len(left) and self.terms(left[position], right[position]):
            position += 1
        return position == len(left)

    def _defined(self, left: Term, right: Term) -> bool:
        """δ, only if the terms differ as written."""
        verdict = self.verdicts.get((left, right))
        if verdict is None:
            verdict = self._as_written(left, right) or self._unfolded(left, right)
            if len(self.verdicts) == MAX_REMEMBERED:
                self.verdicts.clear()
            self.verdicts[left, right] = verdict
        return verdict

    def _unfolded(self, left: Term, right: Term) -> bool:
        """The higher definition unfolds first, since it may lead to the lower."""
        highest = max(_height(left), _height(right))
        return self.terms(_unfold_at(highest, left, self.budget), _unfold_at(highest, right, self.budget))

    def _expanded(self, short: Term, other: Term) -> bool:
        """η: expand ▷y one step towards the shape of `other`, to Γ̂.y[id] and then under each λ. No type is needed."""
        if isinstance(short, Renaming) and isinstance(other, Hat):
            return self.terms(Variable(short.level, short.index, identity(other.levels)), other.body)
        if isinstance(short, Renaming) and not isinstance(other, Renaming):
            return self.terms(Variable(short.level, short.index), other)
        if isinstance(short, Variable) and isinstance(other, Lambda):
            moved = substitute(short, weakening(other.level, 1), self.budget)
            assert isinstance(moved, Variable)
            spine = (*moved.spine, Renaming(other.level, 0))
            return self.terms(Variable(moved.level, moved.index, moved.substitution, spine), other.body)
        return False


def _height(term: Term) -> int:
    return term.constant.height if isinstance(term, Apply) else 0


def _unfold_at(height: int, term: Term, budget: Budget) -> Term:
    return unfold(term, budget) if isinstance(term, Apply) and term.constant.height == height else term
