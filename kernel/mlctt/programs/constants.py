"""The type of a constant of LF as programs see it, which is the kernel's view of it."""

from typing import Final, final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.programs import terms as formers
from mlctt.core.programs.signature import classifier_of
from mlctt.programs.terms import ENV, NIL, SNOC, STACK, UNIT, Label
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import head_normal, occurs, projected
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
from mlctt.raised.traversal import Copier

_HEADS: Final[dict[core.Constant, Head]] = {
    formers.ENV: ENV,
    formers.STACK: STACK,
    formers.LEVELS: LEVELS,
    formers.PAIR: PAIR,
}


def classifier(entry: Entry) -> Term:
    """It mentions no definition, which only an imported file can have."""
    lifted = entry.program_type
    if lifted is None:
        constant, budget = entry.constant, Budget()
        if constant is None or not constant.has_levels:
            lifted = type_of(entry)
        else:
            lifted = _lift(classifier_of(constant, budget), [], _reached(entry), budget)
        if any(each.defined for each in entry.uses.values()):
            lifted = unfolded(lifted, budget)
        entry.program_type = lifted
    return lifted


def unfolded(term: Term, budget: Budget) -> Term:
    return _Unfolder(budget).term(term)


@final
class _Unfolder(Copier):
    def view(self, term: Term) -> Term:
        return head_normal(term, self.budget)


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
