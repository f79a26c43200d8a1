"""Old forms."""

from mlctt.syntax.lalr import tables
from mlctt.syntax.lalr.notation import LalrNotation
from mlctt.syntax.notation import Notation


def tables_for(notation: Notation) -> tables.Tables:
    assert isinstance(notation, LalrNotation)
    return tables.tables_for(notation.grammar)
