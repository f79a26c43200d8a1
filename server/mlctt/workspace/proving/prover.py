"""Proves cases as `CaseProver` does, states and proves the lemmas that the stuck ones need, and tells what is left."""

import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Final

from mlctt.core.errors import LimitError
from mlctt.inductive.cases import Case
from mlctt.prover.conjectures.reporting import counterexample, stuck_goal
from mlctt.prover.conjectures.sequent import sequent_of
from mlctt.prover.conjectures.testing import Tester
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.induction.planner import CaseNode, Planner, frontier
from mlctt.signature.scope import Entry
from mlctt.workspace.proving.cases import CaseProver, Progress, ProvedCases, TimeIsUp, Written
from mlctt.workspace.proving.drafting import Draft, Drafts
from mlctt.workspace.proving.lemma_search import SHORT_SLICE, LemmaSearch

_HEAD_START: Final = 150_000
"""The steps for each open case before any lemma is guessed. A proof without one is shorter."""
# The steps of the other searches for each of the plain one. A theorem that has clauses mostly has its lemmas too.
_SHARE_OF_NOVELTY: Final = 1.5
_SHARE_OF_GUIDED: Final = 2.5
_SHARE_OF_GUIDED_ALONE: Final = 1.0
_SHARE_OF_LEMMAS: Final = 5.0
_SHARE_BESIDE_CLAUSES: Final = 0.8
_LONG_SLICE: Final = 25_000
"""For the searches that seek novelty, which are after long clauses and not after splits."""
_LAST_SHARE: Final = 0.1
"""Of the time. Until then a split is worked on at its first open case, so it is not known which others are stuck."""
_REMEMBERED: Final = 0.7
_SHOWN: Final = 5


@dataclass
class _Lane:
    """A search that states no lemma. It has `used` so many steps for each unit of its `share`."""

    planner: Planner
    nodes: list[CaseNode]
    share: float
    used: float = 0.0
    parts: int = 0

    def charge(self, steps: int, has_written: bool) -> None:
        """While it proves one part of an induction after another, it needs no help, and its work is forgiven."""
        parts = sum(it.proved is not None for node in self.nodes for it in frontier(node)) if has_written else 0
        self.used = self.used * _REMEMBERED if parts > self.parts else self.used + steps / self.share
        self.parts = max(self.parts, parts)

    def next(self) -> CaseNode | None:
        open = (node for node in self.nodes if node.proved is None and not node.is_hopeless)
        return min(open, key=lambda node: node.spent, default=None)


class LemmaProver(CaseProver):
    """Three searches without new lemmas go on beside a fourth, which starts again at each lemma that it proves.

    If it `wants_parts`, it goes on with the other parts of a case that is false or stuck.
    """

    wants_parts = True
    _drafts: Drafts | None = None

    @cached_property
    def _tester(self) -> Tester:
        return Tester(self.setting.theory, self.library.world, self.budget)

    def prove(self, cases: list[Case], progress: Progress, added: list[Entry]) -> ProvedCases:
        nodes, twins = [CaseNode(case) for case in cases], [CaseNode(case) for case in cases]
        turn = self.deadline - _LAST_SHARE * (self.deadline - time.thread_time())
        parts: list[list[CaseNode]] = []
        with suppress(TimeIsUp), self.timed():
            search = self._search(nodes, twins, turn, progress, added)
            parts = [frontier(_further(node, twin)) for node, twin in zip(nodes, twins, strict=True)]
            open = [node for part in parts for node in part if node.proved is None]
            if open and self.wants_parts:
                self._finish(open, search or self._begin([], added))
        proved = ProvedCases()
        for number, (node, twin) in enumerate(zip(nodes, twins, strict=True)):
            leaves = [leaf for part in (parts[number] if parts else [_further(node, twin)]) for leaf in frontier(part)]
            stuck = [leaf.case for leaf in leaves if leaf.proved is None]
            (proved.partial if stuck else proved.clauses).extend(self.written(leaves))
            proved.left += [node.case] if stuck else []
            proved.stuck += stuck
        return proved

    def drafts_for(self, clauses: list[Written]) -> list[Draft]:
        """The lemmas that were stated for these clauses, each after those that it calls."""
        return [] if self._drafts is None else self._drafts.called_by(clauses)

    def lemmas_for(self, clauses: list[Written]) -> list[Draft]:
        """The same, tidied."""
        for draft in self.drafts_for(clauses):
            draft.clauses = draft.prover.tidy_all(draft.clauses, [])
        return self.drafts_for(clauses)

    def why_not(self, stuck: list[Case]) -> tuple[str, ...]:
        """Lines that give a counterexample to one of the cases, or else the first of them as goals."""
        lines: list[str] = []
        with suppress(LimitError):
            for case in stuck[: 4 * _SHOWN]:
                if self._is_false(case) and (found := counterexample(case, self.library, self._tester)):
                    return "It is false. For this input there is no output:", *found
            lines = [line for case in stuck[:_SHOWN] for line in stuck_goal(case, self.library)]
        more = [f"and {len(stuck) - _SHOWN} more"] if len(stuck) > _SHOWN else []
        return ("It is stuck at:", *lines, *more) if lines else ()

    def _search(
        self, nodes: list[CaseNode], twins: list[CaseNode], until: float, progress: Progress, added: list[Entry]
    ) -> LemmaSearch | None:
        """The `twins` are the same cases, for the search with lemmas. It ends early if one is false."""
        plain = _Lane(self.planner(added), nodes, 1.0)
        has_clauses = bool(plain.planner.patterns)
        novel = _Lane(self.planner(added, _LONG_SLICE, True), [CaseNode(it.case) for it in nodes], 1.0)
        novel.share = _SHARE_OF_NOVELTY if has_clauses else 1.0
        lanes = [plain, novel]
        share = _SHARE_BESIDE_CLAUSES if has_clauses else _SHARE_OF_LEMMAS
        search: LemmaSearch | None = None
        searched = 0.0
        while (open := [node for node in nodes if node.proved is None]) and time.thread_time() < until:
            progress(len(nodes) - len(open), len(nodes))
            self.tick()
            start, first = self.budget.steps, plain.next()
            lane = min((it for it in lanes if it.next()), key=lambda it: it.used, default=None)
            if first is not None and first.spent < _HEAD_START:
                self.work(plain.planner, first)
            elif search is None:
                if any(self._is_false(it.case) for it in open):
                    break
                guided = _SHARE_OF_GUIDED if has_clauses else _SHARE_OF_GUIDED_ALONE
                lanes.append(_Lane(self._guided_planner(added), [CaseNode(it.case) for it in nodes], guided))
                search = self._begin(twins, added)
            elif search.has_work() and (lane is None or searched <= lane.used):
                search.work()
                searched += (self.budget.steps - start) / share
            elif lane is not None and (node := lane.next()) is not None:
                written = len(self._written)
                self.work(lane.planner, node)
                lane.charge(self.budget.steps - start, len(self._written) > written)
            else:
                break
            for same in zip(nodes, twins, *(it.nodes for it in lanes[1:]), strict=True):
                proved = next((it.proved for it in same if it.proved is not None), None)
                for node in same:
                    node.proved = proved
        return search

    def _guided_planner(self, added: list[Entry]) -> Planner:
        """It has a library of its own, whose weights come from the project's other proofs."""
        setting, planner = self.setting, self.planner(added, _LONG_SLICE, True)
        planner.library = Library(setting.subject, setting.catalogue, setting.theory, self.library.aliases, self.budget)
        planner.library.follow_precedents()
        return planner

    def _finish(self, open: list[CaseNode], search: LemmaSearch) -> None:
        """Gives each open part of a case a share of its own."""
        search.turn_to([node for node in open if not self._is_false(node.case)])
        while search.has_work():
            self.tick()
            search.work()

    def _begin(self, nodes: list[CaseNode], added: list[Entry]) -> LemmaSearch:
        self._drafts = self._drafts or Drafts(self, self.poll)
        self.library = self._drafts.library(self.setting.subject)
        return LemmaSearch(self, nodes, self.planner(added, SHORT_SLICE, True), self._drafts, self._tester)

    def _is_false(self, case: Case) -> bool:
        return self._tester.refutes(sequent_of(case, self.budget))


def _further(node: CaseNode, twin: CaseNode) -> CaseNode:
    return twin if twin.proved is not None or (node.proved is None and twin.splits is not None) else node
