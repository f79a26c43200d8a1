"""A family without constants, such as the hypotheses of a sequent calculus, has only variables for its terms.

So a function from it to itself is a projection or a constant function. Twelf refuses a clause with a variable for such
a function once the family is frozen, and proofs treat the two apart anyway.
"""

from __future__ import annotations

from typing import Final

from mlctt.inductive.cases import Case
from mlctt.metatheory.theory import Theory
from mlctt.prover.induction.splits import Splits
from mlctt.prover.shapes import Shape, variables_of
from mlctt.raised.lifting import family_of
from mlctt.raised.terms import Free

_MAX_SPLITS: Final = 200


def is_only_assumed(variable: Free, theory: Theory) -> bool:
    family = family_of(variable.type)
    return family is not None and len(theory.constants(family)) == 0


def told_apart(cases: list[Case], splits: Splits, theory: Theory) -> list[Case]:
    """The same cases, split at each such function."""
    done: list[Case] = []
    waiting = cases[::-1]
    count = 0
    while len(waiting) > 0:
        case = waiting.pop()
        function = _function_in(case, splits, theory) if count < _MAX_SPLITS else None
        parts = None if function is None else splits.split(case, function, [], _MAX_SPLITS, False)
        if parts is None or len(parts) == 0:
            done.append(case)
        else:
            waiting.extend(reversed(parts))
            count += 1
    return done


def _function_in(case: Case, splits: Splits, theory: Theory) -> Free | None:
    for variable in variables_of([case.args[position] for position in case.positions], splits.budget):
        shape = Shape(variable.type, splits.budget)
        takes_own = any(family_of(binder.domain) is shape.family for binder in shape.binders)
        if takes_own and variable not in case.blocks and is_only_assumed(variable, theory):
            return variable
    return None
