"""Proves cases of a theorem within a time limit, and gives the text of their clauses."""

import copy
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.inductive.cases import Case
from mlctt.inductive.matching import Pattern
from mlctt.metatheory.claims import MODE
from mlctt.metatheory.coverage.inputs import missing_cases
from mlctt.metatheory.verification import Verification
from mlctt.prover.induction.aliases import Aliases, is_visible
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.induction.loosening import Loosening, loosened, loosenings
from mlctt.prover.induction.planner import CaseNode, Planner
from mlctt.prover.induction.proof import ASSUMPTIONS, Proof
from mlctt.prover.induction.splits import Splits
from mlctt.prover.induction.writer import PATTERNS, PLAIN, QUANTIFIED, Wording, word
from mlctt.prover.planning import SLICE
from mlctt.prover.questions import is_known
from mlctt.prover.shapes import variables_of
from mlctt.prover.trial import covers, pattern_of_clause
from mlctt.signature.scope import Entry
from mlctt.workspace.proving.judge import Judge, Setting
from mlctt.workspace.proving.style import Style
from mlctt.workspace.runtime import Poll

Progress = Callable[[int, int], None]
"""How many cases are proved, and how many there are."""

_UNLIMITED: Final = 1 << 60
_ROUNDS: Final = 3
_LOOSENED: Final = 8
_GRACE: Final = 0.2
"""The seconds past the limit in which what was found is still tidied."""


@dataclass(frozen=True, eq=False)
class Written:
    """A proof of `case`, its words, and the clause that they were checked to be. It was split from `wider` cases.

    `place` is the position of the earlier scope in which it must stand, if it must. It is the case for the parameters
    of the `blocks`.
    """

    case: Case
    proof: Proof
    wording: Wording
    entry: Entry
    detail: int
    place: int | None = None
    wider: tuple[Case, ...] = ()
    is_loosened: bool = False
    blocks: tuple[Entry, ...] = ()


@dataclass
class ProvedCases:
    """The cases that are `left` may have been split into some that have `partial` clauses, and the `stuck` ones."""

    clauses: list[Written] = field(default_factory=list)
    left: list[Case] = field(default_factory=list)
    partial: list[Written] = field(default_factory=list)
    stuck: list[Case] = field(default_factory=list)


class TimeIsUp(BaseException):
    """It passes through the checks, which catch any `Exception`."""


class CaseProver:
    """The time is that of the processor, so that what is found does not depend on what else the machine is doing.

    It also stops after `max_steps`. An input that has one of the `names` keeps it.
    """

    def __init__(self, setting: Setting, seconds: float, poll: Poll, removed: list[Entry] | None = None) -> None:
        self.setting = setting
        self.poll = poll
        self.deadline = time.thread_time() + seconds
        self.judge = Judge(setting, poll, removed)
        self.budget = Budget(poll, _UNLIMITED)
        aliases = Aliases(setting.scope, setting.abbreviations, list(setting.earlier), self.budget)
        setting.catalogue.update(setting.theorems, setting.theory, self.budget)
        self.library = Library(setting.subject, setting.catalogue, setting.theory, aliases, self.budget)
        self.splits = Splits(self.library.check, self.library.world)
        self.names: set[str] = set()
        self.max_steps = _UNLIMITED
        self._written: dict[Proof, Written] = {}

    def move_to(self, setting: Setting, library: Library) -> None:
        self.setting, self.library = setting, library
        self.judge = Judge(setting, self.poll, self.judge.removed)

    def beside(self, setting: Setting, library: Library) -> "CaseProver":
        """For another theorem, on the same budget and within the same time."""
        other = copy.copy(self)
        other.move_to(setting, library)
        other.splits, other.names = Splits(library.check, library.world), set()
        return other

    def planner(self, added: list[Entry], slice: int = SLICE, seeks_novelty: bool = False) -> Planner:
        planner = Planner(self.library, self.splits, self._patterns(added), self._accept)
        planner.slice, planner.seeks_novelty = slice, seeks_novelty
        return planner

    def work(self, planner: Planner, node: CaseNode) -> None:
        try:
            planner.work(node)
        except (LimitError, RecursionError):
            node.is_hopeless, self.budget.depth = True, 0

    def written(self, nodes: list[CaseNode]) -> list[Written]:
        return [self._written_at(leaf) for node in nodes for leaf in node.proved or []]

    def missing(self, added: list[Entry]) -> list[Case]:
        family = self.setting.subject.family
        mode = self.setting.theory.known(MODE, family)
        assert mode is not None
        check = Verification(self.judge.amended(added), family, Budget(self.poll))
        return missing_cases(check, mode.signs, self.library.world)

    def complete(self, progress: Progress) -> ProvedCases:
        """All the missing cases. The checker splits in an order of its own, so it may ask for more than it did."""
        clauses: list[Written] = []
        found, cases = ProvedCases(), self.missing([])
        if len(cases) > 1:
            with suppress(TimeIsUp, LimitError), self.timed():
                cases = self.splits.fewest(cases, self._patterns([]))
        for _ in range(_ROUNDS):
            found = self.prove(cases, progress, [clause.entry for clause in clauses])
            if not found.clauses:
                break
            clauses += self.tidy_all(self._sound(found.clauses, clauses), clauses)
            cases = self.missing([clause.entry for clause in clauses])
            if not cases or found.left:
                break
        partial = self._sound(found.partial, clauses) if cases and found.partial else []
        return ProvedCases(clauses, cases, partial, (found.stuck or cases) if cases else [])

    def prove(self, cases: list[Case], progress: Progress, added: list[Entry]) -> ProvedCases:
        """Each case is proved whole, or left."""
        planner, nodes = self.planner(added), [CaseNode(case) for case in cases]
        with suppress(TimeIsUp), self.timed():
            while open := [node for node in nodes if node.proved is None and not node.is_hopeless]:
                progress(sum(node.proved is not None for node in nodes), len(nodes))
                self.tick()
                self.work(planner, min(open, key=lambda node: node.spent))
        return ProvedCases(self.written(nodes), [node.case for node in nodes if node.proved is None])

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Within it, work on the budget raises `TimeIsUp` at the limit."""
        self.budget.poll = self.tick
        try:
            yield
        finally:
            self.budget.poll, self.budget.depth = self.poll, 0

    def tidy(self, clauses: list[Written], is_good: Callable[[list[Written]], bool] = bool) -> list[Written]:
        """Undoes the splits and inversions that a clause has no use for, and drops the clauses that another covers.

        A step is taken only if its result `is_good`.
        """
        for clause in list(clauses):
            if clause in clauses and time.thread_time() < self.deadline + _GRACE:
                looser = self._loosen(clause, [*clause.wider, *(it.case for it in clauses if it is not clause)])
                kept = [it for it in clauses if it is clause or not self._replaces(looser, it)]
                blocks = [block for it in clauses if it is clause or it not in kept for block in it.blocks]
                if looser.blocks != (merged := tuple(dict.fromkeys(blocks))):
                    looser = replace(looser, blocks=merged)
                tidier = [looser if it is clause else it for it in kept]
                if tidier != clauses and is_good(tidier):
                    clauses = tidier
        return clauses

    def write(self, case: Case, proof: Proof, most: int = QUANTIFIED) -> Written | None:
        """With no more types than it takes to pass every check, and to cover the case."""
        inputs = variables_of([proof.conclusion.args[position] for position in case.positions], self.budget)
        kept = {variable.name: variable for variable in inputs if variable.name in self.names}
        proof.names.update({variable: name for name, variable in kept.items()})
        place = self._place_for(proof)
        scope = self.setting.scope if place is None else self.setting.earlier[place]
        tried: dict[str, Written | None] = {}

        def at(detail: int) -> Written | None:
            wording = word(proof, scope, self.setting.notation, detail)
            text = Style().clause("-", wording)
            if text not in tried:
                entry = self.judge.clause(text, scope)
                is_good = entry is not None and covers(entry, case, self.splits)
                tried[text] = Written(case, proof, wording, entry, detail, place) if entry and is_good else None
            return tried[text]

        written = at(PLAIN)
        if written is not None or most == PLAIN or at(most) is None:
            return written
        detail = next(detail for detail in range(PLAIN, most + 1) if at(detail) is not None)
        for number, line in enumerate([proof.conclusion, *proof.premises]):
            parts = [(number, position) for position in [ASSUMPTIONS, *range(line.family.implicit, len(line.args))]]
            for more in [parts, *([part] for part in reversed(parts))]:
                spared, proof.spared = proof.spared, proof.spared.union(more)
                if at(detail) is None:
                    proof.spared = spared
        return at(detail)

    def tidy_all(self, clauses: list[Written], earlier: list[Written]) -> list[Written]:
        """The checker splits only where a pattern asks it to, so a clause that covers more may leave more missing."""

        def count_missing(these: list[Written]) -> int:
            return len(self.missing([clause.entry for clause in earlier + these]))

        most = count_missing(clauses)
        return self.tidy(clauses, lambda it: count_missing(it) <= most and self._sound(it, earlier) == it)

    def _place_for(self, proof: Proof) -> int | None:
        lemmas = [premise.family for premise in proof.premises]
        if all(map(self.library.has_name, lemmas)):
            return None
        scopes = enumerate(self.setting.earlier)
        return next((place for place, scope in scopes if all(is_visible(lemma, scope) for lemma in lemmas)), None)

    def _loosen(self, clause: Written, wanted: list[Case]) -> Written:
        """An input loses a pattern only if that says nothing, or if the clause then covers a `wanted` case."""
        candidates = loosenings(clause.proof, self.budget)
        inputs = [candidate for candidate in candidates if candidate.line == 0]
        best, most = clause, min(clause.detail, PATTERNS)
        chosen: list[Loosening] = []
        wanted = [case for case in wanted if not covers(clause.entry, case, self.splits)]
        for more in [*([it] for it in candidates if it.line > 0), *([it] for it in inputs[:_LOOSENED]), inputs]:
            more = [it for it in more if it not in chosen]
            looser = more and self.write(clause.case, loosened(clause.proof, chosen + more, self.budget), most)
            if not looser:
                continue
            gained = [case for case in wanted if covers(looser.entry, case, self.splits)]
            if gained or all(it.line > 0 or self._says_nothing(it) for it in more):
                best, chosen = replace(looser, wider=clause.wider, is_loosened=True), chosen + more
                wanted = [case for case in wanted if case not in gained]
        return best

    def _says_nothing(self, pattern: Loosening) -> bool:
        family = pattern.family
        return pattern.is_passed_on and family is not None and len(self.setting.theory.constants(family)) == 1

    def _replaces(self, looser: Written, other: Written) -> bool:
        """One that was loosened itself may cover more than its case."""
        return not other.is_loosened and covers(looser.entry, other.case, self.splits)

    def _sound(self, clauses: list[Written], earlier: list[Written]) -> list[Written]:
        """Less those that some other directive about the theorem, such as `%unique`, has a fault with."""
        verdicts = self.judge.verdicts([clause.entry for clause in earlier + clauses])
        faulty = [fault.place.clause for verdict in verdicts for fault in verdict.faults if fault.place is not None]
        return [clause for clause in clauses if clause.entry not in faulty]

    def _accept(self, case: Case, proof: Proof) -> bool:
        written = self.write(case, proof)
        if written is not None:
            self._written[proof] = written
        return written is not None

    def _written_at(self, leaf: CaseNode) -> Written:
        assert leaf.proof is not None
        wider, node = [], leaf.parent
        while node is not None:
            wider.append(node.case)
            node = node.parent
        return replace(
            self._written[leaf.proof], wider=tuple(wider), blocks=tuple(dict.fromkeys(leaf.case.blocks.values()))
        )

    def _patterns(self, added: list[Entry]) -> list[Pattern]:
        clauses = self.judge.amended(added).constants(self.setting.subject.family)
        return [pattern_of_clause(entry, self.budget) for entry in clauses if is_known(entry)]

    def tick(self) -> None:
        self.poll()
        if time.thread_time() > self.deadline or self.budget.steps > self.max_steps:
            raise TimeIsUp
