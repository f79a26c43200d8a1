"""The premises that could come next in a clause that is being written."""

from __future__ import annotations

from typing import Final

from mlctt.prover.induction.attempt import Attempt
from mlctt.prover.induction.blocks import Layouts
from mlctt.prover.induction.copying import Copier
from mlctt.prover.induction.knowledge import Call
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.induction.proof import Premise, Proof, premise_of
from mlctt.prover.induction.shapes import Shape, gather
from mlctt.prover.induction.sketch import Sketch
from mlctt.raised.terms import Free

_STEPS: Final = 150_000
_MAX_OFFERS: Final = 20


def offers(sketch: Sketch, library: Library) -> list[Proof]:
    """Each is the clause's conclusion with one premise. Hypotheses come first, and then the steps of a proof."""
    layouts = Layouts(library.theory, library.budget)
    proofs: list[Proof] = []

    def keep(proof: Proof) -> bool:
        proofs.append(proof)
        return True

    Attempt(library, layouts, sketch.args, keep, sketch).work(_STEPS)
    helpful: list[Proof] = []
    for proof in proofs:
        for premise in proof.premises:
            if not premise.is_written:
                helpful.append(_offer(proof, premise))
    attempt = Attempt(library, layouts, sketch.args, keep, sketch)
    attempt.saturation.goes_on = False
    attempt.saturation.run(library.budget.steps + _STEPS, 1 << 20)
    hypotheses: list[Proof] = []
    lemmas: list[Proof] = []
    for call in attempt.saturation.calls:
        (lemmas if call.lemma.order is None else hypotheses).append(_offer_of(call, attempt, library))
    return [offer for offer in hypotheses + helpful + lemmas if _can_be_written(offer, library)][:_MAX_OFFERS]


def _offer_of(call: Call, attempt: Attempt, library: Library) -> Proof:
    copier = Copier(library.budget, renews=True)
    return _offer(attempt.proof([], copier), premise_of(call, copier))


def _offer(proof: Proof, premise: Premise) -> Proof:
    offer = Proof(proof.conclusion, [premise])
    offer.names = proof.names.copy()
    offer.reserved = proof.reserved
    offer.aliases = proof.aliases
    offer.names_outputs = True
    return offer


def _can_be_written(offer: Proof, library: Library) -> bool:
    """A derivation without a name cannot be passed on. A term may be left to reconstruction."""
    budget = library.budget
    premise = offer.premises[0]
    written: dict[Free, int] = {}
    for entry in premise.context.entries():
        gather(entry.type, written, False, budget)
    for position in range(premise.family.implicit, len(premise.args)):
        if premise.is_input[position]:
            gather(premise.args[position], written, False, budget)
    for variable in written:
        if variable not in offer.names:
            if len(Shape(variable.type, budget).indices) > 0:
                return False
            offer.names[variable] = "_"
    return True
