"""A sequent with variables for its terms, and with its variables apart, as far as it stays true on small inputs."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.inspection import bound_variables, parameters, type_of_head
from mlctt.prover.conjectures.sequent import Sequent
from mlctt.prover.conjectures.testing import CONFIRMED, REFUTED, Tester
from mlctt.prover.induction.copying import Replacer, TrailCopier, rigid
from mlctt.prover.shapes import Shape, implicit_count, size_of, variables_of
from mlctt.raised.reduction import expose, force, identical, instantiate
from mlctt.raised.terms import Entry, Free, Lam, Pi, Root, Term, Var, bare, root

_MAX_STEPS: Final = 6
_MAX_OCCURRENCES: Final = 5


def generalised(sequent: Sequent, tester: Tester) -> Sequent:
    """A step must be confirmed. Where tests tell nothing, a term goes if it is both given and wanted."""
    is_testable = tester.test(sequent) == CONFIRMED
    for _ in range(_MAX_STEPS):
        wider = _step(sequent, tester, is_testable)
        if wider is None:
            break
        sequent = wider
    return sequent


def with_any_goal(sequent: Sequent, budget: Budget) -> Sequent:
    """For a contradiction, from which the goal follows whatever its indices are."""
    apart = sequent.renewed(budget)
    shape = Shape(apart.wanted[0].type, budget)
    family = shape.family
    if len(apart.wanted) == 1 and len(apart.witnesses) == 0 and len(shape.binders) == 0 and family is not None:
        apart.wanted[0].type = root(family, [bare(variable) for variable in any_indices(family, budget)])
    return apart.with_given(sequent.given)


def any_indices(family: Entry, budget: Budget) -> list[Free]:
    copier = TrailCopier(budget)
    variables: list[Free] = []
    for binder in parameters(family, budget):
        variables.append(rigid("", copier.term(binder.domain), binder.var.arity, binder.var.level))
        copier.define(binder.var, bare(variables[-1]))
    return variables


def _step(sequent: Sequent, tester: Tester, is_testable: bool) -> Sequent | None:
    budget = tester.budget
    types = sequent.types()
    parts = _Parts(sequent, budget)
    known = variables_of(types[: len(sequent.given)], budget)
    linking = [variable for variable in variables_of(types[len(sequent.given) :], budget) if variable in known]
    for part in parts.found:
        if not isinstance(part.term.head, Free) or len(part.term.args) > 0:
            is_shared = part.given > 0 and part.wanted > 0
            if not is_shared and any(it in linking for it in variables_of([part.term], budget)):
                continue
            wider = sequent.with_types(Replacer([part.term], [part.variable(budget)], budget).terms(types))
            if (tester.test(wider) == CONFIRMED) if is_testable else (is_shared and tester.test(wider) != REFUTED):
                return wider
    for part in parts.found if is_testable else []:
        count = part.given + part.wanted
        given = (1 << part.given) - 1
        for chosen in range(2, 1 << count if count <= _MAX_OCCURRENCES and not part.is_hidden else 0, 2):
            rest = (1 << count) - 1 - chosen
            if part.given == 0 or all(it & given != 0 for it in (chosen, rest)):
                renaming = _Renaming(part.term, part.variable(budget), chosen, budget)
                wider = sequent.with_types([renaming.term(type) for type in types])
                if tester.test(wider) == CONFIRMED:
                    return wider
    return None


@final
class _Part:
    """A subterm without bound variables, and how often it is written on each side. It may also be `is_hidden`."""

    def __init__(self, term: Root, level: int) -> None:
        self.term = term
        self.level = level
        self.given = 0
        self.wanted = 0
        self.is_hidden = False

    def variable(self, budget: Budget) -> Term:
        head = self.term.head
        if isinstance(head, Free) and len(self.term.args) == 0:
            return bare(rigid(head.name, head.type, head.arity, head.level))
        type = type_of_head(head, {})
        for arg in self.term.args:
            function = expose(type, budget)
            if isinstance(function, Pi):
                type = instantiate(function.var, function.body, arg, budget)
        return bare(rigid("", type, 0, self.level))


@final
class _Parts:
    """`found` are those that a variable can replace: no variable's type has them. The largest come first."""

    def __init__(self, sequent: Sequent, budget: Budget) -> None:
        self.budget = budget
        self.found: list[_Part] = []
        self._witnesses = sequent.witnesses
        for part in sequent.given + sequent.wanted:
            self._inside(part.type, part in sequent.given, False, part.level)
        written, self.found = self.found, []
        for variable in sequent.universal(budget) + sequent.witnesses:
            self._inside(variable.type, True, False, 0)
        fixed = self.found
        self.found = [it for it in written if not any(identical(it.term, other.term, budget) for other in fixed)]
        self.found = [it for it in self.found if it.given + it.wanted > 0]
        self.found.sort(key=lambda it: -size_of(it.term, budget))

    def _inside(self, term: Term, is_given: bool, is_hidden: bool, level: int) -> None:
        term = force(term, self.budget)
        self.budget.enter()
        if isinstance(term, Pi):
            self._inside(term.domain, is_given, is_hidden, level)
            self._inside(term.body, is_given, is_hidden, level)
        elif isinstance(term, Lam):
            self._inside(term.body, is_given, is_hidden, level)
        elif isinstance(term, Root):
            head = term.head
            if not isinstance(head, Var) and not (isinstance(head, Entry) and head.is_family):
                self._count(term, is_given, is_hidden, level)
            for position, arg in enumerate(term.args):
                self._inside(arg, is_given, is_hidden or position < implicit_count(head), level)
        self.budget.leave()

    def _count(self, term: Root, is_given: bool, is_hidden: bool, level: int) -> None:
        budget = self.budget
        if len(bound_variables(term, budget)) > 0 or any(it in self._witnesses for it in variables_of([term], budget)):
            return
        part = next((it for it in self.found if identical(it.term, term, budget)), None)
        if part is None:
            part = _Part(term, level)
            self.found.append(part)
        part.is_hidden = part.is_hidden or is_hidden
        part.given += int(is_given and not is_hidden)
        part.wanted += int(not is_given and not is_hidden)


@final
class _Renaming:
    """Puts `value` for those occurrences of `pattern` whose bits are `chosen`, in the order of the text."""

    def __init__(self, pattern: Root, value: Term, chosen: int, budget: Budget) -> None:
        self.pattern = pattern
        self.value = value
        self.chosen = chosen
        self.budget = budget

    def term(self, term: Term) -> Term:
        term = force(term, self.budget)
        self.budget.enter()
        if isinstance(term, Pi):
            term = Pi(term.var, self.term(term.domain), self.term(term.body))
        elif isinstance(term, Lam):
            term = Lam(term.var, self.term(term.body))
        elif isinstance(term, Root) and identical(term, self.pattern, self.budget):
            term = self.value if self.chosen & 1 else term
            self.chosen >>= 1
        elif isinstance(term, Root):
            term = root(term.head, [self.term(arg) for arg in term.args])
        self.budget.leave()
        return term
