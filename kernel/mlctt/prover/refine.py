"""Refine: the single steps that fit a goal, best first."""

from __future__ import annotations

from typing import NamedTuple

from mlctt.prover.costs import fixed_cost, is_elimination, surcharge, waiting_count
from mlctt.prover.focus import Focus
from mlctt.prover.shapes import implicit_count
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import Entry
from mlctt.signature.resolution import Clause, target_of


class Refinement(NamedTuple):
    """A head whose result unifies with the goal, and its place in the order."""

    clause: Clause
    rank: tuple[int, int, int, int]


def refinements(focus: Focus) -> list[Refinement]:
    """Best first: what closes the goal, what is about its form, then eliminations; variables before constants."""
    goal = focus.hole.unknown()
    if goal is None:
        return []
    family, indices = target_of(goal, focus.budget)
    if family is None:
        return []
    unifier = focus.unifier
    mark, pending, waiting = len(unifier.trail), unifier.pending, waiting_count(focus)
    found: list[Refinement] = []
    for clause in focus.clauses(goal, family, focus.site.floor()):
        args = focus.resolution.resolve(clause, goal, indices)
        if args is not None:
            explicit = args[implicit_count(clause.head) :]
            open = len([arg for arg in explicit if goal_in(arg, focus.budget) is not None])
            group = 0 if open == 0 else 2 if is_elimination(clause) else 1
            cost = fixed_cost(clause, False) + surcharge(focus, clause, args, waiting)
            found.append(Refinement(clause, (group, cost, int(isinstance(clause.head, Entry)), open)))
        unifier.undo(mark, pending)
    found.sort(key=lambda refinement: refinement.rank)
    return found


def refined(focus: Focus, refinement: Refinement) -> str | None:
    """The text of a refinement, with a new hole for each argument that is left open."""
    goal, unifier = focus.hole.unknown(), focus.unifier
    assert goal is not None
    mark, pending = len(unifier.trail), unifier.pending
    focus.resolution.resolve(refinement.clause, goal, target_of(goal, focus.budget)[1])
    text = focus.write(True)
    unifier.undo(mark, pending)
    return text
