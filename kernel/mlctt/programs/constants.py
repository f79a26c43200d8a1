"""The type of a constant of LF as programs see it, which is the kernel's view of it."""

from typing import Final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.programs import terms as formers
from mlctt.core.programs.signature import classifier_of
from mlctt.programs.terms import ENV, NIL, SNOC, STACK, UNIT, Label
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import occurs, projected
from mlctt.raised.terms import (
    LEVELS,
    NEVER_OCCURS,
    PAIR,
    TYPE,
    Entry,
    Head,
    Lam,
    Pi,
    Projection,
    Term,
    Var,
    root,
    signature_bit,
)

_HEADS: Final[dict[core.Constant, Head]] = {
    formers.ENV: ENV,
    formers.STACK: STACK,
    formers.LEVELS: LEVELS,
    formers.PAIR: PAIR,
}


def classifier(entry: Entry) -> Term:
    constant = entry.constant
    if constant is None or not constant.has_levels:
        return type_of(entry)
    lifted = entry.program_type
    if lifted is None:
        budget = Budget()
        lifted = entry.program_type = _lift(classifier_of(constant, budget), [], _reached(entry), budget)
    return lifted


def _reached(entry: Entry) -> dict[core.Constant, Entry]:
    """What it uses, and what the definitions among those do."""
    found = dict(entry.uses)
    waiting = [each for each in found.values() if each.defined]
    while len(waiting) > 0:
        uses = waiting.pop().uses
        waiting.extend([each for constant, each in uses.items() if each.defined and constant not in found])
        found.update(uses)
    return found


def _lift(term: core.Term, scope: list[Var], entries: dict[core.Constant, Entry], budget: Budget) -> Term:
    budget.enter()
    result: Term = TYPE
    if isinstance(term, core.Variable):
        result = root(scope[-1 - term.index], [_lift(each, scope, entries, budget) for each in term.spine])
    elif isinstance(term, core.Apply):
        result = _applied(term, [_lift(each, scope, entries, budget) for each in term.spine], entries, budget)
    elif isinstance(term, core.Lambda):
        var = Var(term.name, 0, 0, signature_bit(len(scope)))
        result = Lam(var, _lift(term.body, [*scope, var], entries, budget))
    elif isinstance(term, core.Pi):
        declaration = term.declaration
        var = Var(declaration.name, 0, formers.height_of(declaration.type), signature_bit(len(scope)))
        body = _lift(term.body, [*scope, var], entries, budget)
        var = var if occurs(var, body, budget) else Var(var.name, 0, var.arity, NEVER_OCCURS)
        result = Pi(var, _lift(declaration.type, scope, entries, budget), body)
    budget.leave()
    return result


def _applied(term: core.Apply, args: list[Term], entries: dict[core.Constant, Entry], budget: Budget) -> Term:
    head = term.constant
    if isinstance(head, formers.Projection):
        return projected(Projection(head.drop, head.is_field, head.height), args[0], args[1:], budget)
    if head is formers.SNOC:
        entry = term.spine[1]
        return root(SNOC, [*args, Label(entry.name if isinstance(entry, core.Lambda) else "")])
    if head is formers.NIL or head is formers.UNIT:
        return NIL if head is formers.NIL else UNIT
    return root(_HEADS.get(head) or entries[head], args)
