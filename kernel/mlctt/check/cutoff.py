"""Early cutoff: a result equal to the previous one keeps its identity, so nothing that uses it is checked again."""

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.metatheory.claims import Claim
from mlctt.signature.scope import Symbol


def reuse(exports: list[tuple[str, Symbol]], previous: list[tuple[str, Symbol]]) -> list[tuple[str, Symbol]]:
    """All or nothing, since one export may mention another."""
    if len(exports) != len(previous):
        return exports
    try:
        for (name, symbol), (old_name, old) in zip(exports, previous, strict=True):
            if name != old_name or not symbol.same_as(old, Budget()):
                return exports
    except LimitError:
        return exports
    return previous


def reuse_claim(claim: Claim | None, previous: Claim | None, exports: list[tuple[str, Symbol]]) -> Claim | None:
    """Call it after `reuse`: a `%theorem` speaks of the entry that it exports."""
    if claim is not None and claim.keyword == "%theorem":
        for subject in claim.subjects:
            subject.family = exports[0][1].entry
    return previous if claim is not None and previous is not None and claim.same_as(previous) else claim
