"""Early cutoff: a result equal to the previous one keeps its identity, so nothing that uses it is checked again."""

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.metatheory.claims import Claim, Order, Subject
from mlctt.raised.signature import Symbol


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
    return previous if claim is not None and previous is not None and _same_claim(claim, previous) else claim


def _same_claim(new: Claim, old: Claim) -> bool:
    return (
        (new.keyword, new.start, new.end, new.relation) == (old.keyword, old.start, old.end, old.relation)
        and (new.trusted, new.broken, new.is_stray, new.blocks) == (old.trusted, old.broken, old.is_stray, old.blocks)
        and len(new.subjects) == len(old.subjects)
        and all(_same_subject(new.subjects[i], old.subjects[i]) for i in range(len(new.subjects)))
    )


def _same_subject(new: Subject, old: Subject) -> bool:
    return (
        new.family is old.family
        and (new.start, new.end, new.signs, new.names) == (old.start, old.end, old.signs, old.names)
        and _same_order(new.order, old.order)
        and _same_order(new.bound, old.bound)
    )


def _same_order(new: Order | None, old: Order | None) -> bool:
    if new is None or old is None:
        return new is old
    return (
        (new.kind, new.position, new.name, new.start, new.end) == (old.kind, old.position, old.name, old.start, old.end)
        and len(new.parts) == len(old.parts)
        and all(_same_order(new.parts[i], old.parts[i]) for i in range(len(new.parts)))
    )
