"""The goals of a search for a term, as `search` and `induction.backward` both keep them."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.raised.reduction import identical
from mlctt.raised.terms import Meta


class Subgoal:
    """`parent` is the goal of whose proof it is a premise."""

    def __init__(self, meta: Meta, parent: Subgoal | None) -> None:
        self.meta = meta
        self.parent = parent

    def repeats(self, budget: Budget) -> bool:
        """A proof of a goal under itself, with no new assumption, would do as a shorter proof of the outer one."""
        outer = self.parent
        while outer is not None and outer.meta.context is self.meta.context:
            if identical(outer.meta.type, self.meta.type, budget):
                return True
            outer = outer.parent
        return False
