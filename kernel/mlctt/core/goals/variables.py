"""A goal stands for all the values of its variables. Each new variable has one, and each solution holds of them."""

from typing import Final, final

from mlctt.core.equality import head_normal
from mlctt.core.errors import KernelError
from mlctt.core.goals import terms as lf
from mlctt.core.goals.subordination import ANY_LEVEL, Subordination
from mlctt.core.goals.terms import CHOPPED, FLEXIBLE, Fields, GoalVariable, abstracted, bound_index, chopped, telescope
from mlctt.core.substitution import Substitution, merge_entry, substitute, unfold
from mlctt.core.terms import TYPE, Apply, Declaration, Lambda, Pi, Renaming, Term, Variable

_ABOVE_DEFINITIONS: Final = 1 << 40


@final
class Goal:
    """A new variable is the one at its position in the `supply`. A goal that `has_clash` has no instance.

    `parameters` are those of the world's blocks. It `has_levels` once a floor above 0 was met. In the equation that is
    being solved, `maybe_empty` has a bit for each bound variable that may be that of a context variable.
    """

    def __init__(self, supply: list[GoalVariable], subordination: Subordination) -> None:
        self.supply = supply
        self.subordination = subordination
        self.budget = subordination.budget
        self.variables: list[GoalVariable] = []
        self.fields: Fields = {}
        self.maybe_empty = 0
        self.parameters: list[GoalVariable] = []
        self.solved: list[GoalVariable] = []
        self.has_clash = False
        self.has_levels = False

    def has(self, variable: GoalVariable) -> bool:
        return 0 <= variable.number < len(self.variables) and self.variables[variable.number] is variable

    def add(self, name: str, type: Term, floor: int, hidden: int = FLEXIBLE) -> GoalVariable:
        while len(self.supply) <= len(self.variables):
            self.supply.append(GoalVariable())
        return self.bind(self.supply[len(self.variables)], name, type, floor, hidden)

    def bind(self, variable: GoalVariable, name: str, type: Term, floor: int, hidden: int = FLEXIBLE) -> GoalVariable:
        if self.has(variable):
            raise KernelError("the variables of a goal are distinct")
        variable.name, variable.classifier, variable.number = name, type, len(self.variables)
        variable.floor, variable.hidden, variable.definition, variable.height = floor, hidden, None, 0
        self.variables.append(variable)
        self.has_levels = self.has_levels or floor > 0
        return variable

    def solve(self, variable: GoalVariable, solution: Term) -> None:
        variable.definition, variable.height = solution, _ABOVE_DEFINITIONS
        self.solved.append(variable)

    def undo(self, count: int, solved: int) -> None:
        while len(self.solved) > solved:
            variable = self.solved.pop()
            variable.definition, variable.height = None, 0
        while len(self.variables) > count:
            self.variables.pop().classifier = TYPE
        self.has_clash = False

    def general(self, name: str, context: list[Declaration], type: Term, floor: int, is_whole: bool = False) -> Term:
        """The most general term of a type in a context: λy…. X w, for a new X. If w `is_whole`, only chops count."""
        if len(context) == 0 and isinstance(type, Apply) and type.constant.definition is None:
            return Apply(self.add(name, type, floor))
        binders, target = telescope(type, self.budget)
        return abstracted(len(binders), self._general(name, context + binders, target, floor, is_whole))

    def give(self, kind: Term, count: int, context: list[Declaration], floor: int, values: list[Term]) -> Term:
        """Appends a most general term for each of the first binders, and returns the kind that is left.

        The very last is a derivation, which is not worth strengthening.
        """
        binders = telescope(kind, self.budget)[0]
        sigma: Substitution | None = None
        for binder in binders[:count]:
            type, visible = substitute(binder.type, sigma, self.budget), chopped(context, binder.floor)
            values.append(self.general(binder.name, visible, type, max(floor, binder.floor), binder is binders[-1]))
            sigma = merge_entry(sigma, values[-1], binder)
        return substitute(lf.quantified(binders[count:], TYPE), sigma, self.budget)

    def _general(self, name: str, context: list[Declaration], target: Term, floor: int, is_whole: bool) -> Apply:
        """w leaves out only what cannot occur. A variable that stands under no high chop has a low floor too."""
        subordination, types = self.subordination, [binder.type for binder in context]
        type = target
        spine: list[Term] = []
        for index, binder in enumerate(reversed(context)):
            is_visible = binder.floor != CHOPPED
            if not (is_visible and (is_whole or subordination.can_occur(binder.type, binder.floor, target, types))):
                strengthened = self.rename(type, [-1, *range(type.reach)], 0, None, False)
                if strengthened is not None:
                    type = strengthened
                    continue
            if binder.floor > 0:
                self.has_levels = True
                binder = lf.with_floor(binder, subordination.highest_chop(binder.type, binder.floor, target, types))
            type = Pi(binder, type)
            spine.append(Renaming(0, index))
        return Apply(self.add(name, type, floor), tuple(spine[::-1]))

    def restrict(self, variable: GoalVariable, floors: list[int], floor: int) -> bool:
        """X := λy…. X′ w, where the y have at most these `floors`, and X′ at least `floor`; if that is news."""
        binders, target = telescope(variable.classifier, self.budget)
        lowered = [lf.with_floor(binders[i], min(binders[i].floor, floors[i])) for i in range(len(binders))]
        if floor <= variable.floor and lowered == binders:
            return False
        body = self._general(variable.name, lowered, target, max(floor, variable.floor), False)
        self.solve(variable, abstracted(len(binders), body))
        return True

    def keeps_arguments(self, occurrence: Apply) -> bool:
        """In X S, no argument is a function or a substitution that could drop another, or a part of X."""
        others = [it for it in occurrence.spine if not lf.is_variable(it, self.fields, self.budget)]
        return not any(isinstance(it, Lambda) or lf.is_substitution(it, self.budget) for it in others)

    def may_vanish(self, term: Term, depth: int) -> bool:
        """It may be the variable of an empty context, which equals every other and is in every scope."""
        is_bare = isinstance(term, Renaming) or (isinstance(term, Variable) and len(term.spine) == 0)
        return is_bare and isinstance(term, (Variable, Renaming)) and self.maybe_empty >> (term.index - depth) & 1 == 1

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
            self.has_clash = self.has_clash or (is_forced and index < 0 and not self.may_vanish(term, depth))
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
            self.has_clash |= is_forced and all(lf.is_variable(it, self.fields, self.budget) for it in term.spine)
            return None
        spine = self._rename_all(term.spine, images, depth, avoided, is_forced and is_rigid)
        if spine is not None:
            return Apply(head, tuple(spine))
        self._rename_all(lf.own_arguments(term, self.fields, self.budget) or (), images, depth, avoided, is_forced)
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
