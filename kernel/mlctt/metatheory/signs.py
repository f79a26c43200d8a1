"""The modes of implicit arguments, and what makes a mode consistent."""

from typing import Final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import parameters
from mlctt.metatheory.claims import ANY, INPUT, OUTPUT, UNIQUE_OUTPUT
from mlctt.raised.reduction import occurs
from mlctt.raised.terms import Entry

_BY_KNOWLEDGE: Final = (ANY, OUTPUT, UNIQUE_OUTPUT, INPUT)


def is_output(sign: str) -> bool:
    return sign in (OUTPUT, UNIQUE_OUTPUT)


def full_signs(family: Entry, explicit: list[str], budget: Budget) -> list[str]:
    """A short mode in full. An implicit argument is as well known as the best known argument whose type has it."""
    binders = parameters(family, budget)
    signs = [ANY] * (len(binders) - len(explicit)) + explicit
    for position in range(len(binders) - len(explicit) - 1, -1, -1):
        var = binders[position].var
        users = [signs[i] for i in range(position + 1, len(binders)) if occurs(var, binders[i].domain, budget)]
        for sign in (OUTPUT, UNIQUE_OUTPUT, INPUT):
            if sign in users:
                signs[position] = sign
    return signs


def inconsistency(family: Entry, signs: list[str], budget: Budget) -> tuple[int, int] | None:
    """An argument, and a later one whose type has it and that is better known: no term is known without its type."""
    binders, knowledge = parameters(family, budget), [_BY_KNOWLEDGE.index(sign) for sign in signs]
    for position in range(len(binders)):
        for later in range(position + 1, len(binders)):
            if knowledge[later] > knowledge[position] and occurs(binders[position].var, binders[later].domain, budget):
                return position, later
    return None
