r"""A literal notation for the paper's terms, so that tests reach the checkers with no elaborator in between.

    {F^1 : [x : nat] vec x} B      Πxⁿ:A[Φ].B        \F^1. M      λxⁿ.M        A -> B
    <2 G^1 x. M>                   Γ̂ⁿ.M              F[M, ▷y]     xⁿ[σ]

A binder without ^n is of level 0. Nothing is inferred, expanded or checked.
"""

import re

from tests.core.naive.syntax import KIND, TYPE, App, Const, Decl, Hat, Lam, Name, Pi, Ren, Var

_TOKEN = re.compile(r"->|[\w^']+|\S")
_ENDS = {"", ")", "]", "}", ">", ",", "->", "=", ";", ":", "|", "&"}


def read_term(text, signature):
    reader = Reader(text)
    term = reader.term({const.name: const for const in signature})
    reader.expect("")
    return term


def read_signature(text, signature=()):
    """`signature`, extended by entries `c : A;` and `c : A = M;`"""
    reader = Reader(text)
    while not reader.take(""):
        scope = {const.name: const for const in signature}
        name = reader.next()
        reader.expect(":")
        classifier = reader.term(scope)
        signature = (*signature, Const(name, classifier, reader.term(scope) if reader.take("=") else None))
        reader.expect(";")
    return signature


class Reader:
    def __init__(self, text):
        self.tokens = ["", *reversed(_TOKEN.findall(text))]

    def next(self):
        return self.tokens.pop()

    def take(self, token):
        found = self.tokens[-1] == token
        if found:
            self.next()
        return found

    def expect(self, token):
        assert self.take(token), f"expected {token!r} before {self.tokens[::-1]}"

    def binder(self):
        text, _, level = self.next().partition("^")
        return Name(text, int(level or 0))

    def term(self, scope):
        if self.take("{"):
            decl = self.declaration(scope)
            self.expect("}")
            return Pi(decl, self.term(scope | {decl.name.text: decl.name}))
        if self.take("\\"):
            x = self.binder()
            self.expect(".")
            return Lam(x, self.term(scope | {x.text: x}))
        term = self.atom(scope)
        while self.tokens[-1] not in _ENDS:
            term = App(term, self.entry(scope, self.atom))
        return Pi(Decl(Name("x", 0), term), self.term(scope)) if self.take("->") else term

    def declaration(self, scope):
        x, phi = self.binder(), []
        self.expect(":")
        if self.take("["):
            while not self.take("]"):
                phi.append(self.declaration(scope))
                scope = scope | {phi[-1].name.text: phi[-1].name}
                self.take(",")
        return Decl(x, self.term(scope), tuple(phi))

    def entry(self, scope, plain):
        if self.take("▷"):
            return Ren(scope[self.next()])
        if not self.take("<"):
            return Hat(0, (), plain(scope))
        level, names = int(self.next()), []
        while not self.take("."):
            names.append(self.binder())
        body = self.term(scope | {x.text: x for x in names})
        self.expect(">")
        return Hat(level, tuple(names), body)

    def atom(self, scope):
        if self.take("("):
            term = self.term(scope)
            self.expect(")")
            return term
        meaning = ({"type": TYPE, "kind": KIND} | scope)[self.next()]
        if not isinstance(meaning, Name):
            return meaning
        sigma = []
        if self.take("["):
            while not self.take("]"):
                sigma.append(self.entry(scope, self.term))
                self.take(",")
        return Var(meaning, tuple(sigma))
