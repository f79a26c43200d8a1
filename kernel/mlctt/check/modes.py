"""The clauses of a `%theorem` must respect its `forall` and `exists`: Twelf refuses to load one that does not.

The rule is the User's Guide's: the inputs of the conclusion are known, each premise in turn needs its inputs and gives
its outputs, and at the end the conclusion's outputs must be known. A premise of any other family is trusted to
determine all that it mentions, since `%mode` is not verified.
"""

from typing import final

from mlctt.core.budget import Budget
from mlctt.elab.reconstruction import Reconstruction
from mlctt.raised.lifting import type_of
from mlctt.raised.problems import Problem
from mlctt.raised.reduction import as_variable, occurs, rigid_form
from mlctt.raised.resolution import Clause
from mlctt.raised.signature import NEW_MODES
from mlctt.raised.terms import Entry, Free, Head, Lam, Root, Term, Var
from mlctt.syntax.tree import Node


@final
class _Violation:
    """The variable at `position` among the clause's binders is not known where `family` needs it."""

    def __init__(self, position: int, family: Entry, is_input: bool) -> None:
        self.position = position
        self.family = family
        self.is_input = is_input


def check(clause: Entry, name: Node, work: Reconstruction) -> None:
    if not clause.complete or clause.family is None or clause.family.inputs < 0:
        return
    found = _violation(clause, work.budget)
    if found is None or work.resolver.symbol(NEW_MODES) is not None:
        return
    where, subject = name, "A variable of this clause"
    if found.position < len(work.telescope.implicit):
        variable = work.telescope.implicit[found.position]
        where = variable.origin
        subject = f"`{variable.name}`" if isinstance(variable, Free) else "A term that is left out here"
    if found.is_input:
        message = f"{subject} is given to `{found.family.name}` before anything determines it"
    else:
        message = f"{subject} is part of what `{found.family.name}` must find, but nothing determines it"
    work.problems.append(Problem(where, "mode", [message]))
    clause.complete = False


def _violation(entry: Entry, budget: Budget) -> _Violation | None:
    clause = Clause(entry, type_of(entry), budget)
    flow = _Flow(clause.variables, budget)
    flow.learn(clause, True)
    for position in reversed(clause.premises):
        binder = clause.binders[position]
        premise = Clause(binder.var, binder.domain, budget)
        found = flow.require(premise, True)
        if found is not None:
            return found
        if _theorem_of(premise) is None:
            flow.trust(binder.domain)
        flow.learn(premise, False)
    return flow.require(clause, False)


@final
class _Flow:
    """`unknown` holds the clause's variables that nothing has determined yet."""

    def __init__(self, variables: dict[Head, int], budget: Budget) -> None:
        self.variables = set(variables)
        self.unknown = dict(variables)
        self.budget = budget

    def learn(self, goal: Clause, inputs: bool) -> None:
        for argument in _arguments(goal, inputs):
            self._match(argument)

    def trust(self, premise: Term) -> None:
        for variable in list(self.unknown):
            if isinstance(variable, Var) and occurs(variable, premise, self.budget):
                del self.unknown[variable]

    def require(self, goal: Clause, inputs: bool) -> _Violation | None:
        family = _theorem_of(goal)
        for argument in _arguments(goal, inputs):
            position = self._first_unknown(argument)
            if position >= 0 and family is not None:
                return _Violation(position, family, inputs)
        return None

    def _match(self, term: Term) -> None:
        """Matching against a known term determines the variables that are applied to distinct bound ones."""
        atom = self._atom(term)
        if atom is None:
            return
        self.budget.enter()
        if atom.head not in self.variables:
            for argument in atom.args:
                self._match(argument)
        else:
            bound = {as_variable(argument, self.budget) for argument in atom.args}
            if len(bound) == len(atom.args) and None not in bound and self.variables.isdisjoint(bound):
                self.unknown.pop(atom.head, None)
        self.budget.leave()

    def _first_unknown(self, term: Term) -> int:
        atom = self._atom(term)
        if atom is None:
            return -1
        self.budget.enter()
        position = self.unknown.get(atom.head, -1)
        for argument in atom.args:
            if position < 0:
                position = self._first_unknown(argument)
        self.budget.leave()
        return position

    def _atom(self, term: Term) -> Root | None:
        """Under the λs, and through definitions that may drop an argument."""
        term = rigid_form(term, self.budget)
        while isinstance(term, Lam):
            term = rigid_form(term.body, self.budget)
        return term if isinstance(term, Root) else None


def _theorem_of(goal: Clause) -> Entry | None:
    family = goal.family
    return family if isinstance(family, Entry) and family.inputs >= 0 else None


def _arguments(goal: Clause, inputs: bool) -> list[Term]:
    family = _theorem_of(goal)
    if family is None:
        return []
    return goal.indices[: family.inputs] if inputs else goal.indices[family.inputs :]
