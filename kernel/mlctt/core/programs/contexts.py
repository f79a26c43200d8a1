"""Putting a context for its variable: each binder or term of that type becomes one for each field."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mlctt.core.budget import Budget
from mlctt.core.equality import head_normal
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import GoalVariable, Schema, abstracted, atomic, body_of, expanded, quantified, telescope
from mlctt.core.programs.terms import CTYPE, NIL, SNOC, Datatype, Global, binders_of, head_of, is_object, spine_of
from mlctt.core.substitution import Substitution, merge_entry, simultaneous, substitute, unfold, weakening
from mlctt.core.terms import TYPE, Apply, Constant, Declaration, Pi, Renaming, Term, Variable


@final
class Splice:
    """A substitution for variables of the goal. Each has its old type in `images`, and its closed values.

    `meet` is told once of each variable, and may `put` some.
    """

    def __init__(self, budget: Budget, meet: Callable[[Splice, GoalVariable], None] | None = None) -> None:
        self.budget = budget
        self.meet = meet
        self.images: dict[Constant | None, tuple[Term, list[Term]]] = {}
        self._met: set[GoalVariable] = set()
        self._scope: list[tuple[Term, int, int]] = []  # Of each old binder: its type, and where its new ones lie.

    def put(self, variable: GoalVariable, type: Term, values: list[Term]) -> Splice:
        self.images[variable] = type, values
        return self

    def term(self, term: Term) -> Term:
        """A closed type, context or value of a program."""
        scope, self._scope = self._scope, []
        term = self._terms(term, TYPE)[0]
        self._scope = scope
        return term

    def _terms(self, term: Term, type: Term) -> list[Term]:
        """Only the Πs and the family of the type are read. A defined family may unfold to a Π."""
        budget, term, type = self.budget, head_normal(term, self.budget), head_normal(type, self.budget)
        budget.enter()
        if isinstance(term, Pi):
            binders = self._binders(term.declaration)
            found = [quantified(binders, self._under(term.declaration, len(binders), term.body, TYPE)[0])]
        elif isinstance(type, Pi):
            fields = self._fields(type.declaration.type)
            count = 1 if fields is None else len(fields)
            bodies = self._under(type.declaration, count, body_of(term, budget), type.body)
            found = [abstracted(count, body) for body in bodies]
        elif isinstance(term, Apply) and is_object(term):
            binders, terms = self._binders(Declaration("", 0, term.spine[0])), self._terms(term.spine[1], term.spine[0])
            found = [Apply(term.constant, (_field(binders, terms, i, budget), it)) for i, it in enumerate(terms)]
        else:
            found, fields = self._atoms(atomic(term, budget)), self._fields(type)
            found = found if fields is None else [expanded(found[i], it.type, budget) for i, it in enumerate(fields)]
        budget.leave()
        return found

    def _under(self, binder: Declaration, count: int, body: Term, type: Term) -> list[Term]:
        depth = self._scope[-1][2] if len(self._scope) > 0 else 0
        self._scope.append((binder.type, depth, depth + count))
        found = self._terms(body, type)
        self._scope.pop()
        return found

    def _atoms(self, term: Term) -> list[Term]:
        if isinstance(term, Variable):
            type, first, end = self._scope[-1 - term.index]
            spine = self._spine(term.spine, type)
            return [Variable(0, self._scope[-1][2] - 1 - position, (), spine) for position in range(first, end)]
        if not isinstance(term, Apply):
            return [term]
        head = term.constant
        if self.meet is not None and isinstance(head, GoalVariable) and head not in self._met:
            self._met.add(head)
            self.meet(self, head)
        if head not in self.images:
            is_lf = not isinstance(head, (Datatype, Global))
            return [Apply(head, self._spine(term.spine, head.classifier if is_lf else CTYPE))]
        type, values = self.images[head]
        spine = self._spine(term.spine, type)
        return [apply(it, spine, self.budget) if is_object(it) else it for it in values]

    def _spine(self, spine: tuple[Term, ...], type: Term) -> tuple[Term, ...]:
        """The arguments of a former, a datatype or a constructor tell their own types."""
        found: list[Term] = []
        for argument in spine:
            type = head_normal(type, self.budget)
            found.extend(self._terms(argument, type.declaration.type if isinstance(type, Pi) else TYPE))
            type = type.body if isinstance(type, Pi) else type
        return tuple(found)

    def _fields(self, type: Term) -> list[Declaration] | None:
        """Of the context that is put for this type."""
        image = self.images.get(head_of(type))
        return None if image is None else binders_of(image[1][0], self.budget)

    def _binders(self, binder: Declaration) -> list[Declaration]:
        """For y : ΠΦ.g, where g has the fields xᵢ : Aᵢ, these are yᵢ : ΠΦ.[yⱼ Φ/xⱼ]Aᵢ."""
        budget, type = self.budget, self._terms(binder.type, TYPE)[0]
        fields = self._fields(telescope(binder.type, budget)[1])
        if fields is None:
            return [Declaration(binder.name, 0, type, (), binder.floor)]
        found: list[Declaration] = []
        for i, field in enumerate(fields):
            phi = telescope(substitute(type, weakening(0, i), budget), budget)[0]
            spine = tuple([Renaming(0, index) for index in range(len(phi))][::-1])
            before = [expanded(Variable(0, len(phi) + i - 1 - j, (), spine), fields[j].type, budget) for j in range(i)]
            own = quantified(phi, _field(fields, before, i, budget))
            found.append(Declaration(field.name, 0, own, (), binder.floor))
        return found


def _field(fields: list[Declaration], values: list[Term], position: int, budget: Budget) -> Term:
    """The type of one, given the values of those before it."""
    return substitute(fields[position].type, simultaneous(tuple(values[:position]), tuple(fields[:position])), budget)


def apply(object: Term, spine: tuple[Term, ...], budget: Budget) -> Term:
    """M S, for the `object A M`."""
    return unfold(Apply(Constant("", spine_of(object)[0], spine_of(object)[1], 1), spine), budget)


@final
class Application:
    """What is left of a program's type as it is given its arguments, one by one. σ is applied only where needed."""

    def __init__(self, type: Term, budget: Budget) -> None:
        self.type = type
        self.budget = budget
        self._sigma: Substitution | None = None

    def has_next(self) -> bool:
        return isinstance(self.type, Pi)

    def next(self) -> Declaration:
        if not isinstance(self.type, Pi):
            raise KernelError("an argument is given to something that is not a function")
        old = self.type.declaration
        return Declaration(old.name, old.level, substitute(old.type, self._sigma, self.budget), old.context, old.floor)

    def give(self, value: Term) -> None:
        """No type mentions the argument for T → T."""
        assert isinstance(self.type, Pi)
        binder, self.type = self.type.declaration, self.type.body
        if isinstance(head_of(binder.type), Schema) and (head_of(value) is SNOC or head_of(value) is NIL):
            variable = GoalVariable()
            self._sigma = merge_entry(self._sigma, Apply(variable), binder)
            self.type, self._sigma = Splice(self.budget).put(variable, TYPE, [value]).term(self.rest()), None
        else:
            self._sigma = merge_entry(self._sigma, spine_of(value)[1] if is_object(value) else value, binder)

    def rest(self) -> Term:
        return substitute(self.type, self._sigma, self.budget)
