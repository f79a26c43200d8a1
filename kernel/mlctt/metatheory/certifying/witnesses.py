"""Values for the variables that no match has given one, from the search that the checks use."""

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError
from mlctt.inductive.inspection import type_of_head
from mlctt.inductive.splitting import Instance
from mlctt.metatheory.certifying.matching import OPEN, Values
from mlctt.metatheory.certifying.statements import constant_of
from mlctt.metatheory.clauses.witnesses import Finder
from mlctt.metatheory.verification import Verification
from mlctt.raised.lifting import shape_of
from mlctt.raised.reduction import apply, fresh, head_normal
from mlctt.raised.terms import ANONYMOUS, Entry, Head, Pi, Root, Term, bare


def give_values(
    check: Verification, values: Values, binders: dict[int, Pi], wanted: set[int], instance: Instance | None
) -> None:
    """`binders` has the same binders as `values`, by position, as the checks see them."""
    usable = [at for at in sorted(binders) if at in wanted or values.terms[at] is not OPEN]
    finder = Finder(check)
    lacking = finder.search([binders[at] for at in usable], [binders[at].var for at in wanted], [], instance)
    if lacking is not None:
        raise KernelError(f"no value is found for `{lacking.name}`")
    positions: dict[Head, int] = {binders[at].var: at for at in usable}
    scope: list[Head] = [ANONYMOUS] * len(values.terms)
    types: dict[Head, Term] = {}
    for variable, origin in finder.origins.items():
        scope[positions[origin]], types[variable] = variable, binders[positions[origin]].domain
    for at in sorted(wanted):
        term = _written(finder.values[binders[at].var], binders[at].domain, scope, types, check.budget)
        values.terms[at] = values.instance(term, len(scope), 0)


def _written(term: Term, type: Term, scope: list[Head], types: dict[Head, Term], budget: Budget) -> core.Term:
    """η-long and raised, as a certificate has it."""
    arrow = shape_of(type)
    if isinstance(arrow, Pi):
        variable = fresh(arrow.var, budget)
        types[variable] = arrow.domain
        body = _written(apply(term, [bare(variable)], budget), arrow.body, [*scope, variable], types, budget)
        return core.Lambda("x", 0, body)
    term = head_normal(term, budget)
    if not isinstance(term, Root) or not (isinstance(term.head, Entry) or term.head in scope):
        raise KernelError("a value that was found is not ground")
    head = term.head
    arrow = shape_of(type_of_head(head, types))
    spine: list[core.Term] = []
    for argument in term.args:
        assert isinstance(arrow, Pi)
        spine.append(_written(argument, arrow.domain, scope, types, budget))
        arrow = shape_of(arrow.body)
    if isinstance(head, Entry):
        return core.Apply(constant_of(head, budget), tuple(spine))
    return core.Variable(0, len(scope) - 1 - scope.index(head), (), tuple(spine))
