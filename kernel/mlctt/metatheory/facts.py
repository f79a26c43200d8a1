"""What a declaration adds to subordination. A binder of level m gives an edge labelled m."""

from __future__ import annotations

from typing import final

from mlctt.core.terms import Apply, Constant, Declaration, Lambda, Pi, Term
from mlctt.raised.terms import Entry
from mlctt.signature.entries import BlockEntry

Edge = tuple[Entry, Entry, int]
"""A variable of the first family may occur in a term of the second, if its level is at least the label."""


def edges_of(entry: Entry) -> list[Edge]:
    """Each pair of families once, with its least label. A block's own binders are below nothing."""
    edges = _Edges()
    source = entry.schema if isinstance(entry, BlockEntry) else entry
    if source is not None and source.constant is not None and not (entry.is_family and entry.defined):
        owner = entry if entry.is_family else None
        edges.gather((), source.constant.classifier, source.uses, owner)
    return [(pair[0], pair[1], label) for pair, label in edges.labels.items()]


@final
class _Edges:
    """It reads the kernel's terms, since most clauses need no raised copy until their theorem is verified."""

    def __init__(self) -> None:
        self.labels: dict[tuple[Entry, Entry], int] = {}
        # Defined types share their Πs, exponentially often in a tower of them, so each is read once.
        self._conclusions: dict[Entry, Entry | None] = {}

    def gather(
        self, context: tuple[Declaration, ...], type: Term, uses: dict[Constant, Entry], owner: Entry | None
    ) -> Entry | None:
        """Returns the family that A[Φ] concludes in. A kind concludes in its `owner`."""
        conclusion = type
        while isinstance(conclusion, (Pi, Lambda)):
            conclusion = conclusion.body
        upper = self._family(uses[conclusion.constant]) if isinstance(conclusion, Apply) else owner
        for binder in context:
            self._add(binder, uses, upper)
        while isinstance(type, (Pi, Lambda)):
            if isinstance(type, Pi):
                self._add(type.declaration, uses, upper)
            type = type.body
        return upper

    def _family(self, entry: Entry) -> Entry | None:
        definition = None if entry.constant is None else entry.constant.definition
        if definition is None:
            return entry
        if entry not in self._conclusions:
            self._conclusions[entry] = self.gather((), definition, entry.uses, None)
        return self._conclusions[entry]

    def _add(self, binder: Declaration, uses: dict[Constant, Entry], upper: Entry | None) -> None:
        lower = self.gather(binder.context, binder.type, uses, None)
        if lower is not None and upper is not None and lower is not upper:
            pair = (lower, upper)
            self.labels[pair] = 0 if binder.level == 0 else min(binder.level, self.labels.get(pair, binder.level))
