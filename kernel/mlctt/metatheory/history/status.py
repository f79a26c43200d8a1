"""How far a claim about one family can be relied on, and what one check has to say about that."""

from __future__ import annotations

from typing import Final, NamedTuple, final

from mlctt.metatheory.history.keys import Key
from mlctt.report.theorems import STATUSES

_PROVED: Final = 0
_TRUSTED: Final = 1
_INCOMPLETE: Final = 2
_FAILED: Final = 3
_NOTHING: Final[frozenset[str]] = frozenset()


@final
class Status:
    """It never changes, so the many theorems that rest on one trusted lemma share one.

    If the `reason` is a declaration that is not `ok`, that is the `culprit`.
    """

    def __init__(self, grade: int, trusts: frozenset[str], reason: str, culprit: Key | None = None) -> None:
        self.grade = grade
        self.trusts = trusts
        self.reason = reason
        self.culprit = culprit

    def name(self) -> str:
        return STATUSES[self.grade]

    def holds(self) -> bool:
        return self.grade < _INCOMPLETE

    def join(self, other: Status) -> Status:
        """The worse of the two, or else the first, with all that either trusts."""
        if other is SOUND or other is self:
            return self
        worse, better = (other, self) if other.grade > self.grade else (self, other)
        if better.trusts <= worse.trusts:
            return worse
        return Status(worse.grade, worse.trusts | better.trusts, worse.reason, worse.culprit)

    def for_users(self, name: str) -> Status:
        """A lemma's fault is not its callers'."""
        if self.grade < _INCOMPLETE:
            return self
        state = "has an error" if self.grade == _FAILED else "is incomplete"
        return Status(_INCOMPLETE, self.trusts, f"it rests on `{name}`, which {state}")


SOUND: Final = Status(_PROVED, _NOTHING, "")


def trusting(family: Key) -> Status:
    return Status(_TRUSTED, frozenset([family.name]), "")


def incomplete(reason: str) -> Status:
    return Status(_INCOMPLETE, _NOTHING, reason)


def failed(reason: str) -> Status:
    return Status(_FAILED, _NOTHING, reason)


def resting_on(culprit: Key) -> Status:
    return Status(_INCOMPLETE, _NOTHING, f"it rests on `{culprit.name}`, which is not ok", culprit)


class Need(NamedTuple):
    """What a check found of `user` holds only if the claim that establishes `kind` for `family` does."""

    user: Key
    kind: str
    family: Key


class VerdictSummary(NamedTuple):
    """A verdict without its terms. `flaws` has the families that failed, or of which nothing was shown."""

    needs: list[Need]
    flaws: dict[Key, Status] | None


NO_SUMMARY: Final = VerdictSummary([], None)
