"""The keyword of a directive at a position."""

from mlctt.syntax.glossary import MEANINGS
from mlctt.syntax.notation import Notation


def keyword_at(text: str, at: int, notation: Notation) -> tuple[int, str] | None:
    """The start and the text of the metatheory's keyword that touches `at` in a declaration."""
    if not text.startswith("%"):
        return None
    tokens = notation.tokenize(text)
    for word, start, end in zip(tokens.texts, tokens.starts, tokens.ends, strict=True):
        if word not in MEANINGS:
            break
        if start <= at < end:
            return start, word
    return None
