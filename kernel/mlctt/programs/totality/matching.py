"""Whether a goal is an instance of a branch, and if it is too general to tell, what to split."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.inversion import start_of
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    NIL,
    PARAMETER,
    SNOC,
    UNIT,
    E,
    MetaVariable,
    is_form,
    normal,
    variable_in,
)
from mlctt.programs.totality.goals import CoverageGoal, Subject
from mlctt.programs.tree import Boxed, Branch, Elimination, Instance, LocalVariable, Observe, Tuple, Use
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.generalise import Collector
from mlctt.raised.reduction import force
from mlctt.raised.terms import Entry, Lam, Root, Term


@final
class BranchMatch:
    """With `values` for the branch's variables, it matches. Otherwise it may still, after a split of one of
    `subjects`, the most promising last, or after one of `too_wide` is strengthened.
    It `waits` if an equation is no pattern. `heads` has the constant that it needs a subject to start with.
    """

    def __init__(self) -> None:
        self.values: dict[MetaVariable, Term] | None = None
        self.subjects: list[Subject] = []
        self.heads: dict[Subject, Entry] = {}
        self.too_wide: list[MetaVariable] = []
        self.is_open = False
        self.waits = False


@final
class BranchMatcher(RecordUnifier):
    """The variables of the branch are flexible. One of the goal's that stands in the way is noted, and it goes on."""

    def __init__(self, goal: CoverageGoal, budget: Budget) -> None:
        super().__init__(budget, None)
        self.unknowns.is_exact = True
        self.goal = goal
        self.found = BranchMatch()
        self._objects: list[tuple[Term, Term]] = []

    def match(self, branch: Branch) -> BranchMatch | None:
        """`None` if no instance of the goal matches."""
        found = self.found = BranchMatch()
        for variable in branch.variables:
            variable.rigid = False
        try:
            if not self._match_branch(branch):
                return None
            found.waits = self.pending is not None
            if not found.is_open and not found.waits:
                found.values = self._values(branch)
            return found
        finally:
            self.undo(0, None)
            self.contexts.clear()
            for variable in branch.variables:
                variable.rigid = True

    def _match_branch(self, branch: Branch) -> bool:
        """Constructors come first. Then contexts: until those agree, nothing in them can be compared."""
        found, spine = self.found, self.goal.spine
        self._objects = []
        if not self._match_all(branch.patterns, spine):
            return False
        if len(branch.patterns) > len(spine):
            self._wait(None)
        if found.is_open:
            return True
        for variable, solution in branch.equations:
            if variable.sort is CONTEXT and not self.unify(variable.occurrence(), solution):
                return False
        if self.found.is_open:
            return True
        if not all(self.unify(pattern, goal) for pattern, goal in self._objects):
            return False
        of_patterns, found.subjects = found.subjects, []
        holds = all(self.unify(variable.occurrence(), solution) for variable, solution in branch.equations)
        found.subjects.extend(of_patterns)
        while holds and len(self.settle()) == 0:
            if self.pending is None or not self.settle_by_arguments():
                return True
        return False

    def _values(self, branch: Branch) -> dict[MetaVariable, Term]:
        """Of those variables that the match determines."""
        values: dict[MetaVariable, Term] = {}
        for variable in branch.variables:
            if variable.solution is None and self._is_empty(variable.occurrence()):
                self.unknowns.assign(variable, UNIT)
        for variable in branch.variables:
            value = normal(variable.occurrence(), self.budget)
            collector = Collector(False, self.budget)
            collector.visit(value)
            if all(
                isinstance(each, MetaVariable) and (each.rigid or self._is_empty(each.occurrence()))
                for each in collector.found
            ):
                values[variable] = value if variable.sort is CONTEXT else Lam(E, value)
        return values

    def _match_all(self, patterns: list[Elimination], goals: list[Elimination]) -> bool:
        return all(self._match(pattern, goal) for pattern, goal in zip(patterns, goals, strict=False))

    def _match(self, pattern: Elimination, goal: Elimination) -> bool:
        if isinstance(pattern, LocalVariable):
            return True
        if isinstance(goal, LocalVariable) and goal not in self.goal.patterns:
            self._wait(goal)
            if isinstance(pattern, Use) and isinstance(pattern.head, Entry):
                self.found.heads[goal] = pattern.head
            return True
        goal = self.goal.patterns[goal] if isinstance(goal, LocalVariable) else goal
        if isinstance(pattern, (Boxed, Instance)) and isinstance(goal, (Boxed, Instance)):
            self._objects.append((pattern.term, goal.term))
            return True
        if isinstance(pattern, Use) and isinstance(goal, Use):
            return pattern.head is goal.head and self._match_all(pattern.spine, goal.spine)
        if isinstance(pattern, Tuple) and isinstance(goal, Tuple):
            return self._match_all(list(pattern.items), list(goal.items))
        if isinstance(pattern, Observe) and isinstance(goal, Observe) and pattern.observation is goal.observation:
            return self._match_all(list(pattern.instances), list(goal.instances))
        return False

    def _wait(self, subject: Subject) -> None:
        self.found.is_open = True
        self.found.subjects.append(subject)

    def _unify_neutral(self, left: Root, right: Root) -> bool:
        variable, other = variable_in(start_of(left)), variable_in(start_of(right))
        mark, pending = len(self.trail), self.pending
        if super()._unify_neutral(left, right):
            return True
        if not any(each is not None and each.rigid for each in (variable, other)):
            return False
        self.undo(mark, pending)
        self.found.is_open = True
        return self._stands_against(variable, left, other, right) and self._stands_against(other, right, variable, left)

    def _stands_against(self, variable: MetaVariable | None, own: Root, other: MetaVariable | None, term: Root) -> bool:
        """False if no value of the variable helps."""
        if variable is None or not variable.rigid or variable is other:
            return True
        if variable.sort is PARAMETER and self._is_renaming(start_of(own).args[0]) and isinstance(term.head, Entry):
            return False
        if variable.sort is PARAMETER:
            self._split_parameter(variable)
        elif other is None or (variable.sort is BOX and other.sort is PARAMETER):
            self._wait(variable)
            if variable.sort is BOX and own.head is variable and isinstance(term.head, Entry):
                self.found.heads[variable] = term.head
        return True

    def _split_parameter(self, variable: MetaVariable) -> None:
        """One of a bare context variable has only cases like itself."""
        psi = force(variable.psi, self.budget)
        if is_form(psi, SNOC) or psi is NIL:
            self._wait(variable)

    def _obstacle(self) -> MetaVariable | None:
        """Read in place, mypyc would take it for the None that was assigned before."""
        return self.unknowns.obstacle

    def _unify_with_rigid(self, variable: MetaVariable, flexible: Term, rigid: Term) -> bool:
        mark, pending = len(self.trail), self.pending
        self.unknowns.obstacle = None
        if super()._unify_with_rigid(variable, flexible, rigid):
            return True
        self.undo(mark, pending)
        other, obstacle = variable_in(rigid), self._obstacle()
        if variable.sort is PARAMETER and other is not None and other.sort is BOX:
            self._wait(other)
        elif obstacle is None:
            return False
        elif obstacle.sort is PARAMETER:
            self._split_parameter(obstacle)
        else:
            self.found.too_wide.append(obstacle)
        self.found.is_open = True
        return True
