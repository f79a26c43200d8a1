"""What the project's earlier proofs say about the next: which lemmas it will call, and on whose outputs.

A lemma is likely if the theorems that call it are like this one: premise selection by nearest neighbours.
"""

from __future__ import annotations

import math
import re
from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.metatheory.claims import INPUT, MODE
from mlctt.metatheory.theory import Theory
from mlctt.prover.forward import LIKELY
from mlctt.prover.shapes import Shape
from mlctt.raised.lifting import type_of
from mlctt.raised.terms import Entry, Head
from mlctt.raised.traversal import Walk

_NEIGHBOURS: Final = 24
_RANKS: Final = (12, 36, 100)
"""How many lemmas have each weight from `LIKELY` on, or a lower one."""
_HALF_LIFE: Final = 8
"""The age, in theorems, at which being near counts half."""
_OWN: Final = 4.0
"""How much a theorem is like itself, where another is at most 1.5."""
_WORD: Final = re.compile(r"[^\W_]+")


@final
class Precedents:
    """For the theorem of the `own` families, after the `theorems`. `weights` are those of the likeliest lemmas."""

    def __init__(self, own: list[Entry], theorems: list[Entry], theory: Theory, budget: Budget) -> None:
        self.theory = theory
        self.budget = budget
        self._theorem = own[0]
        self._takers: dict[Entry, set[Entry]] = {}
        earlier = [family for family in theorems if family not in own]
        likeness = _likeness(own[0], earlier)
        neighbours = sorted(earlier, key=lambda family: -likeness[family])[:_NEIGHBOURS]
        scores = likeness.copy()
        for family in own + neighbours:
            clauses = theory.constants(family)
            for clause in clauses:
                self._read(clause, family in own)
            for callee in dict.fromkeys([it for clause in clauses for it in clause.uses.values()]):
                if callee in scores and callee is not family:
                    scores[callee] += likeness.get(family, _OWN) / 2
        ranked = sorted(earlier, key=lambda family: -scores[family])[: _RANKS[-1]]
        self.weights = {family: LIKELY + sum([at >= it for it in _RANKS]) for at, family in enumerate(ranked)}

    def takers(self, maker: Entry) -> set[Entry]:
        """The lemmas to which some clause hands an output of this lemma, or a term with this constructor."""
        return self._takers.setdefault(maker, set())

    def _read(self, clause: Entry, is_own: bool) -> None:
        """Another theorem's calls of itself stand for calls of this one."""
        budget = self.budget
        makers: dict[Head, Entry | None] = {}
        for binder in reversed(Shape(type_of(clause), budget).binders[clause.implicit :]):
            premise = Shape(binder.domain, budget)
            callee = premise.family
            mode = None if callee is None else self.theory.known(MODE, callee)
            if callee is None or mode is None or len(mode.signs) != len(premise.indices):
                continue
            lemma = self._theorem if callee is clause.family and not is_own else callee
            for position, arg in enumerate(premise.indices):
                is_input = mode.signs[position] == INPUT
                for part in Walk([arg], budget, explicit=True).roots():
                    head = part.head
                    maker = head if isinstance(head, Entry) else makers.setdefault(head, None if is_input else lemma)
                    if maker is not None and is_input and position >= callee.implicit:
                        self.takers(maker).add(lemma)


def _likeness(theorem: Entry, earlier: list[Entry]) -> dict[Entry, float]:
    """The cosine of the features, of which a rare one counts more, and up to a half for being recent."""
    features = [_features(family) for family in earlier]
    counts: dict[object, int] = {}
    for each in features:
        for feature in each:
            counts[feature] = counts.get(feature, 0) + 1
    worth = {feature: math.log((len(earlier) + 1) / count) ** 2 for feature, count in counts.items()}
    own = _features(theorem)
    size = math.fsum([worth.get(feature, 0.0) for feature in own])
    likeness: dict[Entry, float] = {}
    for position, family in enumerate(earlier):
        shared = math.fsum([worth[feature] for feature in features[position] if feature in own])
        cosine = 0.0 if shared == 0 else shared / math.sqrt(size * math.fsum([worth[it] for it in features[position]]))
        likeness[family] = cosine + 0.5 * _HALF_LIFE / (_HALF_LIFE + len(earlier) - 1 - position)
    return likeness


def _features(family: Entry) -> dict[object, None]:
    """The constants of its statement, and the words of its name."""
    features: list[object] = [*family.uses.values(), *_WORD.findall(family.name)]
    return dict.fromkeys(features)
