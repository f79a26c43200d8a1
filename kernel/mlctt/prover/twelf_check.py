"""Why Twelf might refuse a clause that mlctt accepts. What is written into its notation should load in both."""

from collections.abc import Iterable
from typing import Final

from mlctt.core.budget import Budget
from mlctt.inductive.families import NEVER
from mlctt.inductive.inspection import argument_types, bound_variables, parameters
from mlctt.metatheory.claims import INPUT, MODE
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.theory import Theory
from mlctt.prover.induction.portability import is_plain_to_twelf
from mlctt.prover.shapes import Shape, body_of
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import as_variable
from mlctt.raised.terms import Entry, Head, Root, Term
from mlctt.raised.traversal import subterms
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Constant

_RECENT: Final = 60
"""The theorems whose clauses are read. To read all would take longer than most proofs."""


class TwelfCheck:
    """For the clauses of the `own` families, which are not frozen yet, and which come after the `theorems`."""

    def __init__(self, theory: Theory, own: list[Entry], theorems: list[Entry]) -> None:
        self._theory = theory
        self._theorems = theorems
        self._own = own
        self._looping: dict[Entry, bool] = dict.fromkeys(own, True)

    def objection(self, entry: Entry, parsed: Parsed, scope: Scope, budget: Budget) -> str:
        """`entry` is what `parsed` was checked to be."""
        clause = parsed.declaration
        if not parsed.notation.has_twelf_directives or not isinstance(clause, Constant) or clause.type is None:
            return ""
        for family in _nested_in_themselves(type_of(entry), budget):
            if family not in self._looping:
                self._looping[family] = self._depends_on_itself(family, budget)
            if not self._looping[family] and not _any_nests(entry.uses.values(), family, budget):
                return f"Twelf would not let `{family.name}` come to depend on itself"
        if not self._has_free_outputs(entry, budget):
            return "Twelf would not see that the type of an output forces the variables in it"
        if not is_plain_to_twelf(clause.type, scope, budget):
            return "Twelf may be left with an equation that it cannot solve"
        return ""

    def _has_free_outputs(self, entry: Entry, budget: Budget) -> bool:
        """An output's pattern may repeat a variable of its type only if that has a strict occurrence there."""
        formula = Formula(entry, type_of(entry), budget)
        variables = set(formula.clause.variables)
        for premise in formula.parts():
            mode = self._theory.known(MODE, premise.family)
            types = argument_types(parameters(premise.family, budget), premise.args, budget)
            for position, type in enumerate(types):
                if mode is not None and mode.signs[position] != INPUT:
                    repeated = bound_variables(premise.args[position], budget) & bound_variables(type, budget)
                    if (repeated & variables) - _strict_in(type, variables, budget):
                        return False
        return True

    def _depends_on_itself(self, family: Entry, budget: Budget) -> bool:
        """Our subordination keeps no such loop, so it is looked for in the likely declarations."""
        theory = self._theory
        for constant in theory.constants(family):
            parts = (family_of(binder.domain) for binder in Shape(type_of(constant), budget).binders)
            if any(part is family or (part is not None and theory.label(family, part) != NEVER) for part in parts):
                return True
        clauses = [clause for theorem in self._own + self._theorems[-_RECENT:] for clause in theory.constants(theorem)]
        return _any_nests(clauses + self._theorems, family, budget)


def _strict_in(term: Term, variables: set[Head], budget: Budget) -> set[Head]:
    """Those `variables` that are applied to distinct bound ones, in a place that no instance of another can erase."""
    term = body_of(term, budget)
    if isinstance(term, Root) and term.head in variables:
        bound = {as_variable(arg, budget) for arg in term.args} - {None, *variables}
        return {term.head} if len(bound) == len(term.args) else set()
    return {variable for part in subterms(term) for variable in _strict_in(part, variables, budget)}


def _any_nests(entries: Iterable[Entry], family: Entry, budget: Budget) -> bool:
    return any(family in _nested_in_themselves(type_of(entry), budget) for entry in entries)


def _nested_in_themselves(type: Term, budget: Budget) -> list[Entry]:
    """Each `a` for which a function from `a` to `a` stands in a type."""
    shape = Shape(type, budget)
    found: list[Entry] = []
    budget.enter()
    for binder in shape.binders:
        found += _nested_in_themselves(binder.domain, budget)
        if shape.family is not None and family_of(binder.domain) is shape.family:
            found.append(shape.family)
    budget.leave()
    return list(dict.fromkeys(found))
