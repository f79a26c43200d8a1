"""The theory as it would be with clauses that are in no file yet."""

from mlctt.metatheory.claims import Subject
from mlctt.metatheory.facts import edges_of
from mlctt.metatheory.theory import Theory
from mlctt.printing.printer import Printer
from mlctt.raised.terms import Context, Entry, Floating


class Amended(Theory):
    """A theory with some clauses of one family `added`, and some `removed`."""

    def __init__(self, base: Theory, family: Entry, added: list[Entry], removed: list[Entry]) -> None:
        self._base = base
        self._family = family
        self._clauses = [entry for entry in base.constants(family) if entry not in removed] + added
        self._edges = [edge for entry in added for edge in edges_of(entry) if base.label(edge[0], edge[1]) > edge[2]]

    def constants(self, family: Entry) -> list[Entry]:
        return self._clauses if family is self._family else self._base.constants(family)

    def known(self, kind: str, family: Entry) -> Subject | None:
        return self._base.known(kind, family)

    def label(self, lower: Entry, upper: Entry) -> int:
        """The new edges all end in the theorem or in one that is mutual with it, so a path needs only one of them."""
        label = self._base.label
        by_new_edges = (max(label(lower, start), level, label(end, upper)) for start, end, level in self._edges)
        return min([label(lower, upper), *by_new_edges])

    def has_gap(self) -> bool:
        return self._base.has_gap()

    def printer(self, context: Context, implicit: list[Floating]) -> Printer:
        return self._base.printer(context, implicit)


def new_dependency(clause: Entry, own: list[Entry], theory: Theory) -> str:
    """Any family but its `own` may be frozen, and what is below that has been relied on."""
    for lower, upper, level in edges_of(clause):
        if upper not in own and theory.label(lower, upper) > level:
            return f"It would make `{upper.name}` depend on `{lower.name}`"
    return ""
