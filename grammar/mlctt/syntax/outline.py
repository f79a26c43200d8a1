"""Old forms."""

from mlctt.syntax import results
from mlctt.syntax.lalr import outline as lalr
from mlctt.syntax.lalr.notation import LalrNotation
from mlctt.syntax.notation import Notation
from mlctt.syntax.results import Kind as Kind
from mlctt.syntax.results import is_import as is_import
from mlctt.syntax.tree import Name


def outline(text: str, notation: Notation) -> results.Outline:
    return notation.outline(text)


def declared_names(tokens: results.Tokens, notation: Notation) -> list[Name]:
    assert isinstance(notation, LalrNotation)
    return lalr.declared_names(tokens, notation.grammar)
