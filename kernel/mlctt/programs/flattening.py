"""From the contexts and objects of programs to the kernel's, which have a binder or a term for each field."""

from __future__ import annotations

from typing import Final, final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.goals.terms import GoalVariable, abstracted, quantified
from mlctt.core.programs import terms as kernel
from mlctt.core.raising import raised
from mlctt.programs.constants import classifier
from mlctt.programs.levels import layer_at, layers_of, level_of
from mlctt.programs.state import Failure, failure
from mlctt.programs.terms import (
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    RENAMING,
    SUBSTITUTION,
    E,
    Entries,
    field,
    inside,
    is_form,
    level,
    part,
    rest,
    variable_in,
)
from mlctt.raised.lifting import shape_of
from mlctt.raised.reduction import apply, force, fresh
from mlctt.raised.terms import (
    HAS_ENVIRONMENT,
    HAS_META,
    NEVER_OCCURS,
    Entry,
    Head,
    Lam,
    Pi,
    Projection,
    Root,
    Term,
    Var,
    bare,
    root,
)
from mlctt.syntax.tree import Node

Path = tuple[int, ...]
"""The projections that lead to a field, outermost first."""

Shared = dict[tuple[Path, ...], dict[Term, core.Term]]
"""Terms that mention no bound variable but the environment of their box, by the fields of that."""

_NIL: Final = core.Apply(kernel.NIL)
_EVIDENT: Final = core.Apply(kernel.EVIDENT)
WHOLE: Final[Path] = ()


@final
class Field:
    """One of a record, or all that it has for a context variable. It belongs to the context's entry `number`."""

    def __init__(self, name: str, term: Term, type: Term, level: int, number: int) -> None:
        self.name = name
        self.term = term
        self.type = type
        self.level = level
        self.number = number


@final
class Binding:
    """What a variable has become. Each field has a variable of the goal, or the position of its binder.

    A meta-variable has the context `psi`, and a context variable a `level`.
    """

    def __init__(self, psi: Term | None) -> None:
        self.psi = psi
        self.level = 0
        self.fields: dict[Path, tuple[GoalVariable | int, Field]] = {}


class Flattener:
    """`depth` counts the kernel's binders. `uses` collects the entries that are met.

    What is `shared` stays so, which saves the kernel work too. That holds while no meta-variable's binding changes.
    """

    def __init__(self, where: Node, budget: Budget) -> None:
        self.where = where
        self.budget = budget
        self.depth = 0
        self.bindings: dict[Head, Binding] = {}
        self.uses: dict[core.Constant, Entry] = {}
        self.shared: Shared | None = {}
        self._known: dict[Term, core.Term] | None = None
        self._known_depth = 0

    def unbound(self, head: Head) -> Binding:
        """For a variable that has no binding."""
        raise failure(self.where, "chopped", f"Reconstruction needs `{head.name or '_'}` where it is not in scope")

    def _binding(self, head: Head) -> Binding:
        return self.bindings.get(head) or self.unbound(head)

    def constant(self, entry: Entry) -> core.Constant:
        if entry.constant is None:
            raise Failure(None)
        constant = raised(entry.constant, self.budget)
        self.uses[constant] = entry
        return constant

    # Contexts and objects

    def context(self, psi: Term) -> core.Term:
        base = Entries(psi, self.budget).base
        depth, hidden, fields = self.depth, self.bindings.get(E), self._fields(ENVIRONMENT, psi)
        known, self._known = self._known, None
        result = _NIL if base is NIL else self._atom(base)
        binders = self._bind(E, fields, 0, True)
        for end in range(int(base is not NIL), len(fields)):
            if end + 1 == len(fields) or fields[end + 1].number != fields[end].number:
                result = core.Apply(kernel.SNOC, (result, quantified(binders[: end + 1], core.TYPE)))
        self.depth, self._known = depth, known
        self.restore(E, hidden)
        return result

    def objects(self, term: Term, type: Term, is_typed: bool = True) -> list[core.Term]:
        """The arguments for the binders that `declare` gives. Only in types and patterns must they be typed."""
        if is_form(type, CONTEXT):
            return [self.context(term)]
        found: list[core.Term] = []
        for position, each in enumerate(self.components(inside(term, self.budget), type)):
            former = kernel.COMPONENT if position > 0 or is_substitution(type) else kernel.OBJECT
            found.append(core.Apply(former, self.component(part(type, 0), each, is_typed, True)))
        return [*found, _EVIDENT] if is_form(type, PARAMETER) or is_form(type, RENAMING) else found

    def components(self, body: Term, type: Term) -> list[Field]:
        inner = force(inside(part(type, 1), self.budget), self.budget)
        found = [Field("", body, inner, level_of(inner), 0)]
        found = self._fields(body, part(inner, 0)) if is_form(inner, ENV) else found
        for each in found if is_form(type, PARAMETER) or is_form(type, RENAMING) else []:
            each.level = 0  # Evidence is about all of its context.
        return found

    def component(self, psi: Term, own: Field, has_type: bool, has_term: bool) -> tuple[core.Term, core.Term]:
        """Its type and its term, under as much of Ψ as its level lets it see."""
        depth, hidden, outer = self.depth, self.bindings.get(E), (self._known, self._known_depth)
        self._known = None
        binders = self._bind(E, self._fields(ENVIRONMENT, psi), own.level, has_type)
        if self.shared is not None:
            self._known, self._known_depth = self.shared.setdefault(tuple(self.bindings[E].fields), {}), self.depth
        type = quantified(binders, self._type(own.type)) if has_type else core.TYPE
        term = abstracted(len(binders), self._term(own.term, own.type)) if has_term else type
        self.depth, (self._known, self._known_depth) = depth, outer
        self.restore(E, hidden)
        return type, term

    def restore(self, head: Head, binding: Binding | None) -> None:
        if binding is None:
            self.bindings.pop(head, None)
        else:
            self.bindings[head] = binding

    def _fields(self, record: Term, psi: Term) -> list[Field]:
        """Those of a record of Ψ, from the left."""
        budget, psi = self.budget, force(psi, self.budget)
        found: list[Field] = []
        height = len(layers_of(psi))
        for number in range(height - 1, -1, -1):
            found.extend(self._fields(level(record, number, height, budget), layer_at(psi, record, number, budget)))
        if height > 0 or psi is NIL:
            return found
        listed = Entries(psi, budget)
        count, base = len(listed.entries), listed.base
        if base is not NIL:
            if not isinstance(base, Root):
                raise Failure(None)
            found.append(Field("", rest(record, count, budget), root(ENV, [base]), self._binding(base.head).level, 0))
        for drop in range(count - 1, -1, -1):
            term, type = field(record, drop, budget), listed.type_of(record, drop, budget)
            own = [Field(listed.name_of(drop), term, type, level_of(type), 0)]
            for each in self._fields(term, part(type, 0)) if is_form(type, ENV) else own:
                each.number = count - drop
                found.append(each)
        return found

    def _bind(self, var: Var, fields: list[Field], floor: int, is_typed: bool) -> list[core.Declaration]:
        """A binder for each field that a chop at the floor keeps. The caller restores the depth and the binding."""
        binding, binders = Binding(None), list[core.Declaration]()
        for each in fields:
            if each.level >= floor:
                type = self._type(each.type) if is_typed else core.TYPE
                binders.append(core.Declaration(each.name, 0, type, (), each.level))
                binding.fields[self.path(each.term)[0]] = self.depth, each
                self.bindings[var] = binding
                self.depth += 1
        self.bindings[var] = binding
        return binders

    def _fields_of(self, var: Var, type: Term) -> list[Field]:
        type = force(type, self.budget)
        if is_form(type, ENV):
            return self._fields(bare(var), part(type, 0))
        return [Field(var.name, bare(var), type, level_of(type), 0)]

    # LF

    def _type(self, type: Term) -> core.Term:
        type = force(type, self.budget)
        if not isinstance(type, Pi):
            return self._atom(force(part(type, 0), self.budget) if is_form(type, ENV) else type)
        self.budget.enter()
        var = fresh(type.var, self.budget) if type.var.bit == NEVER_OCCURS else type.var
        depth, hidden = self.depth, self.bindings.get(var)
        result = quantified(self._bind(var, self._fields_of(var, type.domain), 0, True), self._type(type.body))
        self.depth = depth
        self.restore(var, hidden)
        self.budget.leave()
        return result

    def _term(self, term: Term, shape: Term) -> core.Term:
        """It is η-long."""
        budget = self.budget
        term, arrow = force(term, budget), shape_of(force(shape, budget))
        if not isinstance(arrow, Pi):
            return self._atom(term)
        budget.enter()
        if isinstance(term, Lam):
            var, body = term.var, term.body
        else:
            var = fresh(arrow.var, budget)
            body = apply(term, [bare(var)], budget)
        depth, hidden = self.depth, self.bindings.get(var)
        count = len(self._bind(var, self._fields_of(var, arrow.domain), 0, False))
        result = abstracted(count, self._term(body, arrow.body))
        self.depth = depth
        self.restore(var, hidden)
        budget.leave()
        return result

    def _atom(self, term: Term) -> core.Term:
        if not isinstance(term, Root):
            raise failure(self.where, "ambiguous", "A part of this declaration cannot be inferred")
        is_shared = self.depth == self._known_depth and term.mask & ~(HAS_META | HAS_ENVIRONMENT) == 0
        shared = self._known if is_shared else None
        known = None if shared is None else shared.get(term)
        if known is None:
            known = self._application(term)
            if shared is not None:
                shared[term] = known
        return known

    def _application(self, term: Root) -> core.Term:
        head = term.head
        if isinstance(head, Entry):
            return core.Apply(self.constant(head), tuple(self._spine(term.args, classifier(head))))
        path, start = self.path(term)
        binding = self._binding(start.head)
        if path not in binding.fields:
            raise failure(self.where, "chopped", "Reconstruction needs a variable where its level is not in scope")
        target, own = binding.fields[path]
        spine: list[core.Term] = []
        psi = NIL if binding.psi is None else force(binding.psi, self.budget)
        if own.level == 0 and variable_in(psi) is not None:
            spine.append(self._atom(force(start.args[0], self.budget)))
        elif psi is not NIL:
            spine = [self._term(it.term, it.type) for it in self._fields(start.args[0], psi) if it.level >= own.level]
        spine.extend(self._spine(term.args[int(start is not term or binding.psi is not None) :], own.type))
        if isinstance(target, int):
            return core.Variable(0, self.depth - 1 - target, (), tuple(spine))
        return core.Apply(target, tuple(spine))

    def _spine(self, arguments: list[Term], shape: Term) -> list[core.Term]:
        self.budget.enter()
        found: list[core.Term] = []
        for argument in arguments:
            arrow = shape_of(force(shape, self.budget))
            if not isinstance(arrow, Pi):
                raise Failure(None)
            if is_form(arrow.domain, ENV):
                found.extend([self._term(it.term, it.type) for it in self._fields(argument, part(arrow.domain, 0))])
            else:
                found.append(self._term(argument, arrow.domain))
            shape = arrow.body
        self.budget.leave()
        return found

    def path(self, term: Term) -> tuple[Path, Root]:
        """And the application of a variable that it starts from."""
        path = WHOLE
        while isinstance(term, Root) and isinstance(head := term.head, Projection):
            path += (3 * head.drop + (2 if head.height > 0 else int(head.is_field)),)
            term = force(term.args[0], self.budget)
        if not isinstance(term, Root):
            raise Failure(None)
        return path, term


def is_substitution(type: Term) -> bool:
    return is_form(type, SUBSTITUTION) or is_form(type, RENAMING)
