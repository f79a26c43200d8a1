"""Old forms."""

from mlctt.syntax.encoding import apply_edits
from mlctt.syntax.notation import Notation
from mlctt.syntax.results import LineEdit


def line_edits(text: str, notation: Notation) -> list[LineEdit]:
    return notation.line_edits(text)


def format_text(text: str, notation: Notation) -> str:
    return apply_edits(text, [(edit.start, edit.end, edit.indentation) for edit in notation.line_edits(text)])
