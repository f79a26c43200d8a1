"""The prover's copiers. They take terms off the unifier's trail, so that they outlast the search that made them."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised import traversal
from mlctt.raised.reduction import apply, as_variable, identical
from mlctt.raised.terms import (
    EMPTY,
    FLOATING,
    HAS_META,
    NOWHERE,
    Context,
    Free,
    Head,
    Lam,
    Meta,
    Root,
    Term,
    bare,
    root,
)
from mlctt.syntax.tree import Node


@final
class TrailCopier(traversal.Copier):
    """Replaces solved unknowns by their solutions, and each head that is defined by its closed term.

    An unsolved unknown gets a fresh twin, or, with `freezes`, a rigid variable. With `renews`, so does each rigid one.
    """

    def __init__(self, budget: Budget, freezes: bool = False, renews: bool = False) -> None:
        super().__init__(budget, FLOATING if renews else HAS_META)
        self.freezes = freezes
        self.renews = renews
        self.values: dict[Head, Term] = {}

    def define(self, head: Head, value: Term) -> None:
        """A bound variable that is defined is dropped from every context."""
        self.values[head] = value
        self.concerns |= head.bit

    def define_rigid(self, context: Context) -> list[Free]:
        """Defines each variable of a context as a rigid one."""
        frees: list[Free] = []
        for entry in context.entries():
            var = entry.var
            frees.append(rigid(var.name, self.term(entry.type), var.arity, var.level))
            self.define(var, bare(frees[-1]))
        return frees

    def context(self, context: Context) -> Context:
        copy = EMPTY
        for entry in context.entries():
            if entry.var not in self.values:
                copy = Context(entry.var, self.term(entry.type), copy)
        return copy

    def at_root(self, term: Root) -> Term:
        args = self.terms(term.args)
        value = self._value(term.head)
        return root(term.head, args) if value is None else apply(value, args, self.budget)

    def _value(self, head: Head) -> Term | None:
        value = self.values.get(head)
        if value is not None:
            return value
        if isinstance(head, Meta):
            twin = Meta(head.name, self.context(head.context), self.term(head.type), head.rank, head.origin)
            twin.level = head.level
            if self.freezes and twin.context.size == head.context.size:
                value = bare(rigid_twin(twin))
            else:
                value = head.context.lambdas(
                    root(rigid_twin(twin), twin.identity) if self.freezes else twin.occurrence()
                )
        elif isinstance(head, Free) and self.renews:
            value = bare(rigid(head.name, self.term(head.type), head.arity, head.level, head.origin))
        else:
            return None
        self.values[head] = value
        return value


@final
class Replacer(traversal.Copier):
    """Puts each of the `values` for its pattern, the last first; with `only_variables`, if that is a bound variable."""

    def __init__(self, patterns: list[Term], values: list[Term], budget: Budget, only_variables: bool = False) -> None:
        super().__init__(budget)
        self.patterns = patterns
        self.values = values
        self.only_variables = only_variables

    def term(self, term: Term) -> Term:
        term = self.view(term)
        for position in range(len(self.patterns) - 1, -1, -1):
            is_pattern = identical(term, self.patterns[position], self.budget)
            if is_pattern and (not self.only_variables or as_variable(term, self.budget) is not None):
                return self.values[position]
        return super().term(term)


def rigid_twin(meta: Meta) -> Free:
    """It is contextual, `M[x]`, if its floor is above all that it may mention, and else a function."""
    arity = meta.context.size
    above = meta.level - 1
    for entry in meta.context.entries():
        if entry.var.level > above:
            arity = 0
        above = entry.var.level
    return rigid(meta.name, meta.context.pis(meta.type), arity, meta.level, meta.origin)


def rigid(name: str, type: Term, arity: int, level: int, origin: Node = NOWHERE) -> Free:
    free = Free(name, type, arity, origin)
    free.level = level
    free.fixed = True
    return free


class Contractor(traversal.Copier):
    """A variable is written as itself, and not as its η-expansion."""

    def at_lambda(self, term: Lam) -> Term:
        return traversal.eta_contract(term.var, self.term(term.body), self.budget, wholly=True)


def contracted(term: Term, budget: Budget) -> Term:
    return Contractor(budget).term(term)
