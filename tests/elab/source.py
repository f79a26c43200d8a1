"""Checks source text with no workspace, and describes the last declaration in a few comparable values."""

from dataclasses import dataclass

from mlctt.check.declaration import check_declaration
from mlctt.printing.printer import Printer
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax import notations
from mlctt.syntax.splitter import split
from mlctt.workspace.runtime import run_deep

MLF = """
nat : type.  z : nat.  s : nat -> nat.
vec : nat -> type.  nil : vec z.  cons : nat -> vec N -> vec (s N).
tm : type.  c : tm.  app : tm -> tm -> tm.  lam : (tm -> tm) -> tm.  box : tm[x : tm] -> tm.  closed : tm[] -> tm.
eq : tm -> tm -> type.  refl : eq M M.  sym : eq M N -> eq N M.
""".replace(".  ", ".\n")
TWELF = "\n".join(line for line in MLF.splitlines() if "[" not in line) + "\n"


@dataclass
class Result:
    status: str
    implicit: int
    errors: list[tuple[str, str]]
    messages: list[str]
    goals: list
    type: str

    def contexts(self):
        return [
            f"{goal.name}^{goal.level} | {' '.join(f'{a.name}^{a.level}' for a in goal.context)} | {goal.type}"
            for goal in self.goals
        ]


def last(text, notation, options):
    signature = Signature()
    for chunk in split(text, notation):
        checked = check_declaration(notation.parse(chunk.text), signature, options)
        signature.extend(checked.exports)
    report = checked.report
    row = report.declared[-1] if report.declared else None
    shown = [d for d in report.diagnostics if d.code != "hole"]
    printer = Printer(signature, notation, Options(show_implicit=False, unicode=options.unicode))
    entry = checked.exports[-1][1].entry if checked.exports else None
    return Result(
        row.status if row else "",
        row.implicit if row else 0,
        [(d.code, chunk.text[d.start : d.end]) for d in shown],
        [d.message for d in shown],
        list(report.goals),
        printer.entry(entry) if entry else "",
    )


def mlf(text, **options):
    return run_deep(lambda: last(MLF + text, notations.MLF, Options(**options)))


def twelf(text, **options):
    return run_deep(lambda: last(TWELF + text, notations.TWELF, Options(**options)))


def signature_of(text):
    signature = Signature()
    for chunk in split(text, notations.MLF):
        signature.extend(check_declaration(notations.MLF.parse(chunk.text), signature, Options()).exports)
    return signature
