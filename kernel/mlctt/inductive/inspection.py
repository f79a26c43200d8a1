"""Questions about terms that solve nothing. A variable that a definition drops is not there."""

from mlctt.core.budget import Budget
from mlctt.raised.lifting import shape_of
from mlctt.raised.reduction import Subst, force, head_normal, open_against, open_together, rigid_form, substitute
from mlctt.raised.terms import EMPTY, HAS_META, Context, Entry, Floating, Free, Head, Lam, Meta, Pi, Root, Term, Var


def convertible(left: Term, right: Term, budget: Budget) -> bool:
    """Equality up to α, η and definitions."""
    left, right = force(left, budget), force(right, budget)
    if left is right:
        return True
    budget.enter()
    if not (isinstance(left, Root) and isinstance(right, Root) and left.head is right.head):
        left, right = head_normal(left, budget), head_normal(right, budget)
    else:
        left, right = rigid_form(left, budget), rigid_form(right, budget)
        if isinstance(left, Root) and isinstance(right, Root) and left.head is not right.head:
            left, right = head_normal(left, budget), head_normal(right, budget)
    if isinstance(left, Root) and isinstance(right, Root):
        same = left.head is right.head and len(left.args) == len(right.args)
        for position in range(len(left.args)):
            same = same and convertible(left.args[position], right.args[position], budget)
    elif isinstance(left, Lam):
        if isinstance(right, Lam):
            left, right = open_together(left.var, left.body, right.var, right.body, budget)
        else:
            left, right = open_against(left, right, budget)
        same = convertible(left, right, budget)
    else:
        same = isinstance(right, Lam) and convertible(right, left, budget)
    budget.leave()
    return same


def same_shape(left: Term, right: Term, budget: Budget) -> bool:
    """Whether two types are one simple type, without their indices and levels."""
    left, right = shape_of(left), shape_of(right)
    if not isinstance(left, Pi) or not isinstance(right, Pi):
        return isinstance(left, Root) and isinstance(right, Root) and left.head is right.head
    if left is right:
        return True
    budget.enter()
    same = same_shape(left.domain, right.domain, budget) and same_shape(left.body, right.body, budget)
    budget.leave()
    return same


def mentions(var: Var, term: Term, budget: Budget) -> bool:
    if term.mask & var.bit == 0:
        return False
    term = rigid_form(term, budget)
    budget.enter()
    found = False
    if isinstance(term, Root):
        found = term.head is var
        for arg in term.args:
            found = found or mentions(var, arg, budget)
    elif isinstance(term, Lam):
        found = term.var is not var and mentions(var, term.body, budget)
    elif isinstance(term, Pi):
        found = mentions(var, term.domain, budget) or (term.var is not var and mentions(var, term.body, budget))
    budget.leave()
    return found


def gather_variables(term: Term, found: set[Head], budget: Budget) -> None:
    """Adds those that occur, bound inside or not."""
    if term.mask == 0:
        return
    term = rigid_form(term, budget)
    budget.enter()
    if isinstance(term, Root):
        if isinstance(term.head, Var):
            found.add(term.head)
        for arg in term.args:
            gather_variables(arg, found, budget)
    elif isinstance(term, Lam):
        gather_variables(term.body, found, budget)
    elif isinstance(term, Pi):
        gather_variables(term.domain, found, budget)
        gather_variables(term.body, found, budget)
    budget.leave()


def unknowns_in(terms: list[Term], hidden_too: bool, budget: Budget) -> list[Meta]:
    """The unsolved ones, in the order of their first occurrences."""
    found: dict[Meta, None] = {}
    for term in terms:
        _gather_unknowns(term, found, hidden_too, budget)
    return list(found)


def _gather_unknowns(term: Term, found: dict[Meta, None], hidden_too: bool, budget: Budget) -> None:
    if term.mask & HAS_META == 0:
        return
    term = rigid_form(term, budget)
    budget.enter()
    if isinstance(term, Root):
        head = term.head
        if isinstance(head, Meta):
            found[head] = None
        for position in range(head.hidden if isinstance(head, Free) and not hidden_too else 0, len(term.args)):
            _gather_unknowns(term.args[position], found, hidden_too, budget)
    elif isinstance(term, Lam):
        _gather_unknowns(term.body, found, hidden_too, budget)
    budget.leave()


def written_variables(terms: list[Term], budget: Budget) -> list[Floating]:
    """Those that show without the implicit arguments, from left to right."""
    found: dict[Floating, None] = {}
    waiting = terms[::-1]
    while len(waiting) > 0:
        budget.spend(1)
        term = force(waiting.pop(), budget)
        if isinstance(term, Lam):
            waiting.append(term.body)
        elif isinstance(term, Root):
            head = term.head
            if isinstance(head, Floating):
                found[head] = None
            waiting.extend(reversed(term.args[head.implicit if isinstance(head, Entry) else 0 :]))
    return list(found)


def context_of(binders: list[Pi]) -> Context:
    context = EMPTY
    for binder in binders:
        context = Context(binder.var, binder.domain, context)
    return context


def argument_types(binders: list[Pi], args: list[Term], budget: Budget) -> list[Term]:
    types: list[Term] = []
    sigma: Subst | None = None
    for position, binder in enumerate(binders):
        types.append(substitute(binder.domain, sigma, budget))
        sigma = Subst(binder.var, args[position], sigma)
    return types


def type_in(context: Context, head: Head) -> Term | None:
    while context.rest is not None:
        if context.var is head:
            return context.type
        context = context.rest
    return None
