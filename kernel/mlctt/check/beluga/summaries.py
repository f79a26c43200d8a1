"""All that a caller knows of a function beside its type, as plain data. With it, a function that was checked before
can be declared again by its type alone.
"""

from dataclasses import replace
from typing import Any

from mlctt.check.beluga.attempts import classify
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.check.beluga.totality import Totality
from mlctt.core.budget import Budget
from mlctt.core.programs.terms import Global
from mlctt.core.raising import raised
from mlctt.programs.entries import FUNCTION, FamilyEntry, ProgramEntry
from mlctt.raised.terms import Entry
from mlctt.signature.scope import Scope
from mlctt.syntax.beluga import tree as beluga


def forget_closed_families(entry: Entry) -> None:
    """They can get no constant. So which of them a body splits is nothing to its callers, and stops no cutoff."""
    if isinstance(entry, ProgramEntry) and isinstance(totality := entry.totality, Totality):
        families = frozenset([each for each in totality.families if not isinstance(each[0], FamilyEntry)])
        _give(entry, replace(totality, families=families))


def summaries_of(group: DeclarationGroup) -> list[Any] | None:
    """One for each function of a group that was just checked, or None if one of them has none."""
    summaries: list[Any] = []
    for _, symbol in group.exports:
        entry = symbol.entry
        if not isinstance(entry, ProgramEntry) or entry.role != FUNCTION:
            return None
        summary: list[Any] = [entry.complete]
        if isinstance(totality := entry.totality, Totality):
            if any(_named(family.name, group.scope) is not family for family, _ in totality.families):
                return None
            families = sorted([(family.name, count) for family, count in totality.families])
            summary += [totality.is_claimed, totality.trusts, totality.reason, families]
        summaries.append(summary)
    return summaries


def declare_by_types(declaration: beluga.Functions, summaries: list[Any], group: DeclarationGroup) -> None:
    entries = [ProgramEntry(member.name.text, FUNCTION) for member in declaration.members]
    for member, entry in zip(declaration.members, entries, strict=True):
        classify(entry, member.name, member.type, group)
    for member, entry, summary in zip(declaration.members, entries, summaries, strict=True):
        entry.complete = summary[0]
        if len(summary) > 1:
            trusts = None if summary[2] is None else tuple(summary[2])
            named = [(_named(pair[0], group.scope), pair[1]) for pair in summary[4]]
            families = frozenset([(family, count) for family, count in named if family is not None])
            _give(entry, Totality(summary[1], trusts, summary[3], families))
        group.declare(member.name, entry)


def _named(name: str, scope: Scope) -> Entry | None:
    symbol = scope.lookup(name)
    return None if symbol is None else symbol.entry


def _give(entry: ProgramEntry, totality: Totality) -> None:
    entry.totality, function = totality, entry.constant
    if isinstance(function, Global) and totality.trusts is not None:
        function.trusts = frozenset(totality.trusts)
        families = [(each.constant, count) for each, count in totality.families if each.constant is not None]
        function.rests_on = {raised(family, Budget()): count for family, count in families}
