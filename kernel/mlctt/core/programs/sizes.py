"""The size of a context is its length, and that of a term of LF the count of arguments in its η-long form.

That of a value is one more than each of its parts, in their natural sum; `pack` adds nothing itself. A function has the
least size that bounds its results, and codata has the size 0. Positivity or stratification makes this an ordinal.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.equality import head_normal
from mlctt.core.goals import terms as lf
from mlctt.core.goals.terms import Fields, GoalVariable
from mlctt.core.programs import terms as p
from mlctt.core.terms import Constant, Lambda, Term

UNRELATED: Final = 0
AT_MOST: Final = 1
LESS: Final = 2


@final
class Size:
    """`count`, plus a multiple of each unknown's size. A lower bound for a pattern, and an upper one if `is_exact`."""

    def __init__(self, count: int, unknowns: dict[Constant, int], is_exact: bool) -> None:
        self.count = count
        self.unknowns = unknowns
        self.is_exact = is_exact

    def is_variable(self) -> bool:
        return self.is_exact and self.count == 0 and sum(self.unknowns.values()) == 1

    def compared_to(self, pattern: Size) -> int:
        """What holds for all values of the unknowns."""
        is_within = all(times <= pattern.unknowns.get(it, 0) for it, times in self.unknowns.items())
        if not self.is_exact or not is_within or self.count > pattern.count:
            return UNRELATED
        return LESS if self.count < pattern.count else AT_MOST


def size_of(term: Term, fields: Fields, budget: Budget) -> Size:
    """Of a program or an index. Variables that are put for variables leave it as it is."""
    size, waiting = Size(0, {}, True), [term]
    while len(waiting) > 0:
        budget.spend(1)
        term = head_normal(waiting.pop(), budget)
        head, spine = p.head_of(term), p.spine_of(term)
        counted = [it for it in spine if p.is_counted(it)]
        if isinstance(term, Lambda):
            waiting.append(term.body)
        elif head is p.OBJECT or head is p.PACK or head is p.NIL:
            waiting.extend(spine[1:] if head is p.OBJECT else counted)
        elif head is p.SNOC or type(head) is Constant or _is_constructed(term, len(counted), budget):
            size.count += 1 if head is p.SNOC else len(counted)
            waiting.extend(spine[:1] if head is p.SNOC else counted)
        elif isinstance(head, GoalVariable) and _keeps_size(head, spine, fields, budget):
            size.unknowns[head] = size.unknowns.get(head, 0) + 1
        else:  # The argument of a variable may stand for all of a context, which may be empty.
            arguments = lf.own_arguments(term, fields, budget)
            known = [it for it in arguments or () if not _may_vanish(it, budget)]
            size.is_exact = size.is_exact and arguments is not None and len(known) == len(arguments)
            size.count += len(known)
            waiting.extend(known)
    return size


def _is_constructed(term: Term, count: int, budget: Budget) -> bool:
    head = p.head_of(term)
    binders = lf.telescope(head.classifier, budget)[0] if head is not None and p.has_role(term, p.CONSTRUCTOR) else None
    return binders is not None and count == len([it for it in binders if it.floor == 0])


def _keeps_size(head: GoalVariable, spine: tuple[Term, ...], fields: Fields, budget: Budget) -> bool:
    if p.is_lf(head.classifier, budget):
        return all(lf.is_variable(it, fields, budget) for it in spine)
    return not any(p.has_role(it, p.OBSERVATION) for it in spine)


def _may_vanish(argument: Term, budget: Budget) -> bool:
    is_bare = not isinstance(argument, Lambda) and lf.bound_index(argument, budget) >= 0
    return is_bare or lf.is_substitution(argument, budget)
