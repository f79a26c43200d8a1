"""Iterative deepening on the cost of a proof, by itself or in turns with the calls that are made forward."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final

from mlctt.prover.backward import UNBOUNDED, BackwardSearch
from mlctt.prover.forward import LIKELY, Agenda

_MAX_ALLOWANCE: Final = 40
_MAX_REFUSALS: Final = 12
_EARLY_ROUNDS: Final = 5


class Deepening:
    """Whoever judges a solution tells `judged`. Once it `is_exhausted`, more work would find nothing."""

    def __init__(self, search: BackwardSearch[Any, Any], max_refusals: int) -> None:
        self.search = search
        self.budget = search.budget
        self.max_refusals = max_refusals
        self.allowance = 0
        self.refusals = 0
        self.is_proved = False
        self.is_exhausted = False

    def judged(self, is_accepted: bool) -> bool:
        """Says whether the search is to stop."""
        self.is_proved = is_accepted
        self.refusals += int(not is_accepted)
        self.is_exhausted = self.refusals >= self.max_refusals
        return self.is_proved or self.is_exhausted

    def deepen(self, build: Callable[[int], object], limit: int, max_allowance: int) -> bool:
        """`build` runs the search within an allowance. Says whether no larger one would find more."""
        search = self.search
        search.limit = limit
        while self.allowance <= max_allowance:
            search.was_cut_off = False
            refusals = self.refusals
            build(self.allowance)
            if self.is_proved or self.is_exhausted or search.is_spent():
                return False
            if self.refusals > refusals and search.commits:
                # The other proofs of an independent goal now matter too, since any part may have been the cause.
                search.commits = False
            elif search.was_cut_off:
                self.allowance += 1
            else:
                return True
        return False


class Rounds(Deepening):
    """The search for a proof that needs no split. It can be put down and taken up again."""

    def __init__(self, search: BackwardSearch[Any, Any], agenda: Agenda[Any, Any]) -> None:
        super().__init__(search, _MAX_REFUSALS)
        self.agenda = agenda
        self.rounds = 0

    def advance(self, limit: int, max_cost: int) -> bool:
        """The forward part of a round, which may end the search. Says whether the search has more to work with."""
        raise NotImplementedError

    def early_allowance(self) -> int:
        raise NotImplementedError

    def build(self, allowance: int) -> None:
        """The backward part. It leaves nothing solved."""
        raise NotImplementedError

    def work(self, steps: int) -> None:
        """For about so many steps of the budget. Each round adds dearer calls, so that short proofs come first."""
        budget = self.budget
        end, share = budget.steps + steps, max(steps // 2, 1)
        while budget.steps < end and not self._is_over():
            is_early = self.rounds < _EARLY_ROUNDS
            if self.advance(budget.steps + share, self.rounds * LIKELY if is_early else UNBOUNDED):
                self.search.forget_failures()
                self.allowance = 0
            most = self.early_allowance() if is_early else _MAX_ALLOWANCE
            if not self._is_over() and (
                self.deepen(self.build, budget.steps + share, most) or self.allowance > _MAX_ALLOWANCE
            ):
                self.is_exhausted = self.agenda.is_saturated()
            self.rounds += 1

    def _is_over(self) -> bool:
        return self.is_proved or self.is_exhausted
