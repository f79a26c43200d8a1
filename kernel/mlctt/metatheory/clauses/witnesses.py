"""A short search for values of variables that nothing determines.

A type can be empty without any split showing so, as when its only constant is recursive. So a value has to be found.
"""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.inductive.inspection import unknowns_in
from mlctt.inductive.splitting import Instance
from mlctt.metatheory.verification import Verification
from mlctt.raised.reduction import Subst, fresh, substitute
from mlctt.raised.terms import EMPTY, NEVER_OCCURS, Context, Entry, Head, Pi, Term
from mlctt.raised.unify import SOLVED

_MAX_DEPTH: Final = 6
_TRIES_PER_DEPTH: Final = 500


class _Agenda(NamedTuple):
    """Terms whose unknowns are to be solved, each by a term of at most that `depth`."""

    term: Term
    depth: int
    rest: _Agenda | None


@final
class Finder:
    """A value is made of constants and of the determined variables before it. A world may have no parameter.

    After a `search`, `values` has those found. `origins` tells for which binder each of their variables stands.
    """

    def __init__(self, check: Verification) -> None:
        self.budget = check.budget
        self.splitter = check.splitter([])
        self.unifier = self.splitter.unifier
        self.values: dict[Head, Term] = {}
        self.origins: dict[Head, Head] = {}
        self._tries = 0

    def first_without_value(
        self, binders: list[Pi], variables: list[Head], matched: list[Head], instance: Instance | None
    ) -> Head | None:
        lacking = self.search(binders, variables, matched, instance)
        self.unifier.undo(0, None)
        return lacking

    def search(
        self, binders: list[Pi], variables: list[Head], matched: list[Head], instance: Instance | None
    ) -> Head | None:
        """Returns a variable without a value. The last is tried first, since a derivation tells its indices.

        One that may be `matched` needs a value too, but may get any other: the later ones cannot count on the choice.
        """
        for unknown in unknowns_in([] if instance is None else instance.arguments, True, self.budget):
            self.unifier.freeze(unknown)
        context = EMPTY
        sigma: Subst | None = None
        wanted: dict[Head, Term] = {}
        self.values = wanted
        for binder in binders:
            if binder.var in variables:
                wanted[binder.var] = self.splitter.variable(binder, sigma, context, 0)
            if binder.var in variables and binder.var not in matched:
                sigma = Subst(binder.var, wanted[binder.var], sigma)
            elif binder.var.bit != NEVER_OCCURS:
                context = Context(
                    fresh(binder.var, self.budget), substitute(binder.domain, sigma, self.budget), context
                )
                sigma = Subst(binder.var, context.term, sigma)
                self.origins[context.var] = binder.var
        return next((it for it in reversed(list(wanted)) if not self._finds(wanted[it])), None)

    def _finds(self, term: Term) -> bool:
        for depth in range(1, _MAX_DEPTH + 1):
            self._tries = _TRIES_PER_DEPTH
            if self._solves(_Agenda(term, depth, None)):
                return True
        return False

    def _solves(self, agenda: _Agenda | None) -> bool:
        if agenda is None:
            return True
        unknowns = unknowns_in([agenda.term], True, self.budget)
        if len(unknowns) == 0:
            return self._solves(agenda.rest)
        if agenda.depth == 0:
            return False
        unknown, mark = unknowns[-1], len(self.unifier.trail)
        for alternative in self.splitter.alternatives(unknown) or []:
            if self._tries == 0:
                return False
            self._tries -= 1
            head = None if alternative.clause is None else alternative.clause.head
            if isinstance(head, Entry) and not head.complete:
                continue
            is_chosen = self.splitter.choose(unknown, alternative) == SOLVED
            if is_chosen and self._solves(_Agenda(unknown.occurrence(), agenda.depth - 1, agenda)):
                return True
            self.unifier.undo(mark, None)
        return False
