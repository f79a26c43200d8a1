"""All that a caller knows of a function beside its type, as plain data. With it, a function that was checked before
can be declared again by its type alone.
"""

from typing import Any

from mlctt.check.beluga.attempts import classify
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.programs.entries import FUNCTION, ProgramEntry
from mlctt.syntax.beluga import tree as beluga


def standings_of(group: DeclarationGroup) -> list[Any] | None:
    """One for each function of a group that was just checked, or None if one of them has none."""
    entries = [symbol.entry for _, symbol in group.exports if not symbol.is_directive]
    standings: list[Any] = []
    for entry in entries:
        if not isinstance(entry, ProgramEntry) or entry.role != FUNCTION or entry.totality is not None:
            return None
        standings.append([entry.complete])
    return standings or None


def declare_by_types(declaration: beluga.Functions, standings: list[Any], group: DeclarationGroup) -> None:
    entries = [ProgramEntry(member.name.text, FUNCTION) for member in declaration.members]
    for member, entry, standing in zip(declaration.members, entries, standings, strict=True):
        classify(entry, member.name, member.type, group)
        entry.complete = standing[0]
    for member, entry in zip(declaration.members, entries, strict=True):
        group.declare(member.name, entry)
