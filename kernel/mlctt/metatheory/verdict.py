"""What one check found. It knows no positions in clauses, whose text may change while their terms stay."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final, NamedTuple, final

from mlctt.raised.terms import Entry

WHOLE: Final = -1

# Why a theorem is incomplete.
BROKEN_DIRECTIVE: Final = "a directive about it is broken"
UNREAD: Final = "it may rest on declarations that could not be read"
TOO_MUCH_WORK: Final = "a check of it took too much work"
ILL_MODED: Final = "a clause of it does not pass its mode check"
UNORDERED: Final = "its order is not on its inputs"


class ClausePart(NamedTuple):
    """A part of a clause, as reconstructed: it starts with the implicit binders, and `A <- B` is `B -> A`.

    Each step of `path` goes into the domain of that binder, counting Πs from 0; an empty path is the clause itself.
    `argument` is a position in the conclusion of what the path reaches, counting the implicit arguments, or `WHOLE`.
    `variable` names the one at fault there, if any.
    """

    clause: Entry
    path: tuple[int, ...]
    argument: int = WHOLE
    variable: str = ""


@dataclass(eq=False)
class Fault:
    """An error of `family`. It stands at `place`, or else from `start` to `end` of the directive that was checked.

    One that `is_warning` leaves the directive true as the Guide defines it, but nothing may rest on it.
    """

    code: str
    message: str
    family: Entry
    place: ClausePart | None
    start: int
    end: int
    is_warning: bool = False


@final
class Verdict:
    """A warning, or a fault with the code `limit`, makes its family incomplete, and any other makes it fail.

    `doubtful`: the families whose check met a hole or something broken, and so proves nothing.
    `causes`: for those, the declaration that is not `ok`, or else the reason in words.
    `needs`: by family, the claims of which its check made use, as (kind, family): it holds only if those do.
    `missing`: by family, its uncovered cases as clauses with holes.
    """

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.doubtful: list[Entry] = []
        self.causes: dict[Entry, Entry | str] = {}
        self.needs: dict[Entry, list[tuple[str, Entry]]] = {}
        self.missing: dict[Entry, list[str]] = {}

    def doubt(self, family: Entry, cause: Entry | str) -> None:
        """The first cause is kept, but a declaration goes before words."""
        if family not in self.causes:
            self.doubtful.append(family)
            self.causes[family] = cause
        elif isinstance(cause, Entry) and isinstance(self.causes[family], str):
            self.causes[family] = cause
