"""The variables of a clause that nothing determines. No output depends on one, but the derivation needs a value for it.

A type can be empty without any split showing so, as when its only constant is recursive. So a value has to be found.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.metatheory.blocks import Block
from mlctt.metatheory.covering import Cover
from mlctt.metatheory.inquiry import Formula, Inquiry
from mlctt.metatheory.inspection import unknowns_in
from mlctt.metatheory.matching import Matcher
from mlctt.metatheory.splitting import Instance, Splitter
from mlctt.metatheory.verdict import WHOLE
from mlctt.raised.reduction import Subst, fresh, substitute
from mlctt.raised.terms import EMPTY, Context, Entry, Head, Term
from mlctt.raised.unify import SOLVED, Unifier

_MAX_DEPTH: Final = 6
_TRIES_PER_DEPTH: Final = 500


def check_inhabited(
    inquiry: Inquiry, world: list[Block], clause: Formula, variables: list[Head], instance: Instance | None
) -> None:
    """`instance` is the block of which the clause is a hypothesis."""
    finder = _Finder(inquiry)
    lacking = finder.first_without_value(clause, variables, instance)
    if lacking is None:
        return
    empty = [variable for variable in variables if _is_empty(inquiry, world, clause, variable)]
    for variable in empty:
        message = f"Nothing determines `{variable.name}`, and its type is empty, so this clause has no instance"
        inquiry.fail("mode", message, clause, WHOLE, variable.name)
    if finder.splitter.doubtful:
        inquiry.doubt()
    elif len(empty) == 0:
        message = f"Nothing determines `{lacking.name}`, and no value was found for it, so this clause may have no "
        message += "instance. Write a value in its place, or let an input or a premise give one"
        inquiry.fail("mode", message, clause, WHOLE, lacking.name, is_warning=True)


def _is_empty(inquiry: Inquiry, world: list[Block], clause: Formula, variable: Head) -> bool:
    """Whatever the other variables are."""
    splitter = Splitter(inquiry.theory, Unifier(inquiry.budget), world)
    sigma: Subst | None = None
    for binder in clause.binders[: clause.clause.variables[variable] + 1]:
        if binder.var in clause.clause.variables:
            sigma = Subst(binder.var, splitter.variable(binder, sigma, EMPTY, 0), sigma)
    assert sigma is not None
    cover = Cover(splitter, Matcher(inquiry.theory, world, inquiry.budget), clause.family, [sigma.value], [0])
    return cover.is_impossible() and not splitter.doubtful


@final
class _Agenda:
    """Terms whose unknowns are to be solved, each by a term of at most that `depth`."""

    def __init__(self, term: Term, depth: int, rest: _Agenda | None) -> None:
        self.term = term
        self.depth = depth
        self.rest = rest


@final
class _Finder:
    """A value is made of constants and of the determined variables before it. A world may have no parameter."""

    def __init__(self, inquiry: Inquiry) -> None:
        self.budget = inquiry.budget
        self.unifier = Unifier(self.budget)
        self.splitter = Splitter(inquiry.theory, self.unifier, [])
        self._tries = 0

    def first_without_value(self, clause: Formula, variables: list[Head], instance: Instance | None) -> Head | None:
        """The last variable is tried first, since a derivation tells its indices."""
        for unknown in unknowns_in([] if instance is None else instance.arguments, True, self.budget):
            self.unifier.freeze(unknown)
        context = EMPTY
        sigma: Subst | None = None
        wanted: dict[Head, Term] = {}
        for binder in clause.binders:
            if binder.var in variables:
                wanted[binder.var] = self.splitter.variable(binder, sigma, context, 0)
                sigma = Subst(binder.var, wanted[binder.var], sigma)
            elif binder.var in clause.clause.variables:
                context = Context(
                    fresh(binder.var, self.budget), substitute(binder.domain, sigma, self.budget), context
                )
                sigma = Subst(binder.var, context.term, sigma)
        lacking = None
        for variable in reversed(list(wanted)):
            if not self._finds(wanted[variable]):
                lacking = variable
                break
        self.unifier.undo(0, None)
        return lacking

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
