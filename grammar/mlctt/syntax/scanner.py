"""Old forms."""

from mlctt.syntax import results
from mlctt.syntax.notation import Notation


def Scanner(text: str, notation: Notation) -> results.Scanner:
    return notation.scanner(text)
