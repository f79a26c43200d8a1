"""Modes: follow a clause as search would, and keep track of which of its variables are ground.

The conclusion's inputs are given. Each premise in turn needs its inputs and gives its outputs, and at the end the
conclusion's outputs must be ground. The same walk checks `%unique`, where ground is not enough, and tells `%total`
which variables are still free at each premise.
"""

from __future__ import annotations

from typing import Final, final

from mlctt.inductive.inspection import bound_variables
from mlctt.metatheory.claims import INPUT, MODE, TOTAL, UNIQUE, UNIQUE_OUTPUT
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.signs import is_output
from mlctt.metatheory.verification import Verification
from mlctt.raised.reduction import as_variable
from mlctt.raised.terms import Head, Meta, Root, Term, Var
from mlctt.raised.traversal import RIGID, root_under

FREE: Final = 0
CONSTRAINED: Final = 1
"""It has occurred, but only where its value cannot be read off."""
GROUND: Final = 2
DETERMINED: Final = 3
"""Ground, and a function of the conclusion's inputs."""


@final
class Flow:
    """`kind` is `MODE` or `UNIQUE`: the directives whose signs count. Unless it `reports`, it only sets `is_sound`.

    `before`, if it is a dictionary, receives for each premise what was known just before it gave its outputs.
    `undetermined` are the variables of the last clause that are still not ground at its end. Those that are
    `constrained` stand in an argument of a function, which may drop them, or else let matching give them a value.
    """

    def __init__(self, check: Verification, kind: str, reports: bool) -> None:
        self.check = check
        self.budget = check.budget
        self.kind = kind
        self.reports = reports
        self.is_sound = True
        self.before: dict[Formula, dict[Head, int]] | None = None
        self.undetermined: list[Head] = []
        self.constrained: list[Head] = []
        self._known: dict[Head, int] = {}
        self._depths: dict[Head, int] = {}
        self._depth = 0

    def clause(self, clause: Formula) -> None:
        """What it learns of the variables outside it holds only while it is being used."""
        signs = self._signs(clause)
        if signs is None:
            return
        self.budget.enter()
        outer = self._known
        self._known = outer.copy()
        self._bind(clause)
        for variable in clause.clause.variables:
            self._known[variable] = FREE
        for position in range(len(signs)):
            if signs[position] == INPUT:
                self._learn(clause.args[position], DETERMINED)
        for premise in clause.parts():
            self._premise(premise)
        for position in range(len(signs)):
            if is_output(signs[position]):
                self._require(clause, position, DETERMINED if signs[position] == UNIQUE_OUTPUT else GROUND)
        if self.before is not None:
            self.undetermined = [variable for variable in clause.clause.variables if self._known[variable] < GROUND]
            self.constrained = [variable for variable in self.undetermined if self._known[variable] == CONSTRAINED]
        self._known = outer
        self._depth -= 1
        self.budget.leave()

    def _premise(self, premise: Formula) -> None:
        self._bind(premise)
        faults = len(self.check.verdict.faults)
        for assumption in premise.parts():
            self.clause(assumption)
        if self.before is not None or self.kind == UNIQUE:
            self._named_cases(premise)
        if self.before is None and self.kind == MODE:
            folded = premise.folded()
            if folded is not premise and self.check.theory.known(MODE, folded.family) is not None:
                premise = folded
        signs = self._signs(premise)
        if signs is None:
            self._forgive(premise.type)
        else:
            is_forgiven = len(self.check.verdict.faults) > faults
            given = self._assumed(premise) if self.kind == UNIQUE and not is_forgiven else DETERMINED
            for position in range(len(signs)):
                if signs[position] == INPUT:
                    given = min(given, self._require(premise, position, GROUND))
            if self.before is not None:
                self.before[premise] = self._known.copy()
            for position in range(len(signs)):
                if is_output(signs[position]):
                    self._learn(premise.args[position], given if signs[position] == UNIQUE_OUTPUT else GROUND)
                elif signs[position] != INPUT:
                    self._raise_all(premise.args[position], CONSTRAINED)
        self._depth -= 1

    def _named_cases(self, premise: Formula) -> None:
        """An assumption that is referred to is a parameter, which `%mode` passes over. But a theorem may count it as
        one of its cases, and so may a `%unique`. Then it must give its outputs like any other.
        """
        for position in premise.clause.variables.values():
            type = premise.binders[position].domain
            if self.check.has(UNIQUE if self.kind == UNIQUE else TOTAL, type):
                self.clause(premise.part(position))

    def _assumed(self, premise: Formula) -> int:
        """How well the premise's assumptions are known: its answer is unique only in one and the same context.

        All their arguments count, since a lemma may rest on an earlier `%unique` of the family, with other signs.
        """
        types = [binder.domain for binder in premise.binders if self.check.has(UNIQUE, binder.domain)]
        states = [self._known.get(it, DETERMINED) for type in types for it in bound_variables(type, self.budget)]
        return DETERMINED if all(state == DETERMINED for state in states) else GROUND

    def _bind(self, formula: Formula) -> None:
        self._depth += 1
        for variable in formula.clause.variables:
            self._depths[variable] = self._depth

    def _signs(self, formula: Formula) -> list[str] | None:
        check = self.check
        if self.reports:
            why = ", which a premise needs" if len(formula.path()) % 2 == 1 else ", which an assumption needs"
            unused = formula.unused_name()
            if unused != "":
                why += f": `{unused}` does not occur, so its binder counts as an arrow"
            subject = check.known(self.kind, formula.family, formula, why)
        else:
            subject = check.theory.known(self.kind, formula.family)
        if subject is None or subject.claim.broken:
            self.is_sound = False
            return None
        if self.kind == UNIQUE and formula.family is not check.subject:
            check.need(UNIQUE, formula.family)
        return subject.signs

    def _learn(self, term: Term, state: int) -> None:
        """Matching against a ground term tells the value of each variable that stands as a pattern."""
        atom = self._atom(term)
        if atom is None:
            return
        self.budget.enter()
        old = self._known.get(atom.head, -1)
        if isinstance(atom.head, Meta):  # A block's `some` variable may drop its arguments.
            self._raise_all(atom, CONSTRAINED)
        elif old < 0:
            for arg in atom.args:
                self._learn(arg, state)
        elif self._is_pattern(atom):
            self._known[atom.head] = max(old, state)
        else:
            self._raise_all(atom, CONSTRAINED)
        self.budget.leave()

    def _is_pattern(self, atom: Root) -> bool:
        """Its arguments are distinct variables that its value cannot mention, since they are bound after it."""
        if len(atom.args) == 0:
            return True
        depth = self._depths[atom.head]
        seen: list[Var] = []
        for arg in atom.args:
            var = as_variable(arg, self.budget)
            if var is None or var in seen or var in self._known or self._depths.get(var, depth + 1) <= depth:
                return False
            seen.append(var)
        return True

    def _forgive(self, term: Term) -> None:
        """After a fault, so that it causes no others."""
        self._raise_all(term, DETERMINED)

    def _raise_all(self, term: Term, state: int) -> None:
        for variable in bound_variables(term, self.budget):
            if self._known.get(variable, state) < state:
                self._known[variable] = state

    def _require(self, formula: Formula, position: int, state: int) -> int:
        """Returns how well the argument is known."""
        worst = self._least_known(formula.args[position], None)
        if worst is None:
            return DETERMINED
        if self._known[worst] >= state:
            return self._known[worst]
        self.is_sound = False
        if self.reports:
            self._report(formula, position, worst)
        self._forgive(formula.args[position])
        return DETERMINED

    def _least_known(self, term: Term, worst: Head | None) -> Head | None:
        atom = self._atom(term)
        if atom is None:
            return worst
        self.budget.enter()
        state = self._known.get(atom.head, DETERMINED)
        if state < (DETERMINED if worst is None else self._known[worst]):
            worst = atom.head
        for arg in atom.args:
            worst = self._least_known(arg, worst)
        self.budget.leave()
        return worst

    def _atom(self, term: Term) -> Root | None:
        """Under the λs, and through definitions that may drop an argument."""
        return None if term.mask == 0 else root_under(term, self.budget, RIGID)

    def _report(self, formula: Formula, position: int, variable: Head) -> None:
        """An explicit argument is blamed before an implicit one, since it is what the user wrote."""
        family = formula.family
        is_input = len(formula.path()) % 2 == 1
        if position < family.implicit:
            signs = self._signs(formula) or []
            for later in range(family.implicit, len(signs)):
                worst = self._least_known(formula.args[later], None)
                if signs[later] == signs[position] and worst is not None and self._known[worst] < GROUND:
                    self._report(formula, later, worst)
                    self._forgive(formula.args[later])
                    return
        name = variable.name
        role = f"{'an implicit' if position < family.implicit else 'an'} {'input' if is_input else 'output'}"
        state = self._known[variable]
        if state == GROUND:
            message = f"`{name}` is in a unique output of `{family.name}`, but the inputs may allow several values"
        else:
            cause = "nothing has determined it yet" if is_input else "no input or premise determines it"
            message = f"`{name}` is in {role} of `{family.name}`, but {cause}"
            if state == CONSTRAINED:
                message += ": that takes an occurrence that is applied to distinct bound variables only"
        self.check.fail("mode" if self.kind == MODE else "unique", message, formula, position, name)
