"""The notations there are, and which one a file has."""

import os
import re
from typing import Final

from mlctt.syntax.beluga.notation import BELUGA as BELUGA
from mlctt.syntax.mlf.notation import MLF as MLF
from mlctt.syntax.notation import Notation
from mlctt.syntax.results import Chunk
from mlctt.syntax.twelf.notation import TWELF as TWELF

NOTATIONS: Final[tuple[Notation, ...]] = (MLF, TWELF, BELUGA)
SOURCE_SUFFIXES: Final = tuple([suffix for notation in NOTATIONS for suffix in notation.suffixes])
_ONLY_BELUGA: Final = re.compile(r"LF\s++[^\s:=.%]++\s*+:|--(?:name|infix|prefix)\s++[^\s:=.%]")


def notation_of(path: str | os.PathLike[str]) -> Notation:
    """Twelf's `.cfg` may list files of any suffix, so one that no notation claims is Twelf's."""
    lowered = os.fspath(path).lower()
    for notation in NOTATIONS:
        if lowered.endswith(notation.suffixes):
            return notation
    return TWELF


def is_beluga_in_disguise(chunks: list[Chunk], notation: Notation) -> bool:
    """Whether a declaration of a Twelf file starts as only Beluga's can: `LF name :`, `--name a`, or a fixity."""
    return notation is TWELF and any(
        (chunk.text.startswith("LF") or chunk.text.startswith("--")) and _ONLY_BELUGA.match(chunk.text)
        for chunk in chunks
    )
