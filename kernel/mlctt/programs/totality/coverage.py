"""The search for a tree of splits whose leaves are instances of the branches."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mlctt.programs.subordination import Subordination
from mlctt.programs.terms import CONTEXT, MetaVariable, is_form
from mlctt.programs.totality.assumptions import doubt_about
from mlctt.programs.totality.goals import CoverageGoal, GoalCase, SplitTree, Subject
from mlctt.programs.totality.matching import BranchMatch, BranchMatcher
from mlctt.programs.totality.splitting import CaseSplitter
from mlctt.programs.tree import Boxed, Branch, Elimination, Instance, LocalVariable, Use, parts_of
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import force
from mlctt.raised.terms import LEVELS, Entry, Pi

MAX_SPLITS: Final = 100
"""Nested. A nonlinear pattern can ask for splits without end."""
MAX_MISSING: Final = 50
_EMPTINESS_DEPTH: Final = 2
_EMPTINESS_WIDTH: Final = 3


@final
class CoverageSearch:
    """`missing` has what `describe` said of each goal that no branch covers, and whether that is sure: no equation
    was left open on the way, and Beluga would ask for that case too. `emptying` has the families that were split
    to show a goal empty, and `doubts` what a leaf assumes without reason.

    `around` are the variables in scope. `needed` tells those of a branch that must get a value.
    The `outer` patterns bind the program's variables, one of which may have no value in a case. Beluga does not look
    at them, so they count only after a split with levels, of which it has no opinion.
    """

    def __init__(
        self,
        goal: CoverageGoal,
        branches: list[Branch],
        subordination: Subordination,
        around: list[MetaVariable],
        needed: Callable[[Branch], list[MetaVariable]],
        describe: Callable[[CoverageGoal], str],
    ) -> None:
        self.goal = goal
        self.branches = branches
        self.budget = subordination.budget
        self.splitter = CaseSplitter(goal, subordination)
        self.matcher = BranchMatcher(goal, self.budget)
        self.around = around
        self.outer: list[Elimination] = []
        self._split: set[Subject] = set()
        self.needed = needed
        self.describe = describe
        self._of_constructors: set[MetaVariable] = set()
        self.missing: list[tuple[str, bool]] = []
        self.doubts: list[str] = []
        self.emptying: set[Entry] = set()

    def search(self) -> SplitTree | None:
        tree = self._cover(list(range(len(self.branches))), MAX_SPLITS, True)
        return None if self.missing else tree

    def _cover(self, numbers: list[int], depth: int, is_checked: bool) -> SplitTree | None:
        self.budget.spend(1)
        matches: list[tuple[int, BranchMatch]] = []
        for number in numbers:
            found = self.matcher.match(self.branches[number])
            values = None if found is None else found.values
            if values is not None and all(each in values for each in self.needed(self.branches[number])):
                for variable in self.needed(self.branches[number]):
                    reason = doubt_about(values[variable], variable.meta_type(), self.budget)
                    self.doubts.extend([] if reason is None else [reason])
                return SplitTree(None, [])
            matches.extend([] if found is None else [(number, found)])
        tree = self._next_split([found for _, found in matches]) if depth > 0 else None
        if tree is None:
            tree = self._empty(_EMPTINESS_DEPTH, True)
            self._note_families(tree)
            if tree is None:
                waits = self.splitter.unifier.pending is not None or any(found.waits for _, found in matches)
                self.missing.append((self.describe(self.goal), is_checked and depth > 0 and not waits))
            return tree
        known = len(self.missing)
        self._split.add(tree.subject)
        by_head: dict[object, list[int]] = {}
        for number, found in matches:
            by_head.setdefault(found.heads.get(tree.subject), []).append(number)
        for case in tree.cases:
            if case.is_possible and len(self.missing) < MAX_MISSING:
                if isinstance(case.key, Entry):
                    viable = sorted(by_head.get(None, []) + by_head.get(case.key, []))
                else:
                    viable = [number for number, _ in matches]
                before = self.splitter.enter(tree.subject, case)
                try:
                    case.tree = self._cover(viable, depth - 1, is_checked and not self._is_skipped(tree.subject, case))
                finally:
                    self.splitter.leave(tree.subject, case, before)
        return tree if len(self.missing) == known else None

    def _note_families(self, tree: SplitTree | None) -> None:
        subject = None if tree is None else tree.subject
        family = family_of(force(subject.type, self.budget)) if isinstance(subject, MetaVariable) else None
        self.emptying.update([] if family is None else [family])
        for case in [] if tree is None else tree.cases:
            self._note_families(case.tree)

    def _is_skipped(self, subject: Subject, case: GoalCase) -> bool:
        """Beluga looks neither into the meta-objects of a constructor nor at a variable that takes arguments.

        And it may lose a constructor that holds a dependent function.
        """
        if isinstance(case.pattern, Use) and any(_is_dependent_function(part) for part in case.parts):
            return True
        if isinstance(case.pattern, Use):
            collector = Collector(False, self.budget)
            for part in case.parts:
                if isinstance(part, MetaVariable):
                    collector.visit(part.occurrence())
            self._of_constructors.update([each for each in collector.found if isinstance(each, MetaVariable)])
            self._of_constructors.update([variable for variable, _ in case.steps])
        is_applied = isinstance(case.key, tuple) and any(not is_form(each, LEVELS) for each in case.arguments[:1])
        return is_applied or (isinstance(case.key, Entry) and subject in self._of_constructors)

    def _next_split(self, matches: list[BranchMatch]) -> SplitTree | None:
        for found in matches:
            contexts = [each for each in found.subjects if isinstance(each, MetaVariable) and each.sort is CONTEXT]
            for subject in [*contexts, *reversed(found.subjects)]:
                cases = self.splitter.cases(subject)
                if cases is not None:
                    return SplitTree(subject, cases)
            for variable in found.too_wide:
                case = self.splitter.strengthening(variable)
                if case is not None:
                    return SplitTree(None, [case])
                cases = self.splitter.cases(variable) or []
                if len(cases) > 0 and not any(case.arguments for case in cases):  # So this split is the last.
                    return SplitTree(variable, cases)
        return None

    def _empty(self, depth: int, looks_around: bool) -> SplitTree | None:
        """Splits after which no case is left. A box or a tuple costs no depth."""
        subjects = self._subjects(looks_around)
        free: SplitTree | None = None
        for subject in subjects:
            cases = self.splitter.cases(subject, int(isinstance(subject, LocalVariable)))
            if cases is not None and not any(case.is_possible for case in cases):
                return SplitTree(subject, cases)
            if cases is not None and free is None and not isinstance(cases[0].pattern, Use):
                free = SplitTree(subject, cases)
        if free is not None:
            return free if self._is_empty(free.subject, free.cases[0], depth, looks_around) else None
        for subject in subjects if depth > 1 else []:
            cases = self.splitter.cases(subject, _EMPTINESS_WIDTH)
            if cases is not None and all(self._is_empty(subject, c, depth - 1, False) for c in cases if c.is_possible):
                return SplitTree(subject, cases)
        return None

    def _is_empty(self, subject: Subject, case: GoalCase, depth: int, looks_around: bool) -> bool:
        before = self.splitter.enter(subject, case)
        try:
            case.tree = self._empty(depth, looks_around)
        finally:
            self.splitter.leave(subject, case, before)
        return case.tree is not None

    def _subjects(self, looks_around: bool) -> list[Subject]:
        """The goal's binders, and its variables, the most dependent first."""
        binders: list[Subject] = []
        collector = Collector(False, self.budget)
        for variable in self.around if looks_around else []:
            collector.visit(variable.occurrence())
        has_levels = looks_around and any(self.splitter.has_levels(each) for each in self._split)
        waiting: list[Elimination] = [*(self.outer if has_levels else []), *self.goal.spine]
        while len(waiting) > 0:
            item = waiting.pop()
            if isinstance(item, LocalVariable) and item in self.goal.patterns:
                waiting.append(self.goal.patterns[item])
            elif isinstance(item, LocalVariable):
                binders.append(item)
            elif isinstance(item, (Boxed, Instance)):
                collector.visit(item.term)
            else:
                waiting.extend(parts_of(item))
        variables = [each for each in reversed(collector.found) if isinstance(each, MetaVariable) and each.rigid]
        return [*binders, *[each for each in variables if each.sort is not CONTEXT], *([] if self.branches else [None])]


def _is_dependent_function(part: MetaVariable | LocalVariable) -> bool:
    return isinstance(part, LocalVariable) and isinstance(part.type, Pi)
