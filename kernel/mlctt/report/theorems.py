"""What the metatheory says of one family of a `%total`, or of one annotated function, as plain data."""

from dataclasses import dataclass
from typing import Final

PROVED: Final = "proved"
TRUSTED: Final = "trusted"
INCOMPLETE: Final = "incomplete"
FAILED: Final = "failed"
STATUSES: Final = (PROVED, TRUSTED, INCOMPLETE, FAILED)
"""From the best to the worst."""
METATHEORY_CODES: Final = ("mode", "world", "termination", "coverage", "output", "unique", "frozen", "prerequisite")


@dataclass(frozen=True)
class TheoremRow:
    """A row of `theorems` in the JSON report. The family's name stands from `start` to `end`, in the directive.

    `trusts`: the families that are taken on trust beneath it, sorted. `missing`: its uncovered cases, as clauses with
    holes. `reason`: in a few words, why it is `incomplete` or `failed`.
    """

    start: int
    end: int
    name: str
    status: str
    trusts: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    reason: str = ""
