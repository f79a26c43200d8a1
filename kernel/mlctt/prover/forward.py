"""The forward search: what can be done with the facts at hand, the cheapest first. It serves clauses and programs."""

from __future__ import annotations

import heapq
from typing import Final, Generic, TypeVar, final

from mlctt.core.budget import Budget

LIKELY: Final = 2
"""The weight of the induction hypothesis, and of a lemma that looks made for this theorem."""
_SMALL: Final = 4

F = TypeVar("F")
J = TypeVar("J")


class Agenda(Generic[F, J]):
    """A subclass says which jobs a fact gives rise to, and does them. A job may add facts, and push other jobs."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.usual_size = _SMALL
        self._queue: list[int] = []
        self._jobs: list[J] = []
        self._planned = 0

    def facts(self) -> list[F]:
        """The newest last."""
        raise NotImplementedError

    def plan(self, facts: list[F]) -> None:
        """Pushes the jobs of these new facts."""
        raise NotImplementedError

    def perform(self, job: J, cost: int) -> None:
        raise NotImplementedError

    def has_enough(self) -> bool:
        return False

    @final
    def run(self, limit: int, max_cost: int) -> None:
        """Until the budget has counted to `limit`, or the next job costs more than `max_cost`."""
        while not self.has_enough() and self.budget.steps < limit:
            facts = self.facts()
            if self._planned < len(facts):
                self.plan(facts[self._planned :])
                self._planned = len(facts)
            if len(self._queue) == 0 or self._queue[0] >> 32 > max_cost:
                return
            key = heapq.heappop(self._queue)
            self.perform(self._jobs[key & 0x7FFFFFFF], key >> 32)

    @final
    def push(self, cost: int, job: J, is_ready: bool = False) -> None:
        """Of one cost, those that are ready come first, and then the oldest."""
        heapq.heappush(self._queue, cost << 32 | int(not is_ready) << 31 | len(self._jobs))
        self._jobs.append(job)

    @final
    def start_again(self) -> None:
        self._queue, self._jobs, self._planned = [], [], 0

    @final
    def is_saturated(self) -> bool:
        return self.has_enough() or (len(self._queue) == 0 and self._planned == len(self.facts()))

    @final
    def expect_sizes(self, sizes: list[int]) -> None:
        """Those of the types that the case begins with."""
        self.usual_size = max([*sizes, _SMALL])

    @final
    def growth(self, size: int) -> int:
        """A surcharge on a result that is larger than those."""
        return max(0, size - self.usual_size + 1) // 2
