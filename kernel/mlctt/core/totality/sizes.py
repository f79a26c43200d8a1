"""The size of a meta-object: the length of a context or a substitution, or the count of heads in a term.

It is a number, so no type needs comparing. Putting variables for variables leaves it as it is.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.programs.equality import Refinement
from mlctt.core.programs.paths import arguments, is_variable
from mlctt.core.programs.terms import BOX, NIL, PAIR, PARAMETER, SNOC, UNIT, MetaVariable, Projection, is_form
from mlctt.core.terms import Apply, Lambda, Term, Variable

UNRELATED: Final = 0
AT_MOST: Final = 1
LESS: Final = 2


@final
class Size:
    """`count`, plus the sizes of `unknowns`: meta-variables, and terms that substitute more than variables."""

    def __init__(self, term: Term, refinement: Refinement) -> None:
        self.refinement = refinement
        self.count = 0
        self.unknowns: list[MetaVariable | Term] = []
        waiting = [term]
        while len(waiting) > 0:
            refinement.budget.spend(1)
            waiting.extend(self._add(refinement.head_normal(waiting.pop())))

    def _add(self, term: Term) -> tuple[Term, ...]:
        """Counts the head, and returns the parts that count too."""
        if isinstance(term, Lambda):
            return (term.body,)
        head = term.constant if isinstance(term, Apply) else None
        if head is NIL or head is UNIT:
            return ()
        if isinstance(term, Apply) and (head is SNOC or head is PAIR):
            self.count += 1
            return term.spine[:1]
        if isinstance(head, MetaVariable):
            is_term = is_form(head.classifier, BOX) or is_form(head.classifier, PARAMETER)
            spine = arguments(term)
            keeps_size = not is_term or (len(spine) == 1 and is_variable(spine[0], self.refinement))
            self.unknowns.append(head if keeps_size else term)
            return ()
        if isinstance(term, Apply) and isinstance(head, Projection):
            is_known = head.is_field and is_variable(term.spine[0], self.refinement)
        else:
            is_known = isinstance(term, Variable) or (head is not None and head.definition is None)
        if not is_known:
            self.unknowns.append(term)
            return ()
        self.count += 1
        return arguments(term)

    def compared_to(self, other: Size) -> int:
        """What holds for all values of the unknowns. A term has at least one head."""
        left = list(other.unknowns)
        for unknown in self.unknowns:
            twins = [each for each in left if self._is_same(unknown, each)]
            if len(twins) == 0:
                return UNRELATED
            left.remove(twins[0])
        bound = other.count + sum([isinstance(each, MetaVariable) and is_form(each.classifier, BOX) for each in left])
        return LESS if self.count < bound else AT_MOST if self.count == bound else UNRELATED

    def _is_same(self, unknown: MetaVariable | Term, other: MetaVariable | Term) -> bool:
        if not isinstance(unknown, Apply) or not isinstance(other, Apply):
            return unknown is other
        is_occurrence = isinstance(unknown.constant, MetaVariable) and unknown.constant is other.constant
        return is_occurrence and self.refinement.equal(unknown, other)
