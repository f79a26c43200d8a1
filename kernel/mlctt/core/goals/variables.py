"""A goal stands for all the values of its variables. Each new variable has one, and each solution holds of them."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.equality import head_normal
from mlctt.core.errors import KernelError
from mlctt.core.goals.subordination import ANY_LEVEL, Subordination
from mlctt.core.goals.terms import CHOPPED, FLEXIBLE, GoalVariable, abstracted, bound_index, telescope, with_floor
from mlctt.core.substitution import unfold
from mlctt.core.terms import TYPE, Apply, Declaration, Lambda, Pi, Renaming, Term, Variable

_ABOVE_DEFINITIONS: Final = 1 << 40


@final
class Goal:
    """Its variables are the first `count` of the `supply`. One that `has_clash` has no instance.

    `parameters` are those of the world's blocks. It `has_levels` once a floor above 0 was met.
    """

    def __init__(self, supply: list[GoalVariable], subordination: Subordination) -> None:
        self.supply = supply
        self.subordination = subordination
        self.budget = subordination.budget
        self.count = 0
        self.parameters: list[GoalVariable] = []
        self.solved: list[GoalVariable] = []
        self.has_clash = False
        self.has_levels = False

    def has(self, variable: GoalVariable) -> bool:
        return 0 <= variable.number < self.count and self.supply[variable.number] is variable

    def add(self, name: str, type: Term, floor: int, hidden: int = FLEXIBLE) -> GoalVariable:
        if self.count == len(self.supply):
            self.supply.append(GoalVariable())
        variable = self.supply[self.count]
        if self.has(variable):
            raise KernelError("the variables of a goal are distinct")
        variable.name, variable.classifier, variable.number = name, type, self.count
        variable.floor, variable.hidden, variable.definition, variable.height = floor, hidden, None, 0
        self.count += 1
        self.has_levels = self.has_levels or floor > 0
        return variable

    def solve(self, variable: GoalVariable, solution: Term) -> None:
        variable.definition, variable.height = solution, _ABOVE_DEFINITIONS
        self.solved.append(variable)

    def undo(self, count: int, solved: int) -> None:
        while len(self.solved) > solved:
            variable = self.solved.pop()
            variable.definition, variable.height = None, 0
        for number in range(count, self.count):
            self.supply[number].classifier = TYPE
        self.count, self.has_clash = count, False

    def general(self, name: str, context: list[Declaration], type: Term, floor: int, is_whole: bool = False) -> Term:
        """The most general term of a type in a context: λy…. X w, for a new X. If w `is_whole`, only chops count."""
        if len(context) == 0 and isinstance(type, Apply) and type.constant.definition is None:
            return Apply(self.add(name, type, floor))
        binders, target = telescope(type, self.budget)
        return abstracted(len(binders), self._general(name, context + binders, target, floor, is_whole))

    def _general(self, name: str, context: list[Declaration], target: Term, floor: int, is_whole: bool) -> Apply:
        """w leaves out only what cannot occur. A variable that stands under no high chop has a low floor too."""
        subordination, types = self.subordination, [binder.type for binder in context]
        type = target
        spine: list[Term] = []
        for index, binder in enumerate(reversed(context)):
            if binder.floor == CHOPPED or not (
                is_whole or subordination.can_occur(binder.type, binder.floor, target, types)
            ):
                strengthened = self.rename(type, [-1, *range(type.reach)], 0, None, False)
                if strengthened is not None:
                    type = strengthened
                    continue
            if binder.floor > 0:
                self.has_levels = True
                binder = with_floor(binder, subordination.highest_chop(binder.type, binder.floor, target, types))
            type = Pi(binder, type)
            spine.append(Renaming(0, index))
        return Apply(self.add(name, type, floor), tuple(spine[::-1]))

    def restrict(self, variable: GoalVariable, floors: list[int], floor: int) -> bool:
        """X := λy…. X′ w, where the y have at most these `floors`, and X′ at least `floor`; if that is news."""
        binders, target = telescope(variable.classifier, self.budget)
        lowered = [with_floor(binders[i], min(binders[i].floor, floors[i])) for i in range(len(binders))]
        if floor <= variable.floor and lowered == binders:
            return False
        body = self._general(variable.name, lowered, target, max(floor, variable.floor), False)
        self.solve(variable, abstracted(len(binders), body))
        return True

    def keeps_arguments(self, occurrence: Apply) -> bool:
        """In X S, no argument is a function that could drop another, or a part of X."""
        return all(not isinstance(it, Lambda) or bound_index(it, self.budget) >= 0 for it in occurrence.spine)

    def rename(
        self, term: Term, images: list[int], depth: int, avoided: GoalVariable | None, is_forced: bool
    ) -> Term | None:
        """Gives the free variable i the index `images[i]`. `None` if that is -1, or if the term has `avoided`.

        If an equation `is_forced` to lack those, a rigid occurrence is a clash, and another variable is pruned.
        """
        if term.reach <= depth and (avoided is None or not self._occurs(avoided, term)):
            return term
        self.budget.enter()
        result: Term | None = None
        if isinstance(term, Apply):
            result = self._rename_atom(term, images, depth, avoided, is_forced)
        elif isinstance(term, Lambda):
            body = self.rename(term.body, images, depth + 1, avoided, is_forced)
            result = None if body is None else Lambda(term.name, 0, body)
        elif isinstance(term, Pi):
            old = term.declaration
            domain = self.rename(old.type, images, depth, avoided, is_forced)
            body = self.rename(term.body, images, depth + 1, avoided, is_forced)
            if domain is not None and body is not None:
                result = Pi(Declaration(old.name, 0, domain, (), old.floor), body)
        elif isinstance(term, (Variable, Renaming)):
            index = _image(term.index, images, depth)
            self.has_clash = self.has_clash or (is_forced and index < 0)
            if index >= 0 and isinstance(term, Variable):
                spine = self._rename_all(term.spine, images, depth, avoided, is_forced)
                result = None if spine is None else Variable(0, index, (), tuple(spine))
            elif index >= 0:
                result = Renaming(0, index)
        self.budget.leave()
        return result

    def _rename_atom(
        self, term: Apply, images: list[int], depth: int, avoided: GoalVariable | None, is_forced: bool
    ) -> Term | None:
        head = term.constant
        if isinstance(head, GoalVariable) and head.definition is not None:
            return self.rename(unfold(term, self.budget), images, depth, avoided, is_forced)
        is_rigid = head.definition is None and not (isinstance(head, GoalVariable) and head.hidden == FLEXIBLE)
        if head is avoided:  # It is a proper part of its own solution, and variables keep its size.
            self.has_clash = self.has_clash or (
                is_forced and all(bound_index(it, self.budget) >= 0 for it in term.spine)
            )
            return None
        spine = self._rename_all(term.spine, images, depth, avoided, is_forced and is_rigid)
        if spine is not None:
            return Apply(head, tuple(spine))
        if is_forced and isinstance(head, GoalVariable) and not is_rigid and self.keeps_arguments(term):
            indices = [bound_index(argument, self.budget) for argument in term.spine]
            is_foreign = [index >= 0 and _image(index, images, depth) < 0 for index in indices]
            self.restrict(head, [CHOPPED if it else ANY_LEVEL for it in is_foreign], 0)
        if head.definition is None:
            return None
        return self.rename(head_normal(term, self.budget), images, depth, avoided, is_forced)

    def _rename_all(
        self, terms: tuple[Term, ...], images: list[int], depth: int, avoided: GoalVariable | None, is_forced: bool
    ) -> list[Term] | None:
        """It goes on after a failure, since a later term may clash."""
        renamed = [self.rename(term, images, depth, avoided, is_forced) for term in terms]
        found = [term for term in renamed if term is not None]
        return found if len(found) == len(terms) else None

    def _occurs(self, variable: GoalVariable, term: Term) -> bool:
        """As written, or in a solution."""
        while isinstance(term, Lambda):
            term = term.body
        if not isinstance(term, (Apply, Variable)):
            return False
        self.budget.enter()
        found = False
        if isinstance(term, Apply) and isinstance(term.constant, GoalVariable):
            solution = term.constant.definition
            found = term.constant is variable or (solution is not None and self._occurs(variable, solution))
        for argument in term.spine:
            found = found or self._occurs(variable, argument)
        self.budget.leave()
        return found


def _image(index: int, images: list[int], depth: int) -> int:
    if index < depth:
        return index
    image = images[index - depth] if index - depth < len(images) else -1
    return image + depth if image >= 0 else -1
