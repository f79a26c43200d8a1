"""Follows the splits that coverage made, on the kernel's goal. That may have been refined further, or less far."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import GoalVariable, atomic, flexible_head, hidden
from mlctt.core.raising import raised
from mlctt.core.terms import Apply, Constant, Lambda, Term, Variable
from mlctt.metatheory.certifying.statements import Restriction
from mlctt.metatheory.splits import Branching, Tree
from mlctt.raised.terms import Entry


@final
class Parameter:
    """The `head` for the binder at `place` among the parameters of a block, as that is declared."""

    def __init__(self, head: GoalVariable, restriction: Restriction, place: int) -> None:
        self.head = head
        self.restriction = restriction
        self.place = place


def parameters_of(heads: list[GoalVariable], world: list[Restriction]) -> dict[Constant, Parameter]:
    places = [(it, at - it.entry.some) for it in world for at in it.kept[it.block.some :]]
    return {head: Parameter(head, *place) for head, place in zip(heads, places, strict=True)}


def follow(
    tree: Branching, args: list[Term], parameters: dict[Constant, Parameter], budget: Budget
) -> Tree | GoalVariable:
    """The case that the goal is in, or the variable to split first."""
    term: Term | None = None
    spine = tuple(args)
    for step in tree.path:
        head = term.constant if isinstance(term, Apply) else None
        if step >= 0:
            step += 0 if head is None else hidden(head)
        elif head is not None and head in parameters and -1 - step in parameters[head].restriction.kept:
            step = parameters[head].restriction.kept.index(-1 - step)
        if not 0 <= step < len(spine):
            raise KernelError("a split of the coverage check is not found in the goal")
        term = atomic(spine[step], budget)
        while isinstance(term, Lambda):
            term = atomic(term.body, budget)
        variable = flexible_head(term)
        if variable is not None:
            return variable
        spine = term.spine if isinstance(term, (Apply, Variable)) else ()
    for key, case in tree.cases.items():
        if _is_case(key, term, parameters, budget):
            return case
    if isinstance(term, Apply) and term.constant in parameters:
        # Outputs were covered in the lemma's world, which has other blocks.
        for key, case in tree.cases.items():
            if isinstance(key, tuple):
                return case
    raise KernelError("the coverage check dropped a case that unification does not refute")


def _is_case(key: object, term: Term | None, parameters: dict[Constant, Parameter], budget: Budget) -> bool:
    if not isinstance(term, Apply):
        return isinstance(term, Variable) and key == term.index
    if isinstance(key, Entry):
        return key.constant is not None and raised(key.constant, budget) is term.constant
    parameter = parameters.get(term.constant)
    return parameter is not None and key == (parameter.restriction.entry, parameter.place)
