"""A goal with its context as a dictionary key, the same for goals that differ in the names of bound variables."""

from __future__ import annotations

from typing import TypeAlias, final

from mlctt.core.budget import Budget
from mlctt.programs.terms import Label
from mlctt.prover.shapes import is_unknown
from mlctt.raised.reduction import force
from mlctt.raised.terms import Head, Lam, Meta, Pi, Root, Term, Var

Fingerprint: TypeAlias = tuple[object, ...]


def fingerprint(goal: Meta, circumstances: list[object], budget: Budget) -> Fingerprint | None:
    """`None` if an unsolved variable occurs in it."""
    writer = _Tokens(circumstances, budget)
    for entry in goal.context.entries():
        if not writer.term(entry.type):
            return None
        writer.bind(entry.var)
    return tuple(writer.tokens) if writer.term(goal.type) else None


def fingerprint_of(terms: list[Term], budget: Budget) -> Fingerprint | None:
    """Of closed terms."""
    writer = _Tokens([], budget)
    return tuple(writer.tokens) if all(writer.term(term) for term in terms) else None


@final
class _Tokens:
    def __init__(self, tokens: list[object], budget: Budget) -> None:
        self.tokens = tokens
        self.budget = budget
        self.positions: dict[Head, int] = {}

    def bind(self, var: Var) -> None:
        self.positions[var] = len(self.tokens)
        self.tokens.extend(["binds", var.level, var.arity])

    def term(self, term: Term) -> bool:
        term = force(term, self.budget)
        self.budget.enter()
        is_known = True
        if isinstance(term, Root):
            head = term.head
            is_known = not is_unknown(head)
            self.tokens.append(self.positions.get(head, head))
            self.tokens.append(len(term.args))
            for arg in term.args:
                is_known = is_known and self.term(arg)
        elif isinstance(term, Lam):
            self.bind(term.var)
            is_known = self.term(term.body)
        elif isinstance(term, Pi):
            self.tokens.append("Π")
            is_known = self.term(term.domain)
            self.bind(term.var)
            is_known = is_known and self.term(term.body)
        elif not isinstance(term, Label):
            self.tokens.append(term)
        self.budget.leave()
        return is_known
