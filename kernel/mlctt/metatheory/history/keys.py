"""What the metatheory needs to know of a declaration, without its terms."""

from __future__ import annotations

from typing import Final, final

from mlctt.metatheory.claims import ESTABLISHES


@final
class Key:
    """One meaning of a constant, family or block: a declaration that comes to mean something else gets a new key.

    `owner` and `position` are the workspace's, and `dossier` is the timeline's.
    """

    def __init__(self, name: str, owner: object, position: int) -> None:
        self.name = name
        self.owner = owner
        self.position = position
        self.dossier: object = None


@final
class Assertion:
    """A claim. For each of its `families`, `senses` has what it says, `names` the rest, and `spans` where it stands.

    `spans` has the start and end of each family's name in turn, then those of the keyword. They alone may change.
    `owner` is the workspace's.
    """

    def __init__(
        self, keyword: str, owner: object, families: list[Key], blocks: list[Key], senses: list[str], names: str
    ) -> None:
        self.keyword = keyword
        self.owner = owner
        self.kinds: tuple[str, ...] = ESTABLISHES.get(keyword, ())
        self.families = families
        self.blocks = blocks
        self.senses = senses
        self.names = names
        self.spans: list[int] = []
        self.trusted = False
        self.broken = False

    def position_of(self, family: Key) -> int:
        position = len(self.families) - 1
        while self.families[position] is not family:
            position -= 1
        return position

    def same(self, other: Assertion) -> bool:
        return (
            self.keyword == other.keyword
            and self.families == other.families
            and self.blocks == other.blocks
            and self.senses == other.senses
            and self.names == other.names
            and self.trusted == other.trusted
            and self.broken == other.broken
        )

    def agrees_on(self, family: Key, other: Assertion) -> bool:
        """For two modes or two worlds: whether what was checked against one holds for the other."""
        if self.senses[self.position_of(family)] != other.senses[other.position_of(family)]:
            return False
        return set(self.blocks) == set(other.blocks)


EXTENDS: Final = 1
"""The constant is a new canonical form of its family: neither broken nor defined."""
CHECKABLE: Final = 2
"""It has a type to check against a mode."""
BROKEN: Final = 4
TRUSTED: Final = 8
OPENS_GAP: Final = 16
ORPHAN: Final = 32
"""The constant is broken, and may have been meant for any family that could still be extended."""
STRAY: Final = 64
"""The claim is broken, and may have been meant for a family that it does not name."""


@final
class Facts:
    """`constant` is, or may be, a clause of `families`. `edges` has the lower and the upper end of each in turn.

    `labels` is empty if all are 0. `run` is the workspace's: the last check of this clause or claim.
    A declaration of several constants has `members`, each with the facts of one. They have no checks of their own.
    """

    def __init__(self) -> None:
        self.flags = 0
        self.constant: Key | None = None
        self.families: tuple[Key, ...] = ()
        self.edges: tuple[Key, ...] = ()
        self.labels: tuple[int, ...] = ()
        self.assertion: Assertion | None = None
        self.members: tuple[Facts, ...] = ()
        self.run: object = None

    def has(self, flag: int) -> bool:
        return self.flags & flag != 0

    def same(self, other: Facts) -> bool:
        mine, theirs = self.assertion, other.assertion
        return (
            self.flags == other.flags
            and self.constant is other.constant
            and self.families == other.families
            and self.edges == other.edges
            and self.labels == other.labels
            and len(self.members) == len(other.members)
            and all(self.members[i].same(other.members[i]) for i in range(len(self.members)))
            and (mine is theirs if mine is None or theirs is None else mine.same(theirs))
        )


NO_FACTS: Final = Facts()
