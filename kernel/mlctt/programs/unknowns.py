"""Making and solving meta-variables."""

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.terms import CONTEXT, NIL, MetaVariable
from mlctt.raised.reduction import force
from mlctt.raised.terms import Entry, Former, Meta, Term
from mlctt.syntax.tree import Node


@final
class MetaVariables:
    """While it `refines`, as in a pattern, new variables are listed in `made`, and unless it `protects` them for a
    moment, rigid variables may be solved too.

    While it `is_exact`, as in coverage, only steps are taken that the kernel can replay. `obstacle` is the last rigid
    variable whose substitution kept a term out of a solution.
    """

    def __init__(self, trail: list[Meta], budget: Budget) -> None:
        self.trail = trail
        self.budget = budget
        self.refines = False
        self.protects = False
        self.is_exact = False
        self.obstacle: MetaVariable | None = None
        self.made: list[MetaVariable] = []
        self._serial = 0

    def is_flexible(self, variable: MetaVariable) -> bool:
        return not variable.rigid or (self.refines and not self.protects)

    def new(self, name: str, sort: Former, psi: Term, type: Term, origin: Node) -> MetaVariable:
        self._serial += 1
        variable = MetaVariable(name, sort, force(psi, self.budget), force(type, self.budget), origin, self._serial)
        if self.refines:
            self.made.append(variable)
        return variable

    def context(self, name: str, schema: Entry | None, origin: Node) -> MetaVariable:
        variable = self.new(name, CONTEXT, NIL, NIL, origin)
        variable.schema = schema
        return variable

    def heir(self, variable: MetaVariable, sort: Former, psi: Term, type: Term) -> MetaVariable:
        """The variable that takes the place of another, also as a hole."""
        heir = self.new(variable.name, sort, psi, type, variable.origin)
        heir.rank = variable.rank
        variable.heir = heir
        return heir

    def assign(self, variable: MetaVariable, solution: Term) -> None:
        variable.solution = solution
        self.trail.append(variable)
