"""Proves cases as `CaseProver` does, and states and proves the lemmas that the stuck ones need."""

from contextlib import suppress
from typing import Final

from mlctt.ide.proving.cases import CaseProver, Progress, ProvedCases, TimeIsUp, Written
from mlctt.ide.proving.drafting import Draft, Drafts
from mlctt.ide.proving.lemma_search import SHORT_SLICE, LemmaSearch
from mlctt.inductive.cases import Case
from mlctt.prover.induction.planner import CaseNode
from mlctt.signature.scope import Entry

_HEAD_START: Final = 150_000
"""The steps for each open case before any lemma is guessed. A proof without one is shorter."""
_SHARE_OF_LEMMAS: Final = 6.0
_SHARE_BESIDE_CLAUSES: Final = 0.7
"""The work on lemmas for each step without. A theorem that has clauses mostly has its lemmas too."""


class LemmaProver(CaseProver):
    """The search without new lemmas goes on beside the other, which starts again at each lemma that it proves."""

    _drafts: Drafts | None = None

    def prove(self, cases: list[Case], progress: Progress, added: list[Entry]) -> ProvedCases:
        planner, nodes = self.planner(added), [CaseNode(case) for case in cases]
        twins = [CaseNode(case) for case in cases]
        share = _SHARE_BESIDE_CLAUSES if planner.patterns else _SHARE_OF_LEMMAS
        search: LemmaSearch | None = None
        lead = 0.0
        with suppress(TimeIsUp), self.timed():
            while open := [node for node in nodes if node.proved is None]:
                progress(len(nodes) - len(open), len(nodes))
                self.tick()
                start = self.budget.steps
                node = min((it for it in open if not it.is_hopeless), key=lambda it: it.spent, default=None)
                if node is not None and (node.spent < _HEAD_START or lead > 0 or (search and not search.has_work())):
                    self.work(planner, node)
                    lead -= share * (self.budget.steps - start) if search else 0
                elif search is None:
                    self._drafts = self._drafts or Drafts(self, self.poll)
                    self.library = self._drafts.library(self.setting.subject)
                    search = LemmaSearch(self, twins, self.planner(added, SHORT_SLICE), self._drafts)
                elif search.has_work():
                    search.work()
                    lead += self.budget.steps - start
                else:
                    break
                for node, twin in zip(nodes, twins, strict=True):
                    node.proved = twin.proved = node.proved or twin.proved
        for node, twin in zip(nodes, twins, strict=True):
            node.proved = twin.proved = node.proved or twin.proved
        stuck = [node for node in (nodes if search is None else twins) if node.proved is None]
        return ProvedCases(self.written(nodes), [node.case for node in stuck], stuck)

    def lemmas_for(self, clauses: list[Written]) -> list[Draft]:
        """Those that were stated for these clauses, tidied, each after those that it calls."""
        if self._drafts is None:
            return []
        for draft in self._drafts.called_by(clauses):
            draft.clauses = draft.prover.tidy_all(draft.clauses, [])
        return self._drafts.called_by(clauses)
