"""A theory that grows one declaration at a time, for use without a workspace. It knows nothing of freezing."""

from collections.abc import Callable
from typing import final

from mlctt.metatheory.claims import ESTABLISHES, Claim, Subject
from mlctt.metatheory.facts import edges_of
from mlctt.metatheory.theory import NEVER, Theory
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Context, Entry, Floating


@final
class Ledger(Theory):
    def __init__(self, make_printer: Callable[[Context, list[Floating]], Printer]) -> None:
        self._make_printer = make_printer
        self._constants: dict[Entry, list[Entry]] = {}
        self._known: dict[str, dict[Entry, Subject]] = {}
        self._edges: dict[Entry, dict[Entry, int]] = {}
        self._above: dict[Entry, list[Entry]] = {}
        self._below: dict[Entry, dict[Entry, int]] = {}

    def declare(self, entry: Entry) -> None:
        for family in entry.may_belong:
            self._constants.setdefault(family, []).append(entry)
        if entry.family is not None and entry.is_clause:
            self._constants.setdefault(entry.family, []).append(entry)
        for lower, upper, label in edges_of(entry):
            self._connect(lower, upper, label)

    def assume(self, claim: Claim) -> None:
        subjects = claim.subjects
        for kind in ESTABLISHES.get(claim.keyword, ()):
            self._known.setdefault(kind, {}).update({subject.family: subject for subject in subjects})
        if claim.keyword == "%subord" and not claim.broken:
            for position in range(0, len(subjects), 2):
                self._connect(subjects[position].family, subjects[position + 1].family, 0)

    def constants(self, family: Entry) -> list[Entry]:
        return self._constants.get(family, [])

    def known(self, kind: str, family: Entry) -> Subject | None:
        subjects = self._known.get(kind)
        return None if subjects is None else subjects.get(family)

    def label(self, lower: Entry, upper: Entry) -> int:
        below = self._below.get(upper)
        if below is None:
            below = self._below[upper] = self._paths_to(upper)
            for family in below:
                self._above.setdefault(family, []).append(upper)
        return below.get(lower, NEVER)

    def has_gap(self) -> bool:
        return False

    def printer(self, context: Context, implicit: list[Floating]) -> Printer:
        return self._make_printer(context, implicit)

    def _connect(self, lower: Entry, upper: Entry, label: int) -> None:
        edges = self._edges.setdefault(upper, {})
        if label < edges.get(lower, NEVER):
            edges[lower] = label
            for family in self._above.pop(upper, []):
                self._below.pop(family, None)

    def _paths_to(self, upper: Entry) -> dict[Entry, int]:
        labels = {upper: 0}
        waiting = [upper]
        while len(waiting) > 0:
            family = waiting.pop()
            for lower, edge in self._edges.get(family, {}).items():
                label = max(edge, labels[family])
                if label < labels.get(lower, NEVER):
                    labels[lower] = label
                    waiting.append(lower)
        return labels
