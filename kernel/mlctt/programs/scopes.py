"""Names under modules and `--open`, and among the members of one declaration."""

from __future__ import annotations

from typing import Final, final

from mlctt.programs.entries import ModuleEntry
from mlctt.raised.terms import Entry
from mlctt.signature.entries import BROKEN_CLAUSES, BrokenEntry, listed_under
from mlctt.signature.scope import OPEN_SCOPE, Scope, Symbol
from mlctt.syntax.beluga.outline import ASSOCIATIVITY as ASSOCIATIVITY
from mlctt.syntax.beluga.outline import OPENED as OPENED
from mlctt.syntax.results import COVERAGE as COVERAGE
from mlctt.syntax.results import NO_STRENGTHENING as NO_STRENGTHENING

MEMBER: Final = "%member"
"""A module exports each of its families and constants of LF under this name too, so that they count outside it.

A broken constant exports a stand-in, without a `constant`, for each family to which it may belong.
"""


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
        family = listed_under(symbol.entry)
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
            named = None if module is None else member_of(module, member)
            amended = None if named is None else self._declared(name)
            return amended if named is not None and amended is not None and amended.entry is named.entry else named
        symbol = self._declared(name)
        opened = None if name.startswith("%") else self._declared(OPENED)
        while opened is not None and (symbol is None or opened is not symbol.earlier):
            found = member_of(opened, name)
            if found is not None:
                return found
            opened = opened.earlier
        return symbol


def may_lack_constants(family: Entry, scope: Scope) -> bool:
    """Whether a broken declaration or a missing file may have been meant to give the family another."""
    if family.is_closed():
        return False
    if scope.lookup(OPEN_SCOPE) is not None:
        return True
    for broken in scope.clauses(BROKEN_CLAUSES):
        if isinstance(broken, BrokenEntry) and (broken.is_orphan or family in broken.may_belong):
            return True
    return any(entry.constant is None for entry in scope.clauses(family))


def member_of(module: Symbol, name: str) -> Symbol | None:
    entry = module.entry
    return entry.symbols.get(name) if isinstance(entry, ModuleEntry) else None
