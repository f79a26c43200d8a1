"""The variables that a part of a program mentions."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs import tree
from mlctt.programs.terms import MetaVariable
from mlctt.raised.terms import HAS_META, Term
from mlctt.raised.traversal import Walk

Mentioned = dict[MetaVariable | tree.LocalVariable, None]


@final
class _Dependence:
    def __init__(self, changed: list[MetaVariable], budget: Budget) -> None:
        self.changed = set(changed)
        self.budget = budget
        self.variables: list[MetaVariable] = []
        self._known: dict[MetaVariable, bool] = {}

    def holds_of(self, term: Term) -> bool:
        holds, walk = False, Walk([term], self.budget, HAS_META)
        while (found := walk.next()) is not None:
            if isinstance(variable := found.head, MetaVariable):
                if variable not in self._known:
                    self._known[variable] = False
                    self.budget.enter()
                    self._known[variable] = self.holds_of(variable.meta_type()) or variable in self.changed
                    self.budget.leave()
                    self.variables.extend([variable] if self._known[variable] else [])
                holds = holds or self._known[variable]
        return holds


@final
class Mentions:
    """It reads each branch once, which is before the equations around that are assumed."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._free: dict[tree.Branch, Mentioned] = {}
        self._own: dict[tree.Branch, list[MetaVariable]] = {}

    def own_variables(self, branch: tree.Branch) -> list[MetaVariable]:
        self._of_branch(branch)
        return self._own[branch]

    def resting_on(
        self, changed: list[MetaVariable], expression: tree.Fun | tree.Case, locals: list[tree.LocalVariable]
    ) -> tuple[list[MetaVariable], list[tree.LocalVariable]]:
        """The `changed` variables and all whose types lead to them, each after those of its type.

        Only the `locals` count, and what the expression mentions, with what their types and solutions do.
        """
        found: Mentioned = dict.fromkeys([*changed, *locals])
        self._add_types(expression, found)
        for branch in expression.branches:
            found.update(self._of_branch(branch))
        dependence = _Dependence(changed, self.budget)
        locals = [it for it in found if isinstance(it, tree.LocalVariable) and dependence.holds_of(it.type)]
        for each in found:
            if isinstance(each, MetaVariable):
                dependence.holds_of(each.occurrence())
        return dependence.variables, locals

    def _of_branch(self, branch: tree.Branch) -> Mentioned:
        found = self._free.get(branch)
        if found is None:
            found = self._free[branch] = dict.fromkeys([variable for variable, _ in branch.equations])
            bound: list[tree.LocalVariable] = []
            self._add_terms([solution for _, solution in branch.equations], found)
            for item in [*branch.patterns, branch.body]:
                self._add(item, found, bound)
            own: list[MetaVariable] = []
            new = [variable for variable in branch.variables if variable in found]
            while len(new) > 0:
                own.extend(new)
                self._add_terms([variable.meta_type() for variable in new], found)
                new = [variable for variable in branch.variables if variable in found and variable not in own]
            self._own[branch] = own
            declared: list[MetaVariable | tree.LocalVariable] = [*own, *bound]
            for each in declared:
                found.pop(each, None)
        return found

    def _add(self, item: tree.Elimination, found: Mentioned, bound: list[tree.LocalVariable]) -> None:
        self.budget.enter()
        if isinstance(item, (tree.Boxed, tree.Instance)):
            self._add_terms([item.term], found)
        elif isinstance(item, tree.LocalVariable):
            bound.append(item)
        elif isinstance(item, tree.Use) and isinstance(item.head, tree.LocalVariable):
            found[item.head] = None
        elif isinstance(item, tree.Use) and isinstance(item.head, tree.Annotated):
            self._add_terms([item.head.type], found)
            self._add(item.head.expression, found, bound)
        elif isinstance(item, (tree.Fun, tree.Case)):
            self._add_types(item, found)
            if isinstance(item, tree.Case):
                self._add(item.scrutinee, found, bound)
            for branch in item.branches:
                found.update(self._of_branch(branch))
        for each in tree.parts_of(item):
            self._add(each, found, bound)
        self.budget.leave()

    def _add_types(self, expression: tree.Fun | tree.Case, found: Mentioned) -> None:
        self._add_terms([expression.type, *([expression.result] if isinstance(expression, tree.Case) else [])], found)

    def _add_terms(self, terms: list[Term], found: Mentioned) -> None:
        walk = Walk(terms, self.budget, HAS_META)
        while (term := walk.next()) is not None:
            if isinstance(term.head, MetaVariable):
                found[term.head] = None
