"""Old forms."""

from mlctt.syntax.notation import Notation
from mlctt.syntax.tree import Parsed, SyntaxProblem, Term


def prepare(notation: Notation) -> None:
    notation.prepare()


def parse(text: str, notation: Notation) -> Parsed:
    return notation.parse(text)


def parse_term(text: str, notation: Notation) -> Term | SyntaxProblem:
    return notation.parse_term(text)
