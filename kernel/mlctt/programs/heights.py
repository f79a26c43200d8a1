"""Two types of boxes that differ only in levels that are empty, as `[d, g |- A]` with an empty d and `[g |- A]`.

To unification their contexts are stacks of different heights. So the value is unboxed, and boxed again.
"""

from mlctt.core.budget import Budget
from mlctt.programs.levels import layers_of
from mlctt.programs.state import ProgramState
from mlctt.programs.terms import (
    BOX,
    ENVIRONMENT,
    NIL,
    STACK,
    UNIT,
    E,
    at,
    contextual,
    inside,
    is_form,
    level,
    part,
    variable_in,
)
from mlctt.programs.tree import Boxed, Branch, Case, Expression
from mlctt.raised.reduction import apply, force, fresh
from mlctt.raised.terms import ANONYMOUS, LEVELS, Lam, Term, bare, root
from mlctt.syntax.tree import Node


def differ_in_height(found: Term, expected: Term, budget: Budget) -> bool:
    if not is_form(found, BOX) or not is_form(expected, BOX) or _height(found, budget) == _height(expected, budget):
        return False
    bases = [variable_in(force(part(type, 0), budget)) for type in (found, expected)]
    return not any(base is not None and base.schema is None and not base.rigid for base in bases)


def padded(type: Term, other: Term, budget: Budget) -> Term:
    """With as many levels as the other has, if that is more."""
    own, height = _height(type, budget), _height(other, budget)
    if own >= height:
        return type
    psi, record = force(part(type, 0), budget), fresh(ANONYMOUS, budget)
    contexts = [apply(each, [_restacked(bare(record), height, own, budget)], budget) for each in layers_of(psi)] or [
        psi
    ]
    contexts.extend([NIL] * (height - len(contexts)))
    body = at(inside(part(type, 1), budget), _restacked(ENVIRONMENT, height, own, budget), budget)
    return contextual(BOX, root(STACK, [Lam(record, each) for each in contexts]), body)


def reboxed(expression: Expression, found: Term, expected: Term, where: Node, state: ProgramState) -> Expression:
    """The two types are equal once they are `padded`."""
    budget = state.budget
    variable = state.unifier.omitted_object("", found, where)
    variable.bind()
    moved = variable.at(_restacked(ENVIRONMENT, _height(expected, budget), _height(found, budget), budget))
    branch = Branch(where, [variable], [], [Boxed(variable.as_object(), found)], Boxed(Lam(E, moved), expected))
    branch.only_binds = True
    return Case(where, expression, found, expected, [branch])


def _height(type: Term, budget: Budget) -> int:
    return len(layers_of(force(part(type, 0), budget)))


def _restacked(record: Term, height: int, wanted: int, budget: Budget) -> Term:
    """A record for another height, where 0 is that of a context that is no stack."""
    records = [level(record, number, height, budget) for number in range(height)] or [record]
    records.extend([UNIT] * (wanted - len(records)))
    return records[0] if wanted == 0 else root(LEVELS, records[:wanted])
