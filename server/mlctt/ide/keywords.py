"""The words of directives: what one means, and which may come next."""

from mlctt.syntax.glossary import MEANINGS
from mlctt.syntax.lexer import KINDS, NAME, SOFT_KEYWORDS, tokenize
from mlctt.syntax.tables import tables_for
from mlctt.syntax.tree import Notation


def keyword_at(text: str, at: int, notation: Notation) -> tuple[int, str] | None:
    """The start and the text of the metatheory's keyword that touches `at` in a declaration."""
    if not text.startswith("%"):
        return None
    tokens = tokenize(text, notation)
    for word, start, end in zip(tokens.texts, tokens.starts, tokens.ends, strict=True):
        if word not in MEANINGS:
            break
        if start <= at < end:
            return start, word
    return None


def words_after(before: str, notation: Notation) -> list[str]:
    """Such as `block` or `exists`, after the beginning of a directive. None where any name may stand."""
    if not before.startswith("%"):
        return []
    kinds, tables = tokenize(before, notation).kinds[:-1], tables_for(notation)
    if tables.accepted(kinds) < len(kinds):
        return []
    states = tables.states_after(kinds)
    if tables.allows(states, NAME):
        return []
    return [word for word in SOFT_KEYWORDS if word[0].isalpha() and tables.allows(states, KINDS[word])]
