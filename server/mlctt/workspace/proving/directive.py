"""Twelf's `%prove` and `%establish`: the prover is run, and what it finds is checked. Only an export keeps it."""

import re
from graphlib import CycleError, TopologicalSorter
from typing import Final

from mlctt.check.declaration import check_declaration
from mlctt.core.budget import Budget
from mlctt.metatheory.certifying.certify import Certificate, Development
from mlctt.metatheory.claims import Claim, Subject
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verify import verify_claim
from mlctt.prover.amended import Amended
from mlctt.prover.drafts import DraftTheory
from mlctt.report.declarations import Options
from mlctt.signature.scope import Entry, Scope, Symbol
from mlctt.syntax.notations import TWELF
from mlctt.workspace.proving.judge import Setting, errors_in
from mlctt.workspace.proving.prover import LemmaProver
from mlctt.workspace.runtime import Poll, ignore_progress

_STEPS: Final = 2_000_000
"""The limit is not a time, since a status must be the same on every machine."""
_FOREVER: Final = 1e9
_KEYWORD: Final = re.compile(r"\A%(prove|establish)\s+\d+")


def proof_of(text: str, mode: Subject, theory: Theory, scope: Scope, poll: Poll) -> list[Entry | Certificate] | None:
    """If the directive `text` holds of the `%theorem` with this `mode`, in the empty context: the lemmas and clauses
    that were found, and then their certificates.

    The proof uses neither the family's own clauses nor any theorem of the project, so it trusts nothing.
    """
    family = mode.family
    if mode.claim.keyword != "%theorem":
        return None
    drafts, names = DraftTheory(theory), _Constructors(scope, theory)
    drafts.declare(family)
    claims = [mode.claim]
    world = f"%worlds () ({family.name}{' _' * (len(mode.signs) - family.implicit)})."
    for directive in (world, _KEYWORD.sub("%total ", text)):
        checked = check_declaration(TWELF.parse(directive), names, Options(), poll)
        claim = checked.claim
        if errors_in(checked) or claim is None or claim.trusted or [it.family for it in claim.subjects] != [family]:
            return None
        claims.append(claim)
    for claim in claims:
        drafts.claim(claim)
    prover = LemmaProver(Setting(claims[-1].subjects[0], drafts, names, TWELF, [], claims, []), _FOREVER, poll)
    prover.max_steps, prover.wants_parts = _STEPS, False
    found = prover.complete(ignore_progress)
    if found.left:
        return None
    used = prover.drafts_for(found.clauses)
    lemmas = [claim for draft in used for claim in draft.prover.setting.claims]
    whole = Amended(prover.setting.theory, family, [clause.entry for clause in found.clauses], [])
    development = Development({})
    if not _all_hold(lemmas + claims, whole, development, poll):
        return None
    clauses = [clause.entry for each in [*[draft.clauses for draft in used], found.clauses] for clause in each]
    return [*[draft.family for draft in used], *clauses, *development.certificates]


def _all_hold(claims: list[Claim], theory: Theory, development: Development, poll: Poll) -> bool:
    """With the kernel's consent, and resting on no claim but these, and on none in a circle."""
    rests_on: dict[Claim, set[Claim]] = {}
    for claim in claims:
        verdict = verify_claim(claim, theory, Budget(poll), True, development)
        needed = [theory.known(kind, lemma) for needs in verdict.needs.values() for kind, lemma in needs]
        rests_on[claim] = {it.claim for it in needed if it is not None} - {claim}
        is_own = None not in needed and rests_on[claim].issubset(claims)
        if claim.trusted or claim.broken or verdict.faults or verdict.doubtful or not is_own:
            return False
    try:
        TopologicalSorter(rests_on).prepare()
    except CycleError:
        return False
    return True


class _Constructors(Scope):
    """It asks the theory for constants, so that whoever records its questions knows all that the proof rests on."""

    def __init__(self, scope: Scope, theory: Theory) -> None:
        self._scope = scope
        self._theory = theory

    def lookup(self, name: str) -> Symbol | None:
        return self._scope.lookup(name)

    def clauses(self, family: Entry) -> list[Entry]:
        return self._theory.constants(family)
