"""What is in scope at a place of a program, and under which equations."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.programs.terms import ENVIRONMENT, MetaVariable, at, field, rest
from mlctt.programs.tree import LocalVariable
from mlctt.raised.terms import Term
from mlctt.syntax.tree import Name, Node

NO_EQUATIONS: Final[list[tuple[MetaVariable, Term]]] = []


@final
class ScopeLink:
    """A name with its `meaning`, which hides `shadowed`; or the `equations` of a branch."""

    def __init__(
        self,
        name: str,
        meaning: LocalVariable | MetaVariable | None,
        shadowed: LocalVariable | MetaVariable | None,
        equations: list[tuple[MetaVariable, Term]],
        rest: ScopeLink | None,
    ) -> None:
        self.name = name
        self.meaning = meaning
        self.shadowed = shadowed
        self.equations = equations
        self.rest = rest


def visible(frame: ScopeLink | None) -> dict[str, LocalVariable | MetaVariable]:
    """Outermost first."""
    found: dict[str, LocalVariable | MetaVariable] = {}
    while frame is not None:
        if frame.meaning is not None and frame.name not in found:
            found[frame.name] = frame.meaning
        frame = frame.rest
    return dict(reversed(found.items()))


@contextmanager
def refined(frame: ScopeLink | None) -> Iterator[None]:
    """Brings back the equations of the branches around a place, after reconstruction has left them."""
    solved: list[MetaVariable] = []
    while frame is not None:
        for variable, solution in frame.equations:
            if variable.solution is None:
                variable.solution = solution
                solved.append(variable)
        frame = frame.rest
    try:
        yield
    finally:
        for variable in solved:
            variable.solution = None


@final
class Binders:
    """A place inside a box. `psi` is its context, whose last entry the text calls `name`, and so on through `rest`.

    The last link has no name, and the part of Ψ that was not written out; it `has_variable` if that is `g` or `_`.
    A link with a `path` adds no entry, but names a part of one. That of a hat has the level of its `chop`.
    All is of level 0 in one that `is_plain`.
    """

    def __init__(self, psi: Term, name: Name | None, rest: Binders | None, has_variable: bool) -> None:
        self.psi = psi
        self.name = name
        self.rest = rest
        self.has_variable = has_variable
        self.base: Term = psi if rest is None else rest.base
        self.path: Term | None = None
        self.chop = 0
        self.is_plain: bool = rest is None or rest.is_plain
        # Shared by all the links from one start, so that the name of a constant needs no walk.
        self._ever_bound: set[str] = set() if rest is None else rest._ever_bound
        if name is not None:
            self._ever_bound.add(name.text)

    def extended(self, psi: Term, name: Name | None) -> Binders:
        return Binders(psi, name, self, self.has_variable)

    def find(self, text: str) -> tuple[Binders | None, int]:
        """The binder of a name, if any, and how many entries follow it."""
        if text not in self._ever_bound:
            return None, 0
        link: Binders | None = self
        drop = 0
        while link is not None and (link.name is None or link.name.text != text):
            drop += int(link.path is None)
            link = link.rest
        return link, drop

    def own_path(self, drop: int, budget: Budget) -> Term:
        """Its variable, after this many more entries."""
        path = self.path
        return field(ENVIRONMENT, drop, budget) if path is None else at(path, rest(ENVIRONMENT, drop, budget), budget)

    def floor_since(self, outer: Binders | None) -> int:
        """The highest chop between that link and this."""
        floor = 0
        link: Binders | None = self
        while link is not outer and link is not None:
            floor, link = max(floor, link.chop), link.rest
        return floor


@final
class ProgramSite(Node):
    """A subterm with its type. Inside a box it has `binders` and a `term`; a meta-object has only the `term`.

    `implicit` are the arguments that were inferred for it.
    """

    def __init__(
        self, where: Node, frame: ScopeLink | None, binders: Binders | None, term: Term | None, type: Term
    ) -> None:
        self.start = where.start
        self.end = where.end
        self.frame = frame
        self.binders = binders
        self.term = term
        self.type = type
        self.implicit: list[tuple[str, Term, Term]] = []
