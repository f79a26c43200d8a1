"""Whether every ground instance of a term is a well-levelled value for a pattern variable."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.families import NEVER, Families
from mlctt.inductive.inspection import type_of_head
from mlctt.raised.lifting import family_of, shape_of, type_of
from mlctt.raised.reduction import apply, fresh, rigid_form
from mlctt.raised.terms import ANONYMOUS, UNKNOWN, Context, Entry, Free, Head, Lam, Meta, Pi, Root, Term, Var, bare

_CHOPPED: Final = Pi(ANONYMOUS, UNKNOWN, UNKNOWN)
"""Stands in a scope for the Π of a variable that a chop has hidden."""


@final
class Floors:
    """The term's unknowns range over the `world`. `outer` has the types of the variables that are free in it."""

    def __init__(self, signature: Families, world: list[WorldBlock], budget: Budget) -> None:
        self.signature = signature
        self.world = world
        self.budget = budget
        self.outer: dict[Head, Term] = {}

    def admits(self, term: Term, shape: Term, scope: Context, floor: int) -> bool:
        """`scope` has the variables that the value binds, each with the Π that gives its level and type there.

        None of them may stand under a chop above that level, and nothing else may be below `floor`.
        """
        self.budget.enter()
        term = rigid_form(term, self.budget)
        arrow = shape_of(shape)
        fits = False
        if isinstance(term, Lam) and isinstance(arrow, Pi):
            fits = self.admits(term.body, arrow.body, Context(term.var, arrow, scope), floor)
        elif isinstance(arrow, Pi):
            # Expanded, since a variable of the scope may take other levels than the one that it stands for.
            var = fresh(arrow.var, self.budget)
            fits = self.admits(apply(term, [bare(var)], self.budget), arrow.body, Context(var, arrow, scope), floor)
        elif isinstance(term, Root):
            binding = scope.find(term.head).type
            if isinstance(binding, Pi):
                fits = binding is not _CHOPPED and self._admits_arguments(term, binding.domain, scope, floor)
            elif self._is_above(term.head, floor):
                fits = self._admits_arguments(term, type_of_head(term.head, self.outer), scope, floor)
        self.budget.leave()
        return fits

    def _admits_arguments(self, term: Root, shape: Term, scope: Context, floor: int) -> bool:
        """An unknown puts an argument under no higher chop than its constructors can make."""
        head = term.head
        for position in range(len(term.args)):
            arrow = shape_of(shape)
            if not isinstance(arrow, Pi):
                return False
            arg, level, shape = term.args[position], arrow.var.level, arrow.body
            if isinstance(head, Free) and position < head.hidden:
                continue
            if not self.admits(arg, arrow.domain, _chopped(scope, level), floor):
                if not isinstance(head, Meta) or level == 0:
                    return False
                level = self._highest_chop(head, family_of(arrow.domain))
                if not self.admits(arg, arrow.domain, _chopped(scope, level), floor):
                    return False
        return True

    def _is_above(self, head: Head, floor: int) -> bool:
        if isinstance(head, Var):
            return head.level >= floor
        if isinstance(head, Meta):
            return head.level >= floor or not self._may_hold_parameter(head, floor)
        return not isinstance(head, Free) or head.level >= floor

    def _may_hold_parameter(self, unknown: Meta, below: int) -> bool:
        upper = family_of(unknown.type)
        for block in self.world:
            for position, lower in enumerate(block.families):
                level = block.binders[block.some + position].var.level
                if unknown.level <= level < below and self.signature.least_level(lower, upper) <= level:
                    return True
        return False

    def _highest_chop(self, unknown: Meta, lower: Entry | None) -> int:
        """A bound on the chops above a variable of `lower`, in any term for the unknown."""
        upper = family_of(unknown.type)
        types = [entry.type for entry in unknown.context.entries()]
        types.extend([binder.domain for block in self.world for binder in block.binders[block.some :]])
        types = [type for type in types if self.signature.least_level(family_of(type), upper) != NEVER]
        waiting, seen = [upper], {upper}
        highest = 0
        while len(types) > 0 or len(waiting) > 0:
            self.budget.spend(1)
            if len(types) == 0:
                family = waiting.pop()
                constants = [] if family is None else self.signature.constants(family)
                if family is None or any(not entry.complete for entry in constants):
                    return NEVER
                types.extend([type_of(entry) for entry in constants])
                continue
            arrow = shape_of(types.pop())
            if isinstance(arrow, Pi):
                types.extend([arrow.domain, arrow.body])
                family = family_of(arrow.domain)
                if self.signature.least_level(lower, family) != NEVER:
                    highest = max(highest, arrow.var.level)
                    if family not in seen:
                        seen.add(family)
                        waiting.append(family)
        return highest


def _chopped(scope: Context, level: int) -> Context:
    if level == 0 or scope.rest is None:
        return scope
    binding = scope.type
    is_kept = isinstance(binding, Pi) and binding.var.level >= level
    return Context(scope.var, binding if is_kept else _CHOPPED, _chopped(scope.rest, level))
