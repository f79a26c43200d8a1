"""A variable is written as itself, and not as its η-expansion."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.raised.terms import Lam, Term
from mlctt.raised.traversal import Copier, eta_contract


class Contractor(Copier):
    def at_lambda(self, term: Lam) -> Term:
        return eta_contract(term.var, self.term(term.body), self.budget, wholly=True)


def contracted(term: Term, budget: Budget) -> Term:
    return Contractor(budget).term(term)
