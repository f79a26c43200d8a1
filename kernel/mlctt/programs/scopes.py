"""Names under modules and `--open`, and among the members of one declaration."""

from __future__ import annotations

from typing import Final, final

from mlctt.programs.entries import ModuleEntry
from mlctt.raised.terms import Entry
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax.beluga.outline import ASSOCIATIVITY as ASSOCIATIVITY
from mlctt.syntax.beluga.outline import NO_STRENGTHENING as NO_STRENGTHENING
from mlctt.syntax.beluga.outline import OPENED as OPENED

MEMBER: Final = "%member"
"""A module exports each of its constants of LF under this name too, so that they count among their family's."""


@final
class ModuleScope(Scope):
    """`outer`, then the symbols of this declaration so far. `M.c` is the member c of the module M."""

    def __init__(self, outer: Scope) -> None:
        self.outer = outer
        self.own: dict[str, Symbol] = {}
        self.own_clauses: dict[Entry, list[Entry]] = {}
        self._found: dict[str, Symbol | None] = {}

    def add(self, name: str, symbol: Symbol) -> None:
        symbol.earlier = self._declared(OPENED)
        self.own[name] = symbol
        self._found.clear()
        family = symbol.entry.family
        if family is not None and not symbol.is_directive:
            self.own_clauses.setdefault(family, []).append(symbol.entry)

    def lookup(self, name: str) -> Symbol | None:
        symbol = self._found.get(name)
        if symbol is None and name not in self._found:
            symbol = self._found[name] = self._search(name)
        return symbol

    def clauses(self, family: Entry) -> list[Entry]:
        return self.outer.clauses(family) + self.own_clauses.get(family, [])

    def read_body(self, entry: Entry) -> None:
        self.outer.read_body(entry)

    def _declared(self, name: str) -> Symbol | None:
        return self.own.get(name) or self.outer.lookup(name)

    def _search(self, name: str) -> Symbol | None:
        if "." in name:
            path, _, member = name.rpartition(".")
            module = self.lookup(path)
            return None if module is None else member_of(module, member)
        symbol = self._declared(name)
        opened = None if name.startswith("%") else self._declared(OPENED)
        while opened is not None and (symbol is None or opened is not symbol.earlier):
            found = member_of(opened, name)
            if found is not None:
                return found
            opened = opened.earlier
        return symbol


def member_of(module: Symbol, name: str) -> Symbol | None:
    entry = module.entry
    return entry.symbols.get(name) if isinstance(entry, ModuleEntry) else None
