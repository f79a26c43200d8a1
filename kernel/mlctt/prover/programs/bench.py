"""Reconstructs the text of a step at a sequent, which checks the step and gives the sequents at its holes."""

from __future__ import annotations

from typing import Final, final

from mlctt.printing.naming import unused
from mlctt.programs.frames import NO_EQUATIONS, ScopeLink, visible
from mlctt.programs.state import Failure, ProgramState
from mlctt.programs.terms import BOX, CONTEXT, PARAMETER, STACK, MetaVariable, is_form
from mlctt.programs.tree import (
    Case,
    Expression,
    LocalVariable,
)
from mlctt.prover.programs.drafts import Binding, Draft, DraftLayout, words_of
from mlctt.prover.programs.sequents import History, KnownFact, Sequent, Source
from mlctt.prover.programs.strict import StrictExpressions
from mlctt.raised.terms import NOWHERE, Entry, Term
from mlctt.raised.traversal import Walk
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.notations import BELUGA

_STAND_IN: Final = "%subject"


@final
class Bench:
    """Its methods need the equations of the sequent to hold. `contexts` are the names that steps gave to contexts.

    `measured` is as for `StrictExpressions`.
    """

    def __init__(self, state: ProgramState, measured: dict[Entry, int]) -> None:
        self.state = state
        self.scope = state.scope
        self.budget = state.budget
        self.contexts: set[str] = set()
        self._hides_contexts = False
        self._work = StrictExpressions(state)
        self._work.measured = measured

    def first(self, frame: ScopeLink | None, goal: Term, history: History) -> Sequent:
        sequent = Sequent(frame, goal, history)
        names = visible(frame)
        is_named = any(isinstance(each, MetaVariable) and each.sort is CONTEXT for each in names.values())
        self._hides_contexts = len(history.split) > 0 and not is_named
        for name, variable in names.items():
            fact = self._add(sequent, name, variable)
            source = fact.source
            if source is not None and (source.local is None or names.get(source.text) is not source.local):
                fact.source = None
        types = [goal, *[fact.type for fact in sequent.facts + sequent.boxes]]
        self._work.expects_early = any(each.head is STACK for each in Walk(types, self.budget).roots())
        return sequent

    def text_of(self, draft: Draft, sequent: Sequent, renumbers: bool) -> str:
        """A function whose patterns have not named their context goes on without."""

        def fresh(name: str, taken: set[str]) -> str:
            stem = name.rstrip("0123456789")
            return unused(stem + "1" if stem != name else name, taken | self.contexts - {name}, self.scope)

        layout = DraftLayout(draft, set(visible(sequent.frame)), fresh if renumbers else None)
        layout.hides_contexts = renumbers and self._hides_contexts
        return layout.text(self.contexts)

    def fits(self, sequent: Sequent, text: str) -> bool:
        unifier = self.state.unifier
        mark = len(unifier.trail)
        node = BELUGA.parse_term(text)
        self._work.counts_cases = True
        fits = isinstance(node, tree.Term) and self._elaborate(sequent.frame, node, sequent) is not None
        unifier.undo(mark, None)
        return fits

    def introduce(self, sequent: Sequent, binders: str) -> Sequent | None:
        found = self._take(sequent, f"{binders} ?", "", [binders], None)
        return None if found is None else self._going_on(sequent, found[0])

    def bind(self, sequent: Sequent, pattern: str, subject: str, stand_in: KnownFact | None = None) -> Sequent | None:
        found = self.match(sequent, subject, [pattern], stand_in)
        return None if found is None else self._going_on(sequent, found[0])

    def match(
        self, sequent: Sequent, subject: str, patterns: list[str], stand_in: KnownFact | None
    ) -> list[tuple[Binding, Sequent]] | None:
        """With a `stand_in`, the branches do not learn that this fact equals their pattern, so it keeps its name."""
        branches = " ".join([f"| {pattern} => ?" for pattern in patterns])
        return self._take(
            sequent, f"case {subject if stand_in is None else '_'} of {branches}", subject, patterns, stand_in
        )

    def _going_on(self, sequent: Sequent, step: tuple[Binding, Sequent]) -> Sequent:
        step[1].bindings = [*sequent.bindings, step[0]]
        return step[1]

    def _take(
        self, sequent: Sequent, text: str, subject: str, patterns: list[str], stand_in: KnownFact | None
    ) -> list[tuple[Binding, Sequent]] | None:
        node = BELUGA.parse_term(text)
        frame, history = sequent.frame, sequent.history.copy()
        self._work.counts_cases = False
        if stand_in is not None and isinstance(node, beluga.Case):
            source = stand_in.source
            local = LocalVariable(_STAND_IN, stand_in.type if source is None else source.type, NOWHERE)
            frame = ScopeLink(_STAND_IN, local, None, NO_EQUATIONS, frame)
            start, end = node.scrutinee.start, node.scrutinee.end
            node.scrutinee = tree.Name(start, end, _STAND_IN, tree.NO_LEVEL, end)
            history.bounds[local] = stand_in.bounds
            history.split.add(stand_in.variable)
        expression = self._elaborate(frame, node, sequent) if isinstance(node, tree.Term) else None
        self.state.unifier.trail.clear()
        if expression is None or len(self.state.holes) != len(patterns):
            return None
        known, words = visible(frame), words_of(subject)
        used = [fact for fact in sequent.facts if fact.name in words or fact is stand_in]
        found: list[tuple[Binding, Sequent]] = []
        for pattern, (_, site) in zip(patterns, self.state.holes, strict=True):
            after = Sequent(site.frame, site.type, history.copy())
            after.facts, after.boxes = sequent.facts.copy(), sequent.boxes.copy()
            binding = Binding(pattern, subject)
            binding.refines = any(len(each.equations) > 0 for each in after.history.descend(expression, site.start))
            for name, variable in _since(site.frame, frame):
                is_context = isinstance(variable, MetaVariable) and variable.sort is CONTEXT
                is_new = isinstance(variable, MetaVariable) and variable.solution is None
                if is_context and not is_new:
                    binding.contexts.append(name)
                    self.contexts.update([] if name in known else [name])
                if name not in known:
                    binding.names.extend([] if is_context and not is_new else [name])
                    fact = self._add(after, name, variable)
                    fact.cost = sum([each.cost for each in used])
                    fact.depth = max([each.depth for each in used] + [0]) + int(stand_in is not None)
                    if fact.source is not None:
                        local_subject = fact.source.local if isinstance(expression, Case) and stand_in is None else None
                        fact.source = Source(subject, fact.source.type, fact.source.record, local_subject)
            found.append((binding, after))
        return found

    def _add(self, sequent: Sequent, name: str, variable: LocalVariable | MetaVariable) -> KnownFact:
        fact = KnownFact(name, variable, self.budget)
        fact.bounds, fact.source = sequent.history.bounds_of(variable), sequent.history.sources.get(variable)
        is_box = isinstance(variable, LocalVariable) and (is_form(fact.type, BOX) or is_form(fact.type, PARAMETER))
        (sequent.boxes if is_box else sequent.facts).append(fact)
        return fact

    def _elaborate(self, frame: ScopeLink | None, node: tree.Term, sequent: Sequent) -> Expression | None:
        state, work, depth = self.state, self._work, self.budget.depth
        self.budget.spend(2 * node.end)
        state.frame, state.names, state.holes, state.errors = frame, dict(visible(frame)), [], []
        state.broken, state.unifier.pending = False, None
        work.matched, work.blanks, work.is_open = sequent.history.seen.copy(), [], False
        expression: Expression | None = None
        try:
            expression = work.check(node, sequent.goal)
            work.demand_known(expression)
        except Failure as fault:
            work.recover(fault, depth)
        work.patterns.end_branch()
        state.leave(frame)
        return None if self._is_broken() else expression

    def _is_broken(self) -> bool:
        """Read in place, mypyc would take it for the False that was assigned before."""
        return self.state.broken


def _since(frame: ScopeLink | None, outer: ScopeLink | None) -> list[tuple[str, LocalVariable | MetaVariable]]:
    found: list[tuple[str, LocalVariable | MetaVariable]] = []
    while frame is not None and frame is not outer:
        if frame.meaning is not None:
            found.append((frame.name, frame.meaning))
        frame = frame.rest
    return found[::-1]
