"""A variable is written as itself, and not as its η-expansion."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.raised.reduction import force, identical
from mlctt.raised.terms import Free, Head, Lam, Pi, Root, Term, Var, bare, root


def as_bare(function: Lam, budget: Budget) -> Term:
    """The variable of which it is the expansion, or else itself."""
    body: Term = function
    binders: list[Head] = []
    while isinstance(body, Lam):
        binders.append(body.var)
        body = body.body
    if isinstance(body, Root) and len(body.args) == len(binders) and body.head not in binders:
        head = body.head
        if isinstance(head, Var | Free) and identical(function, bare(head), budget):
            return bare(head)
    return function


def contracted(term: Term, budget: Budget) -> Term:
    term = force(term, budget)
    budget.enter()
    if isinstance(term, Lam):
        term = as_bare(Lam(term.var, contracted(term.body, budget)), budget)
    elif isinstance(term, Pi):
        term = Pi(term.var, contracted(term.domain, budget), contracted(term.body, budget))
    elif isinstance(term, Root) and len(term.args) > 0:
        term = root(term.head, [contracted(arg, budget) for arg in term.args])
    budget.leave()
    return term
