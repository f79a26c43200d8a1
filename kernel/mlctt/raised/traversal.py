"""The one search of terms and the one copier. Neither knows the kinds of head, so a new kind changes nothing here."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.reduction import as_variable, force, identical, occurs, rigid_form
from mlctt.raised.terms import Entry, Free, Lam, Pi, Root, Term, Var, root

EVERYTHING: Final = -1
"""As a mask of what concerns a traversal: closed terms too."""

# How a search sees each subterm: as it stands, after `force`, or after `rigid_form`.
LITERAL: Final = 0
FORCED: Final = 1
RIGID: Final = 2


def subterms(term: Term) -> list[Term]:
    """Those directly below it. The list must not be changed."""
    if isinstance(term, Root):
        return term.args
    if isinstance(term, Lam):
        return [term.body]
    return [term.domain, term.body] if isinstance(term, Pi) else []


def root_under(term: Term, budget: Budget, view: int = FORCED) -> Root | None:
    """What a term is under its λs."""
    term = _seen(term, view, budget)
    while isinstance(term, Lam):
        term = _seen(term.body, view, budget)
    return term if isinstance(term, Root) else None


def _seen(term: Term, view: int, budget: Budget) -> Term:
    return term if view == LITERAL else force(term, budget) if view == FORCED else rigid_form(term, budget)


@final
class Walk:
    """Gives the applications in `terms`, each before its arguments, from left to right.

    It skips a subterm whose mask has nothing that `concerns` it, and with `explicit` the implicit arguments.
    """

    def __init__(
        self, terms: list[Term], budget: Budget, concerns: int = EVERYTHING, view: int = FORCED, explicit: bool = False
    ) -> None:
        self.budget = budget
        self.concerns = concerns
        self.view = view
        self.explicit = explicit
        self._waiting = terms[::-1]
        self._before_arguments = 0

    def next(self) -> Root | None:
        waiting = self._waiting
        while len(waiting) > 0:
            term = waiting.pop()
            if self.concerns != EVERYTHING and term.mask & self.concerns == 0:
                continue
            self.budget.spend(1)
            term = _seen(term, self.view, self.budget)
            self._before_arguments = len(waiting)
            for part in reversed(subterms(term)):
                waiting.append(part)
            if isinstance(term, Root):
                head = term.head
                if self.explicit and isinstance(head, Entry):
                    self.skip(head.implicit)
                return term
        return None

    def skip(self, count: int) -> None:
        """Leaves out the next `count` arguments of the application that was given last."""
        del self._waiting[max(self._before_arguments, len(self._waiting) - count) :]

    def roots(self) -> list[Root]:
        found: list[Root] = []
        while (term := self.next()) is not None:
            found.append(term)
        return found


class Copier:
    """Copies a term with the solutions put in. A subclass overrides the cases in which it does something else.

    A subterm whose mask has nothing that `concerns` it is shared.
    """

    def __init__(self, budget: Budget, concerns: int = EVERYTHING) -> None:
        self.budget = budget
        self.concerns = concerns

    def term(self, term: Term) -> Term:
        if self.concerns != EVERYTHING and term.mask & self.concerns == 0:
            return term
        term = self.view(term)
        self.budget.enter()
        if isinstance(term, Root):
            term = self.at_root(term)
        elif isinstance(term, Lam):
            term = self.at_lambda(term)
        elif isinstance(term, Pi):
            term = self.at_pi(term)
        self.budget.leave()
        return term

    def terms(self, terms: list[Term]) -> list[Term]:
        return [self.term(term) for term in terms]

    def view(self, term: Term) -> Term:
        return force(term, self.budget)

    def at_root(self, term: Root) -> Term:
        return term if len(term.args) == 0 else root(term.head, self.terms(term.args))

    def at_lambda(self, term: Lam) -> Term:
        return Lam(term.var, self.term(term.body))

    def at_pi(self, term: Pi) -> Term:
        return Pi(term.var, self.term(term.domain), self.term(term.body))


def eta_contract(var: Var, body: Term, budget: Budget, wholly: bool = False, unfolds: bool = False) -> Term:
    """λx. F M x as F M, for an implicit variable F, unless x belongs in F's brackets. `body` is contracted already.

    `wholly`: only the expansion of a variable, bound or implicit, is contracted. `unfolds` is as for `occurs`.
    """
    function = Lam(var, body)
    if wholly:
        binders = [var]
        while isinstance(body, Lam):
            binders.append(body.var)
            body = body.body
        if isinstance(body, Root) and len(body.args) == len(binders) and body.head not in binders:
            short = root(body.head, [])
            if isinstance(body.head, (Var, Free)) and identical(function, short, budget):
                return short
    elif isinstance(body, Root) and len(body.args) > 0 and as_variable(body.args[-1], budget) is var:
        head, short = body.head, root(body.head, body.args[:-1])
        if isinstance(head, Free) and len(body.args) > head.arity and not occurs(var, short, budget, unfolds):
            return short
    return function
