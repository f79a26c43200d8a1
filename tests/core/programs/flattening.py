"""Contextual objects as terms of the paper, once their context, substitution and parameter variables are instantiated.

It evaluates, and uses none of the kernel's operations. A record is a tuple, a λ is a function, and all else is a term
of the naive checker. A block becomes its fields, and a meta-variable a variable of level 1.
"""

from mlctt.core import terms as core
from mlctt.core.programs.terms import ENV, NIL, PAIR, SNOC, UNIT, MetaVariable, Projection, is_form
from tests.core.naive.checker import require
from tests.core.naive.syntax import TYPE, App, Const, Decl, Hat, Lam, Name, Pi, Var


class Flattening:
    def __init__(self, instance, metas):
        self.instance, self.constants, self.metas = instance, {}, {}
        for meta in metas:
            phi, _, type = self.box(meta.classifier)
            self.metas[meta] = Decl(Name(meta.name, 1), type, phi)
        self.delta = tuple(self.metas.values())

    def box(self, type):
        """Ψ, the record of its variables, and A."""
        phi, variables = self.context(type.spine[0], ())
        return phi, variables, self.term(type.spine[1].body, (variables,))

    def context(self, psi, values):
        phi, variables = (), ()
        for type in self._entries(psi):
            if is_form(type, ENV):
                more, value = self.context(type.spine[0], (variables, *values))
            else:
                more = (Decl(Name("x", 0), self.term(type, (variables, *values))),)
                value = Var(more[0].name)
            phi, variables = phi + more, (*variables, value)
        return phi, variables

    def term(self, term, values):
        return _reified(self._value(term, values))

    def _entries(self, psi):
        if is_form(psi, SNOC):
            return [*self._entries(psi.spine[0]), psi.spine[1].body]
        return [] if is_form(psi, NIL) else self._entries(self.instance[psi.constant])

    def _value(self, term, values):
        match term:
            case core.Sort():
                return TYPE
            case core.Lambda():
                return lambda argument: self._value(term.body, (argument, *values))
            case core.Pi():
                x = Name("x", 0)
                return Pi(Decl(x, self.term(term.declaration.type, values)), self.term(term.body, (Var(x), *values)))
        spine = [self._value(part, values) for part in term.spine]
        if isinstance(term, core.Variable):
            require(term.index < len(values), "a bound variable")
            return _applied(values[term.index], spine)
        head = term.constant
        if head is UNIT:
            return ()
        if head is PAIR or isinstance(head, Projection | MetaVariable):
            require(isinstance(spine[0], tuple), "a record")
        if head is PAIR:
            return (*spine[0], spine[1])
        if isinstance(head, Projection):
            left = len(spine[0]) - head.drop
            require(left >= head.is_field, "enough fields")
            return _applied(spine[0][left - 1], spine[1:]) if head.is_field else spine[0][:left]
        if head in self.instance:
            return self._value(self.instance[head].body, (spine[0],))
        if head in self.metas:
            return Var(self.metas[head].name, self._substitution(spine[0], head.classifier.spine[0]))
        if head not in self.constants:
            self.constants[head] = Const(head.name, self.term(head.classifier, ()))
        return _applied(self.constants[head], spine)

    def _substitution(self, fields, psi):
        entries, sigma = self._entries(psi), ()
        require(isinstance(fields, tuple) and len(fields) == len(entries), "a field for each entry")
        for value, type in zip(fields, entries, strict=True):
            if is_form(type, ENV):
                sigma += self._substitution(value, type.spine[0])
            else:
                sigma += (Hat(0, (), _reified(_expanded(value) if isinstance(type, core.Pi) else value)),)
        return sigma


def _expanded(function):
    return lambda argument: _applied(function, [argument])


def _applied(function, spine):
    for argument in spine:
        require(not isinstance(function, tuple), "a record is no function")
        function = function(argument) if callable(function) else App(function, Hat(0, (), _reified(argument)))
    return function


def _reified(value):
    require(not isinstance(value, tuple), "a record is no term")
    if not callable(value):
        return value
    x = Name("x", 0)
    return Lam(x, _reified(value(Var(x))))
