"""The variables of short modes, call patterns and orders, with types, for the editor's questions only."""

from mlctt.check.outcome import Outcome
from mlctt.elab.resolved import Implicit
from mlctt.printing.naming import unused
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import Subst, substitute
from mlctt.raised.terms import Entry, Free, Pi, bare
from mlctt.syntax import tree
from mlctt.syntax.walk import argument_binders


def note_variables(directive: tree.Metatheory, outcome: Outcome) -> None:
    work = outcome.work
    occurrences = work.resolver.occurrences
    if occurrences is None:
        return
    variables: dict[tree.Name, Implicit] = {}
    for name, binder in argument_binders(directive):
        if binder is name:
            variables[name] = Implicit(name)
        occurrences.append((name, None if binder is None else variables[binder]))
    for call in directive.calls:
        symbol = work.resolver.symbol(call.family.text)
        if symbol is not None and symbol.entry.is_family:
            _give_types(call, symbol.entry, variables, outcome)


def _give_types(call: tree.Call, family: Entry, variables: dict[tree.Name, Implicit], outcome: Outcome) -> None:
    """An argument that the directive does not name keeps the name that it has in the kind."""
    work = outcome.work
    taken = {name.text for name in call.arguments}
    kind = type_of(family)
    sigma: Subst | None = None
    for position in range(-family.implicit, len(call.arguments)):
        if not isinstance(kind, Pi):
            return
        var = kind.var
        variable = variables.get(call.arguments[position]) if position >= 0 else None
        name = unused(var.name or "X", taken, work.scope) if variable is None else variable.name.text
        taken.add(name)
        free = Free(name, substitute(kind.domain, sigma, work.budget), var.arity, call)
        free.level = var.level
        if variable is not None:
            variable.free = free
            outcome.captions[variable] = f"Argument {position + 1} of `{family.name}`."
        sigma = Subst(var, bare(free), sigma)
        kind = kind.body
