"""Hereditary substitution on named terms, and looking through solved variables and definitions."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.lifting import definition_of, shape_of
from mlctt.raised.terms import (
    LEVELS,
    NEVER_OCCURS,
    PAIR,
    UNKNOWN,
    DefinedEntry,
    Entry,
    Lam,
    Meta,
    Pi,
    Projection,
    Root,
    Term,
    Var,
    bare,
    local_bit,
    root,
)

_NEAR: Final = 32
_NEAR_FIELDS: Final = [Projection(drop, True) for drop in range(_NEAR)]
_NEAR_RESTS: Final = [Projection(drop, False) for drop in range(_NEAR)]


@final
class Subst:
    """σ, M/x. `domain` and `reach` are the masks of the variables replaced and of all variables mentioned."""

    def __init__(self, var: Var, value: Term, rest: Subst | None) -> None:
        self.var = var
        self.value = value
        self.rest = rest
        self.domain: int = var.bit if rest is None else var.bit | rest.domain
        self.reach: int = var.bit | value.mask if rest is None else var.bit | value.mask | rest.reach


def fresh(like: Var, budget: Budget) -> Var:
    budget.spend(1)
    return Var(like.name, like.level, like.arity, local_bit(budget.steps))


def substitute(term: Term, sigma: Subst | None, budget: Budget) -> Term:
    if sigma is None or term.mask & sigma.domain == 0:
        return term
    if isinstance(term, Root):
        return _substitute_root(term, sigma, budget)
    budget.enter()
    if isinstance(term, Lam):
        var = term.var
        if var.bit & sigma.reach:
            var = fresh(var, budget)
            sigma = Subst(term.var, bare(var), sigma)
        term = Lam(var, substitute(term.body, sigma, budget))
    elif isinstance(term, Pi):
        var = term.var
        domain = substitute(term.domain, sigma, budget)
        if var.bit & sigma.reach:
            var = fresh(var, budget)
            sigma = Subst(term.var, bare(var), sigma)
        term = Pi(var, domain, substitute(term.body, sigma, budget))
    budget.leave()
    return term


def _substitute_root(term: Root, sigma: Subst, budget: Budget) -> Term:
    head = term.head
    value: Term | None = None
    if head.bit & sigma.domain:
        link: Subst | None = sigma
        while link is not None and link.var is not head:
            link = link.rest
        if link is not None:
            value = link.value
    if len(term.args) == 0:
        return term if value is None else value
    budget.enter()
    args = [substitute(arg, sigma, budget) for arg in term.args]
    result: Term
    if value is not None:
        result = apply(value, args, budget)
    elif isinstance(head, Projection):
        result = projected(head, args[0], args[1:], budget)
    else:
        result = root(head, args)
    budget.leave()
    return result


def projected(head: Projection, record: Term, args: list[Term], budget: Budget) -> Term:
    if head.height > 0:
        return project_level(record, head.drop, head.height, budget)
    return apply(project(record, head.drop, head.is_field, budget), args, budget)


def project_level(record: Term, number: int, height: int, budget: Budget) -> Term:
    record = force(record, budget)
    if isinstance(record, Root) and record.head is LEVELS and len(record.args) == height:
        return force(record.args[number], budget)
    return Root(Projection(number, True, height), [record], record.mask)


def project(record: Term, drop: int, is_field: bool, budget: Budget) -> Term:
    """The normal form of a `Projection`."""
    record = force(record, budget)
    while isinstance(record, Root):
        head = record.head
        if head is PAIR and drop > 0:
            drop -= 1
        elif head is PAIR and is_field:
            return record.args[1]
        elif isinstance(head, Projection) and not head.is_field:
            drop += head.drop
        else:
            break
        record = force(record.args[0], budget)
    if drop == 0 and not is_field:
        return record
    near = _NEAR_FIELDS if is_field else _NEAR_RESTS
    return Root(near[drop] if drop < _NEAR else Projection(drop, is_field), [record], record.mask)


def apply(function: Term, args: list[Term], budget: Budget) -> Term:
    """The normal form of `function args`."""
    position = 0
    while position < len(args):
        if isinstance(function, Root):
            if isinstance(function.head, Meta) and not isinstance(force(function.head.type, budget), Pi):
                return UNKNOWN  # Such a variable is no function, unless an error has hidden its type.
            rest = args if position == 0 else args[position:]
            return root(function.head, rest if len(function.args) == 0 else function.args + rest)
        if not isinstance(function, Lam):
            return UNKNOWN
        sigma: Subst | None = None
        while position < len(args) and isinstance(function, Lam):
            arg = args[position]
            if sigma is not None or not isinstance(arg, Root) or arg.head is not function.var or len(arg.args) > 0:
                sigma = Subst(function.var, arg, sigma)
            function = function.body
            position += 1
        function = substitute(function, sigma, budget)
    return function


def instantiate(var: Var, body: Term, value: Term, budget: Budget) -> Term:
    """[M/x]B"""
    return body if body.mask & var.bit == 0 else substitute(body, Subst(var, value, None), budget)


def at_arguments(meta: Meta, term: Term, args: list[Term], budget: Budget) -> Term:
    """A term over the context of `meta`, as seen from its occurrence with `args`."""
    identity = meta.identity
    if args is identity:
        return term
    sigma: Subst | None = None
    for position in range(len(identity)):
        parameter = identity[position]
        if parameter.mask & term.mask and parameter is not args[position]:
            sigma = Subst(variable_of(parameter), args[position], sigma)
    return substitute(term, sigma, budget)


def variable_of(parameter: Term) -> Var:
    assert isinstance(parameter, Root)
    var = parameter.head
    assert isinstance(var, Var)
    return var


def force(term: Term, budget: Budget) -> Term:
    """Replace solved unification variables at the head, and under a projection there."""
    while isinstance(term, Root):
        head = term.head
        if not isinstance(head, Meta):
            if not isinstance(head, Projection):
                break
            record = force(term.args[0], budget)
            if record is term.args[0]:
                break
            term = projected(head, record, term.args[1:], budget)
            continue
        solution = head.solution
        if solution is None:
            break
        args, count = term.args, len(head.identity)
        term = solution if args is head.identity else at_arguments(head, solution, args, budget)
        if len(args) > count:  # Only a program's meta-variable can have a function type.
            term = apply(term, args[count:], budget)
    return term


def unfold(term: Root, budget: Budget) -> Term:
    """One step of δ."""
    head = term.head
    assert isinstance(head, DefinedEntry)
    budget.spend(1)
    return apply(definition_of(head), term.args, budget)


def head_normal(term: Term, budget: Budget, program: bool = False) -> Term:
    """In a logic `program`, an opaque family stays folded."""
    while True:
        term = force(term, budget)
        if not isinstance(term, Root):
            return term
        head = term.head
        if not isinstance(head, DefinedEntry) or (program and head.is_opaque):
            return term
        term = unfold(term, budget)


def rigid_form(term: Term, budget: Budget) -> Term:
    """`head_normal`, except that strict definitions stay: they keep all their arguments, and give no variable."""
    while True:
        term = force(term, budget)
        if not isinstance(term, Root):
            return term
        head = term.head
        if not isinstance(head, Entry) or head.strict:
            return term
        term = unfold(term, budget)


def expose(type: Term, budget: Budget) -> Term:
    """A type as a Π if it is one. A defined atomic type stays folded, as the user wrote it."""
    if isinstance(type, Root) and isinstance(shape_of(type), Pi):
        return head_normal(type, budget)
    return type


def as_variable(term: Term, budget: Budget) -> Var | None:
    """The bound variable that a term is, up to η and definitions."""
    if isinstance(term, Root):
        head = term.head
        if isinstance(head, Var):
            return head if len(term.args) == 0 else None
    term = rigid_form(term, budget)
    binders: list[Var] = []
    while isinstance(term, Lam):
        binders.append(term.var)
        term = rigid_form(term.body, budget)
    if not isinstance(term, Root) or len(term.args) != len(binders):
        return None
    head = term.head
    if not isinstance(head, Var) or head in binders or len(set(binders)) < len(binders):
        return None
    budget.enter()
    position = 0
    while position < len(binders) and as_variable(term.args[position], budget) is binders[position]:
        position += 1
    budget.leave()
    return head if position == len(binders) else None


def may_erase(argument: Term, budget: Budget) -> bool:
    """Whether putting this for a variable may make a part of a term vanish."""
    return isinstance(rigid_form(argument, budget), Lam) and as_variable(argument, budget) is None


def goal_in(term: Term, budget: Budget) -> Meta | None:
    """The unsolved variable that a term is, under its λs."""
    term = force(term, budget)
    while isinstance(term, Lam):
        term = force(term.body, budget)
    if isinstance(term, Root):
        head = term.head
        if isinstance(head, Meta):
            return head
    return None


def occurs(var: Var, term: Term, budget: Budget, unfolds: bool = False) -> bool:
    """If it `unfolds`, a variable that a definition drops is not there."""
    if term.mask & var.bit == 0:
        return False
    term = rigid_form(term, budget) if unfolds else force(term, budget)
    budget.enter()
    found = False
    if isinstance(term, Root):
        found = term.head is var
        for arg in term.args:
            found = found or occurs(var, arg, budget, unfolds)
    elif isinstance(term, Lam):
        found = term.var is not var and occurs(var, term.body, budget, unfolds)
    elif isinstance(term, Pi):
        found = occurs(var, term.domain, budget, unfolds)
        found = found or (term.var is not var and occurs(var, term.body, budget, unfolds))
    budget.leave()
    return found


def open_together(left: Var, left_body: Term, right: Var, right_body: Term, budget: Budget) -> tuple[Term, Term]:
    """The bodies of two binders, over one variable."""
    if left is right:
        return left_body, right_body
    if left.bit != NEVER_OCCURS and left.bit & right_body.mask == 0:
        return left_body, instantiate(right, right_body, bare(left), budget)
    common = bare(fresh(left, budget))
    return instantiate(left, left_body, common, budget), instantiate(right, right_body, common, budget)


def open_against(function: Lam, other: Term, budget: Budget) -> tuple[Term, Term]:
    """η: the body of a λ, and another function applied to its variable."""
    if function.var.bit & other.mask == 0:
        return function.body, apply(other, [bare(function.var)], budget)
    common = bare(fresh(function.var, budget))
    return instantiate(function.var, function.body, common, budget), apply(other, [common], budget)


def identical(left: Term, right: Term, budget: Budget, unfolds: bool = False) -> bool:
    """Equality up to α and η, and if it `unfolds` up to definitions. It solves nothing."""
    left = force(left, budget)
    right = force(right, budget)
    if left is right:
        return True
    budget.enter()
    if unfolds:
        if _same_head(left, right):
            left, right = rigid_form(left, budget), rigid_form(right, budget)
        if not _same_head(left, right):
            left, right = head_normal(left, budget), head_normal(right, budget)
    same = False
    if isinstance(left, Root) and isinstance(right, Root):
        same = left.head is right.head and len(left.args) == len(right.args)
        position = 0
        while same and position < len(left.args):
            same = identical(left.args[position], right.args[position], budget, unfolds)
            position += 1
    elif isinstance(left, Lam):
        left, right = open_against(left, right, budget)
        same = identical(left, right, budget, unfolds)
    elif isinstance(right, Lam):
        right, left = open_against(right, left, budget)
        same = identical(left, right, budget, unfolds)
    budget.leave()
    return same


def _same_head(left: Term, right: Term) -> bool:
    return isinstance(left, Root) and isinstance(right, Root) and left.head is right.head
