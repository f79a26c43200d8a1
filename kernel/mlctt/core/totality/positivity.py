"""When a group of datatypes has a meaning: by positivity, or by recursion on an index."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.core.programs.checker import ProgramChecker
from mlctt.core.programs.terms import ARROW, OBSERVATION, PRODUCT, STRATIFIED, Datatype, Global, is_form, subterms
from mlctt.core.terms import Apply, Pi, Term
from mlctt.core.totality.sizes import LESS, Size, is_short


@final
class TypeOccurrence:
    """Of a datatype of the group. It `is_negative` if it stands to the left of an arrow."""

    def __init__(self, type: Apply, is_negative: bool) -> None:
        self.type = type
        self.is_negative = is_negative


@final
class Occurrences:
    """Those in what a constructor holds, or in what an observation gives, and the type of the value itself.

    `others` has the datatypes that occur and are not of the group.
    """

    def __init__(self, constructor: Global, group: list[Datatype], budget: Budget) -> None:
        self.checker = ProgramChecker(budget, False)
        self.group = group
        self.found: list[TypeOccurrence] = []
        self.others: set[Datatype] = set()
        type = self.checker.open(constructor.classifier)
        while isinstance(type, Apply) and type.constant is ARROW and constructor.role != OBSERVATION:
            self._visit(type.spine[0], False)
            type = self.checker.open(type.spine[1])
        if isinstance(type, Apply) and type.constant is ARROW:
            self._visit(type.spine[1], False)
            type = type.spine[0]
        assert isinstance(type, Apply)
        self.own = type

    def _visit(self, type: Term, is_negative: bool) -> None:
        self.checker.budget.enter()
        if isinstance(type, Pi):
            self._visit(self.checker.open(type), is_negative)
        elif isinstance(type, Apply) and type.constant is ARROW:
            self._visit(type.spine[0], True)
            self._visit(type.spine[1], is_negative)
        elif isinstance(type, Apply) and is_form(type, PRODUCT):
            for item in type.spine:
                self._visit(item, is_negative)
        elif isinstance(type, Apply) and type.constant in self.group:
            self.found.append(TypeOccurrence(type, is_negative))
        elif isinstance(type, Apply) and isinstance(type.constant, Datatype):
            self.others.add(type.constant)
        self.checker.budget.leave()

    def descend(self, indices: dict[Datatype, int]) -> bool:
        """Each has a smaller index than the value's own."""
        own = self._size(self.own, indices)
        return all(
            self._size(each.type, indices).compared_to(own) == LESS and not self._is_short(each.type, indices)
            for each in self.found
        )

    def _is_short(self, type: Apply, indices: dict[Datatype, int]) -> bool:
        datatype = type.constant
        assert isinstance(datatype, Datatype)
        kind = datatype.classifier
        for _ in range(indices[datatype]):
            kind = subterms(kind)[1]
        return is_short(type.spine[indices[datatype]], subterms(kind)[0], self.checker.objects.refinement)

    def _size(self, type: Apply, indices: dict[Datatype, int]) -> Size:
        datatype = type.constant
        assert isinstance(datatype, Datatype)
        if not 0 <= indices[datatype] < len(type.spine):
            raise KernelError("a stratified type descends on one of its indices")
        return Size(type.spine[indices[datatype]], self.checker.objects.refinement)


def close(group: list[Datatype], indices: dict[Datatype, int] | None, budget: Budget) -> None:
    """The group has all its constructors, and is sound: strictly positive, or stratified by these `indices`."""
    others: set[Datatype] = set()
    for datatype in group:
        if datatype.is_sound or (indices is not None and datatype.style != STRATIFIED):
            raise KernelError("a group is closed once, and stratified as a whole")
        for constructor in datatype.constructors:
            occurrences = Occurrences(constructor, group, budget)
            is_positive = not any(each.is_negative for each in occurrences.found)
            if not (is_positive if indices is None else occurrences.descend(indices)):
                raise KernelError(f"`{constructor.name}` is neither strictly positive nor stratified")
            others |= occurrences.others
    _refuse_cycle(group, others, budget)
    for datatype in group:
        datatype.is_sound = True


def _refuse_cycle(group: list[Datatype], others: set[Datatype], budget: Budget) -> None:
    """No datatype that the group rests on mentions it in turn."""
    waiting = list(others)
    while len(waiting) > 0:
        for constructor in waiting.pop().constructors:
            occurrences = Occurrences(constructor, group, budget)
            if len(occurrences.found) > 0:
                raise KernelError("datatypes that mention each other are closed as one group")
            waiting.extend(occurrences.others - others)
            others |= occurrences.others
