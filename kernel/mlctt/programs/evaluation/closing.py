"""[ρ]M: the terms of a program, with values for their meta-variables."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.evaluation.errors import NoValue
from mlctt.programs.evaluation.values import STEPS_TO_BUILD, Environment
from mlctt.programs.terms import NIL, UNIT, E, MetaVariable, at, inside, part
from mlctt.programs.unknowns import MetaVariables
from mlctt.raised.reduction import apply, force, fresh, instantiate, projected
from mlctt.raised.terms import HAS_ENVIRONMENT, HAS_META, Lam, Pi, Projection, Root, Term, bare, root


def content(term: Term, budget: Budget) -> Term:
    """What stands in the box of a meta-object. A context stands for itself."""
    if isinstance(term, Lam):
        return term.body if term.var is E else inside(term, budget)
    return term


def is_empty(type: Term, budget: Budget) -> bool:
    """Of `Env Ψ`. The empty context has one record, so unification leaves an unknown of it unsolved."""
    return force(part(type, 0), budget) is NIL


@final
class Closer:
    """With `unknowns`, it makes the instance of a pattern: a variable that has no value gets one of the `copies`."""

    def __init__(self, budget: Budget, unknowns: MetaVariables | None) -> None:
        self.budget = budget
        self.unknowns = unknowns
        self.copies: dict[MetaVariable, MetaVariable] = {}

    def close(self, term: Term, environment: Environment) -> Term:
        """A value under the identity or the empty substitution is shared, and not read."""
        if term.mask & HAS_META == 0:
            return term
        budget = self.budget
        budget.enter()
        if isinstance(term, Root):
            term = self._root(term, environment)
        elif isinstance(term, Lam):
            var, body = term.var, self.close(term.body, environment)
            if self.unknowns is not None and var is not E and var.name == "":  # The unifier would name it.
                var = fresh(var, budget)
                body = instantiate(term.var, body, bare(var), budget)
            term = Lam(var, body)
        elif isinstance(term, Pi):
            term = Pi(term.var, self.close(term.domain, environment), self.close(term.body, environment))
        budget.leave()
        return term

    def _root(self, term: Root, environment: Environment) -> Term:
        head, budget = term.head, self.budget
        if isinstance(head, MetaVariable):
            value = self._value(head, environment)
            if len(term.args) > 0 and value.mask & HAS_ENVIRONMENT != 0:
                value = at(value, self.close(term.args[0], environment), budget)
            if len(term.args) > 1:
                value = apply(value, [self.close(arg, environment) for arg in term.args[1:]], budget)
            return value
        budget.spend(STEPS_TO_BUILD + len(term.args))
        args = [self.close(arg, environment) for arg in term.args]
        if isinstance(head, Projection):
            return projected(head, args[0], args[1:], budget)
        return root(head, args)

    def _value(self, variable: MetaVariable, environment: Environment) -> Term:
        """The solution of a rigid variable is never read: the editor may have set it, for another branch."""
        if not variable.rigid:
            solution = variable.solution
            if solution is not None:
                return self.close(solution, environment)
        value = environment.find(variable)
        if isinstance(value, Term):
            return value
        if variable.is_record() and is_empty(self.close(variable.type, environment), self.budget):
            return UNIT
        unknowns = self.unknowns
        if unknowns is None:
            raise NoValue(f"matching gives no value to `{variable.name or '_'}`{environment.place()}")
        if variable not in self.copies:
            psi, type = self.close(variable.psi, environment), self.close(variable.type, environment)
            self.copies[variable] = unknowns.new(variable.name, variable.sort, psi, type, variable.origin)
        return self.copies[variable].occurrence()
