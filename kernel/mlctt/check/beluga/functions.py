"""Groups of functions, and the definitions of values."""

from mlctt.check.beluga.attempts import attempt, classify, conclude, declare, verify
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.programs.entries import FUNCTION, VALUE, ProgramEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.terms import normal
from mlctt.raised.terms import UNKNOWN
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


def functions(declaration: beluga.Functions, group: DeclarationGroup) -> None:
    entries = [ProgramEntry(member.name.text, FUNCTION) for member in declaration.members]
    pairs = list(zip(declaration.members, entries, strict=True))
    sound = [classify(entry, member.name, member.type, group) for member, entry in pairs]
    for member, entry in pairs:
        group.declare(member.name, entry)
    for position, (member, entry) in enumerate(pairs):
        is_sound = sound[position] and member.body is not None and _define(entry, member.name, member.body, group)
        entry.complete = entry.complete and is_sound
        group.list_row(member, entry.name, entry, not is_sound)
    group.settle_together(list(entries))


def value(declaration: beluga.Value, group: DeclarationGroup) -> ProgramEntry:
    """Checks and declares it. Its `body` is then there to be run, unless it is broken."""
    entry, name = ProgramEntry(declaration.name.text, VALUE), declaration.name

    def synthesize(work: Expressions) -> None:
        body, type = work.synthesize(declaration.body)
        conclude(work.state)
        declare(entry, normal(type, work.budget), None, name, work.state)
        verify(entry, body, name, work.state)

    if declaration.type is None:
        is_sound = attempt(entry, name, synthesize, group)
    else:
        is_sound = classify(entry, name, declaration.type, group) and _define(entry, name, declaration.body, group)
    group.declare(name, entry)
    group.list_row(declaration, entry.name, entry, not is_sound)
    return entry


def _define(entry: ProgramEntry, name: tree.Name, node: tree.Term, group: DeclarationGroup) -> bool:
    def elaborate(work: Expressions) -> None:
        work.state.complete = entry.complete
        body = work.check(node, entry.type)
        conclude(work.state)
        verify(entry, body, name, work.state)

    return entry.type is UNKNOWN or attempt(entry, name, elaborate, group)
