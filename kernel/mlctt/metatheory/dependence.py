"""Which implicit variable of a declaration gives it an edge of subordination, for a `frozen` error."""

from __future__ import annotations

from typing import NamedTuple

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import parameters
from mlctt.raised.lifting import family_of, shape_of
from mlctt.raised.reduction import as_variable
from mlctt.raised.terms import Entry, Pi, Term, Var
from mlctt.raised.traversal import LITERAL, Walk, root_under


class Dependence(NamedTuple):
    """`variable` is applied to what is called `argument`, perhaps where it stands for the `parameter` of `constant`."""

    variable: str
    argument: str
    constant: str
    parameter: str


def dependence_in(entry: Entry, lower: Entry, upper: Entry, label: int, budget: Budget) -> Dependence | None:
    """The first implicit variable of `upper` that takes an argument of `lower` at that level."""
    binders = parameters(entry, budget)
    for binder in binders[: entry.implicit]:
        arrow, position = shape_of(binder.domain), 0
        while isinstance(arrow, Pi) and family_of(binder.domain) is upper:
            if family_of(arrow.domain) is lower and arrow.var.level == label:
                written = binders[entry.implicit - 1].body
                return _first_use(binder.var, position, arrow.var.name, written, budget)
            arrow, position = shape_of(arrow.body), position + 1
    return None


def _first_use(var: Var, position: int, name: str, type: Term, budget: Budget) -> Dependence:
    """The outermost use that is an argument of a constant. `name` is what its own type calls the argument."""
    walk = Walk([type], budget, var.bit, LITERAL)
    while (term := walk.next()) is not None:
        head = term.head
        for number, arg in enumerate(term.args):
            use = root_under(arg, budget, LITERAL)
            if isinstance(head, Entry) and use is not None and use.head is var:
                bound = as_variable(use.args[position], budget) if position < len(use.args) else None
                parameter = parameters(head, budget)[number].var.name if number < head.implicit else ""
                return Dependence(var.name, name if bound is None else bound.name, head.name, parameter)
    return Dependence(var.name, name, "", "")
