"""When a group of datatypes has a meaning: by positivity, or by recursion on an index."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.programs import terms as p
from mlctt.core.programs.checker import typing
from mlctt.core.programs.sizes import LESS, Size, size_of
from mlctt.core.programs.terms import Datatype, Global, head_of, spine_of
from mlctt.core.terms import Term


@final
class Occurrences:
    """`own` is the type of the value. `found` has each datatype in what a constructor holds, or in what an observation
    gives, and whether it stands to the left of an arrow.
    """

    def __init__(self, constructor: Global, budget: Budget) -> None:
        self.checker, self.budget = typing(budget), budget
        self.found: list[tuple[Term, bool]] = []
        self.own, parts = self._open(constructor.classifier)
        if constructor.role == p.OBSERVATION:
            self._visit(self.own, False)
            self.own = parts.pop([head_of(it) for it in parts].index(constructor.datatype))
        for part in parts:
            self._visit(part, constructor.role == p.OBSERVATION)

    def _open(self, type: Term) -> tuple[Term, list[Term]]:
        count, target = len(self.checker.goal.variables), self.checker.open(type)
        return target, [it.classifier for it in self.checker.goal.variables[count:]]

    def _visit(self, type: Term, is_negative: bool) -> None:
        if p.is_lf(type, self.budget):
            return
        self.budget.enter()
        target, domains = self._open(type)
        for domain in domains:
            self._visit(domain, True)
        for part in self._open(spine_of(target)[0])[1] if head_of(target) is p.SIGMA else []:
            self._visit(part, is_negative)
        self.found.extend([(target, is_negative)] if isinstance(head_of(target), Datatype) else [])
        self.budget.leave()

    def descend(self, indices: dict[Datatype, int]) -> bool:
        """Each of these datatypes has a smaller index than the value's own."""
        own = self._size(self.own, indices)
        return all(self._size(it, indices).compared_to(own) == LESS for it, _ in self.found if head_of(it) in indices)

    def _size(self, type: Term, indices: dict[Datatype, int]) -> Size:
        datatype, counted = head_of(type), [it for it in spine_of(type) if p.is_counted(it)]
        if not isinstance(datatype, Datatype) or not 0 <= indices.get(datatype, -1) < len(counted):
            raise KernelError("a stratified type descends on one of its indices")
        return size_of(counted[indices[datatype]], {}, self.budget)


def close(group: list[Datatype], indices: dict[Datatype, int] | None, budget: Budget) -> None:
    """The group has all its constructors, and is sound: strictly positive, or stratified by these `indices`."""
    if any(it.is_sound or (indices is not None and it.style != p.STRATIFIED) for it in group):
        raise KernelError("a group is closed once, and stratified as a whole")
    reached = list(group)
    for datatype in reached:
        for constructor in datatype.constructors:
            occurrences = Occurrences(constructor, budget)
            signs = [is_negative for it, is_negative in occurrences.found if head_of(it) in group]
            if datatype not in group and len(signs) > 0:
                raise KernelError("datatypes that mention each other are closed as one group")
            if datatype in group and (any(signs) if indices is None else not occurrences.descend(indices)):
                raise KernelError(f"`{constructor.name}` is neither strictly positive nor stratified")
            heads = dict.fromkeys([head_of(it) for it, _ in occurrences.found])
            reached.extend([it for it in heads if isinstance(it, Datatype) and it not in reached])
    for datatype in group:
        datatype.is_sound = True
