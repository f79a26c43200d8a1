"""Finds each step that the kernel asks for, once the search in `coverage` has found that no case is missing."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.goals.terms import GoalVariable, Schema, Split, Step, family_of, schema_of
from mlctt.core.goals.variables import Goal
from mlctt.core.programs import evidence
from mlctt.core.programs import terms as p
from mlctt.core.programs.coverage import Coverage, Match
from mlctt.core.programs.terms import head_of, spine_of
from mlctt.core.terms import Constant, Lambda, Pi, Term
from mlctt.programs.totality.instances import instance_of_branch, membership
from mlctt.programs.totality.obstacles import Obstacles, is_pattern, obstacles

_EMPTINESS_DEPTH: Final = 2
_EMPTINESS_WIDTH: Final = 3
_MAX_VARIABLES: Final = 2000
"""In one goal. A nonlinear pattern can ask for splits without end."""


@final
class _Choice:
    """A split of a variable, with the numbers of the branches that ask for each of its heads, or for none."""

    def __init__(self, coverage: Coverage, variable: GoalVariable, viable: dict[int, Obstacles]) -> None:
        self.variable = variable
        self.count = len(coverage.goal.solved)
        self.before = self._state(coverage)
        self.by_head: dict[Constant | None, list[int]] = {None: []}
        for number, found in viable.items():
            self.by_head.setdefault(found.heads.get(variable), []).append(number)

    def _state(self, coverage: Coverage) -> tuple[Term, Term | None]:
        return coverage.equations.subject, coverage.goal.solved[self.count - 1].definition if self.count > 0 else None

    def numbers(self, coverage: Coverage) -> list[int] | None:
        """Those that may match, if the goal is still under one of its cases."""
        if coverage.goal.solved[self.count : self.count + 1] != [self.variable] or self._state(coverage) != self.before:
            return None
        value = self.variable.definition
        while isinstance(value, Lambda):
            value = value.body
        head = None if value is None else head_of(value)
        return sorted(self.by_head[None] + ([] if head is None else self.by_head.get(head, [])))


@final
class Certifier:
    """`written` collects its steps. Where it finds none, it `is_stuck`, and gives one that the kernel refuses.

    To show a goal empty, it first splits only the `likely` families.
    """

    def __init__(self, written: list[Step], likely: set[Constant]) -> None:
        self.written = written
        self.likely = likely
        self.is_stuck = False
        self._is_narrow = False
        self._planned: list[Step] = []
        self._choices: list[_Choice] = []
        self._first = 0

    def advise(self, goal: Goal, question: Coverage | tuple[Term, Schema]) -> Step:
        return self._cover(question) if isinstance(question, Coverage) else self._member(goal, question[0], question[1])

    def _cover(self, coverage: Coverage) -> Step:
        if len(spine_of(coverage.equations.subject)) == 1 and len(coverage.goal.solved) == 0:
            self._first = len(coverage.goal.variables)
        if len(self._planned) == 0:
            self._planned = self._next(coverage)[::-1]
        self.written.append(self._planned.pop())
        return self.written[-1]

    def _member(self, goal: Goal, psi: Term, schema: Schema) -> Step:
        for number in range(len(schema.alternatives)):
            values = membership(goal, psi, schema, number)
            if values is not None:
                self.written.append(Match(number, [values]))
                return self.written[-1]
        self.is_stuck = True
        return Step()

    def _next(self, coverage: Coverage) -> list[Step]:
        """The first branch that may match says what to split. One that only unification keeps from it counts last."""
        evidence.use_facts(coverage.goal)
        result = spine_of(coverage.equations.subject)[0]
        if isinstance(result, Pi) and result.declaration.floor == p.UNCOUNTED:
            return [Split(None)]
        numbered: dict[int, Obstacles] = {}
        for number in self._candidates(coverage):
            branch = coverage.branches[number]
            found = obstacles(coverage, branch)
            if found is not None and found.is_empty():
                values = instance_of_branch(coverage, branch, found)
                if values is not None:
                    return [Match(number, values)]
            numbered.update({} if found is None else {number: found})
        viable = list(numbered.values())
        has_room = len(coverage.goal.variables) < self._first + _MAX_VARIABLES
        for found in viable if has_room else []:
            if found.is_short:
                return [Split(None)]
            for variable in reversed(found.plain):
                if (subject := self._subject(coverage, variable)) is not None:
                    self._choices.append(_Choice(coverage, subject, numbered))
                    return [Split(subject)]
        for found in viable if has_room else []:
            for variable in [*reversed(found.solved), *(self._facts(coverage) if found.lacks_evidence else [])]:
                subject = self._subject(coverage, variable)
                if subject is not None and not p.is_lf(subject.classifier, coverage.budget):
                    return [Split(subject)]
        steps: list[Step] | None = None
        for is_narrow in (True, False):
            self._is_narrow = is_narrow
            steps = steps or self._empty(coverage, _EMPTINESS_DEPTH, 0)
        for found in viable if has_room and steps is None else []:
            for variable in reversed(found.solved):
                if self._subject(coverage, variable) is variable and self._is_enumerated(coverage, variable):
                    return [Split(variable)]
        self.is_stuck = steps is None
        return steps or [Step()]

    def _candidates(self, coverage: Coverage) -> list[int]:
        while len(self._choices) > 0:
            if (numbers := self._choices[-1].numbers(coverage)) is not None:
                return numbers
            self._choices.pop()
        return list(range(len(coverage.branches)))

    def _subject(self, coverage: Coverage, variable: GoalVariable) -> GoalVariable | None:
        """What to split to learn more of it. For a parameter, that is the fact which says that it is one."""
        budget, type = coverage.budget, variable.classifier
        if not p.is_lf(type, budget):
            head = head_of(type)
            is_data = isinstance(head, p.Datatype) and head.is_sound and head.style != p.COINDUCTIVE
            return variable if is_data or isinstance(head, Schema) or head is p.SIGMA or head is p.ENTRY else None
        for fact in [it for it in coverage.goal.variables if head_of(it.classifier) is p.ENTRY][::-1]:
            if any(head_of(evidence.body_under(it, budget)) is variable for it in evidence.objects_of(fact.classifier)):
                if fact in self._facts(coverage):
                    return fact
                if variable in coverage.goal.fields:
                    return None
        return None if isinstance(family_of(type, budget), Schema) else variable

    def _facts(self, coverage: Coverage) -> list[GoalVariable]:
        """Those that a split can trace, and none yet has, to an entry that is listed, or to an alternative."""
        goal, found = coverage.goal, list[GoalVariable]()
        facts = [it for it in goal.variables if head_of(it.classifier) is p.ENTRY]
        traced = [it.classifier for it in facts if it.name == "" and schema_of(spine_of(it.classifier)[0]) is not None]
        goal.fields = evidence.fields_in(traced, goal.budget)
        for fact in facts:
            psi, first = spine_of(fact.classifier)[0], evidence.objects_of(fact.classifier)[0]
            can_split = is_pattern(evidence.body_under(first, goal.budget), goal.budget)
            found.extend([fact] if can_split and evidence.entry_with(goal, psi, first) is None else [])
        evidence.use_facts(goal)
        return found

    def _is_enumerated(self, coverage: Coverage, variable: GoalVariable) -> bool:
        """None of its constants takes an argument, so this split is the last."""
        heads = [head_of(it) for it in coverage.cases(variable) if not isinstance(it, tuple)]
        return not any(it is not None and isinstance(it.classifier, Pi) for it in heads)

    def _empty(self, coverage: Coverage, depth: int, first: int) -> list[Step] | None:
        """Splits after which no case is left, of variables from the `first` on. A `pack` costs no depth."""
        goal, result = coverage.goal, spine_of(coverage.equations.subject)[0]
        subjects: list[GoalVariable | None] = []
        evidence.use_facts(goal)
        for variable in goal.variables[first:][::-1]:
            is_open = variable.definition is None and not isinstance(head_of(variable.classifier), Schema)
            if is_open and self._is_narrow and p.is_lf(variable.classifier, goal.budget):
                is_open = family_of(variable.classifier, goal.budget) in self.likely
            subject = self._subject(coverage, variable) if is_open else None
            is_traced = (
                subject is not None and p.is_evidence(subject.classifier) and subject not in self._facts(coverage)
            )
            subjects.extend([subject] if subject is variable and not is_traced else [])
        head = head_of(result)
        is_codata = isinstance(head, p.Datatype) and head.is_sound and head.style == p.COINDUCTIVE
        subjects.extend([None] if isinstance(result, Pi) or is_codata else [])
        for subject in subjects:
            if (steps := self._refuted(coverage, subject, 0, first)) is not None:
                return steps
        for subject in subjects:
            if isinstance(result, Pi) if subject is None else head_of(subject.classifier) is p.SIGMA:
                return self._refuted(coverage, subject, depth, first)
        for subject in subjects if depth > 1 else []:
            if (steps := self._refuted(coverage, subject, depth - 1, self._first)) is not None:
                return steps
        return None

    def _refuted(self, coverage: Coverage, subject: GoalVariable | None, depth: int, first: int) -> list[Step] | None:
        """This split, and the steps that show each of its cases empty."""
        steps: list[Step] = [Split(subject)]
        possible = 0
        for case in coverage.cases(subject):
            mark, before = coverage.unification.mark(), coverage.equations.subject
            coverage.enter(subject, case)
            possible += int(not coverage.goal.has_clash)
            more: list[Step] | None = [] if coverage.goal.has_clash else None
            if more is None and depth > 0 and possible <= _EMPTINESS_WIDTH:
                more = self._empty(coverage, depth, first)
            coverage.unification.undo(mark)
            coverage.equations.subject = before
            if more is None:
                return None
            steps.extend(more)
        return steps
