"""The usual properties of the families in a stuck case. They are lemmas that no single open premise suggests."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import argument_types, bound_variables, parameters
from mlctt.prover.conjectures.generalising import any_indices
from mlctt.prover.conjectures.sequent import Sequent
from mlctt.prover.families import is_equality, is_recursive
from mlctt.prover.fingerprint import fingerprint_of
from mlctt.prover.induction.copying import TrailCopier, rigid
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.shapes import Shape, body_of, head_of, variables_of
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import as_variable, expose, identical, instantiate
from mlctt.raised.terms import Entry, Free, Pi, Root, Term, bare, root


@final
class Laws:
    """`equalities` are those that the project has."""

    def __init__(self, library: Library, equalities: list[Entry]) -> None:
        self.theory = library.theory
        self.budget = library.budget
        self.equalities = equalities

    def of_goal(self, goal: Free) -> list[Sequent]:
        """Of a relation: that it is transitive, symmetric, and a congruence for the constructors in the goal.

        A relation between tuples, such as the states of a machine, has only the first.
        """
        budget = self.budget
        shape = Shape(goal.type, budget)
        family = shape.family
        if family is None or not is_recursive(family, self.theory, budget):
            return []
        indices = any_indices(family, budget)
        explicit = list(range(family.implicit, len(indices)))
        laws: list[Sequent] = []
        half = len(explicit) // 2
        before, after = indices[len(indices) - 2 * half : len(indices) - half], indices[len(indices) - half :]
        if half > 1 and all(_same_type(it.type, after[i].type, budget) for i, it in enumerate(before)):
            fixed, last = indices[: len(indices) - 2 * half], [_another(index) for index in after]
            steps = [
                _fact(root(family, [bare(it) for it in fixed + pair]))
                for pair in (before + after, after + last, before + last)
            ]
            return [Sequent(steps[:2], steps[2:], [])]
        for left in explicit if len(explicit) <= 4 else []:
            for right in explicit:
                if left < right and _same_type(indices[left].type, indices[right].type, budget):
                    relation = _Relation(family, indices, left, right)
                    a, b, c = bare(indices[left]), bare(indices[right]), bare(_another(indices[left]))
                    laws.append(Sequent([relation.of(a, b), relation.of(b, c)], [relation.of(a, c)], []))
                    laws.append(Sequent([relation.of(a, b)], [relation.of(b, a)], []))
                    for side in (left, right):
                        laws += self._congruences(relation, head_of(shape.indices[side], budget), a, b)
        return laws

    def of_facts(self, facts: list[Free]) -> list[Sequent]:
        """That two facts which differ in one index agree in it too."""
        return [
            law for i, fact in enumerate(facts) for other in facts[i + 1 :] for law in self._uniqueness(fact, other)
        ]

    def respects(self, equation: Free, fact: Free) -> list[Sequent]:
        """That the fact still holds with the variables of one side of the equation replaced by those of the other."""
        budget = self.budget
        shape = Shape(equation.type, budget)
        laws: list[Sequent] = []
        for old, new in ((-2, -1), (-1, -2)):
            copier = TrailCopier(budget)
            self._pair(shape.indices[old], shape.indices[new], copier)
            if any(variable in copier.values for variable in variables_of([fact.type], budget)):
                laws.append(Sequent([equation, fact], [rigid("", copier.term(fact.type), fact.arity, fact.level)], []))
        return laws

    def _pair(self, old: Term, new: Term, copier: TrailCopier) -> None:
        """Defines each variable of `old` as what stands in its place in `new`."""
        budget = self.budget
        left, right = body_of(old, budget), body_of(new, budget)
        if not isinstance(left, Root) or not isinstance(right, Root):
            return
        head, other = left.head, right.head
        if isinstance(head, Free) and head is not other and head not in copier.values:
            is_renaming = all(as_variable(arg, budget) is not None for arg in left.args + right.args)
            if isinstance(other, Free) and is_renaming and _same_type(head.type, other.type, budget):
                copier.define(head, bare(other))
            elif len(Shape(head.type, budget).binders) == 0 and len(bound_variables(right, budget)) == 0:
                copier.define(head, right)
        elif isinstance(head, Entry) and head is other and len(left.args) == len(right.args):
            budget.enter()
            for position, arg in enumerate(left.args):
                self._pair(arg, right.args[position], copier)
            budget.leave()

    def _congruences(self, relation: _Relation, constructor: object, a: Term, b: Term) -> list[Sequent]:
        budget = self.budget
        if not isinstance(constructor, Entry) or constructor.implicit > 0 or relation.family.implicit > 0:
            return []
        args: list[Term] = []
        fitting: list[int] = []
        type = expose(type_of(constructor), budget)
        while isinstance(type, Pi):
            if _same_type(type.domain, relation.indices[relation.left].type, budget):
                fitting.append(len(args))
            args.append(bare(rigid("", type.domain, type.var.arity, type.var.level)))
            type = expose(instantiate(type.var, type.body, args[-1], budget), budget)
        laws: list[Sequent] = []
        for at in fitting:
            before, after = (root(constructor, [*args[:at], side, *args[at + 1 :]]) for side in (a, b))
            laws.append(Sequent([relation.of(a, b)], [relation.of(before, after)], []))
        return laws

    def _uniqueness(self, one: Free, other: Free) -> list[Sequent]:
        budget = self.budget
        first, second = Shape(one.type, budget), Shape(other.type, budget)
        family = first.family
        if family is None or family is not second.family or is_equality(family, self.theory, budget):
            return []
        explicit = range(family.implicit, len(first.indices))
        differing = [at for at in explicit if not identical(first.indices[at], second.indices[at], budget)]
        if len(differing) != 1 or len(explicit) < 2:
            return []
        indices = any_indices(family, budget)
        at = differing[0]
        relation = _Relation(family, indices, at, at)
        a, b = bare(indices[at]), bare(_another(indices[at]))
        equation = self._equation(a, b, indices[at].type)
        return [] if equation is None else [Sequent([relation.of(a, a), relation.of(b, b)], [equation], [])]

    def _equation(self, left: Term, right: Term, type: Term) -> Free | None:
        budget = self.budget
        for equality in self.equalities:
            binders = parameters(equality, budget)
            args = [*Shape(type, budget).indices, left, right]
            if len(args) == len(binders) and _same_type(argument_types(binders, args, budget)[-1], type, budget):
                return _fact(root(equality, args))
        return None


@final
class _Relation:
    """A family between its indices at `left` and `right`, with the others fixed."""

    def __init__(self, family: Entry, indices: list[Free], left: int, right: int) -> None:
        self.family = family
        self.indices = indices
        self.left = left
        self.right = right

    def of(self, left: Term, right: Term) -> Free:
        args: list[Term] = [bare(index) for index in self.indices]
        args[self.left], args[self.right] = left, right
        return _fact(root(self.family, args))


def _same_type(left: Term, right: Term, budget: Budget) -> bool:
    return fingerprint_of([left], budget) == fingerprint_of([right], budget)


def _fact(type: Term) -> Free:
    return rigid("", type, 0, 0)


def _another(variable: Free) -> Free:
    return rigid(variable.name, variable.type, variable.arity, variable.level)


def equalities_among(families: list[Entry], library: Library) -> list[Entry]:
    return [it for it in families if it.is_family and is_equality(it, library.theory, library.budget)]
