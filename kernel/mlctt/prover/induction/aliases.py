"""Names for constants. One that is shadowed may still have an abbreviation, such as ``nat`eq/ = eq/``."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import definition_of
from mlctt.raised.reduction import as_variable
from mlctt.raised.terms import UNKNOWN, Entry, Lam, Root, Term, Var
from mlctt.signature.scope import Scope


def is_visible(entry: Entry, scope: Scope) -> bool:
    symbol = scope.lookup(entry.name)
    return entry.name != "_" and symbol is not None and symbol.entry is entry


@final
class Aliases:
    """`abbreviations` are the definitions that come before `scope`. A clause may also stand in an `earlier` one."""

    def __init__(self, scope: Scope, abbreviations: list[Entry], earlier: list[Scope], budget: Budget) -> None:
        self.scope = scope
        self.earlier = earlier
        self.budget = budget
        self._aliases: dict[Entry, Entry] = {}
        self._originals: dict[Entry, Entry] = {}
        for entry in abbreviations:
            original = self._original(entry) if entry.defined and entry.complete else None
            if original is not None:
                original = self._originals[entry] = self._originals.get(original, original)
                if is_visible(entry, self.scope):
                    self._aliases[original] = entry

    def has_name(self, entry: Entry) -> bool:
        return entry in self._aliases or is_visible(entry, self.scope)

    def is_alias(self, entry: Entry) -> bool:
        return entry in self._originals

    def had_name(self, entry: Entry) -> bool:
        return any(is_visible(entry, scope) for scope in self.earlier)

    def head(self, entry: Entry, args: list[Term]) -> tuple[Entry, list[Term]]:
        """For printing only: the implicit arguments of an alias are not known."""
        alias = self._aliases.get(entry)
        if alias is None or is_visible(entry, self.scope):
            return entry, args
        hidden: list[Term] = [UNKNOWN] * alias.implicit
        return alias, hidden + args[entry.implicit :]

    def _original(self, entry: Entry) -> Entry | None:
        """The constant that it does nothing but pass its arguments on to."""
        bound: list[Var] = []
        body = definition_of(entry)
        while isinstance(body, Lam):
            bound.append(body.var)
            body = body.body
        if not isinstance(body, Root):
            return None
        head = body.head
        if not isinstance(head, Entry) or len(body.args) != len(bound) or head.implicit != entry.implicit:
            return None
        passed = [as_variable(arg, self.budget) for arg in body.args]
        is_same = all(passed[i] is bound[i] for i in range(head.implicit, len(bound))) and None not in passed
        return head if is_same else None
