"""The inputs of a lemma that its proof may not need."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.prover.induction.proof import Proof
from mlctt.prover.shapes import variables_of
from mlctt.raised.terms import Entry, Term


def unused_inputs(family: Entry, count: int, proofs: list[Proof], budget: Budget) -> list[int]:
    """Of the first `count` explicit arguments, those of which no clause writes a part, except to pass it to itself.

    A pattern may still be needed for what it says of the indices.
    """
    return [at for at in range(count) if not any(_uses(proof, family.implicit + at, budget) for proof in proofs)]


def _uses(proof: Proof, position: int, budget: Budget) -> bool:
    conclusion = proof.conclusion
    rest: list[Term] = []
    for line in [conclusion, *proof.premises]:
        for at in range(line.family.implicit, len(line.args)):
            if line.family is not conclusion.family or at != position:
                rest.append(line.args[at])
    written = variables_of(rest, budget, implicit=False)
    return any(part in written for part in variables_of([conclusion.args[position]], budget, implicit=False))
