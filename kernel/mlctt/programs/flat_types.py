"""From the types of programs to the kernel's, in which a block or a substitution has a binder for each field."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from mlctt.core import terms as core
from mlctt.core.goals.terms import GoalVariable, Schema, quantified
from mlctt.core.programs import terms as kernel
from mlctt.programs.entries import ProgramEntry, SchemaAlternative
from mlctt.programs.flattening import WHOLE, Binding, Field, Flattener, is_substitution
from mlctt.programs.levels import variable_level
from mlctt.programs.state import Failure
from mlctt.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    CTYPE,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    PRODUCT,
    RENAMING,
    E,
    MetaVariable,
    contextual,
    domain_of,
    inside,
    is_form,
    part,
    schema_of,
    snoc,
    sort_of,
)
from mlctt.raised.reduction import Subst, force, fresh, substitute
from mlctt.raised.terms import (
    NEVER_OCCURS,
    TYPE,
    Head,
    Lam,
    Pi,
    Root,
    Term,
    Var,
    bare,
    root,
)

_NO_SCHEMA: Final[dict[int, Schema]] = {}
"""For each level, the type of a context variable of which nothing tells the schema."""


class TypeFlattener(Flattener):
    def program_type(self, type: Term) -> core.Term:
        """Or a kind."""
        self.budget.enter()
        depth, binders, hidden = self.depth, list[core.Declaration](), list[tuple[Head, Binding | None]]()
        while isinstance(type, Pi) or is_form(type, ARROW):
            if isinstance(type, Pi):
                hidden.append((type.var, self.bindings.get(type.var)))
                binders.extend(self.declare(type.var, domain_of(type)))
            else:
                binders.append(self.argument("", part(type, 0)))
            type = type.body if isinstance(type, Pi) else part(type, 1)
        result = quantified(binders, self._conclusion(type))
        self.depth = depth
        for head, binding in reversed(hidden):
            self.restore(head, binding)
        self.budget.leave()
        return result

    def argument(self, name: str, type: Term) -> core.Declaration:
        """The binder of T → T′."""
        binder = core.Declaration(name, 0, self.program_type(type))
        self.depth += 1
        return binder

    def _conclusion(self, type: Term) -> core.Term:
        depth = self.depth
        if type is CTYPE:
            return kernel.CTYPE
        if not isinstance(type, Root):
            raise Failure(None)
        if isinstance(type.head, ProgramEntry):
            return core.Apply(self.constant(type.head), self._indices(type.head.type, type.args))
        if type.head is PRODUCT:
            binders = [self.argument("", each) for each in type.args]
        else:
            var = Var("", 0, 0, NEVER_OCCURS)
            binders = self.declare(var, type)
            del self.bindings[var]
        self.depth = depth
        return core.Apply(kernel.SIGMA, (quantified(binders, kernel.CTYPE),))

    def _indices(self, kind: Term, indices: list[Term]) -> tuple[core.Term, ...]:
        found: list[core.Term] = []
        sigma: Subst | None = None
        for index in indices:
            assert isinstance(kind, Pi)
            found.extend(self.objects(index, substitute(domain_of(kind), sigma, self.budget)))
            sigma, kind = sigma if kind.var.bit == NEVER_OCCURS else Subst(kind.var, index, sigma), kind.body
        return tuple(found)

    def declare(
        self, head: Head, type: Term, named: Callable[[core.Declaration], GoalVariable] | None = None
    ) -> list[core.Declaration]:
        """The binders for X : U. Those of a parameter or a renaming end in the evidence that it is one.

        They are Πs, unless they are `named` by variables of the goal.
        """
        introduce = named or self._next_position
        if is_form(type, CONTEXT):
            binding, schema = Binding(None), self._schema(head, type)
            binders = [core.Declaration(head.name, 0, core.Apply(schema))]
            binding.level = schema.level
            binding.fields[WHOLE] = introduce(binders[0]), Field(head.name, NIL, TYPE, 0, 0)
            self.bindings[head] = binding
        else:
            binding, binders = Binding(part(type, 0)), []
            whole = root(head, [ENVIRONMENT])
            for position, each in enumerate(self.components(whole, type)):
                floor = int(position > 0 or is_substitution(type))
                if position > 0:
                    self.bindings[head] = binding
                own, _ = self.component(part(type, 0), each, True, False)
                binders.append(core.Declaration(head.name + each.name, 0, own, (), floor))
                binding.fields[self.path(each.term)[0]] = introduce(binders[-1]), each
            self.bindings[head] = binding
            if sort_of(type) is PARAMETER or sort_of(type) is RENAMING:
                binders.append(core.Declaration("is", 0, self._evidence(whole, type), (), kernel.UNCOUNTED))
                introduce(binders[-1])
        return binders

    def _schema(self, head: Head, type: Term) -> Schema:
        entry = schema_of(type)
        schema = None if entry is None else self.constant(entry)
        if isinstance(schema, Schema):
            return schema
        level = variable_level(head) if isinstance(head, MetaVariable) else 0
        return _NO_SCHEMA.setdefault(level, Schema("context", level, []))

    def _evidence(self, whole: Term, type: Term) -> core.Term:
        objects = self.objects(Lam(E, whole), type)[:-1]
        if is_form(type, PARAMETER):
            return core.Apply(kernel.ENTRY, (self.context(part(type, 0)), *objects))
        phi = part(force(inside(part(type, 1), self.budget), self.budget), 0)
        return core.Apply(kernel.RENAMING, (self.context(part(type, 0)), self.context(phi), *objects))

    def alternative(self, alternative: SchemaAlternative, level: int) -> core.Term:
        """Its `some` variables become functions of the context before the entry."""
        budget, type, before = self.budget, alternative.type, fresh(Var("g", 0, 0, 0), self.budget)
        binding = self.bindings[before] = Binding(None)
        binding.level, binding.fields[WHOLE], self.depth = level, (0, Field("g", NIL, TYPE, 0, 0)), 1
        binders: list[core.Declaration] = []
        sigma: Subst | None = None
        for _ in range(alternative.some):
            assert isinstance(type, Pi)
            var, domain = fresh(type.var, budget), substitute(type.domain, sigma, budget)
            is_context = is_form(domain, CONTEXT)
            binders.extend(self.declare(var, domain if is_context else contextual(BOX, bare(before), domain)))
            if type.var.bit != NEVER_OCCURS:
                sigma = Subst(type.var, bare(var) if is_context else root(var, [ENVIRONMENT]), sigma)
            type = type.body
        return quantified(binders, self.context(snoc(bare(before), "x", substitute(type, sigma, budget))))

    def _next_position(self, binder: core.Declaration) -> GoalVariable | int:
        self.depth += 1
        return self.depth - 1
