"""The size of a meta-object: the length of a context or a record plus one, or the count of heads in an η-long term.
The record of a stack has the size 1.

It is a positive number, so no type needs comparing. Putting variables for variables leaves it as it is.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.equality import head_normal
from mlctt.core.programs.equality import BranchEquations
from mlctt.core.programs.paths import arguments, is_variable, listed_fields
from mlctt.core.programs.terms import (
    BOX,
    CONTEXT,
    ENV,
    LEVELS,
    PAIR,
    PARAMETER,
    SNOC,
    MetaVariable,
    Projection,
    contextual,
    is_environment,
    is_form,
    subterms,
)
from mlctt.core.terms import Apply, Lambda, Pi, Term, Variable

UNRELATED: Final = 0
AT_MOST: Final = 1
LESS: Final = 2


def is_short(term: Term, type: Term, refinement: BranchEquations) -> bool:
    """Whether `Size` may count too little: a function or a record whose head is not η-expanded.

    Typing allows that only at the top of an object, and in fields, which do not count.
    """
    if is_form(type, CONTEXT) or not isinstance(term, Lambda):
        return False
    family, body = head_normal(contextual(type)[2], refinement.budget), refinement.head_normal(term.body)
    head = body.constant if isinstance(body, Apply) else None
    if isinstance(family, Pi):
        return not isinstance(body, Lambda) and not (isinstance(head, MetaVariable) and len(arguments(body)) == 1)
    return is_form(family, ENV) and isinstance(head, Projection)


@final
class Size:
    """`count`, plus the sizes of `unknowns`: meta-variables, and terms that substitute more than variables.

    The substitution of a variable may have η-short fields, so with one, that is only a lower bound.
    """

    def __init__(self, term: Term, refinement: BranchEquations) -> None:
        self.refinement = refinement
        self.count = 0
        self.is_exact = True
        self.unknowns: list[MetaVariable | Term] = []
        term = refinement.head_normal(term.body if isinstance(term, Lambda) else term)
        while isinstance(term, Apply) and (term.constant is SNOC or term.constant is PAIR):
            refinement.budget.spend(1)
            self.count += 1
            term = refinement.head_normal(term.spine[0])
        waiting = [term]
        # An environment or a block is as long as its type says, which is not at hand.
        if is_environment(term) or (
            self.count > 0 and isinstance(term, Apply) and isinstance(term.constant, Projection)
        ):
            self.unknowns.append(waiting.pop())
        elif is_form(term, LEVELS):
            self.count, waiting = 1, []
        while len(waiting) > 0:
            refinement.budget.spend(1)
            waiting.extend(self._add(refinement.head_normal(waiting.pop())))

    def _add(self, term: Term) -> tuple[Term, ...]:
        """Counts the head, and returns the parts that count too."""
        if isinstance(term, Lambda):
            return (term.body,)
        head = term.constant if isinstance(term, Apply) else None
        if head is LEVELS:
            self.is_exact = False
            return tuple(listed_fields(term, self.refinement))
        if isinstance(head, MetaVariable):
            is_term = is_form(head.classifier, BOX) or is_form(head.classifier, PARAMETER)
            spine = arguments(term)
            if is_form(head.classifier, PARAMETER) and len(spine) > 1 and is_variable(spine[0], self.refinement):
                self.count += 1
                return spine[1:]
            keeps_size = not is_term or (len(spine) == 1 and is_variable(spine[0], self.refinement))
            self.unknowns.append(head if keeps_size else term)
            self.is_exact = self.is_exact and (keeps_size or not self._has_levels(term))
            return ()
        if isinstance(term, Apply) and isinstance(head, Projection):
            is_known = head.is_field and is_variable(term.spine[0], self.refinement)
        else:
            is_known = isinstance(term, Variable) or (head is not None and head.definition is None)
        if not is_known:
            self.is_exact = self.is_exact and not self._has_levels(term)
            self.unknowns.append(term)
            return ()
        self.count += 1
        return arguments(term)

    def _has_levels(self, term: Term) -> bool:
        """Then an equal term in another context may be smaller: it may pass a shorter record to a variable."""
        waiting = [term]
        while len(waiting) > 0:
            self.refinement.budget.spend(1)
            term = self.refinement.head_normal(waiting.pop())
            if is_form(term, LEVELS):
                return True
            waiting.extend(subterms(term))
        return False

    def compared_to(self, other: Size) -> int:
        """What holds for all values of the unknowns. Each is at least 1."""
        if not self.is_exact:
            return UNRELATED
        left = list(other.unknowns)
        for unknown in self.unknowns:
            twins = [each for each in left if self._is_same(unknown, each)]
            if len(twins) == 0:
                return UNRELATED
            left.remove(twins[0])
        bound = other.count + len(left)
        return LESS if self.count < bound else AT_MOST if self.count == bound else UNRELATED

    def _is_same(self, unknown: MetaVariable | Term, other: MetaVariable | Term) -> bool:
        if not isinstance(unknown, Apply) or not isinstance(other, Apply):
            return isinstance(unknown, MetaVariable) and unknown is other
        is_occurrence = isinstance(unknown.constant, MetaVariable) and unknown.constant is other.constant
        return is_occurrence and self.refinement.equal(unknown, other)
