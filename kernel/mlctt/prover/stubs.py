"""A case that has no proof yet, as text with a hole for each output: a clause, or a hypothesis of its block."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.cases import Case
from mlctt.inductive.inspection import parameters
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.wording import case_printer
from mlctt.printing.naming import hints
from mlctt.printing.printer import Printer
from mlctt.prover.focus import MAX_WRITTEN
from mlctt.prover.induction.copying import TrailCopier, contracted
from mlctt.prover.induction.proof import Premise, Proof
from mlctt.prover.induction.writer import Wording, is_variable_name, word
from mlctt.prover.shapes import Shape, head_of, rigid_in
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import fresh, occurs
from mlctt.raised.terms import (
    EMPTY,
    IN_TYPE,
    NOWHERE,
    UNKNOWN,
    Context,
    Entry,
    Floating,
    Free,
    Pi,
    Term,
    Var,
    bare,
    local_bit,
    root,
)
from mlctt.raised.traversal import Walk
from mlctt.raised.unify import Unifier
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Notation


def stub(case: Case, names: list[str], theory: Theory, scope: Scope, notation: Notation, detail: int) -> Wording:
    """An argument that is a variable gets its name from `names`, which are those of the mode."""
    budget = Budget()
    case_printer(case, theory)
    kept = {variable: variable.name for variable in case.variables}
    renamed: list[Free] = []
    named = _named_inputs(case, names, budget)
    for head, name in named if all(_suits(name, head, scope) for head, name in named) else []:
        is_free = is_variable_name(name, notation) and scope.lookup(name) is None
        holders = [variable for variable in kept if kept[variable] == name]
        if is_free and not any(other in renamed for other in [head, *holders]):
            kept.update(dict.fromkeys(holders, kept[head]))
            kept[head] = name
            renamed.append(head)
    is_input = [position in case.positions for position in range(len(case.args))]
    conclusion = Premise(case.family, _with_holes(case, case.args, "out", budget), is_input, EMPTY, 0)
    return word(Proof(conclusion, []), scope, notation, detail, kept)


def _named_inputs(case: Case, names: list[str], budget: Budget) -> list[tuple[Free, str]]:
    named: list[tuple[Free, str]] = []
    for position in case.positions:
        head = head_of(case.args[position], budget)
        if isinstance(head, Free) and position >= case.family.implicit and names[position] != "":
            named.append((head, names[position]))
    return named


def _suits(name: str, variable: Free, scope: Scope) -> bool:
    """A `%name` overrules the mode, and `+X1 +X2` only counts the arguments."""
    symbol = hints(scope, variable.type)
    if symbol is not None and symbol.implicit_name != "":
        return name.startswith(symbol.implicit_name)
    return not (name[:1] == "X" and name[1:].isdigit())


def generalised(case: Case, budget: Budget) -> Case:
    """With variables for its parameters. They are in the same order."""
    copier = TrailCopier(budget, renews=True)
    wider = Case(case.family, case.positions)
    wider.args = copier.terms(case.args)
    for term in copier.terms([bare(variable) for variable in case.variables]):
        head = head_of(term, budget)
        assert isinstance(head, Free)
        wider.variables.append(head)
    return wider


def specificity(args: list[Term], budget: Budget) -> tuple[int, int, int]:
    """The counts of heads, of variables, and of their arguments.

    Of two lists of terms of which one is an instance of the other, both have the same only if each is.
    """
    heads = 0
    arities: dict[Free, int] = {}
    walk = Walk(args, budget)
    while (term := walk.next()) is not None:
        heads += 1
        head = term.head
        if isinstance(head, Free):
            arities[head] = len(Shape(head.type, budget).binders)
            walk.skip(len(term.args))
    return heads, len(arities), sum(arities.values())


def is_of_one_block(case: Case, budget: Budget) -> bool:
    """Whether its parameters belong to one instance: the type of the last then mentions the others."""
    parameters = list(case.blocks)
    collector = Collector(False, budget)
    collector.add(parameters[-1])
    names = {parameter.name for parameter in parameters}
    is_linked = all(it in collector.found and case.blocks[it] is case.blocks[parameters[0]] for it in parameters)
    return is_linked and len(names) == len(parameters)


def hypothesis(
    case: Case, block: WorldBlock, hole: str, scope: Scope, notation: Notation, budget: Budget
) -> str | None:
    """For a case about the parameters of one instance. `None` if it holds of only some instances of the block."""
    twins = TrailCopier(budget)
    bound: list[Free] = []
    for binder in block.binders:
        free = Free(binder.var.name, twins.term(binder.domain), binder.var.arity, NOWHERE)
        free.level = binder.var.level
        twins.define(binder.var, bare(free))
        bound.append(free)
    unifier, copier = Unifier(budget), TrailCopier(budget)
    for variable in case.variables:
        type = copier.term(variable.type)
        if variable not in case.blocks:
            copier.define(variable, unifier.new_meta(variable.name, EMPTY, type, IN_TYPE, NOWHERE, variable.level))
            continue
        own = [it for it in bound[block.some :] if it.name == variable.name and family_of(it.type) is family_of(type)]
        if len(own) != 1 or not unifier.unify(type, own[0].type) or unifier.pending is not None:
            return None
        copier.define(variable, bare(own[0]))
    inputs = [copier.term(arg) if i in case.positions else UNKNOWN for i, arg in enumerate(case.args)]
    args = TrailCopier(budget, freezes=True).terms(inputs)
    others = [variable for variable in rigid_in(args, budget) if variable not in bound]
    type = quantify(others, root(case.family, _with_holes(case, args, hole, budget)), budget)
    named: list[Floating] = list(bound)
    return Printer(scope, notation, Options(), EMPTY, named, MAX_WRITTEN).type(contracted(type, budget))


def block_without(block: WorldBlock, families: list[Entry], scope: Scope, notation: Notation) -> str:
    """`some … block …`, less the parameters of these families."""
    context = EMPTY
    parts = ["some"] if block.some > 0 else []
    for position, binder in enumerate(block.binders):
        parts.extend(["block"] if position == block.some else [])
        if position < block.some or family_of(binder.domain) not in families:
            context = Context(binder.var, binder.domain, context)
            printer = Printer(scope, notation, Options(), context, None, MAX_WRITTEN)
            name = printer.variable(printer.names.of(binder.var), binder.var.level)
            type = printer.contextual(binder.domain, binder.var.arity)
            parts.append(notation.pi(name, type))
    return " ".join(parts)


def quantify(variables: list[Free], body: Term, budget: Budget) -> Term:
    """Π over rigid variables, given in an order of dependency."""
    copier = TrailCopier(budget)
    context = EMPTY
    for number, variable in enumerate(variables):
        var = Var(variable.name, variable.level, variable.arity, local_bit(number))
        context = Context(var, copier.term(variable.type), context)
        copier.define(variable, context.term)
    return context.pis(copier.term(body))


def with_arrows(kind: Term, budget: Budget) -> Term:
    """The printer keeps a binder that has a name."""
    binder = kind
    while isinstance(binder, Pi):
        if not occurs(binder.var, binder.body, budget):
            binder.var.name = ""
        binder = binder.body
    return kind


def _with_holes(case: Case, args: list[Term], name: str, budget: Budget) -> list[Term]:
    args = args.copy()
    binders = parameters(case.family, budget)
    for position, hole in case.holes(name).items():
        hat, type = EMPTY, binders[position].domain
        while isinstance(type, Pi) and hat.size < binders[position].var.arity:
            hat, type = Context(fresh(type.var, budget), UNKNOWN, hat), type.body
        args[position] = hat.lambdas(hole)
    return args
