"""The two ways in. Freezing and statuses need no terms, and are not decided here."""

from mlctt.core.budget import Budget
from mlctt.metatheory.claims import Claim
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verdict import Verdict
from mlctt.raised.terms import Entry


def verify_clause(clause: Entry, theory: Theory, budget: Budget) -> Verdict:
    """A new clause against the mode that its family has already."""
    raise NotImplementedError


def verify_claim(claim: Claim, theory: Theory, budget: Budget) -> Verdict:
    raise NotImplementedError
