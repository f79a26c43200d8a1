"""The grammar of section 2.1, in spine form.

A variable is a pair (level, index): the index counts, from the right, the variables *of that level* in the context.
So a binder moves the indices of its own level only, and a hat moves none. Names serve printing alone.
"""

from __future__ import annotations

from typing import Final, final

OPEN: Final = 1 << 40


class Term:
    """Objects, types, kinds and arguments share one class; the checker keeps them apart.

    `reach` lets substitution skip a subterm: all its free variables are of level 0, with indices below `reach`.
    It is `OPEN` if a variable of a higher level occurs.
    """

    reach: int


@final
class Sort(Term):
    """s ::= type | kind"""

    def __init__(self, name: str) -> None:
        self.name = name
        self.reach = 0


TYPE: Final = Sort("type")
KIND: Final = Sort("kind")


class Constant:
    """An entry of Σ: `c : A` or `a : K`, perhaps defined. Made by `checker.declare` and `checker.define`.

    Terms point at their constants, so Σ needs no table. `height` is above that of any definition that this one uses.
    One that `has_levels` above 0, in itself or in what it mentions, gets its `raised` form from `raising`.
    """

    def __init__(
        self, name: str, classifier: Term, definition: Term | None, height: int, has_levels: bool = False
    ) -> None:
        self.name = name
        self.classifier = classifier
        self.definition = definition
        self.height = height
        self.has_levels = has_levels
        self.raised: Constant | None = None


@final
class Declaration:
    """xⁿ : A[Φⁿ]. Where it stands in Ψ, both Φ and A see only Ψ|n, and A sees Φ too.

    `floor` is 0 in the paper's terms. `raising` keeps the level there.
    """

    def __init__(
        self, name: str, level: int, type: Term, context: tuple[Declaration, ...] = (), floor: int = 0
    ) -> None:
        self.name = name
        self.level = level
        self.floor = floor
        self.type = type
        self.context = context
        reach = type.reach
        for entry in context:
            reach = max(reach, entry.reach)
        self.reach: int = reach if level == 0 or reach == OPEN else 0


@final
class Pi(Term):
    """A ::= Πxⁿ:A[Ψⁿ].B"""

    def __init__(self, declaration: Declaration, body: Term) -> None:
        self.declaration = declaration
        self.body = body
        self.reach = max(declaration.reach, _reach_outside(declaration.level, body))


@final
class Lambda(Term):
    """M ::= λxⁿ.M"""

    def __init__(self, name: str, level: int, body: Term) -> None:
        self.name = name
        self.level = level
        self.body = body
        self.reach = _reach_outside(level, body)


@final
class Apply(Term):
    """R ::= c (Γ̂.N)…  and  P ::= a (Γ̂.N)…"""

    def __init__(self, constant: Constant, spine: tuple[Term, ...] = ()) -> None:
        self.constant = constant
        self.spine = spine
        self.reach = _greatest_reach(0, spine)


@final
class Variable(Term):
    """R ::= xⁿ[σ] (Γ̂.N)…"""

    def __init__(
        self, level: int, index: int, substitution: tuple[Term, ...] = (), spine: tuple[Term, ...] = ()
    ) -> None:
        self.level = level
        self.index = index
        self.substitution = substitution
        self.spine = spine
        self.reach = _greatest_reach(index + 1, spine) if level == 0 else OPEN


@final
class Hat(Term):
    """Γ̂ⁿ.N for n ≥ 1, with the level of each variable of Γ̂. At level 0 nothing is bound or chopped: write N alone."""

    def __init__(self, level: int, names: tuple[str, ...], levels: tuple[int, ...], body: Term) -> None:
        self.level = level
        self.names = names
        self.levels = levels
        self.body = body
        self.reach = OPEN if body.reach == OPEN else 0


@final
class Renaming(Term):
    """▷yᵏ, as an entry of a substitution."""

    def __init__(self, level: int, index: int) -> None:
        self.level = level
        self.index = index
        self.reach = index + 1 if level == 0 else OPEN


def _reach_outside(level: int, body: Term) -> int:
    return body.reach - 1 if level == 0 and 0 < body.reach < OPEN else body.reach


def _greatest_reach(reach: int, terms: tuple[Term, ...]) -> int:
    for term in terms:
        if term.reach > reach:
            reach = term.reach
    return reach
