"""A hole in a clause as a theorem of its own, whose inputs are what is given there and whose output is the goal."""

from __future__ import annotations

from typing import NamedTuple

from mlctt.inductive.families import Families
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import Printer
from mlctt.prover.clause import OpenClause
from mlctt.prover.conjectures.testing import Tester
from mlctt.prover.conjectures.trimming import needed_inputs
from mlctt.prover.focus import MAX_WRITTEN, Focus
from mlctt.prover.induction.copying import TrailCopier, contracted, rigid_twin
from mlctt.prover.induction.writer import is_variable_name
from mlctt.prover.shapes import Shape, rigid_in, variables_of
from mlctt.prover.stubs import quantify, with_arrows
from mlctt.raised.terms import EMPTY, IN_BODY, NOWHERE, TYPE, Floating, Free, Head, Meta, Root, Term, bare, root
from mlctt.report.declarations import Options


class Parameter(NamedTuple):
    """Of the lemma. `name` is for its directives and its clause, and `argument` is what the caller passes."""

    name: str
    is_input: bool
    argument: str


class Auxiliary(NamedTuple):
    """Its `kind`, its explicit `parameters`, of which the last is the goal, and what takes the hole's place."""

    kind: str
    parameters: list[Parameter]
    filling: str


def auxiliary(focus: Focus, clause: OpenClause, is_explicit: bool, signature: Families) -> Auxiliary | None:
    """For a rigid clause. Unless it `is_explicit`, the variables that the inputs determine are left implicit."""
    budget, work, site = focus.budget, focus.work, focus.site
    copier = TrailCopier(budget, freezes=True, renews=True)
    copier.define_rigid(clause.quantified)
    line = clause.line_of(focus.hole)
    given = [copier.term(bare(head)) for head in clause.given(line) if focus.is_nameable(head)]
    context = copier.context(site.context)
    goal = Meta("", context, copier.term(site.type), IN_BODY, NOWHERE)
    goal.level = site.floor()
    output = rigid_twin(goal)
    sources: dict[Head, Head] = {value.head: head for head, value in copier.values.items() if isinstance(value, Root)}
    earlier = clause.premises[: clause.premises.index(line)] if line in clause.premises else clause.premises
    passed = variables_of(copier.terms([it.args[at] for it in earlier for at in it.inputs()]), budget)
    needed = needed_inputs(
        _heads(given),
        output,
        list(passed),
        [it for it in sources if isinstance(sources[it], Meta)],
        Tester(signature, [], budget),
    )
    given = [bare(variable) for variable in needed]
    determined = rigid_in(given, budget)
    written = [term.head for term in given if isinstance(term, Root)]
    variables = rigid_in([*given, bare(output)], budget)
    taken = set(focus.taken)
    explicit: list[Free] = []
    parameters: list[Parameter] = []
    for variable in variables:
        source = sources.get(variable)
        is_named = source is not None and not isinstance(source, Meta) and focus.is_nameable(source)
        argument = focus.name_of(variable) if is_named else "_"
        if not is_named or not is_variable_name(variable.name, work.notation):
            variable.name = unused(_stem(variable, focus), taken, work.scope)
            taken.add(variable.name)
        is_input = source is not None and not isinstance(source, Meta)
        if is_explicit or variable is output or variable in written or (is_input and variable not in determined):
            explicit.append(variable)
            parameters.append(Parameter(variable.name, is_input, variable.name if variable is output else argument))
    implicit: list[Floating] = [variable for variable in variables if variable not in explicit]
    printer = Printer(work.scope, work.notation, Options(), EMPTY, implicit, MAX_WRITTEN)
    kind = printer.type(with_arrows(contracted(quantify(explicit, TYPE, budget), budget), budget))
    filling = focus.printer().term(root(output, context.arguments()), site.type)
    hat = [focus.name_of(var) for var in focus.hat]
    return None if printer.left < 0 else Auxiliary(kind, parameters, focus.under_hat(hat, filling))


def _heads(terms: list[Term]) -> list[Free]:
    heads = [term.head for term in terms if isinstance(term, Root)]
    return [head for head in heads if isinstance(head, Free)]


def _stem(variable: Free, focus: Focus) -> str:
    symbol = hints(focus.scope, variable.type)
    for name in (variable.name, "" if symbol is None else symbol.implicit_name):
        if is_variable_name(name, focus.work.notation):
            return name
    return "D" if len(Shape(variable.type, focus.budget).indices) > 0 else "X"
