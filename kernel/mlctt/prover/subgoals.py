"""The goals of a search for a term or a value."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.raised.reduction import identical
from mlctt.raised.terms import Meta


class SearchGoal:
    """`parent` is the goal of whose proof it is a premise."""

    def __init__(self, parent: SearchGoal | None) -> None:
        self.parent = parent


class Subgoal(SearchGoal):
    """For the unknown `meta` of LF."""

    def __init__(self, meta: Meta, parent: SearchGoal | None) -> None:
        super().__init__(parent)
        self.meta = meta

    def repeats(self, budget: Budget) -> bool:
        """Whether it stands under itself, with no new assumption."""
        outer = self.parent
        while isinstance(outer, Subgoal) and outer.meta.context is self.meta.context:
            if identical(outer.meta.type, self.meta.type, budget):
                return True
            outer = outer.parent
        return False
