"""The ways to prove a case of a theorem: by one clause, or by splitting one of its variables."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.cases import Case
from mlctt.inductive.matching import Pattern
from mlctt.metatheory.claims import InductionOrder
from mlctt.prover.families import is_recursive
from mlctt.prover.induction.attempt import Attempt
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.lemmas import Library, measured
from mlctt.prover.induction.proof import Proof
from mlctt.prover.induction.splits import Splits
from mlctt.prover.planning import Planning, PlanNode, Split
from mlctt.prover.shapes import Shape, head_of, variables_of
from mlctt.raised.terms import Free

_MAX_INVERSIONS: Final = 8
_MAX_DEPTH: Final = 6
# The penalties on a split of what the induction is on, and of another whole argument.
_INDUCTIVE: Final = 0.25
_WHOLE: Final = 1.5
_RELUCTANCE: Final = 12
"""The factor on them in a guided search."""
_DOUBTFUL_INVERSION: Final = 2.0


@final
class CaseNode(PlanNode):
    """Once it is proved, `proved` lists the nodes below it that have a `proof`."""

    def __init__(self, case: Case, parent: CaseNode | None = None, depth: int = 0, inversions: int = 0) -> None:
        super().__init__(depth, inversions)
        self.case = case
        self.parent = parent
        self.proof: Proof | None = None
        self.attempt: Attempt | None = None
        self.splits: list[Split[Free, CaseNode]] | None = None
        self.proved: list[CaseNode] | None = None

    def is_proved(self) -> bool:
        return self.proved is not None

    def is_open(self) -> bool:
        """Whether a proof of it is still of use."""
        return self.proved is None and (self.parent is None or self.parent.is_open())

    def is_exhausted(self) -> bool:
        return self.attempt is not None and self.attempt.is_exhausted


@final
class Planner(Planning[Free, CaseNode]):
    """`patterns` are the clauses that the theorem has. `accept` judges a proof of a case.

    `seeks_novelty` is as for `Pricing`. If the library is guided, it is after one long clause, and seldom splits.
    """

    def __init__(
        self, library: Library, splits: Splits, patterns: list[Pattern], accept: Callable[[Case, Proof], bool]
    ) -> None:
        super().__init__(library.budget)
        self.library = library
        self.splits = splits
        self.patterns = patterns
        self.accept = accept
        self.seeks_novelty = False
        self.layouts = Layouts(library.theory, library.budget)

    def attempt(self, node: CaseNode, steps: int) -> None:
        if node.attempt is None:
            node.attempt = Attempt(self.library, self.layouts, node.case.args, partial(self._judge, node))
            node.attempt.saturation.pricing.seeks_novelty = self.seeks_novelty
        node.attempt.work(steps)

    def splits_of(self, node: CaseNode) -> list[Split[Free, CaseNode]]:
        if node.splits is None:
            node.splits = self._candidates(node)
        return node.splits

    def cases_of(self, node: CaseNode, variable: Free) -> list[CaseNode]:
        cases = self.splits.split(node.case, variable, self.patterns)
        return [CaseNode(case, node, node.depth + 1) for case in cases or []]

    def conclude(self, node: CaseNode, split: Split[Free, CaseNode]) -> None:
        node.proved = [clause for case in split.cases or [] for clause in case.proved or []]
        node.splits = []

    def restart(self, node: CaseNode, library: Library) -> None:
        """With more lemmas. What is open below the node is tried anew, and its splits are kept."""
        self.library = library
        if node.proved is None:
            node.attempt, node.is_tried, node.is_hopeless = None, False, False
            node.spent = node.spent_directly = 0
            for split in node.splits or []:
                split.is_hopeless = split.cases is not None and len(split.cases) == 0
                for case in split.cases or []:
                    self.restart(case, library)

    def retry(self, node: CaseNode, steps: int) -> None:
        """Works on this very node, without a split, and tells those above it if that proves them."""
        self._directly(node, steps)
        parent = node.parent
        while parent is not None and node.proved is not None:
            for split in parent.splits or []:
                if node in (split.cases or []) and len(split.open_cases()) == 0:
                    self.conclude(parent, split)
            node, parent = parent, parent.parent

    def _judge(self, node: CaseNode, proof: Proof) -> bool:
        if self.accept(node.case, proof):
            node.proof, node.proved = proof, [node]
        return node.proved is not None

    def _candidates(self, node: CaseNode) -> list[Split[Free, CaseNode]]:
        candidates = self._ranked(node.case)
        is_direct = self.library.is_guided()
        if is_direct:
            for split in candidates:
                split.penalty *= 1 if split.penalty <= _INDUCTIVE and node.depth == 0 else _RELUCTANCE
        if node.inversions < _MAX_INVERSIONS:
            inversion = self._inversion(node, candidates)
            if inversion is not None and is_direct and not self._is_plain(node, inversion):
                inversion.penalty = _DOUBTFUL_INVERSION
                return [inversion]
            if inversion is not None:
                node.is_inverted = True
                return [inversion]
        return candidates if node.depth < _MAX_DEPTH else []

    def _is_plain(self, node: CaseNode, inversion: Split[Free, CaseNode]) -> bool:
        """It is of a whole argument, or leaves fewer variables."""
        case = node.case
        is_whole = any(head_of(case.args[position], self.budget) is inversion.variable for position in case.positions)
        return is_whole or any(len(it.case.variables) < len(case.variables) for it in inversion.cases or [])

    def _inversion(self, node: CaseNode, candidates: list[Split[Free, CaseNode]]) -> Split[Free, CaseNode] | None:
        """Of the variables that have one case, that which leaves the fewest new ones, as an equation leaves none."""
        best: Split[Free, CaseNode] | None = None
        fewest = 0
        for split in candidates:
            if len(Shape(split.variable.type, self.budget).indices) == 0:
                continue
            cases = self.splits.split(node.case, split.variable, self.patterns, 1)
            if cases is not None and len(cases) == 1 and (best is None or len(cases[0].variables) < fewest):
                best, fewest = Split(split.variable, 1.0), len(cases[0].variables)
                best.cases = [CaseNode(cases[0], node, node.depth, node.inversions + 1)]
        return best

    def _ranked(self, case: Case) -> list[Split[Free, CaseNode]]:
        """What the induction is on, then derivations before terms, and whole arguments before their parts."""
        budget = self.budget
        inputs = [case.args[position] for position in case.positions]
        explicit = [case.args[position] for position in case.positions if position >= case.family.implicit]
        written = variables_of(explicit, budget, implicit=False)
        indices = variables_of([variable.type for variable in variables_of(inputs, budget)], budget)
        compared = [head_of(case.args[position], budget) for position in measured(self.library.theorem.order)]
        inductive = [head for head in compared if head is not None]
        # In {A D}, A is mostly there to let D grow where A shrinks, and follows from the cases of D.
        inductive.sort(key=lambda head: not (isinstance(head, Free) and len(Shape(head.type, budget).indices) > 0))
        whole = [head_of(input, budget) for input in inputs]
        splits: list[Split[Free, CaseNode]] = []
        for variable in variables_of(inputs, budget):
            if variable in case.blocks:
                continue
            if variable in inductive:
                penalty = _INDUCTIVE * (1 + 2 * inductive.index(variable))
            elif variable in indices:
                penalty = 12.0 if variable in written else 24.0
            else:
                penalty = _WHOLE if variable in whole else 4.0
                shape = Shape(variable.type, budget)
                if len(shape.indices) == 0:
                    penalty *= 3
                elif len(shape.binders) == 0 and not is_recursive(shape.family, self.library.theory, budget):
                    penalty *= 0.35  # A disjunction, which is there to be taken apart.
            splits.append(Split(variable, penalty))
        splits.sort(key=lambda split: split.penalty)
        return splits


def stuck_below(node: CaseNode, penalty: float) -> list[tuple[CaseNode, float]]:
    """The open cases that have had some work, each with a penalty on the chance that a person would stop there."""
    splits = node.splits
    if node.proved is not None or splits is None:
        return []
    is_inductive = any(split.penalty <= _INDUCTIVE and not split.is_hopeless for split in splits)
    whole = [split for split in splits if split.penalty <= _WHOLE]
    goes_on = node.is_inverted or any(len(split.open_cases()) < len(split.cases or []) for split in whole)
    found = [(node, penalty * (4 if is_inductive else 2 if goes_on or node.inversions > 3 else 1))]
    for split in splits:
        open = split.open_cases()
        for case in open:
            unproved = (len(open) - 0.75) / len(split.cases or open)
            factor = 1.0 if split.penalty <= 1 else (1 if split in whole else 2) + split.penalty * unproved
            found += stuck_below(case, penalty * factor)
    return found


def frontier(node: CaseNode) -> list[CaseNode]:
    """Cases that make up this one, proved or not. It is split by induction, or where that has proved a part of it."""
    splits = [] if node.proved is not None else [split for split in node.splits or [] if split.cases]
    for split in sorted(splits, key=lambda split: split.penalty):
        parts = [part for case in split.cases or [] for part in frontier(case)]
        is_plain = split.penalty <= _INDUCTIVE or (node.is_inverted and node.depth > 0 and node.inversions == 0)
        if is_plain or (split.penalty <= _WHOLE and node.depth < 2 and any(it.proved is not None for it in parts)):
            return parts
    return [node]


def constructor_of(case: Case, order: InductionOrder | None) -> str:
    """The name of the head that tells a case from the others: what the induction is on, if that is split."""
    written = [position for position in case.positions if position >= case.family.implicit]
    for position in measured(order) + written:
        head = head_of(case.args[position], Budget())
        if head is not None and not isinstance(head, Free):
            return head.name
    return ""
