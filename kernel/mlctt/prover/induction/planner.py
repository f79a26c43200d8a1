"""Shares the work among the ways to prove a case: by one clause, or by splitting one of its variables."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.cases import Case
from mlctt.inductive.matching import Pattern
from mlctt.metatheory.claims import InductionOrder
from mlctt.prover.induction.attempt import Attempt
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.lemmas import Library, measured
from mlctt.prover.induction.proof import Proof
from mlctt.prover.induction.splits import Splits
from mlctt.prover.shapes import Shape, head_of, variables_of
from mlctt.raised.terms import Free

_SLICE: Final = 12_000
"""The steps that a case is given at first, which is enough for most that need no split."""
_MAX_INVERSIONS: Final = 8
_MAX_DEPTH: Final = 6


@final
class CaseNode:
    """A case, `depth` real splits and then `inversions` splits of one case away from a missing one.

    Once it is proved, `proved` lists the nodes below it that have a `proof`.
    """

    def __init__(self, case: Case, parent: CaseNode | None = None, depth: int = 0, inversions: int = 0) -> None:
        self.case = case
        self.parent = parent
        self.proof: Proof | None = None
        self.depth = depth
        self.inversions = inversions
        self.attempt: Attempt | None = None
        self.splits: list[Split] | None = None
        self.is_inverted = False
        self.spent = 0
        self.spent_directly = 0
        self.proved: list[CaseNode] | None = None
        self.is_hopeless = False

    def is_open(self) -> bool:
        """Whether a proof of it is still of use."""
        return self.proved is None and (self.parent is None or self.parent.is_open())


@final
class Split:
    """The higher its `penalty`, the less of the work it gets. `cases` are made when it first gets any."""

    def __init__(self, variable: Free, penalty: float) -> None:
        self.variable = variable
        self.penalty = penalty
        self.cases: list[CaseNode] | None = None
        self.is_hopeless = False

    def open_cases(self) -> list[CaseNode]:
        return [node for node in self.cases or [] if node.proved is None]

    def priority(self) -> float:
        """Work on a case that has since been proved is not held against it."""
        if self.cases is None:
            return self.penalty * _SLICE
        open = self.open_cases()
        spent = max([node.spent for node in open] + [_SLICE])
        return self.penalty * spent * (len(open) + 1) / (len(self.cases) + 1)


@final
class Planner:
    """`patterns` are the clauses that the theorem has. `accept` judges a proof of a case."""

    def __init__(
        self, library: Library, splits: Splits, patterns: list[Pattern], accept: Callable[[Case, Proof], bool]
    ) -> None:
        self.library = library
        self.splits = splits
        self.patterns = patterns
        self.accept = accept
        self.budget = library.budget
        self.layouts = Layouts(library.theory, library.budget)

    def work(self, node: CaseNode) -> None:
        """One slice of work, somewhere below a node that is neither proved nor hopeless."""
        start = self.budget.steps
        if node.attempt is None:
            self._directly(node, _SLICE)
        else:
            self._choose(node)
        node.spent += self.budget.steps - start

    def restart(self, node: CaseNode, library: Library) -> None:
        """With more lemmas. What is open below the node is tried anew, and its splits are kept."""
        self.library = library
        if node.proved is None:
            node.attempt, node.is_hopeless = None, False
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
                self._conclude(parent, split)
            node, parent = parent, parent.parent

    def _conclude(self, node: CaseNode, split: Split) -> None:
        if split.cases is not None and len(split.cases) > 0 and len(split.open_cases()) == 0:
            node.proved = [clause for case in split.cases for clause in case.proved or []]
            node.splits = []

    def _choose(self, node: CaseNode) -> None:
        if node.splits is None:
            node.splits = self._candidates(node)
        attempt = node.attempt
        assert attempt is not None
        best = min([split for split in node.splits if not split.is_hopeless], key=Split.priority, default=None)
        # An inversion loses nothing, so it takes over nearly all the work. A long run of them only unfolds terms.
        direct = node.spent_directly * (1.0 if not node.is_inverted else 40.0 if node.inversions < 3 else 6.0)
        if not attempt.is_exhausted and (best is None or direct < best.priority()):
            self._directly(node, max(_SLICE, node.spent_directly // 2))
        elif best is None:
            node.is_hopeless = True
        else:
            self._by_cases(node, best)

    def _directly(self, node: CaseNode, steps: int) -> None:
        start = self.budget.steps
        if node.attempt is None:
            node.attempt = Attempt(self.library, self.layouts, node.case.args, partial(self._judge, node))
        node.attempt.work(steps)
        node.spent_directly += self.budget.steps - start

    def _judge(self, node: CaseNode, proof: Proof) -> bool:
        if self.accept(node.case, proof):
            node.proof, node.proved = proof, [node]
        return node.proved is not None

    def _by_cases(self, node: CaseNode, split: Split) -> None:
        if split.cases is None:
            cases = self.splits.split(node.case, split.variable, self.patterns)
            split.is_hopeless = cases is None or len(cases) == 0
            split.cases = [CaseNode(case, node, node.depth + 1) for case in cases or []]
        open = split.open_cases()
        if len(open) == 0:
            return
        untried = [case for case in open if case.attempt is None]
        self.work(untried[0] if len(untried) > 0 else open[0])
        split.is_hopeless = any(case.is_hopeless for case in open)
        self._conclude(node, split)

    def _candidates(self, node: CaseNode) -> list[Split]:
        candidates = self._ranked(node.case)
        if node.inversions < _MAX_INVERSIONS:
            inversion = self._inversion(node, candidates)
            if inversion is not None:
                node.is_inverted = True
                return [inversion]
        return candidates if node.depth < _MAX_DEPTH else []

    def _inversion(self, node: CaseNode, candidates: list[Split]) -> Split | None:
        """Of the variables that have one case, that which leaves the fewest new ones, as an equation leaves none."""
        best: Split | None = None
        fewest = 0
        for split in candidates:
            if len(Shape(split.variable.type, self.budget).indices) == 0:
                continue
            cases = self.splits.split(node.case, split.variable, self.patterns, 1)
            if cases is not None and len(cases) == 1 and (best is None or len(cases[0].variables) < fewest):
                best, fewest = Split(split.variable, 1.0), len(cases[0].variables)
                best.cases = [CaseNode(cases[0], node, node.depth, node.inversions + 1)]
        return best

    def _ranked(self, case: Case) -> list[Split]:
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
        splits: list[Split] = []
        for variable in variables_of(inputs, budget):
            if variable in case.blocks:
                continue
            if variable in inductive:
                penalty = 0.25 * (1 + 2 * inductive.index(variable))
            elif variable in indices:
                penalty = 12.0 if variable in written else 24.0
            else:
                penalty = 1.5 if variable in whole else 4.0
                penalty *= 1 if len(Shape(variable.type, budget).indices) > 0 else 3
            splits.append(Split(variable, penalty))
        splits.sort(key=lambda split: split.penalty)
        return splits


def stuck_below(node: CaseNode, penalty: float) -> list[tuple[CaseNode, float]]:
    """The open cases that have had some work, each with a penalty on the chance that a person would stop there."""
    splits = node.splits
    if node.proved is not None or splits is None:
        return []
    is_inductive = any(split.penalty < 1 and not split.is_hopeless for split in splits)
    goes_on = node.is_inverted or any(len(split.open_cases()) < len(split.cases or []) for split in splits)
    found = [(node, penalty * (4 if is_inductive else 2 if goes_on else 1))]
    for split in splits:
        open = split.open_cases()
        for case in open:
            unproved = (len(open) - 0.75) / len(split.cases or open)
            found += stuck_below(case, penalty * (1 if split.penalty <= 1 else 1 + split.penalty * unproved))
    return found


def constructor_of(case: Case, order: InductionOrder | None) -> str:
    """The name of the head that tells a case from the others: what the induction is on, if that is split."""
    written = [position for position in case.positions if position >= case.family.implicit]
    for position in measured(order) + written:
        head = head_of(case.args[position], Budget())
        if head is not None and not isinstance(head, Free):
            return head.name
    return ""
