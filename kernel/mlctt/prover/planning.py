"""Shares the work among the ways to prove a case: as it stands, or by a split. It serves clauses and programs."""

from __future__ import annotations

from typing import Final, Generic, TypeVar, final

from mlctt.core.budget import Budget

SLICE: Final = 12_000
"""The steps that a case is given at first, which is enough for most that need no split."""


class PlanNode:
    """A case, `depth` real splits and then `inversions` splits of one case away from the first."""

    def __init__(self, depth: int, inversions: int) -> None:
        self.depth = depth
        self.inversions = inversions
        self.is_tried = False
        self.is_inverted = False
        self.is_hopeless = False
        self.spent = 0
        self.spent_directly = 0

    def is_proved(self) -> bool:
        raise NotImplementedError

    def is_exhausted(self) -> bool:
        """Whether more work without a split would find nothing."""
        raise NotImplementedError


V = TypeVar("V")
N = TypeVar("N", bound=PlanNode)


@final
class Split(Generic[V, N]):
    """The higher its `penalty`, the less of the work it gets. `cases` are made when it first gets any."""

    def __init__(self, variable: V, penalty: float) -> None:
        self.variable = variable
        self.penalty = penalty
        self.cases: list[N] | None = None
        self.is_hopeless = False

    def open_cases(self) -> list[N]:
        return [node for node in self.cases or [] if not node.is_proved()]

    def priority(self, slice: int) -> float:
        """Work on a case that has since been proved is not held against it."""
        if self.cases is None:
            return self.penalty * slice
        open = self.open_cases()
        spent = max([node.spent for node in open] + [slice])
        return self.penalty * spent * (len(open) + 1) / (len(self.cases) + 1)


class Planning(Generic[V, N]):
    """A subclass says what its cases are, and how one is attempted."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.slice = SLICE

    def attempt(self, node: N, steps: int) -> None:
        """Goes on with the search for a proof that needs no split, for about so many steps."""
        raise NotImplementedError

    def splits_of(self, node: N) -> list[Split[V, N]]:
        """It is asked before each choice, and keeps the splits that it gave before."""
        raise NotImplementedError

    def cases_of(self, node: N, variable: V) -> list[N]:
        """None at all if the split is of no use."""
        raise NotImplementedError

    def conclude(self, node: N, split: Split[V, N]) -> None:
        """All the cases of the split are proved."""
        raise NotImplementedError

    def work(self, node: N) -> None:
        """One slice of work, somewhere below a node that is neither proved nor hopeless."""
        start = self.budget.steps
        if node.is_tried:
            self._choose(node)
        else:
            self._directly(node, self.slice)
        node.spent += self.budget.steps - start

    def _choose(self, node: N) -> None:
        best: Split[V, N] | None = None
        for split in self.splits_of(node):
            if not split.is_hopeless and (best is None or split.priority(self.slice) < best.priority(self.slice)):
                best = split
        # An inversion loses nothing, so it takes over nearly all the work. A long run of them only unfolds terms.
        direct = node.spent_directly * (1.0 if not node.is_inverted else 40.0 if node.inversions < 3 else 6.0)
        if not node.is_exhausted() and (best is None or direct < best.priority(self.slice)):
            self._directly(node, max(self.slice, node.spent_directly // 2))
        elif best is None:
            node.is_hopeless = True
        else:
            self._by_cases(node, best)

    def _directly(self, node: N, steps: int) -> None:
        start = self.budget.steps
        self.attempt(node, steps)
        node.is_tried = True
        node.spent_directly += self.budget.steps - start

    def _by_cases(self, node: N, split: Split[V, N]) -> None:
        if split.cases is None:
            split.cases = self.cases_of(node, split.variable)
            split.is_hopeless = len(split.cases) == 0
        open = split.open_cases()
        if len(open) == 0:
            return
        untried = [case for case in open if not case.is_tried]
        self.work(untried[0] if len(untried) > 0 else open[0])
        split.is_hopeless = any(case.is_hopeless for case in open)
        if len(split.open_cases()) == 0:
            self.conclude(node, split)
