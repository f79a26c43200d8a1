"""The premises that could come next in a clause that is being written."""

from __future__ import annotations

from typing import Final

from mlctt.core.budget import Budget
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.induction.attempt import Attempt
from mlctt.prover.induction.copying import TrailCopier, contracted
from mlctt.prover.induction.knowledge import LemmaCall
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.lemmas import Library, measured
from mlctt.prover.induction.partial import PartialProof
from mlctt.prover.induction.proof import Premise, Proof, premise_of
from mlctt.prover.shapes import Shape, gather, variables_of
from mlctt.raised.terms import Entry, Free

_STEPS: Final = 150_000
_MAX_OFFERS: Final = 20


def offers(partial: PartialProof, library: Library) -> list[Proof]:
    """Each is the clause's conclusion with one premise. Hypotheses come first, and then the steps of a proof."""
    layouts = Layouts(library.theory, library.budget)
    proofs: list[Proof] = []

    def keep(proof: Proof) -> bool:
        proofs.append(proof)
        return True

    Attempt(library, layouts, partial.args, keep, partial).work(_STEPS)
    helpful = [_offer(proof, it, library.budget) for proof in proofs for it in proof.premises if not it.is_written]
    attempt = Attempt(library, layouts, partial.args, keep, partial)
    attempt.saturation.goes_on = False
    attempt.saturation.run(library.budget.steps + _STEPS, 1 << 20)
    hypotheses: list[Proof] = []
    lemmas: list[Proof] = []
    written = [_inputs_of(call, library.budget) for call in partial.calls]
    calls = [_passing_on(call, partial) for call in attempt.saturation.calls]
    calls.sort(key=lambda call: _strangeness(call, library.budget))
    for call in calls:
        if _inputs_of(call, library.budget) not in written:
            (lemmas if call.lemma.order is None else hypotheses).append(_offer_of(call, attempt, library))
    return [offer for offer in hypotheses + helpful + lemmas if _can_be_written(offer, library)][:_MAX_OFFERS]


def _passing_on(call: LemmaCall, partial: PartialProof) -> LemmaCall:
    """An input of a recursive call that neither types nor the order say anything about is the clause's own."""
    lemma, args = call.lemma, call.args.copy()
    for port in lemma.premises if lemma is partial.library.theorem else []:
        if len(port.shape.indices) == 0 and not port.is_index and port.position not in measured(lemma.order):
            args[port.position] = partial.args[port.position]
    return LemmaCall(lemma, call.context, args, call.level)


def _inputs_of(call: LemmaCall, budget: Budget) -> tuple[Entry, Fingerprint | None]:
    inputs = [call.context.lambdas(call.args[port.position]) for port in call.lemma.premises]
    return call.lemma.family, fingerprint_of(inputs, budget)


def _strangeness(call: LemmaCall, budget: Budget) -> int:
    """How many of its inputs bring in no further variable of the clause, such as a constant that was made up."""
    seen: dict[Free, int] = {}
    count = 0
    for port in call.lemma.premises:
        known = len(seen)
        gather(call.args[port.position], seen, False, budget)
        count += int(len(seen) == known)
    return count


def _offer_of(call: LemmaCall, attempt: Attempt, library: Library) -> Proof:
    copier = TrailCopier(library.budget, renews=True)
    return _offer(attempt.proof([], copier), premise_of(call, copier), library.budget)


def _offer(proof: Proof, premise: Premise, budget: Budget) -> Proof:
    premise.args = [contracted(arg, budget) if premise.is_input[i] else arg for i, arg in enumerate(premise.args)]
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
    written = [entry.type for entry in premise.context.entries()]
    written += [arg for at, arg in enumerate(premise.args) if at >= premise.family.implicit and premise.is_input[at]]
    for variable in variables_of(written, budget, implicit=False):
        if variable not in offer.names:
            if len(Shape(variable.type, budget).indices) > 0:
                return False
            offer.names[variable] = "_"
    return True
