"""The type and the normal form of a term that is in no file, in the context of a place in a declaration."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.elab import reporting
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import Implicit, Local
from mlctt.elab.simple import LevelVar, Undetermined, erase
from mlctt.elab.site import Site
from mlctt.printing.naming import unused
from mlctt.printing.printer import Printer
from mlctt.prover.shapes import floating_in
from mlctt.raised.reduction import head_normal
from mlctt.raised.terms import EMPTY, HOLE, KIND, UNKNOWN, Floating, Meta, Root, Term
from mlctt.raised.traversal import Copier
from mlctt.syntax import tree

_LARGEST: Final = 5_000
"""Nodes of a normal form that are shown."""


class Evaluation(NamedTuple):
    """Either a `type` and a `normal` form, or an `error`."""

    type: str | None
    normal: str | None
    error: str | None


def evaluate(work: Reconstruction, site: Site | None, term: tree.Term) -> Evaluation:
    """`work` has elaborated the declaration of `site`, and is of no other use afterwards. Raises `LimitError`."""
    state, resolver = work.state, work.resolver
    context = EMPTY if site is None else site.context
    _open_scope(work, site)
    known, written = set(resolver.implicits), list(state.frees)
    work.problems.clear()
    state.doubts.clear()
    state.broken = False
    pending = state.unifier.pending
    value, type = work.elaborator.answer(resolver.term(term, Undetermined()), None)
    for name in resolver.implicits:
        if name not in known:
            return Evaluation(None, None, f"`{name}` is not declared")
    if not work.is_sound() or type is UNKNOWN:
        errors = reporting.diagnostics(work, [])
        return Evaluation(None, None, errors[0].message if errors else "This term rests on a declaration with an error")
    if pending is None and state.unifier.pending is not None:
        return Evaluation(None, None, "The types in this term can agree in more than one way; write more of them")
    implicit: list[Floating] = list(written)
    printer = Printer(work.scope, work.notation, work.options, context, implicit, _LARGEST)
    printer.unknowns = _left_open(work, type, printer.names.taken)
    normal = _Normaliser(work.budget).term(value)
    return Evaluation("kind" if type is KIND else printer.type(type), printer.term(normal, type), None)


def _open_scope(work: Reconstruction, site: Site | None) -> None:
    """Each variable is rigid, and goes by the name that the goal shows for it."""
    state, resolver, budget = work.state, work.resolver, work.budget
    state.context = EMPTY if site is None else site.context
    state.chop = None if site is None else site.chop
    names = work.printer(state.context).names
    for variable in work.telescope.implicit:
        if isinstance(variable, Meta):
            implicit = Implicit(_name(names.plain(variable)))
            free = implicit.free = state.unifier.freeze(variable)
            free.name = implicit.name.text
            implicit.level_var, implicit.simple = LevelVar(free.level, 0), erase(free.type, budget)
            state.frees.append(free)
            if resolver.symbol(free.name) is None:
                resolver.implicits[free.name] = implicit
    chopped = {entry.var for entry, _ in ([] if site is None else site.hidden())}
    for local in state.locals:
        if local.binding.var in chopped:
            resolver.locals[local.name.text] = local
    state.serial += 1
    for entry in state.context.entries():
        var = entry.var
        local = Local(_name(names.plain(var)), LevelVar(var.level, var.arity), erase(entry.type, budget))
        local.binding, local.serial = entry, state.serial
        resolver.locals[local.name.text] = local


def _name(text: str) -> tree.Name:
    return tree.Name(0, 0, text, tree.NO_LEVEL, 0)


def _left_open(work: Reconstruction, type: Term, taken: set[str]) -> dict[Meta, str]:
    """The implicit arguments that nothing determined, with names, so that the type tells which are the same."""
    names: dict[Meta, str] = {}
    for variable in floating_in([type], work.budget):
        if isinstance(variable, Meta) and variable.rank != HOLE:
            names[variable] = unused(variable.name if variable.name[:1].isupper() else "X", taken, work.scope)
            taken.add(names[variable])
    return names


@final
class _Normaliser(Copier):
    """Unfolds every definition."""

    def view(self, term: Term) -> Term:
        return head_normal(term, self.budget)

    def at_root(self, term: Root) -> Term:
        return term if isinstance(term.head, Meta) else super().at_root(term)
