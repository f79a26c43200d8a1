"""Goes through a body under the equations of its branches, for the coverage of each `case` and `fun`."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.mentions import Mentions
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.state import ProgramState
from mlctt.programs.subordination import Subordination
from mlctt.programs.terms import ARROW, MetaVariable, domain_of, is_form, part
from mlctt.programs.totality.assumptions import doubt_about
from mlctt.programs.totality.coverage import CoverageSearch
from mlctt.programs.totality.goals import CoverageGoal
from mlctt.programs.tree import (
    Annotated,
    Boxed,
    Branch,
    Case,
    Elimination,
    Expression,
    Fun,
    Instance,
    LocalVariable,
    Observe,
    Tuple,
    Use,
    parts_of,
)
from mlctt.raised.generalise import Collector
from mlctt.raised.terms import NOWHERE, UNKNOWN, Entry, Pi, Term
from mlctt.syntax.tree import Node


@final
class Gap:
    """The cases that a `case` or `fun` lacks, each as the pattern of a branch. It `is_sure` that one is possible."""

    def __init__(self, expression: Case | Fun, missing: list[str], is_sure: bool) -> None:
        self.expression = expression
        self.missing = missing
        self.is_sure = is_sure


@final
class BodyCoverage:
    """`used` are the constants of programs that the body mentions or splits, and `doubts` what else stands between it
    and a proof. Without `mentions`, as around a hole, it has none.
    """

    def __init__(self, state: ProgramState, mentions: Mentions | None, budget: Budget) -> None:
        self.state = state
        self.budget = budget
        self.mentions = mentions
        self.subordination = Subordination(state.scope, budget)
        self.gaps: list[Gap] = []
        self.emptying: set[Entry] = set()
        self.used: dict[ProgramEntry, Node] = {}
        self.doubts: list[tuple[Node, str]] = []
        self._around: list[MetaVariable] = []
        self._patterns: list[Elimination] = []

    def walk(self, expression: Expression, where: Node) -> None:
        self.budget.enter()
        if isinstance(expression, Use):
            self._use(expression, expression.where or where)
        elif isinstance(expression, Tuple):
            for item in expression.items:
                self.walk(item, where)
        elif isinstance(expression, (Case, Fun)):
            if isinstance(expression, Case):
                self.walk(expression.scrutinee, expression.where)
            self._cover(expression)
            for branch in expression.branches:
                self._branch(branch)
        self.budget.leave()

    def _branch(self, branch: Branch) -> None:
        count = len(self._around)
        self._around.extend(self._needed(branch))
        self._patterns.extend(branch.patterns)
        for name in self._undetermined(branch)[:1]:
            self.doubts.append((branch.where, f"matching gives `{name}` no value"))
        for variable, solution in branch.equations:
            variable.solution = solution
        try:
            for pattern in branch.patterns:
                self._note_pattern(pattern, branch.where)
            self.walk(branch.body, branch.where)
        finally:
            for variable, _ in branch.equations:
                variable.solution = None
            del self._around[count:], self._patterns[len(self._patterns) - len(branch.patterns) :]

    def _needed(self, branch: Branch) -> list[MetaVariable]:
        return [] if self.mentions is None else self.mentions.own_variables(branch)

    def _undetermined(self, branch: Branch) -> list[str]:
        """The variables that neither a pattern nor an equation mentions. Running the branch would get stuck."""
        needed = self._needed(branch)
        collector = Collector(False, self.budget)
        waiting = list(branch.patterns) if len(needed) > 0 else []
        while len(waiting) > 0:
            pattern = waiting.pop()
            if isinstance(pattern, (Boxed, Instance)):
                collector.visit(pattern.term)
            waiting.extend(parts_of(pattern))
        for _, solution in branch.equations if len(needed) > 0 else []:
            collector.visit(solution)
        return [variable.name for variable in needed if variable not in collector.found]

    def _note_pattern(self, pattern: Elimination, where: Node) -> None:
        if isinstance(pattern, Observe):
            self.used.setdefault(pattern.observation, where)
        elif isinstance(pattern, Use) and isinstance(pattern.head, ProgramEntry):
            self.used.setdefault(pattern.head, where)
        for item in parts_of(pattern):
            self._note_pattern(item, where)

    def _use(self, use: Use, where: Node) -> None:
        """A domain is not instantiated: its former and its schema are all that matter."""
        head = use.head
        if isinstance(head, Annotated):
            self.walk(head.expression, where)
        elif isinstance(head, ProgramEntry):
            self.used.setdefault(head, where)
        type = head.type
        for item in use.spine:
            if isinstance(item, Observe):
                self.used.setdefault(item.observation, where)
                type = item.observation.type
            elif isinstance(item, Expression):
                self.walk(item, where)
            for instance in (
                item.instances if isinstance(item, Observe) else [item] if isinstance(item, Instance) else []
            ):
                assert isinstance(type, Pi)
                self._justify(instance, domain_of(type), where)
                type = type.body
            type = type if isinstance(item, Instance) or not is_form(type, ARROW) else part(type, 1)

    def _justify(self, instance: Instance, type: Term, where: Node) -> None:
        reason = None if self.mentions is None else doubt_about(instance.term, type, self.budget)
        self.doubts.extend([] if reason is None else [(where, reason)])

    def _cover(self, expression: Case | Fun) -> None:
        branches = expression.branches
        if len(branches) > 0 and branches[0].only_binds:
            return
        goal = CoverageGoal(expression.type if isinstance(expression, Fun) else UNKNOWN)
        binder = LocalVariable("", expression.type, NOWHERE)
        if isinstance(expression, Case):
            goal.spine.append(expression.scrutinee if isinstance(expression.scrutinee, Boxed) else binder)
            goal.types[goal.spine[0]] = expression.type
        search = CoverageSearch(goal, branches, self.subordination, self._around, self._needed, self._describe)
        search.outer = self._patterns
        tree = search.search()
        self.emptying |= search.emptying
        for entry in search.splitter.datatypes:
            self.used.setdefault(entry, expression.where)
        if tree is None:
            missing = list(dict.fromkeys([text for text, _ in search.missing]))
            is_function = isinstance(expression, Case) and (isinstance(binder.type, Pi) or is_form(binder.type, ARROW))
            self.gaps.append(Gap(expression, missing, not is_function and any(sure for _, sure in search.missing)))
        elif self.mentions is not None:
            self.doubts.extend([(expression.where, reason) for reason in search.doubts[:1]])

    def _describe(self, goal: CoverageGoal) -> str:
        printer = ProgramPrinter(self.state.scope, self.state.options)
        printer.names.taken.update(self.state.names)
        return " ".join([text for item in goal.spine if (text := _pattern(item, goal, printer, len(goal.spine) > 1))])


def _pattern(item: Elimination, goal: CoverageGoal, printer: ProgramPrinter, is_argument: bool) -> str:
    """An implicit argument is empty."""
    if isinstance(item, LocalVariable):
        return _pattern(goal.patterns[item], goal, printer, is_argument) if item in goal.patterns else "_"
    if isinstance(item, (Boxed, Instance)):
        return printer.meta_object(item.term, goal.types[item]) if item in goal.types else ""
    if isinstance(item, Observe):
        return "." + printer.names.of(item.observation)
    if isinstance(item, Tuple):
        return f"({', '.join([_pattern(each, goal, printer, False) for each in item.items])})"
    assert isinstance(item, Use) and isinstance(item.head, ProgramEntry)
    name = printer.names.of(item.head)
    words = [name if printer.names.fixity(item.head) is None else f"({name})"]
    words.extend([text for each in item.spine if (text := _pattern(each, goal, printer, True))])
    return f"({' '.join(words)})" if is_argument and len(words) > 1 else " ".join(words)
