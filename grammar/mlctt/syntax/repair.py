"""Old forms."""

from mlctt.syntax.notation import Notation
from mlctt.syntax.tree import Parsed


def repair(text: str, notation: Notation) -> Parsed:
    return notation.repair(text)
