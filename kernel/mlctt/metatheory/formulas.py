"""Clauses, their premises, and the assumptions of those."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.reduction import fresh, head_normal, instantiate
from mlctt.raised.terms import ANONYMOUS, EMPTY, NEVER_OCCURS, Context, Entry, Head, Pi, Root, Term, conclusion_of, root
from mlctt.signature.resolution import Clause

_STEPS_PER_NESTING: Final = 20
"""A formula is kept, and its path is walked. Charging for that lets the step limit bound time and memory."""


@final
class _Nest:
    """The binder at `position` of a formula. A part points here and not at its formula, so that there is no cycle."""

    def __init__(self, type: Term, binders: list[Pi], position: int, outer: _Nest | None) -> None:
        self.type = type
        self.binders = binders
        self.position = position
        self.outer = outer
        self.is_unfolded = False
        self.depth: int = 1 if outer is None else outer.depth + 1

    def path(self) -> tuple[int, ...]:
        return (self.position,) if self.outer is None else (*self.outer.path(), self.position)


@final
class Formula:
    """Πx₁:A₁…Πxₙ:Aₙ. a M₁…Mₖ: a clause, or the domain of a binder in an outer formula.

    Inward they are in turn clauses, premises, and the assumptions of premises, which are clauses again. `source` is the
    constant that the outermost one is the type of, or the block of which it is the hypothesis at `place`.
    """

    def __init__(self, source: Entry, type: Term, budget: Budget, nest: _Nest | None = None) -> None:
        self._is_unfolded = (nest is not None and nest.is_unfolded) or _ends_in_definition(type)
        if self._is_unfolded:
            type = _with_own_variables(type, budget)
        self.source = source
        self.place = -1
        self.type = type
        self.budget = budget
        self.clause = clause = Clause(source, type, budget)
        self.binders = clause.binders
        self.args = clause.indices
        family = clause.family
        assert isinstance(family, Entry)
        self.family: Entry = family
        self._nest = nest
        self._parts: list[Formula] | None = None

    def parts(self) -> list[Formula]:
        """Those whose variable does not occur, in the order in which search takes them: the last first."""
        parts = self._parts
        if parts is None:
            parts = self._parts = [self.part(position) for position in reversed(self.clause.premises)]
        return parts

    def part(self, position: int) -> Formula:
        nest = _Nest(self.type, self.binders, position, self._nest)
        nest.is_unfolded = self._is_unfolded
        self.budget.spend(_STEPS_PER_NESTING * nest.depth)
        return Formula(self.source, self.binders[position].domain, self.budget, nest)

    def folded(self) -> Formula:
        """Its conclusion as a logic program sees it: in Twelf's notation, a defined family stays as it is written."""
        type = conclusion_of(self.type)
        if not isinstance(type, Root) or not isinstance(type.head, Entry) or type.head is self.family:
            return self
        formula = Formula(self.source, type, self.budget, self._nest)
        formula.family, formula.args = type.head, type.args
        return formula

    def conclusion(self) -> Term:
        return root(self.family, self.args)

    def level(self) -> int:
        nest = self._nest
        return 0 if nest is None else nest.binders[nest.position].var.level

    def unused_name(self) -> str:
        """That of its binder, if it has one and yet stands for an arrow."""
        nest = self._nest
        var = ANONYMOUS if nest is None else nest.binders[nest.position].var
        return var.name if var.bit == NEVER_OCCURS and var.name != "_" else ""

    def outermost(self) -> Formula:
        nest = self._nest
        while nest is not None and nest.outer is not None:
            nest = nest.outer
        return self if nest is None else Formula(self.source, nest.type, self.budget)

    def path(self) -> tuple[int, ...]:
        return () if self._nest is None else self._nest.path()

    def context(self) -> Context:
        """The variables that its conclusion may mention."""
        context = EMPTY
        for binder in _in_scope(self.binders, self._nest):
            context = Context(binder.var, binder.domain, context)
        return context

    def types(self) -> dict[Head, Term]:
        """Of the variables of its `context`."""
        return {binder.var: binder.domain for binder in _in_scope(self.binders, self._nest)}


def _in_scope(binders: list[Pi], nest: _Nest | None) -> list[Pi]:
    outer = [] if nest is None else _in_scope(nest.binders, nest.outer)
    return outer + [binder for binder in binders if binder.var.bit != NEVER_OCCURS]


def _ends_in_definition(type: Term) -> bool:
    conclusion = conclusion_of(type)
    return isinstance(conclusion, Root) and isinstance(conclusion.head, Entry) and conclusion.head.defined


def _with_own_variables(type: Term, budget: Budget) -> Term:
    """All uses of a defined type share its variables, and the checks tell variables apart by identity."""
    context = EMPTY
    type = head_normal(type, budget, True)
    while isinstance(type, Pi):
        var = type.var
        context = Context(var if var.bit == NEVER_OCCURS else fresh(var, budget), type.domain, context)
        type = head_normal(instantiate(var, type.body, context.term, budget), budget, True)
    return context.pis(type)
