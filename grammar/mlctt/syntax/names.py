"""Old forms."""

from mlctt.syntax.notation import Notation
from mlctt.syntax.notations import SOURCE_SUFFIXES as SOURCE_SUFFIXES
from mlctt.syntax.notations import notation_of as notation_of


def is_legal(text: str, notation: Notation) -> bool:
    return notation.is_legal(text)


def is_implicit(text: str, notation: Notation) -> bool:
    return notation.is_implicit(text)


def write(text: str, notation: Notation) -> str:
    return notation.write(text)
