"""`%unique`: at most one clause or hypothesis applies to any input, and it computes its unique outputs from that."""

from __future__ import annotations

from typing import final

from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.splitting import Instance
from mlctt.metatheory.claims import INPUT, UNIQUE
from mlctt.metatheory.clauses.modes import Flow
from mlctt.metatheory.clauses.worlds import Worlds
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.verification import Verification
from mlctt.raised.reduction import Subst, identical, substitute
from mlctt.raised.terms import EMPTY, Term
from mlctt.signature.entries import BlockEntry


@final
class Uniqueness:
    def __init__(self, check: Verification, signs: list[str], world: list[WorldBlock]) -> None:
        self.check = check
        self.budget = check.budget
        self.inputs = [position for position in range(len(signs)) if signs[position] == INPUT]
        self.splitter = check.splitter(world)

    def run(self) -> None:
        check = self.check
        earlier: list[tuple[Formula, list[Term]]] = []
        for clause in check.clauses():
            self._against(clause, self._inputs(clause), earlier)
            Flow(check, UNIQUE, True).clause(clause)
        for instance in check.instances(self.splitter):
            for hypothesis in check.hypotheses(instance):
                self._against(hypothesis, self._inputs(hypothesis), earlier)
                Flow(check, UNIQUE, True).clause(hypothesis)
                # `%worlds` sees only the clauses, and a lemma is unique only in its own world.
                Worlds(check, self.splitter.world).clause(hypothesis)
            self._against_twin(instance)

    def _against(self, clause: Formula, inputs: list[Term], earlier: list[tuple[Formula, list[Term]]]) -> None:
        for other, others in earlier:
            if self._overlap(inputs, others, None, None):
                source = other.source
                rival = (
                    f"a hypothesis of the block `{source.name}`"
                    if isinstance(source, BlockEntry)
                    else f"`{source.name}`"
                )
                if source.name == "-":
                    rival = f"the earlier clause for `{self.check.printer(other).type(other.conclusion())}`"
                self.check.fail("unique", f"This clause and {rival} may apply to the same inputs", clause)
                break
        earlier.append((clause, inputs))

    def _against_twin(self, instance: Instance) -> None:
        """A context may hold the block twice. Hypotheses that agree only if the two are one do not overlap."""
        twin = self.splitter.instance_of(instance.block)
        for hypothesis in self.check.hypotheses(instance):
            for other in self.check.hypotheses(twin):
                if self._overlap(self._inputs(hypothesis), self._inputs(other), instance, twin):
                    self.check.fail("unique", "Two instances of the block may apply to the same inputs", hypothesis)
                    return

    def _overlap(self, left: list[Term], right: list[Term], one: Instance | None, other: Instance | None) -> bool:
        """Equations that are stuck may have a solution, so they count as one."""
        unifier = self.splitter.unifier
        overlap = all(unifier.unify(left[at], right[at]) for at in range(len(left))) and len(unifier.settle()) == 0
        if overlap and one is not None and other is not None:
            overlap = not identical(one.arguments[-1], other.arguments[-1], self.budget, unfolds=True)
        unifier.undo(0, None)
        return overlap

    def _inputs(self, clause: Formula) -> list[Term]:
        sigma: Subst | None = None
        for binder in clause.binders:
            if binder.var in clause.clause.variables:
                sigma = Subst(binder.var, self.splitter.variable(binder, sigma, EMPTY, 0), sigma)
        return [substitute(clause.args[position], sigma, self.budget) for position in self.inputs]
