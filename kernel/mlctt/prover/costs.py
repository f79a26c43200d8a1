"""What a step of search costs: one, and more if it guesses, so that the rules that a goal's form calls for come first.

Every term has a finite cost, so the surcharges only set the order.
"""

from __future__ import annotations

from typing import Final

from mlctt.prover.focus import Focus
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import Entry, Head, Lam, Root, Term
from mlctt.signature.resolution import Clause

_GUESS: Final = 1
"""An elimination whose premises mention something that the goal does not determine."""
_POSTPONEMENT: Final = 1
_DETOUR: Final = 4
"""An introduction right under an elimination, which no normal proof has."""
_UNFINISHED: Final = 4


def waiting_count(focus: Focus) -> int:
    return 0 if focus.unifier.pending is None else len(focus.unifier.equations())


def _head_of(term: Term) -> Head | None:
    while isinstance(term, Lam):
        term = term.body
    return term.head if isinstance(term, Root) else None


def is_elimination(clause: Clause) -> bool:
    """It has premises, and its conclusion fits every goal of its family."""
    if len(clause.premises) == 0 or len(clause.indices) == 0:
        return False
    for index in clause.indices:  # noqa: SIM110 (a generator is slow when compiled)
        if _head_of(index) not in clause.variables:
            return False
    return True


def fixed_cost(clause: Clause, is_major: bool) -> int:
    head = clause.head
    if not isinstance(head, Entry):
        return 1
    if head.unfinished:
        return 1 + _UNFINISHED
    is_detour = is_major and not head.defined and len(clause.premises) > 0 and not is_elimination(clause)
    return 1 + _DETOUR if is_detour else 1


def surcharge(focus: Focus, clause: Clause, args: list[Term], waiting: int) -> int:
    cost = _POSTPONEMENT if waiting_count(focus) > waiting else 0
    if is_elimination(clause):
        for position in clause.variables.values():
            meta = goal_in(args[position], focus.budget)
            if meta is not None:
                return cost + _GUESS
    return cost


def has_form(premise: Term) -> bool:
    return isinstance(premise, Root) and any(isinstance(_head_of(index), Entry) for index in premise.args)
