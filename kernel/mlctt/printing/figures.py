"""The type of a rule, printed in the pieces of an inference figure."""

from typing import Final, final

from mlctt.core.errors import LimitError
from mlctt.printing.printer import Printer
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import force, occurs
from mlctt.raised.terms import TYPE, Entry, Pi, Root, Term, conclusion_of
from mlctt.report.declarations import Options
from mlctt.report.figures import Figure, Premise
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Notation

MAX_NODES: Final = 3000


def figure_of(entry: Entry, scope: Scope, notation: Notation, options: Options) -> Figure | None:
    """A rule is a constant of a family that takes arguments: `s : nat -> nat` is syntax. One too large has none."""
    if entry.constant is None or entry.family is None or entry.defined or entry.unfinished:
        return None
    conclusion = conclusion_of(type_of(entry))
    if not isinstance(conclusion, Root) or len(conclusion.args) == 0:
        return None
    try:
        return _FigurePrinter(scope, notation, options, size=MAX_NODES).figure(entry)
    except LimitError:
        return None


@final
class _FigurePrinter(Printer):
    def figure(self, entry: Entry) -> Figure | None:
        self._start()
        type = force(type_of(entry), self.budget)
        premises: list[Premise] = []
        hidden, quantified = entry.implicit, 0
        while isinstance(type, Pi) and self.left >= 0:
            if hidden > 0:
                hidden -= 1
                self._bind(type.var, type.domain, type.body)
            elif occurs(type.var, type.body, self.budget):
                quantified += int(quantified == len(premises))
                premises.append(Premise([], self._assumption(type)))
            else:
                premises.append(self._premise(type))
            type = force(type.body, self.budget)
        conclusion = self._term(type, TYPE).text
        return None if self.left < 0 else Figure(self.notation.write(entry.name), premises, quantified, conclusion)

    def _premise(self, arrow: Pi) -> Premise:
        """A contextual premise `A[Ψ]` sees only Ψ, so it is drawn as the sequent `Ψ ⊢ A`."""
        outer = self.context
        is_contextual = self.has_levels and arrow.var.level > 0
        type: Term = force(arrow.domain, self.budget)
        assumptions: list[str] = []
        while isinstance(type, Pi) and self.left >= 0 and not (is_contextual and len(assumptions) == arrow.var.arity):
            assumptions.append(self._assumption(type))
            type = force(type.body, self.budget)
        formula = self._term(type, TYPE).text
        self._unbind(outer)
        if is_contextual:
            return Premise([], f"{', '.join(assumptions) or '·'} ⊢ {formula}")
        return Premise(assumptions, formula)

    def _assumption(self, pi: Pi) -> str:
        """It binds the variable, if the rest mentions that."""
        var = pi.var
        if not occurs(var, pi.body, self.budget):
            return self._contextual(pi.domain, var.arity, var.level > 0).text
        type = self._contextual(pi.domain, var.arity, False).text
        return f"{self.variable(self._bind(var, pi.domain, pi.body), var.level)} : {type}"
