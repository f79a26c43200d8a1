"""A case that has no proof yet, as text with a hole for each output: a clause, or a hypothesis of its block."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.metatheory.blocks import Block
from mlctt.metatheory.cases import Case
from mlctt.metatheory.signs import parameters
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.wording import case_printer
from mlctt.printing.printer import Printer
from mlctt.prover.focus import MAX_WRITTEN
from mlctt.prover.induction.copying import Copier
from mlctt.prover.induction.proof import Premise, Proof
from mlctt.prover.induction.shapes import body_of, variables_of
from mlctt.prover.induction.writer import Wording, word
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import Subst, fresh, substitute
from mlctt.raised.signature import Scope
from mlctt.raised.terms import (
    EMPTY,
    HOLE,
    IN_TYPE,
    NOWHERE,
    UNKNOWN,
    Context,
    Floating,
    Free,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    Var,
    bare,
    local_bit,
    root,
)
from mlctt.raised.unify import Unifier
from mlctt.report.declarations import Options
from mlctt.syntax.names import is_implicit, is_legal
from mlctt.syntax.tree import Notation


def stub(case: Case, names: list[str], theory: Theory, scope: Scope, notation: Notation, detail: int) -> Wording:
    """An argument that is a variable gets its name from `names`, which are those of the mode."""
    budget = Budget()
    case_printer(case, theory)
    kept = {variable: variable.name for variable in case.variables}
    renamed: list[Free] = []
    for position in case.positions:
        body = body_of(case.args[position], budget)
        head, name = body.head if isinstance(body, Root) else None, names[position]
        is_free = name[:1].isupper() and is_implicit(name, notation) and scope.lookup(name) is None
        if isinstance(head, Free) and is_free and is_legal(name, notation):
            holders = [variable for variable in kept if kept[variable] == name]
            if head not in renamed and not any(holder in renamed for holder in holders):
                kept.update(dict.fromkeys(holders, kept[head]))
                kept[head] = name
                renamed.append(head)
    is_input = [position in case.positions for position in range(len(case.args))]
    conclusion = Premise(case.family, _with_holes(case, case.args, "out", budget), is_input, EMPTY, 0)
    return word(Proof(conclusion, []), scope, notation, detail, kept)


def specificity(args: list[Term], budget: Budget) -> int:
    """Of two lists of terms of which one is an instance of the other, both have the same only if each is."""
    heads = 0
    variables: set[object] = set()
    waiting = args.copy()
    while len(waiting) > 0:
        budget.spend(1)
        term = body_of(waiting.pop(), budget)
        if isinstance(term, Root):
            heads += 1
            if isinstance(term.head, Free):
                variables.add(term.head)
            else:
                waiting.extend(term.args)
    return heads - len(variables)


def hypothesis(case: Case, block: Block, hole: str, scope: Scope, notation: Notation, budget: Budget) -> str | None:
    """For a case about one parameter. `None` if it holds of only some instances of the block."""
    parameter = next(iter(case.blocks))
    context, own = EMPTY, EMPTY
    sigma: Subst | None = None
    for position, binder in enumerate(block.binders):
        context = Context(fresh(binder.var, budget), substitute(binder.domain, sigma, budget), context)
        sigma = Subst(binder.var, context.term, sigma)
        is_alike = binder.var.name == parameter.name and family_of(binder.domain) is family_of(parameter.type)
        if position >= block.some and is_alike:
            own = context
    unifier, copier = Unifier(budget), Copier(budget)
    twins = Copier(budget)
    for entry in context.entries():
        free = Free(entry.var.name, twins.term(entry.type), entry.var.arity, NOWHERE)
        free.level = entry.var.level
        twins.define(entry.var, bare(free))
    bound = variables_of(list(twins.values.values()), budget)
    for variable in case.variables:
        type = copier.term(variable.type)
        if variable is not parameter:
            copier.define(variable, unifier.new_meta(variable.name, EMPTY, type, IN_TYPE, NOWHERE, variable.level))
        elif own is not EMPTY and unifier.unify(type, twins.term(own.type)) and unifier.pending is None:
            copier.define(variable, twins.term(own.term))
        else:
            return None
    inputs = [copier.term(arg) if i in case.positions else UNKNOWN for i, arg in enumerate(case.args)]
    args = Copier(budget, freezes=True).terms(inputs)
    collector = Collector(False, budget)
    for arg in args:
        collector.visit(arg)
    others = [variable for variable in collector.found if isinstance(variable, Free) and variable not in bound]
    type = quantify(others, root(case.family, _with_holes(case, args, hole, budget)), budget)
    named: list[Floating] = list(bound)
    return Printer(scope, notation, Options(), EMPTY, named, MAX_WRITTEN).type(type)


def quantify(variables: list[Free], body: Term, budget: Budget) -> Term:
    """Π over rigid variables, given in an order of dependency."""
    copier = Copier(budget)
    binders: list[tuple[Var, Term]] = []
    for number, variable in enumerate(variables):
        var = Var(variable.name, variable.level, variable.arity, local_bit(number))
        binders.append((var, copier.term(variable.type)))
        copier.define(variable, bare(var))
    body = copier.term(body)
    for var, type in reversed(binders):
        body = Pi(var, type, body)
    return body


def _with_holes(case: Case, args: list[Term], name: str, budget: Budget) -> list[Term]:
    args = args.copy()
    binders = parameters(case.family, budget)
    outputs = [at for at in range(case.family.implicit, len(args)) if at not in case.positions]
    for number, position in enumerate(outputs):
        hole: Term = Meta(
            name + (str(number + 1) if len(outputs) > 1 else ""), EMPTY, UNKNOWN, HOLE, NOWHERE
        ).occurrence()
        hat: list[Var] = []
        type = binders[position].domain
        while isinstance(type, Pi) and len(hat) < binders[position].var.arity:
            hat.append(fresh(type.var, budget))
            type = type.body
        for var in reversed(hat):
            hole = Lam(var, hole)
        args[position] = hole
    return args
