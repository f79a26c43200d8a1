"""What is known at a place of a program: its variables, where they came from, and how they compare to its arguments."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.core.programs.sizes import AT_MOST, LESS, UNRELATED
from mlctt.programs.frames import ScopeLink
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    PARAMETER,
    SNOC,
    Entries,
    MetaVariable,
    fields_of,
    is_form,
    part,
    variable_in,
)
from mlctt.programs.tree import (
    Annotated,
    Boxed,
    Branch,
    Case,
    Elimination,
    Fun,
    Instance,
    LocalVariable,
    Observe,
    Tuple,
    Use,
    parts_of,
)
from mlctt.prover.programs.drafts import Binding
from mlctt.prover.shapes import Shape, body_of
from mlctt.raised.generalise import Collector
from mlctt.raised.reduction import force
from mlctt.raised.terms import FLOATING, Head, Root, Term
from mlctt.raised.traversal import Walk
from mlctt.syntax.beluga import tree as beluga

Variable = LocalVariable | MetaVariable
Bounds = dict[int, int]
"""For the position of an argument of the function, whether something is `LESS` than it, or `AT_MOST` as large."""
_NOWHERE: Final = -1


@final
class Source:
    """The expression `text`, of this `type`, that a variable was bound to. In a box it stood under `record`."""

    def __init__(self, text: str, type: Term, record: Term | None, local: LocalVariable | None) -> None:
        self.text = text
        self.type = type
        self.record = record
        self.local = local


@final
class KnownFact:
    """A variable with a name. `heads` are the families of its type, or of the fields of its block; or its former.

    It took `depth` splits to get, and calls that `cost` so much.
    """

    def __init__(self, name: str, variable: Variable, budget: Budget) -> None:
        self.name = name
        self.variable = variable
        self.bounds: Bounds = {}
        self.source: Source | None = None
        self.cost = 0
        self.depth = 0
        self.is_used_up = False  # An equation that a call gave, and that has been applied.
        self.heads: list[Head | None] = []
        if isinstance(variable, LocalVariable):
            self.type = force(variable.type, budget)
            self.heads.append(self.type.head if isinstance(self.type, Root) else None)
        else:
            self.type = variable.meta_type()
            if variable.sort is BOX or variable.sort is PARAMETER:
                self.heads.extend([Shape(type, budget).family for _, type in fields_of(variable.type, budget)])
            else:
                self.heads.append(variable.sort)

    def indices(self, budget: Budget) -> list[Term]:
        variable = self.variable
        if isinstance(variable, MetaVariable):
            return Shape(variable.type, budget).indices
        return self.type.args if isinstance(self.type, Root) else []

    def is_within(self, position: int, relation: int) -> bool:
        return self.bounds.get(position, UNRELATED) >= relation


@final
class History:
    """What the patterns around a place tell. `position` is that of the function's next argument, if the place takes it.

    `opened` have been unboxed or taken apart, and `split` have been taken apart. `seen` are the types of all such.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.position = 0
        self.bounds: dict[Variable, Bounds] = {}
        self.sources: dict[Variable, Source] = {}
        self.opened: set[Variable] = set()
        self.split: set[Variable] = set()
        self.seen: list[Term] = []

    def copy(self) -> History:
        other = History(self.budget)
        other.position, other.bounds, other.sources = self.position, self.bounds.copy(), self.sources.copy()
        other.opened, other.split = self.opened.copy(), self.split.copy()
        other.seen = self.seen.copy()
        return other

    def bounds_of(self, variable: Variable) -> Bounds:
        """With those of its other names."""
        own = self.bounds.get(variable, {})
        head = None if isinstance(variable, LocalVariable) else self._head(variable.occurrence())
        for other, bounds in self.bounds.items() if head is not None else []:
            if isinstance(other, MetaVariable) and other is not variable and self._head(other.occurrence()) is head:
                own = _joined(own, bounds)
        return own

    def descend(self, expression: Elimination, offset: int) -> list[Branch]:
        """Takes in the branches on the way to an offset, and returns them."""
        path: list[Branch] = []
        solved: list[MetaVariable] = []
        waiting = [(expression, True)]
        while len(waiting) > 0:
            self.budget.spend(1)
            item, is_result = waiting.pop()
            if not isinstance(item, (Case, Fun)):
                head = item.head if isinstance(item, Use) else None
                parts = parts_of(item) + ([head.expression] if isinstance(head, Annotated) else [])
                waiting.extend([(each, False) for each in parts])
                continue
            node = item.where
            if isinstance(item, Case) and isinstance(node, beluga.Case) and offset < node.scrutinee.end:
                waiting.append((item.scrutinee, False))
                continue
            for branch in item.branches:
                if branch.where.start <= offset < branch.where.end:
                    self.position = self.position if is_result else _NOWHERE
                    self._enter(item, branch, solved)
                    path.append(branch)
                    waiting = [(branch.body, True)]
        for variable in solved:
            variable.solution = None
        return path

    def _enter(self, owner: Case | Fun, branch: Branch, solved: list[MetaVariable]) -> None:
        pairs = self._pairs(branch.patterns[0], owner.scrutinee) if isinstance(owner, Case) else []
        for variable, solution in branch.equations:
            if variable.solution is None:
                variable.solution = solution
                solved.append(variable)
        self.seen.extend([owner.type] if isinstance(owner, Case) else [])
        for pattern, subject, bounds in pairs:
            assert isinstance(owner, Case)
            self._bind(pattern, bounds)
            self._note(pattern, subject, owner.type if len(pairs) == 1 else None)
        for pattern in branch.patterns if isinstance(owner, Fun) else []:
            if isinstance(pattern, Observe) or self.position == _NOWHERE:
                self.position = _NOWHERE
            else:
                self._bind(pattern, {self.position: AT_MOST})
                self.position += 1

    def _pairs(self, pattern: Elimination, subject: Elimination) -> list[tuple[Elimination, Variable | None, Bounds]]:
        if isinstance(pattern, Tuple) and isinstance(subject, Tuple):
            return [each for p, s in zip(pattern.items, subject.items, strict=True) for each in self._pairs(p, s)]
        variable: Variable | None = self._head(subject.term) if isinstance(subject, Boxed) else None
        if isinstance(subject, Use) and isinstance(subject.head, LocalVariable) and len(subject.spine) == 0:
            variable = subject.head
        return [(pattern, variable, {} if variable is None else self.bounds_of(variable))]

    def _note(self, pattern: Elimination, subject: Variable | None, type: Term | None) -> None:
        bound: Variable | None = pattern if isinstance(pattern, LocalVariable) else None
        record: Term | None = None
        if isinstance(pattern, Boxed):
            body = force(body_of(pattern.term, self.budget), self.budget)
            head = variable_in(body)
            if head is not None and type is not None and is_form(type, head.sort) and head.sort is not CONTEXT:
                bound, record = head, part(body, 0)
        local = subject if isinstance(subject, LocalVariable) else None
        if bound is not None and type is not None:
            self.sources[bound] = Source("" if local is None else local.name, type, record, local)
        if subject is not None and bound is None:
            self.split.add(subject)
        elif subject is not None and bound is not None:
            self.opened.add(subject)
            self.split.update([bound] if subject in self.split else [])

    def _bind(self, pattern: Elimination, bounds: Bounds) -> None:
        if len(bounds) == 0:
            return
        smaller = dict.fromkeys(bounds, LESS)
        if isinstance(pattern, LocalVariable):
            self.bounds[pattern] = bounds
        elif isinstance(pattern, (Boxed, Instance)):
            head = self._head(pattern.term)
            for variable in variables_in(pattern.term, self.budget) if head is None else [head]:
                self.bounds[variable] = _joined(self.bounds.get(variable, {}), smaller if head is None else bounds)
        for item in parts_of(pattern):
            if not isinstance(item, Instance):
                self._bind(item, bounds if isinstance(pattern, Tuple) else smaller)

    def _head(self, term: Term) -> MetaVariable | None:
        return variable_in(body_of(term, self.budget))


def _joined(bounds: Bounds, others: Bounds) -> Bounds:
    return {at: max(bounds.get(at, UNRELATED), others.get(at, UNRELATED)) for at in [*bounds, *others]}


def variables_in(term: Term, budget: Budget) -> list[MetaVariable]:
    """Those that stand under its explicit constructors alone, except parameters. Of a context, only its own."""
    if is_form(force(term, budget), SNOC):
        term = Entries(term, budget).base
    found: list[MetaVariable] = []
    walk = Walk([term], budget, FLOATING, explicit=True)
    while (each := walk.next()) is not None:
        head = each.head
        if isinstance(head, MetaVariable):
            found.extend([] if head.sort is PARAMETER else [head])
            walk.skip(len(each.args))
    return found


@final
class Sequent:
    """Δ; Γ ⊢ ? : `goal`, after the `bindings` since the last split. Read it under the equations of its `frame`.

    `boxes` are the variables of the program that hold a term, and so are no facts until they are unboxed.
    """

    def __init__(self, frame: ScopeLink | None, goal: Term, history: History) -> None:
        self.frame = frame
        self.goal = goal
        self.history = history
        self.facts: list[KnownFact] = []
        self.boxes: list[KnownFact] = []
        self.bindings: list[Binding] = []
        self._mentioned: set[Head] | None = None

    def is_mentioned(self, variable: MetaVariable, budget: Budget) -> bool:
        """In a type, so that it matters which term it is."""
        if self._mentioned is None:
            collector = Collector(False, budget)
            for type in [self.goal, *[fact.type for fact in self.facts + self.boxes]]:
                collector.visit(type)
            self._mentioned = set(collector.found)
        return variable in self._mentioned
