"""Where a subterm stands: the variables in scope there, and the chops that hide others."""

from __future__ import annotations

from typing import final

from mlctt.raised.terms import Context, Meta, Term
from mlctt.syntax.tree import Node


@final
class Chop:
    """Ψ|n, made after `serial` binders. `outer` is Ψ, `reason` says what asks for it, `rest` is the chop outside."""

    def __init__(self, level: int, reason: str, outer: Context, serial: int, rest: Chop | None) -> None:
        self.level = level
        self.reason = reason
        self.outer = outer
        self.serial = serial
        self.rest = rest
        self.highest: int = level if rest is None else max(level, rest.highest)

    def explanation(self) -> str:
        return f"{self.reason}, so it sees only variables of level {self.level} and above"

    def refusal(self, name: str, level: int) -> str:
        return f"`{name}` has level {level}, but level {self.level} is needed here: {self.explanation()}"

    def strictest(self) -> Chop:
        """The innermost of the highest, among this and those outside it."""
        chop = self
        while chop.level != self.highest and chop.rest is not None:
            chop = chop.rest
        return chop


@final
class Site(Node):
    """A subterm with its meaning and its type. A term that is wrong is `UNKNOWN`, at the type that was expected."""

    def __init__(self, where: Node, context: Context, chop: Chop | None, term: Term, type: Term) -> None:
        self.start = where.start
        self.end = where.end
        self.context = context
        self.chop = chop
        self.term = term
        self.type = type

    def floor(self) -> int:
        """The least level that a variable bound outside the declaration needs in order to be seen here."""
        return 0 if self.chop is None else self.chop.highest

    def hidden(self) -> list[tuple[Context, Chop]]:
        """The variables that a chop removed, outermost first, each with that chop."""
        found: list[tuple[Context, Chop]] = []
        chop = self.chop
        while chop is not None:
            found = [(entry, chop) for entry in chop.outer.entries() if entry.var.level < chop.level] + found
            chop = chop.rest
        return found


@final
class HoleSite:
    """`?name`. The last `unwritten` variables of its context belong to a hat that the text leaves out."""

    def __init__(self, name: str, site: Site, meta: Meta, unwritten: int) -> None:
        self.name = name
        self.site = site
        self.meta = meta
        self.unwritten = unwritten

    def unknown(self) -> Meta | None:
        """The variable that stands for it after pruning, unless unification solved it."""
        meta = self.meta
        while meta.heir is not None:
            meta = meta.heir
        return meta if meta.solution is None else None
