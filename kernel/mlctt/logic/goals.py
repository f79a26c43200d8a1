"""Which binders of a written goal are hypotheses and premises, and which are parameters."""

from mlctt.core.budget import Budget
from mlctt.raised.reduction import occurs
from mlctt.raised.terms import NEVER_OCCURS, Pi, Term, Var


def as_goal(type: Term, budget: Budget, entries: int = 0) -> Term:
    """As in Twelf, `{x : A} B` binds a parameter and `A -> B` a hypothesis. But a binder above level 0, or in a
    context, cannot always be written as an arrow, so it counts as one whenever its variable does not occur.

    The first `entries` Πs are those of a context.
    """
    if not isinstance(type, Pi):
        return type
    budget.enter()
    var = type.var
    if (var.level > 0 or entries > 0) and not occurs(var, type.body, budget):
        var = Var(var.name, var.level, var.arity, NEVER_OCCURS)
    type = Pi(var, as_goal(type.domain, budget, var.arity), as_goal(type.body, budget, entries - 1))
    budget.leave()
    return type
