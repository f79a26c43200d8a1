"""Equality under the equations of a branch: the paper's, with β and η for records."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.equality import Comparison
from mlctt.core.programs.terms import (
    ENV,
    LEVELS,
    NIL,
    PAIR,
    SNOC,
    UNIT,
    MetaVariable,
    Projection,
    instantiate,
    is_form,
    last,
    layers,
    level,
    parts,
    rest,
    subterms,
)
from mlctt.core.substitution import substitute, weakening
from mlctt.core.terms import Apply, Lambda, Term, Variable


@final
class BranchEquations:
    """The equations X = C of the branches that are open."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.solutions: dict[MetaVariable, Term] = {}

    def head_normal(self, term: Term) -> Term:
        """Until the head is no definition, no variable with an equation, and no projection from a pair."""
        while isinstance(term, Apply):
            head = term.constant
            if isinstance(head, MetaVariable) and head in self.solutions:
                function, spine = self.solutions[head], term.spine
            elif isinstance(head, Projection):
                function, spine = self._project(head, term), term.spine[1:]
                if function is term:
                    break
            elif head.definition is not None and not head.has_levels:
                function, spine = head.definition, term.spine
            else:
                break
            self.budget.spend(1)
            for argument in spine:
                function = instantiate(function, argument, self.budget)
            term = function
        return term

    def _project(self, head: Projection, term: Apply) -> Term:
        """⟨r, M⟩.field(0) = M,  ⟨r, M⟩.π(k + 1) = r.π(k),  r.rest(j).π(k) = r.π(j + k). If stuck, `term` itself."""
        self.budget.enter()
        drop, record = head.drop, self.head_normal(term.spine[0])
        while isinstance(record, Apply) and head.height == 0:
            inner = record.constant
            if inner is PAIR and drop > 0:
                drop -= 1
            elif isinstance(inner, Projection) and not inner.is_field and inner.height == 0:
                drop += inner.drop
            else:
                break
            record = self.head_normal(record.spine[0])
        self.budget.leave()
        if head.height > 0 and is_form(record, LEVELS):
            return parts(record, LEVELS, head.height)[drop]
        if head.height > 0:
            return term if record is term.spine[0] else Apply(head, (record,))
        if drop == 0 and not head.is_field:
            return record
        if isinstance(record, Apply) and record.constant is PAIR:
            return record.spine[1]
        return term if record is term.spine[0] else Apply(Projection(drop, head.is_field), (record,))

    def equal(self, left: Term, right: Term) -> bool:
        return left is right or _Comparison(self).terms(left, right)


@final
class _Comparison(Comparison):
    def __init__(self, refinement: BranchEquations) -> None:
        super().__init__(refinement.budget)
        self.refinement = refinement

    def terms(self, left: Term, right: Term) -> bool:
        if left is right:
            return True
        self.budget.enter()
        verdict = self._normal(self.refinement.head_normal(left), self.refinement.head_normal(right))
        self.budget.leave()
        return verdict

    def _normal(self, left: Term, right: Term) -> bool:
        if left is right or self._is_empty(left) or self._is_empty(right):
            return True
        head = left.constant if isinstance(left, Apply) else None
        other = right.constant if isinstance(right, Apply) else None
        if head is PAIR or other is PAIR:
            return self.terms(last(left), last(right)) and self.terms(rest(left, 1), rest(right, 1))
        if head is LEVELS or other is LEVELS:
            height = len(subterms(left if head is LEVELS else right))
            return all(self.terms(level(left, k, height), level(right, k, height)) for k in range(height)[::-1])
        if isinstance(left, Lambda) != isinstance(right, Lambda):
            return self.terms(self._body(left), self._body(right))
        if isinstance(left, Apply) and isinstance(right, Apply):
            if isinstance(head, Projection) and isinstance(other, Projection):
                same = head.drop == other.drop and head.is_field == other.is_field and head.height == other.height
                return same and self._all(left.spine, right.spine)
            if isinstance(head, MetaVariable) and head is other and len(left.spine) == 1:
                type = head.classifier
                assert isinstance(type, Apply)
                return self._records(left.spine[0], right.spine[0], type.spine[0])
        return super().terms(left, right)

    def _records(self, left: Term, right: Term, psi: Term) -> bool:
        """r = r′ : Env Ψ. The type tells where the fields end, and all empty records are equal."""
        psi = self.refinement.head_normal(psi)
        height = 0 if left is right else len(layers(psi))
        if height > 0:
            return all(
                self._records(level(left, k, height), level(right, k, height), subterms(layers(psi)[k])[0])
                for k in range(height)[::-1]
            )
        while left is not right and isinstance(psi, Apply) and psi.constant is SNOC:
            if not self.terms(last(left), last(right)):
                return False
            left, right = self.refinement.head_normal(rest(left, 1)), self.refinement.head_normal(rest(right, 1))
            psi = self.refinement.head_normal(psi.spine[0])
        return is_form(psi, NIL) or self.terms(left, right)

    def _is_empty(self, term: Term) -> bool:
        """`unit`, or a substitution variable for the empty context."""
        if not isinstance(term, Apply):
            return False
        type = term.constant.classifier
        if not isinstance(term.constant, MetaVariable) or not isinstance(type, Apply) or len(type.spine) != 2:
            return term.constant is UNIT
        family = type.spine[1]
        body = family.body if isinstance(family, Lambda) else family
        return (
            isinstance(body, Apply)
            and body.constant is ENV
            and is_form(self.refinement.head_normal(body.spine[0]), NIL)
        )

    def _body(self, function: Term) -> Term:
        """η"""
        if isinstance(function, Lambda):
            return function.body
        return instantiate(substitute(function, weakening(0, 1), self.budget), Variable(0, 0), self.budget)
