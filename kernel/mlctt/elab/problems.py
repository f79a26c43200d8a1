"""Errors as they are found. Their terms are printed last, when unification has said all it can about them."""

from __future__ import annotations

from typing import final

from mlctt.raised.terms import EMPTY, Context, Term
from mlctt.report.declarations import Related
from mlctt.syntax.tree import Node


@final
class Problem:
    """The message is `parts` joined, each term among them being a type in `context`.

    One that has an `expectation` is a mismatch, and its first part is the headline.
    """

    def __init__(self, where: Node, code: str, parts: list[str | Term], context: Context = EMPTY) -> None:
        self.start = where.start
        self.end = where.end
        self.code = code
        self.parts = parts
        self.context = context
        self.related: Related | None = None
        self.level = 0
        self.names: tuple[str, ...] = ()
        self.expectation: Expectation | None = None


@final
class Expectation:
    """Why two types were unified: the cause of any equation that this postpones."""

    def __init__(self, where: Node, context: Context, expected: Term, found: Term) -> None:
        self.where = where
        self.context = context
        self.expected = expected
        self.found = found

    def problem(self, code: str = "type-mismatch", headline: str = "Type mismatch") -> Problem:
        parts: list[str | Term] = [headline, "\nexpected: ", self.expected, "\nfound:    ", self.found]
        problem = Problem(self.where, code, parts, self.context)
        problem.expectation = self
        return problem
