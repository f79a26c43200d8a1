"""The way in: all that can be done at one hole of a program, as text."""

from __future__ import annotations

from collections.abc import Iterator
from typing import final

from mlctt.programs.frames import ScopeLink, refined
from mlctt.programs.state import ProgramState
from mlctt.prover.programs.bench import Bench
from mlctt.prover.programs.drafts import Binding, Draft
from mlctt.prover.programs.extraction import extracted
from mlctt.prover.programs.lemmas import FunctionLibrary
from mlctt.prover.programs.offers import Offer, Offers
from mlctt.prover.programs.planner import SequentNode, SequentPlanner, written
from mlctt.prover.programs.sequents import History
from mlctt.prover.programs.steps import ProgramSteps
from mlctt.raised.terms import Entry, Term


@final
class Tactics:
    """`inductions` has each order that the function may descend in, with what can be called under it.

    At a hole that `is_in_box`, the goal is that of a box around it alone. What is written there is `let`s, which
    belong before the real box, and then such a box or a hole.
    """

    def __init__(
        self,
        state: ProgramState,
        frame: ScopeLink | None,
        goal: Term,
        history: History,
        hints: dict[int, str],
        is_in_box: bool,
        measured: dict[Entry, int],
    ) -> None:
        state.sites = None
        self.bench = Bench(state, measured)
        self.steps = ProgramSteps(self.bench, hints)
        self.sequent = self.bench.first(frame, goal, history)
        self.is_in_box = is_in_box
        self.inductions: list[tuple[list[int], FunctionLibrary]] = []

    def introduce(self) -> list[tuple[str, str]]:
        """Like the next three, it gives what each offer is about, and its text."""
        with refined(self.sequent.frame):
            return self._texts(self._offers()[0].introduction())

    def split(self) -> list[tuple[str, str]]:
        with refined(self.sequent.frame):
            return self._texts([] if self.is_in_box else self._offers()[0].splits(self.inductions[0][0]))

    def call(self) -> list[tuple[str, str]]:
        with refined(self.sequent.frame):
            return self._texts([offer for offers in self._offers() for offer in offers.calls()])

    def refine(self) -> list[tuple[str, str]]:
        with refined(self.sequent.frame):
            return self._texts(self._offers()[0].refinements(self.is_in_box))

    def extract(self) -> tuple[str, list[str]]:
        """The type of a lemma, and the arguments of its call."""
        with refined(self.sequent.frame):
            return extracted(self.sequent, self.steps)

    def proofs(self) -> Iterator[str]:
        """If one is refused, it goes on without the last function of it. Raises `LimitError` at the budget's end."""
        plans = [self._plan(order, library) for order, library in self.inductions]
        while len(plans) > 0:
            plans.sort(key=lambda plan: plan[1].spent)
            planner, node = plans[0]
            planner.work(node)
            if node.proof is not None or node.is_hopeless:
                del plans[0]
            if node.proof is not None:
                # What is found in time is written, however long that takes.
                poll, self.bench.budget.poll = self.bench.budget.poll, None
                text = written(node.proof, self.sequent, self.steps)
                self.bench.budget.poll = poll
                if text != "":
                    yield text
                if planner.library.drop_last(node.proof.uses(0)):
                    plans.append(self._plan(planner.measured, planner.library))

    def _plan(self, order: list[int], library: FunctionLibrary) -> tuple[SequentPlanner, SequentNode]:
        return SequentPlanner(self.steps, library, order, self.is_in_box), SequentNode(Binding("", ""), self.sequent, 0)

    def _offers(self) -> list[Offers]:
        return [Offers(self.steps, library, self.sequent) for _, library in self.inductions]

    def _texts(self, offers: list[Offer]) -> list[tuple[str, str]]:
        bench, sequent = self.bench, self.sequent
        found = {bench.text_of(offer.draft, sequent, True): offer.subject for offer in offers}
        return [(bench.text_of(Draft([], subject), sequent, False), text) for text, subject in found.items()]
