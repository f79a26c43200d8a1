"""Shares the work among a theorem's stuck cases, the conjectures that they suggest, and the stuck cases of those."""

import heapq
import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Final

from mlctt.core.errors import LimitError
from mlctt.prover.conjectures.abduction import StuckCase
from mlctt.prover.conjectures.generalising import generalised
from mlctt.prover.conjectures.guessing import Conjecture, Guesser
from mlctt.prover.conjectures.laws import Laws, equalities_among
from mlctt.prover.conjectures.sequent import Free, Sequent, sequent_of
from mlctt.prover.conjectures.statement import inductions
from mlctt.prover.conjectures.testing import REFUTED, VACUOUS, Tester
from mlctt.prover.conjectures.trimming import unused_inputs
from mlctt.prover.fingerprint import Fingerprint
from mlctt.prover.induction.planner import CaseNode, Planner, stuck_below
from mlctt.prover.planning import SLICE
from mlctt.workspace.proving.cases import CaseProver
from mlctt.workspace.proving.drafting import Draft, Drafts

SHORT_SLICE: Final = 4000
"""For a case of a conjecture, which mostly needs splits and then little else."""
_STEPS_A_TEXT: Final = 1500
"""What is charged for checking a declaration, which has a budget of its own."""
_MAX_DEPTH: Final = 3
_DEEPER: Final = 2.5
"""The penalty on a lemma for a lemma."""
_THEOREM: Final = 0.8
"""The penalty on the theorem itself, whose splits show where it is stuck."""
_GUESS: Final = 2 * SLICE
"""About what it costs to guess."""
_FOCUS: Final = 1.3
"""The power of a penalty. Unlikely conjectures are many, and must not crowd out the likely ones."""
_DEPTH_FIRST: Final = 5
"""The slices that a goal gets before it gives way to one that is half as likely."""
_ROUNDS: Final = 3


@dataclass(eq=False)
class _Wish:
    """A conjecture, with the stuck cases that it was made for. It `is_settled` once it is proved or refuted."""

    sequent: Sequent
    depth: int
    sources: list[tuple["_Goal", CaseNode]] = field(default_factory=list)
    goals: dict[Free | None, "_Goal"] = field(default_factory=dict)
    is_settled: bool = False
    retest_at: int = 3 * SLICE

    def is_wanted(self, depth: int = _MAX_DEPTH) -> bool:
        return not self.is_settled and any(node.is_open() and goal.is_wanted(depth - 1) for goal, node in self.sources)


@dataclass(eq=False)
class _Goal:
    """The theorem; or a `wish`, by induction on `measure`. Its planner has the first so many `lemmas`."""

    wish: _Wish | None
    measure: Free | None
    penalty: float
    draft: Draft | None = None
    planner: Planner | None = None
    nodes: list[CaseNode] = field(default_factory=list)
    guessed: set[CaseNode] = field(default_factory=set)
    lemmas: int = 0
    spent: int = 0
    spent_at_restart: int = 0
    rounds: int = 0
    is_queued: bool = False
    is_failed: bool = False

    def is_wanted(self, depth: int = _MAX_DEPTH) -> bool:
        return not self.is_failed and (self.wish is None or (depth > 0 and self.wish.is_wanted(depth)))


class LemmaSearch:
    """It proves the `nodes` of the theorem of `owner`. The next task is the one with the least work times penalty."""

    def __init__(
        self, owner: CaseProver, nodes: list[CaseNode], planner: Planner, drafts: Drafts, tester: Tester
    ) -> None:
        self._owner = owner
        self._drafts = drafts
        self._budget = owner.budget
        self._tester = tester
        symbols = map(drafts.scope.lookup, owner.setting.family_names())
        self._laws = Laws(owner.library, equalities_among([it.entry for it in symbols if it], owner.library))
        self._wishes: dict[Fingerprint, _Wish] = {}
        self._queue: list[tuple[float, int, Callable[[], None]]] = []
        self._order = count()
        self._theorem = _Goal(None, None, 1.0, planner=planner, nodes=nodes)
        self._enqueue(self._theorem)

    def turn_to(self, nodes: list[CaseNode]) -> None:
        """From now on these are the theorem's cases."""
        theorem = self._theorem
        theorem.nodes, theorem.spent = nodes, 0
        self._restart(theorem)
        self._enqueue(theorem)

    def has_work(self) -> bool:
        return bool(self._queue) and any(node.proved is None for node in self._theorem.nodes)

    def work(self) -> None:
        """A guess need not even be well typed. One that fails must not cost the cases that are proved."""
        try:
            heapq.heappop(self._queue)[2]()
        except (LimitError, RecursionError):
            self._budget.depth = 0
        except Exception:
            logging.getLogger(__name__).exception("working on a conjecture failed")
            self._budget.depth = 0

    def _push(self, priority: float, task: Callable[[], None]) -> None:
        heapq.heappush(self._queue, (priority, next(self._order), task))

    def _enqueue(self, goal: _Goal) -> None:
        if not goal.is_queued:
            goal.is_queued = True
            penalty = goal.penalty**_FOCUS if goal.wish else _THEOREM
            self._push((goal.spent / _DEPTH_FIRST + SLICE) * penalty, partial(self._pursue, goal))

    def _pursue(self, goal: _Goal) -> None:
        goal.is_queued = False
        if not goal.is_wanted():
            return
        start = self._budget.steps
        has_work = self._advance(goal)
        goal.spent += self._budget.steps - start
        if goal.wish is not None and self._is_proved(goal):
            self._settle(goal, goal.wish)
        elif goal.wish is not None and self._is_refuted(goal.wish, goal.spent):
            goal.wish.is_settled = True
        elif not goal.is_failed:
            self._guess_for(goal)
            if has_work:
                self._enqueue(goal)

    def _is_refuted(self, wish: _Wish, spent: int) -> bool:
        """The longer it resists, the more it is tested."""
        if spent < wish.retest_at:
            return False
        wish.retest_at *= 3
        return self._tester.refutes(wish.sequent)

    def _advance(self, goal: _Goal) -> bool:
        """One slice of work. Says whether there was any."""
        if goal.planner is None:
            self._begin(goal)
        if goal.planner is None:
            return False
        open = [node for node in goal.nodes if node.proved is None]
        is_spent = any(node.is_hopeless for node in open) if goal.wish else all(node.is_hopeless for node in open)
        if goal.lemmas < len(self._drafts.proved) and (is_spent or goal.spent >= 2 * goal.spent_at_restart):
            self._restart(goal)
        elif is_spent:
            return False
        if open:
            node = min((it for it in open if not it.is_hopeless), key=lambda it: it.spent)
            self._charged(goal, partial(goal.planner.work, node))
        return bool(open)

    def _charged(self, goal: _Goal, work: Callable[[], None]) -> None:
        judge = self._prover_of(goal).judge
        judged = judge.count
        work()
        self._budget.spend(_STEPS_A_TEXT * (judge.count - judged))

    def _prover_of(self, goal: _Goal) -> CaseProver:
        return self._owner if goal.draft is None else goal.draft.prover

    def _begin(self, goal: _Goal) -> None:
        assert goal.wish is not None
        self._budget.spend(3 * _STEPS_A_TEXT)
        goal.draft = self._drafts.declare(goal.wish.sequent, goal.measure)
        goal.is_failed = goal.draft is None
        if goal.draft is not None:
            goal.planner, goal.lemmas = goal.draft.prover.planner([], SHORT_SLICE, True), len(self._drafts.proved)
            goal.nodes = [CaseNode(case) for case in goal.draft.prover.missing([])]

    def _restart(self, goal: _Goal) -> None:
        assert goal.planner is not None
        prover = self._prover_of(goal)
        prover.library = self._drafts.library(prover.setting.subject)
        goal.lemmas, goal.spent_at_restart = len(self._drafts.proved), goal.spent
        for node in goal.nodes:
            goal.planner.restart(node, prover.library)

    def _is_proved(self, goal: _Goal) -> bool:
        """The checker splits in an order of its own, so it may ask for more cases."""
        draft = goal.draft
        if draft is None or any(node.proved is None for node in goal.nodes):
            return False
        draft.clauses = draft.prover.written(goal.nodes)
        entries = [clause.entry for clause in draft.clauses]
        missing = draft.prover.missing(entries)
        goal.nodes += map(CaseNode, missing)
        goal.planner, goal.rounds = draft.prover.planner(entries, SHORT_SLICE, True), goal.rounds + 1
        goal.is_failed = bool(missing) and goal.rounds == _ROUNDS
        return not missing

    def _settle(self, goal: _Goal, wish: _Wish) -> None:
        if goal.spent < SLICE and goal.nodes and all(map(_is_immediate, goal.nodes)):
            wish.is_settled = True
            return
        draft = self._trimmed(goal).draft
        assert draft is not None
        draft.is_absurd = self._tester.test(Sequent(draft.sequent.given, [], [])) == VACUOUS
        goal.is_failed = not self._drafts.admit(draft)
        if goal.is_failed:
            return
        sources = [(source, node) for source, node in wish.sources if node.is_open() and source.is_wanted()]
        wish.is_settled = True
        for source, node in sources:
            self._retry(source, node)
        self._enqueue(self._theorem)

    def _retry(self, goal: _Goal, node: CaseNode) -> None:
        """The widest case that a new lemma closes has the shortest proof.

        A goal that gains a case is nearer its end, so half its work is forgiven.
        """
        if goal.planner is None or not node.is_open() or not goal.is_wanted():
            return
        if goal.lemmas < len(self._drafts.proved):
            self._restart(goal)
        tries = [(node, SLICE), (node, 2 * SLICE)]
        while (wider := tries[0][0].parent) is not None:
            tries.insert(0, (wider, SHORT_SLICE))
        for case, steps in tries:
            if case.is_open():
                self._charged(goal, partial(goal.planner.retry, case, steps))
        if node.is_open():
            goal.guessed.discard(node)
        else:
            goal.spent = goal.spent_at_restart = goal.spent // 2
        if goal.wish is not None and self._is_proved(goal):
            self._settle(goal, goal.wish)
        else:
            self._enqueue(goal)

    def _trimmed(self, goal: _Goal) -> _Goal:
        """The lemma without the inputs that its proof does not use, and more general, if that is proved as soon."""
        assert goal.draft is not None
        sequent, proofs = goal.draft.sequent, [clause.proof for clause in goal.draft.clauses]
        subjects = goal.draft.statement.subjects
        unused = [subjects[at] for at in unused_inputs(goal.draft.family, len(subjects), proofs, self._budget)]
        needless: list[Free] = []
        for fact in reversed(sequent.given):
            rest = [it for it in sequent.given if it is not fact and it not in needless]
            if fact in unused and self._tester.test(sequent.with_given(rest)) != REFUTED:
                needless.append(fact)
        allowed = 2 * goal.spent + 4 * SLICE
        best = self._without(needless, goal, allowed) if needless else goal
        for fact in needless if best is goal and len(needless) > 1 else []:
            best = self._without([fact], best, allowed)
        assert best.wish is not None
        sequent = best.wish.sequent
        wider = generalised(sequent, self._tester) if best.measure is None else sequent
        return best if wider is sequent else self._restated(wider, best, allowed)

    def _without(self, facts: list[Free], goal: _Goal, allowed: int) -> _Goal:
        assert goal.wish is not None
        sequent = goal.wish.sequent
        return self._restated(sequent.with_given([it for it in sequent.given if it not in facts]), goal, allowed)

    def _restated(self, sequent: Sequent, goal: _Goal, allowed: int) -> _Goal:
        """The `goal` itself, unless the sequent is proved in so many steps."""
        measure = goal.measure if goal.measure in inductions(sequent, self._drafts.theory, self._budget) else None
        smaller, end = _Goal(_Wish(sequent, 0), measure, 1.0), self._budget.steps + allowed
        while self._budget.steps < end and not smaller.is_failed:
            has_work = self._advance(smaller)
            if self._is_proved(smaller):
                return smaller
            if not has_work:
                break
        return goal

    def _guess_for(self, goal: _Goal) -> None:
        """A conjecture is tested again at each stuck case, whose inputs are a better sample than its own."""
        for root in goal.nodes:
            for node, penalty in stuck_below(root, goal.penalty * (_DEEPER if goal.wish else 1)):
                if node in goal.guessed:
                    continue
                goal.guessed.add(node)
                if self._tester.refutes(sequent_of(node.case, self._budget)):
                    if goal.wish is not None:
                        goal.wish.is_settled = True
                elif goal.wish is None or goal.wish.depth < _MAX_DEPTH:
                    self._push(_GUESS * penalty**_FOCUS, partial(self._guess, goal, node, penalty, None))

    def _guess(self, goal: _Goal, node: CaseNode, penalty: float, guesser: Guesser | None) -> None:
        if goal.planner is None or not node.is_open() or not goal.is_wanted():
            goal.guessed.discard(node)
            return
        if guesser is None:
            stuck = StuckCase(node.case, goal.planner.library, goal.planner.layouts)
            guesser = Guesser(stuck, self._tester, self._laws)
        for conjecture in [] if guesser.penalty() is None else guesser.next():
            self._wish(conjecture, penalty * conjecture.penalty, goal, node)
        if (next := guesser.penalty()) is not None:
            self._push(_GUESS * (penalty * next) ** _FOCUS, partial(self._guess, goal, node, penalty, guesser))

    def _wish(self, conjecture: Conjecture, penalty: float, source: _Goal, node: CaseNode) -> None:
        depth = 1 if source.wish is None else source.wish.depth + 1
        wish = self._wishes.setdefault(conjecture.sequent.key(self._budget), _Wish(conjecture.sequent, depth))
        if wish is source.wish or wish.is_settled:
            return
        wish.depth = min(wish.depth, depth)
        wish.sources.append((source, node))
        measures: list[Free | None] = [*inductions(wish.sequent, self._drafts.theory, self._budget)]
        if not conjecture.is_inductive:
            measures = []
        if not measures or (wish.sequent.given and measures[0] not in wish.sequent.given):
            measures.insert(0, None)
        for number, measure in enumerate(measures):
            goal = wish.goals.setdefault(measure, _Goal(wish, measure, penalty * (1 + number / 2)))
            goal.penalty = min(goal.penalty, penalty * (1 + number / 2))
            self._enqueue(goal)


def _is_immediate(node: CaseNode) -> bool:
    """The rules and one call prove it, so a lemma would say nothing new."""
    return node.proof is not None and len(node.proof.premises) <= 1
