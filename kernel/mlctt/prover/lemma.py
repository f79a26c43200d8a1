"""A hole as a lemma: `?h : A[Ψ]` becomes `lemma : ΠΨ.A`, and its place the application of that to Ψ."""

from __future__ import annotations

from typing import NamedTuple

from mlctt.elab.reporting import assumption
from mlctt.inductive.inspection import context_of
from mlctt.printing.naming import unused
from mlctt.printing.printer import Printer
from mlctt.prover.focus import MAX_WRITTEN, Focus
from mlctt.prover.shapes import floating_in
from mlctt.raised.generalise import Collector
from mlctt.raised.reduction import occurs
from mlctt.raised.telescope import HoleVariable
from mlctt.raised.terms import Context, Floating, Free, Meta, Pi, Term, root


class LemmaText(NamedTuple):
    """The texts of its Π binders, its λs and its conclusion, and of the arguments that it gets in the hole's place."""

    binders: list[str]
    lambdas: str
    conclusion: str
    arguments: list[str]


def lemma_of(focus: Focus) -> LemmaText | None:
    """Other holes that the goal mentions become parameters too. `None` if the statement is too large to write."""
    work = focus.work
    context, statement = _needed_context(focus)
    floating = _needed_floating(focus, statement)
    printer = Printer(work.scope, work.notation, work.options, context, floating, MAX_WRITTEN)
    binders: list[str] = []
    names: list[str] = []
    arguments: list[str] = []
    for entry in HoleVariable(floating, context, focus.site.type, 0).merged():
        shown = assumption(printer, entry)
        if printer.left < 0:
            return None
        name = printer.variable(shown.name, shown.level)
        binders.append(work.notation.pi(name, shown.type))
        names.append(shown.name)
        head = entry.var if isinstance(entry, Context) else entry
        arguments.append(focus.name_of(head) if not isinstance(head, Meta) and focus.is_nameable(head) else "_")
    conclusion = printer.type(focus.site.type)
    lambdas = work.notation.lambdas(names, printer.unicode) + " " if len(names) > 0 else ""
    return None if printer.left < 0 else LemmaText(binders, lambdas, conclusion, arguments)


def _needed_context(focus: Focus) -> tuple[Context, Term]:
    """A variable that has no name here could not be passed, so it stays only if a type mentions it."""
    statement = focus.site.type
    kept: list[Pi] = []
    for entry in reversed(focus.site.context.entries()):
        if focus.is_nameable(entry.var) or occurs(entry.var, statement, focus.budget):
            kept.append(Pi(entry.var, entry.type, statement))
            statement = kept[-1]
    return context_of(kept[::-1]), statement


def _needed_floating(focus: Focus, statement: Term) -> list[Floating]:
    """In an order of dependency, and each with a name. One whose type mentions this hole is not in its scope."""
    own = focus.hole.unknown()
    above = [free for free in focus.frees if free.level >= focus.site.floor()]
    visible = [free for free in above if own not in floating_in([free.type], focus.budget)]
    collector = Collector(False, focus.budget)  # Only now: two collectors at once would erase each other's marks.
    for free in visible:
        collector.add(free)
    collector.visit(statement)
    taken = set(focus.taken)
    needed: list[Floating] = []
    for variable in collector.found:
        if isinstance(variable, Meta):
            base = variable.name if focus.work.notation.is_legal(variable.name) else "X"
            variable.name = unused(base, taken, focus.scope)
            taken.add(variable.name)
        needed.append(_as_contextual(variable, focus) if isinstance(variable, Meta) else variable)
    return needed


def _as_contextual(meta: Meta, focus: Focus) -> Floating:
    """As `Y : A[Φ]` its argument stands under a chop, where unification can infer it. Else it stays a function."""
    context = meta.context.sorted()
    mentioned = floating_in([context.pis(meta.type)], focus.budget)
    level = max([meta.level, *[entry.var.level + 1 for entry in context.entries()]])
    if not focus.work.notation.has_levels or any(variable.level < level for variable in mentioned):
        return meta
    variable = Free(meta.name, context.pis(meta.type), context.size, meta.origin)
    variable.level = level
    meta.solution = root(variable, context.arguments())
    return variable
