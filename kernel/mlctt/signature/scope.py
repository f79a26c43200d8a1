"""What a declaration sees of those before it."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from mlctt.core.budget import Budget
from mlctt.raised.terms import Entry as Entry
from mlctt.signature.entries import listed_under
from mlctt.syntax.results import OPEN_SCOPE as OPEN_SCOPE
from mlctt.syntax.tree import Fixity


@final
class Symbol:
    """What a name means. It never changes: a directive about the name makes a new one, with the same entry."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry
        self.fixity: Fixity | None = None
        self.implicit_name = ""
        self.bound_name = ""
        self.earlier: Symbol | None = None
        self.is_directive = False

    def amended(self) -> Symbol:
        """A copy for a directive to fill in before it exports it."""
        symbol = Symbol(self.entry)
        symbol.fixity = self.fixity
        symbol.implicit_name = self.implicit_name
        symbol.bound_name = self.bound_name
        symbol.is_directive = True
        return symbol

    def same_as(self, old: Symbol, budget: Budget) -> bool:
        """For the early cutoff. A directive must speak of the very same entry."""
        return (
            _same_fixity(self.fixity, old.fixity)
            and (self.implicit_name, self.bound_name) == (old.implicit_name, old.bound_name)
            and (self.earlier, self.is_directive) == (old.earlier, old.is_directive)
            and (self.entry is old.entry or (not self.is_directive and self.entry.same_as(old.entry, budget)))
        )


def _same_fixity(new: Fixity | None, old: Fixity | None) -> bool:
    if new is None or old is None:
        return new is old
    return new.associativity is old.associativity and new.precedence == old.precedence


@mypyc_attr(allow_interpreted_subclasses=True)
class Scope:
    """The empty scope, to be subclassed. A result depends on its scope through these methods alone."""

    def lookup(self, name: str) -> Symbol | None:
        return None

    def clauses(self, family: Entry) -> list[Entry]:
        """The visible entries of this `family`, shadowed ones too, in the order of the signature."""
        return []

    def read_body(self, entry: Entry) -> None:
        """A value that is run is about to read what `entry` runs."""


@final
class Signature(Scope):
    """A scope that grows one declaration at a time, for use without a workspace."""

    def __init__(self) -> None:
        self.symbols: dict[str, Symbol] = {}
        self.by_family: dict[Entry, list[Entry]] = {}
        self.seen: set[Entry] = set()

    def extend(self, exports: list[tuple[str, Symbol]]) -> None:
        for name, symbol in exports:
            self.symbols[name] = symbol
            entry = symbol.entry
            family = listed_under(entry)
            if family is not None and entry not in self.seen:
                self.seen.add(entry)
                self.by_family.setdefault(family, []).append(entry)

    def lookup(self, name: str) -> Symbol | None:
        return self.symbols.get(name)

    def clauses(self, family: Entry) -> list[Entry]:
        return self.by_family.get(family, [])


def deterministic_key(name: str) -> str:
    """What `%deterministic` exports for a family. The symbol links to the `earlier` ones, of shadowed namesakes."""
    return "%deterministic " + name


def is_deterministic(family: Entry, scope: Scope) -> bool:
    symbol = scope.lookup(deterministic_key(family.name))
    while symbol is not None and symbol.entry is not family:
        symbol = symbol.earlier
    return symbol is not None


def open_scope_symbol() -> Symbol:
    """Exported as `OPEN_SCOPE` by what may have declared any name. From there on, an unknown name is no error."""
    return Symbol(Entry(OPEN_SCOPE, None, {}))
