"""A `let` is run when it is checked."""

from typing import Final

from mlctt.check.beluga.group import DeclarationGroup
from mlctt.core.errors import LimitError
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.evaluation.errors import NoValue
from mlctt.programs.evaluation.machine import evaluate
from mlctt.programs.evaluation.showing import show_with_goals
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.tree import Expression
from mlctt.raised.terms import UNKNOWN
from mlctt.report.declarations import ERROR, NO_VALUE, WARNING, Diagnostic, Goal, ValueRow
from mlctt.syntax.beluga import tree as beluga

MAX_SHOWN_NODES: Final = 10_000


def run(declaration: beluga.Value, entry: ProgramEntry, group: DeclarationGroup) -> None:
    """It has just been checked and listed. One that has an error needs no warning besides."""
    name, body = declaration.name, entry.body
    shown: str | None = None
    goals: tuple[Goal, ...] = ()
    reason = "" if group.rows[-1].status == ERROR else "it is unfinished, or rests on a declaration with an error"
    if isinstance(body, Expression):
        try:
            entry.value = value = evaluate(body, group.poll, group.scope.read_body)
            shown, goals = show_with_goals(value, entry.type, _printer(group), name.text)
            reason = ""
        except NoValue as error:
            reason = error.reason(ProgramPrinter(group.scope, group.options))
    if reason != "":
        message = f"`{name.text}` has no value: {reason}"
        group.diagnostics.append(Diagnostic(name.start, name.end, WARNING, NO_VALUE, message))
    group.values.append(ValueRow(declaration.start, declaration.end, name.text, _type(entry, group), shown, goals))


def _printer(group: DeclarationGroup) -> ProgramPrinter:
    return ProgramPrinter(group.scope, group.options, None, MAX_SHOWN_NODES)


def _type(entry: ProgramEntry, group: DeclarationGroup) -> str:
    try:
        return "_" if entry.type is UNKNOWN else _printer(group).program_type(entry.type)
    except LimitError:
        return "…"
