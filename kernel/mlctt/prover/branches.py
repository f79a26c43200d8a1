"""Split: the cases of one variable of a clause's input, and what each makes of the clause's other variables."""

from __future__ import annotations

from typing import Final, final

from mlctt.elab.site import Site
from mlctt.inductive.cases import Case
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import Printer
from mlctt.prover.clause import OpenClause
from mlctt.prover.focus import MAX_WRITTEN
from mlctt.prover.induction.copying import TrailCopier, contracted
from mlctt.prover.induction.layouts import entered
from mlctt.prover.induction.splits import Splits
from mlctt.prover.induction.writer import is_variable_name
from mlctt.prover.shapes import Shape, head_of, rigid_in, variables_of
from mlctt.raised.lifting import family_of
from mlctt.raised.reduction import apply, expose, identical
from mlctt.raised.terms import EMPTY, UNKNOWN, Context, Entry, Floating, Free, Head, Meta, Term, bare
from mlctt.report.declarations import Options

_MAX_BRANCHES: Final = 200


@final
class Branch:
    """One `case`. `values` has a term for each variable of the clause that it says more about.

    `head` is the name of the constant or variable that the split found. If that `is_parameter`, of the world, it is
    written as a variable. `parameters` has the block of each such variable.
    """

    def __init__(self, clause: OpenClause, variable: Head, case: Case, values: dict[Head, Term]) -> None:
        self.clause = clause
        self.case = case
        self.values: dict[Head, Term] = {}
        self._named: list[Floating] = []
        budget = clause.budget
        copier = TrailCopier(budget, renews=True)  # The case keeps the names that its blocks know.
        values = {head: copier.term(value) for head, value in values.items()}
        self.parameters: dict[Free, Entry] = {}
        for parameter, block in case.blocks.items():
            self.parameters[_variable_in(copier.term(bare(parameter)), clause) or parameter] = block
        self._new: list[Free] = []
        self._hidden: dict[Head, Term] = {}
        for head, value in values.items():
            twin = _variable_in(value, clause)
            if isinstance(head, Meta) and head is not variable:
                self._hidden[head] = value
            elif twin is None or twin in self._named or head is variable or not self._keeps_shape(head, twin):
                self.values[head] = value
            else:
                twin.name = head.name
                self._named.append(twin)
        found = head_of(values[variable], budget)
        self.head = found.name if isinstance(found, Entry) else "var"
        self.is_parameter = found in self.parameters
        self._name_new(variable)
        self.parameters = {free: block for free, block in self.parameters.items() if free in self._named}

    def text(self, site: Site, arity: int) -> str:
        """What a subterm becomes. It is written with a hat if it is a bare variable with a context of `arity`."""
        budget, copier = self.clause.budget, self._copier()
        context, term, type = copier.context(site.context), copier.term(site.term), site.type
        outside = context.size
        for _ in range(arity):
            context, type = entered(expose(type, budget), context, budget)
            term = apply(term, [context.term], budget)
        printer = self._printer(context)
        hat = [printer.names.of(entry.var) for entry in context.entries()[outside:]]
        text = printer.term(contracted(term, budget), type)
        return f"{' '.join(hat)}. {text}" if arity > 0 else text

    def type_text(self, site: Site) -> str:
        """What the type of a subterm becomes."""
        copier = self._copier()
        return self._type_text(copier.term(site.type), copier.context(site.context))

    def function_types(self) -> dict[str, str]:
        """Of the new variables that are functions to terms, by name. Outside a pattern, such a type is not inferred."""
        types: dict[str, str] = {}
        for free in self._new:
            shape = Shape(free.type, self.clause.budget)
            if free.arity == 0 and len(shape.binders) > 0 and len(shape.indices) == 0:
                types[free.name] = self._type_text(free.type, EMPTY)
        return types

    def _copier(self) -> TrailCopier:
        copier = TrailCopier(self.clause.budget)
        for head, value in [*self.values.items(), *self._hidden.items()]:
            copier.define(head, value)
        return copier

    def _printer(self, context: Context) -> Printer:
        work = self.clause.work
        printer = Printer(work.scope, work.notation, Options(), context, self._named, MAX_WRITTEN)
        printer.names.taken.update([free.name for free in work.state.frees])
        printer.names.may_shadow = False
        return printer

    def _type_text(self, type: Term, context: Context) -> str:
        for index in variables_of([type], self.clause.budget, implicit=False):
            if index not in self._named and index not in self.clause.work.state.frees:
                index.name = unused(self._stem(index, ""), self._taken(), self.clause.work.scope)
                self._named.append(index)
        return self._printer(context).type(contracted(type, self.clause.budget))

    def _taken(self) -> set[str]:
        state = self.clause.work.state
        names = {free.name for free in state.frees} | {local.name.text for local in state.locals}
        return names | {variable.name for variable in self._named}

    def _keeps_shape(self, head: Head, twin: Free) -> bool:
        """A function may come back with a context, and is then written otherwise."""
        return not self.clause.work.notation.has_levels or not isinstance(head, Free) or head.arity == twin.arity

    def _name_new(self, variable: Head) -> None:
        """The only part that is of the variable's own family inherits its name."""
        clause, budget = self.clause, self.clause.budget
        work = clause.work
        counts = variables_of([self.values[variable], *self.values.values()], budget, implicit=False)
        new = self._new = [free for free in counts if free not in self._named]
        taken = self._taken()
        family = family_of(clause.type_of(variable))
        heirs = [free for free in new if family_of(free.type) is family]
        for free in new:
            if heirs == [free] and not isinstance(variable, Meta) and is_variable_name(variable.name, work.notation):
                free.name = variable.name
            else:
                stem = self._stem(free, variable.name if free in heirs and not isinstance(variable, Meta) else "")
                free.name = unused(stem + "1" if len(heirs) > 1 and free in heirs else stem, taken, work.scope)
            taken.add(free.name)
            self._named.append(free)

    def _stem(self, free: Free, parent: str) -> str:
        symbol = hints(self.clause.work.scope, free.type)
        shape = Shape(free.type, self.clause.budget)
        own = "D" if len(shape.indices) > 0 or shape.family is None else shape.family.name[:1].upper()
        for choice in [parent, "" if symbol is None else symbol.implicit_name, free.name, own]:
            if is_variable_name(choice.rstrip("0123456789"), self.clause.work.notation):
                return choice.rstrip("0123456789")
        return "X"


def branches(clause: OpenClause, variable: Head, splits: Splits, looks_closer: bool) -> list[Branch] | None:
    """Without the impossible ones. `None` if unification cannot tell what they are. The clause is left as it is.

    If it `looks_closer`, a case is impossible too if one of its variables has no value.
    """
    budget, conclusion = clause.budget, clause.conclusion
    assert conclusion.family is not None
    copier = TrailCopier(budget, freezes=True, renews=True)
    copier.define_rigid(clause.quantified)
    case = Case(conclusion.family, conclusion.inputs())
    case.args = [copier.term(arg) if i in case.positions else UNKNOWN for i, arg in enumerate(conclusion.args)]
    case.variables = rigid_in(case.args, budget)
    twins = {head: _variable_in(value, clause) for head, value in copier.values.items()}
    heads = [head for head, twin in twins.items() if twin in case.variables]
    # The variables ride along as further arguments, which no pattern is compared with.
    count = len(case.args)
    case.args.extend([copier.values[head] for head in heads])
    twin = twins.get(variable)
    cases = None if twin is None else splits.split(case, twin, [], _MAX_BRANCHES, looks_closer)
    if cases is None:
        return None
    found: list[Branch] = []
    for part in splits.told_apart(cases):
        values = {head: part.args[count + number] for number, head in enumerate(heads)}
        part.args = part.args[:count]
        found.append(Branch(clause, variable, part, values))
    return found


def _variable_in(term: Term, clause: OpenClause) -> Free | None:
    """The rigid variable that a term is, up to η."""
    head = head_of(term, clause.budget)
    return head if isinstance(head, Free) and identical(term, bare(head), clause.budget) else None
