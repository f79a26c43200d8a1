"""Warnings for `.mlf` that checks, but means something other than it reads."""

from contextlib import suppress
from typing import Final

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.reporting import assumption
from mlctt.elab.resolved import Implicit, Local
from mlctt.raised.reduction import occurs
from mlctt.raised.terms import TYPE, UNKNOWN, Pi, conclusion_of
from mlctt.report.declarations import WARNING, Diagnostic
from mlctt.syntax import tree
from mlctt.syntax.mlf.habits import SPACING, spaced_arrows

BODY_VARIABLE: Final = "body-variable"
LOOSE_BRACKETS: Final = "loose-brackets"
ARROW_IN_NAME: Final = "arrow-in-name"
NO_DEFINITION: Final = "no-definition"
NO_PREMISE: Final = "no-premise"
CODES: Final = (BODY_VARIABLE, LOOSE_BRACKETS, ARROW_IN_NAME, NO_DEFINITION, NO_PREMISE)
_MOST_OF_A_KIND: Final = 20
_STEPS: Final = 1_000_000
"""Of looking for a variable's uses. They are not the declaration's, which a warning must not make too much work."""


def cautions(declaration: tree.Declaration, work: Reconstruction) -> list[Diagnostic]:
    """Call it once the declaration is concluded."""
    if not work.notation.has_cautions:
        return []
    found = _loose_brackets(work) + _arrows_in_names(work)
    if isinstance(declaration, tree.Constant):
        if declaration.body is None and declaration.name.text == "_":
            message = "`_ : A.` checks no term: it assumes a constant of this type, which has no name. "
            message += "Write `_ : A = M.` to check a term, or `- : A.` for a clause"
            found.append(_warning(declaration.name, NO_DEFINITION, message))
        elif declaration.body is not None and len(work.problems) == 0:
            found += _body_variables(declaration.name, declaration.type, declaration.body, work)
        if declaration.body is None and work.is_complete():
            found += _lost_premises(work)
    return found


def _lost_premises(work: Reconstruction) -> list[Diagnostic]:
    """`{_^2 : A} B` is a premise only if nothing in `B` depends on it, but what is inferred in `B` may."""
    unnamed = {local.binding.var: local.name for local in work.state.locals if local.name.text == "_"}
    if len(unnamed) == 0 or conclusion_of(work.type) is TYPE:
        return []
    message = "This binder is a variable, and no premise: a term that is left out after it may depend on it, so search "
    message += "does not prove its type. For a premise, give that term a name, as `(c : a N)` does for an implicit "
    message += "argument of `c`. For a variable, name the binder"
    found: list[Diagnostic] = []
    budget = Budget(work.budget.poll, _STEPS)
    waiting = [(work.type, True)]
    with suppress(LimitError):
        while len(waiting) > 0 and len(found) < _MOST_OF_A_KIND:
            type, is_clause = waiting.pop()
            if isinstance(type, Pi):
                if is_clause and type.var in unnamed and occurs(type.var, type.body, budget):
                    found.append(_warning(unnamed[type.var], NO_PREMISE, message))
                # The domains of a clause are goals, and those of a goal are clauses.
                waiting += [(type.body, is_clause), (type.domain, not is_clause)]
    return found


def _body_variables(
    name: tree.Name, written: tree.Term | None, body: tree.Term, work: Reconstruction
) -> list[Diagnostic]:
    """`oops : false = Proof.` proves only `{Proof : false} false`, and so does `oops = (Proof : false).`"""
    while isinstance(body, tree.Group):
        body = body.inner
    if written is None and isinstance(body, tree.Ascription):
        written = body.type
    if written is None:
        return []
    quantified = work.telescope.implicit
    variables = [it for it in work.resolver.implicits.values() if not written.start <= it.name.start < written.end]
    variables = [it for it in variables[:_MOST_OF_A_KIND] if it.free in quantified]
    if len(variables) == 0:
        return []
    printer = work.printer()
    binders = [assumption(printer, variable) for variable in quantified]
    type = "".join([f"{{{printer.variable(it.name, it.level)} : {it.type}}} " for it in binders])
    type += printer.type(work.type)
    rest = f"is not declared, and is not in the written type: it is assumed, so the real type of `{name.text}` is\n"
    return [_warning(it.name, BODY_VARIABLE, f"`{it.name.text}` {rest}{type}") for it in variables]


def _loose_brackets(work: Reconstruction) -> list[Diagnostic]:
    """In `tm A[] -> B` the brackets are a substitution for `A`. That is meant if the text has `A[]` elsewhere too."""
    resolver = work.resolver
    if len(resolver.bracketed_domains) == 0:
        return []
    meant = {variable for closure, variable in resolver.emptied if closure not in resolver.bracketed_domains}
    found: list[Diagnostic] = []
    for closure, variable in resolver.emptied:
        is_contextual = isinstance(variable, Local) and variable.context is not None
        if closure in resolver.bracketed_domains and variable not in meant and not is_contextual:
            name = variable.name.text
            message = f"These brackets belong to `{name}` alone, and do not give the type an empty context. "
            before = [it.text if isinstance(it, tree.Name) else "…" for it in resolver.bracketed_domains[closure].items]
            message += f"For that, write `({' '.join([*before[:-1], name])})[]`"
            found.append(_warning(closure, LOOSE_BRACKETS, message))
    return found[:_MOST_OF_A_KIND]


def _arrows_in_names(work: Reconstruction) -> list[Diagnostic]:
    found: list[Diagnostic] = []
    for name, variable in work.resolver.implicits.items():
        if ("->" in name or "<-" in name) and spaced_arrows(name) is not None and _is_accepted(variable):
            message = f"`{name}` is one name, and so an implicit variable; {SPACING}"
            found.append(_warning(variable.name, ARROW_IN_NAME, message))
    return found[:_MOST_OF_A_KIND]


def _is_accepted(variable: Implicit) -> bool:
    """Otherwise it has an error, which says the same."""
    return variable.free is None or variable.free.type is not UNKNOWN


def _warning(where: tree.Node, code: str, message: str) -> Diagnostic:
    return Diagnostic(where.start, where.end, WARNING, code, message)
