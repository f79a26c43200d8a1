"""What completion offers."""

from dataclasses import dataclass
from enum import Enum
from typing import Final

MAX_CANDIDATES: Final = 100
PROBE: Final = "‸"
"""Stands at the cursor, in the place of the word that is being typed."""


class Nature(Enum):
    VARIABLE = "variable"
    FAMILY = "family"
    OBJECT = "object"
    CONSTRUCTOR = "constructor"
    MODULE = "module"
    KEYWORD = "keyword"
    FILE = "file"
    FOLDER = "folder"


@dataclass(frozen=True)
class Candidate:
    """`fits`: its result unifies with the type that is expected at the cursor. A `snippet` says more than `text`."""

    text: str
    nature: Nature
    type: str = ""
    comment: str = ""
    fits: bool = False
    snippet: str = ""


@dataclass(frozen=True)
class Completions:
    """Best first. Each replaces `start` to `end`. With `is_partial`, typing on may bring up others."""

    start: int
    end: int
    candidates: list[Candidate]
    is_partial: bool = False
    replaces_hole: bool = False
