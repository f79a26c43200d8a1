"""Warnings for `.mlf` that checks, but means something other than it reads."""

from typing import Final

from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.reporting import assumption
from mlctt.elab.resolved import Implicit, Local
from mlctt.raised.terms import UNKNOWN
from mlctt.report.declarations import WARNING, Diagnostic
from mlctt.syntax import tree
from mlctt.syntax.habits import SPACING, spaced_arrows

BODY_VARIABLE: Final = "body-variable"
LOOSE_BRACKETS: Final = "loose-brackets"
ARROW_IN_NAME: Final = "arrow-in-name"
NO_DEFINITION: Final = "no-definition"
CODES: Final = (BODY_VARIABLE, LOOSE_BRACKETS, ARROW_IN_NAME, NO_DEFINITION)
_MOST_OF_A_KIND: Final = 20


def cautions(declaration: tree.Declaration, work: Reconstruction) -> list[Diagnostic]:
    """Call it once the declaration is concluded."""
    if work.is_twelf:
        return []
    found = _loose_brackets(work) + _arrows_in_names(work)
    if isinstance(declaration, tree.Constant):
        if declaration.body is None and declaration.name.text == "_":
            message = "`_ : A.` checks no term: it assumes a constant of this type, which has no name. "
            message += "Write `_ : A = M.` to check a term, or `- : A.` for a clause"
            found.append(_warning(declaration.name, NO_DEFINITION, message))
        elif declaration.body is not None and len(work.problems) == 0:
            found += _body_variables(declaration.name, declaration.type, declaration.body, work)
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
