"""The variables that a declaration is checked under: its holes, and then its implicit variables."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised.generalise import Collector
from mlctt.raised.terms import Context, Floating, Meta, Pi, Term, without_last


@final
class HoleVariable:
    """A hole as a variable of the theory, hⁿ : A[Ψ]. Ψ is `outer` (implicit variables) merged with `context`."""

    def __init__(self, outer: list[Floating], context: Context, type: Term, floor: int) -> None:
        self.outer = outer
        self.context = context
        self.type = type
        level = max(1, floor)
        for variable in outer:
            level = max(level, variable.level + 1)
        for entry in context.entries():
            level = max(level, entry.var.level + 1)
        self.level = level

    def merged(self) -> list[Floating | Context]:
        """Ψ, sorted."""
        entries: list[Floating | Context] = []
        entries.extend(self.outer)
        entries.extend(self.context.entries())
        entries.sort(key=lambda entry: -(entry.var.level if isinstance(entry, Context) else entry.level))
        return entries


@final
class Telescope:
    """Splits variables, given in an order of dependency, into holes (those in `open`) and implicit ones.

    A hole sees the implicit variables that come before it and that its chops allow.
    """

    def __init__(self, variables: list[Floating], open: set[Meta], expand: bool, budget: Budget) -> None:
        self.implicit: list[Floating] = variables
        self.holes: dict[Meta, HoleVariable] = {}
        if len(open) == 0:
            return
        # Holes go as late as they can, so that they see as much as they can.
        closed = [variable for variable in variables if variable not in open]
        independent = [variable for variable in closed if open.isdisjoint(_needed_by([variable], expand, budget))]
        self.implicit = []
        for variable in _needed_by(independent + closed + variables, expand, budget):
            if isinstance(variable, Meta) and variable in open:
                budget.spend(len(self.implicit))
                context = without_last(variable.context, variable.lowered)
                outer = self.visible(variable.level)
                self.holes[variable] = HoleVariable(outer, context, goal_type(variable), variable.level)
            else:
                self.implicit.append(variable)
        for meta in reversed(list(self.holes)):
            self._raise_mentioned(meta, expand, budget)

    def visible(self, floor: int) -> list[Floating]:
        return [variable for variable in self.implicit if variable.level >= floor]

    def _raise_mentioned(self, meta: Meta, expand: bool, budget: Budget) -> None:
        """A[Ψ] at level n sees only holes of level n and above."""
        hole = self.holes[meta]
        for variable in _needed_by([meta, *hole.outer], expand, budget):
            if isinstance(variable, Meta) and variable in self.holes:
                self.holes[variable].level = max(self.holes[variable].level, hole.level)


def _needed_by(variables: list[Floating], expand: bool, budget: Budget) -> list[Floating]:
    """These variables, each after those that its type mentions."""
    collector = Collector(expand, budget)
    for variable in variables:
        collector.add(variable)
    return collector.found


def goal_type(meta: Meta) -> Term:
    """The type of a variable before it was lowered."""
    type = meta.type
    entry = meta.context
    for _ in range(meta.lowered):
        type = Pi(entry.var, entry.type, type)
        entry = without_last(entry, 1)
    return type
