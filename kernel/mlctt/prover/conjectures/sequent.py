"""A statement about variables: for all that are given, there are those that are wanted."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.inductive.cases import Case
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.induction.copying import TrailCopier, rigid
from mlctt.prover.shapes import head_of, rigid_in
from mlctt.raised.terms import Free as Free
from mlctt.raised.terms import Term, bare


@final
class Sequent:
    """Only the types of the `given` and the `wanted` matter. The variables in those types are universal, but for the
    `witnesses`, which only the wanted mention.
    """

    def __init__(self, given: list[Free], wanted: list[Free], witnesses: list[Free]) -> None:
        self.given = given
        self.wanted = wanted
        self.witnesses = witnesses

    def types(self) -> list[Term]:
        return [part.type for part in self.given + self.wanted]

    def universal(self, budget: Budget) -> list[Free]:
        """Each after those that its type mentions."""
        return [variable for variable in rigid_in(self.types(), budget) if variable not in self.witnesses]

    def with_given(self, given: list[Free]) -> Sequent:
        return Sequent(given, self.wanted, self.witnesses)

    def with_types(self, types: list[Term]) -> Sequent:
        parts = [rigid(it.name, types[i], it.arity, it.level) for i, it in enumerate(self.given + self.wanted)]
        return Sequent(parts[: len(self.given)], parts[len(self.given) :], self.witnesses)

    def renewed(self, budget: Budget) -> Sequent:
        """Over variables of its own, which may be renamed."""
        copier = TrailCopier(budget, renews=True)
        return Sequent(copies(self.given, copier), copies(self.wanted, copier), copies(self.witnesses, copier))

    def key(self, budget: Budget) -> Fingerprint:
        """The same for those that differ only in the names of variables."""
        numbers: dict[Free, int] = {}
        tokens: list[object] = [len(self.given), *[part.level for part in self.given + self.wanted]]
        for token in fingerprint_of(self.types(), budget) or ():
            if isinstance(token, Free):
                tokens.append((numbers.setdefault(token, len(numbers)), token.level, token in self.witnesses))
            else:
                tokens.append(token)
        return tuple(tokens)


def sequent_of(case: Case, budget: Budget) -> Sequent:
    """What the theorem says of this case. Its parameters are taken for variables."""
    inputs = rigid_in([case.args[at] for at in case.positions], budget)
    outputs = [variable for variable in rigid_in(case.args, budget) if variable not in inputs]
    indices = rigid_in([variable.type for variable in inputs + outputs], budget)
    given, wanted = ([it for it in variables if it not in indices] for variables in (inputs, outputs))
    return Sequent(given, wanted, [variable for variable in outputs if variable in indices])


def copies(variables: list[Free], copier: TrailCopier) -> list[Free]:
    """The copier makes a variable of each."""
    heads = [head_of(copier.term(bare(variable)), copier.budget) for variable in variables]
    return [head for head in heads if isinstance(head, Free)]
