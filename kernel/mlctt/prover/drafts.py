"""Lemmas that are in no file yet, laid over a scope and a theory. Nothing that was there before depends on one."""

from mlctt.inductive.families import NEVER
from mlctt.metatheory.claims import ESTABLISHES, Claim, Subject
from mlctt.metatheory.facts import edges_of
from mlctt.metatheory.theory import Theory
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Context, Entry, Floating
from mlctt.signature.scope import Scope, Symbol


class DraftScope(Scope):
    def __init__(self, base: Scope) -> None:
        self._base = base
        self._symbols: dict[str, Symbol | None] = {}
        self._clauses: dict[Entry, list[Entry]] = {}

    def declare(self, exports: list[tuple[str, Symbol]]) -> None:
        for name, symbol in exports:
            self._symbols[name] = symbol

    def lookup(self, name: str) -> Symbol | None:
        if name not in self._symbols:
            self._symbols[name] = self._base.lookup(name)
        return self._symbols[name]

    def clauses(self, family: Entry) -> list[Entry]:
        if family not in self._clauses:
            self._clauses[family] = self._base.clauses(family)
        return self._clauses[family]


class DraftTheory(Theory):
    def __init__(self, base: Theory) -> None:
        self._base = base
        self._clauses: dict[Entry, list[Entry]] = {}
        self._claims: dict[tuple[str, Entry], Subject] = {}
        self._below: dict[Entry, list[tuple[Entry, int]]] = {}
        self._labels: dict[tuple[Entry, Entry], int] = {}

    def declare(self, entry: Entry) -> None:
        """A family, or a clause of one that was declared here."""
        family = entry.family or entry
        self._clauses.setdefault(family, []).extend([] if entry is family else [entry])
        edges = [(edge[0], edge[2]) for edge in edges_of(entry) if edge[1] is family and edge[0] is not family]
        self._below.setdefault(family, []).extend(edges)
        self._labels = {}

    def claim(self, claim: Claim) -> None:
        for kind in ESTABLISHES[claim.keyword]:
            for subject in claim.subjects:
                self._claims[kind, subject.family] = subject

    def constants(self, family: Entry) -> list[Entry]:
        own = self._clauses.get(family)
        return self._base.constants(family) if own is None else own

    def known(self, kind: str, family: Entry) -> Subject | None:
        return self._claims.get((kind, family)) if family in self._clauses else self._base.known(kind, family)

    def label(self, lower: Entry, upper: Entry) -> int:
        below = self._below.get(upper)
        if lower is upper:
            return 0
        if below is None:
            return NEVER if lower in self._below else self._base.label(lower, upper)
        label = self._labels.get((lower, upper))
        if label is None:
            paths = [max(level, self.label(lower, start)) for start, level in below]
            label = self._labels[lower, upper] = min([NEVER, *paths])
        return label

    def has_gap(self) -> bool:
        return self._base.has_gap()

    def printer(self, context: Context, implicit: list[Floating]) -> Printer:
        return self._base.printer(context, implicit)
