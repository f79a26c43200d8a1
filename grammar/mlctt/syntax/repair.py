"""A best guess at half-typed text, so that completion and signature help have a tree to work on."""

from typing import Final

from mlctt.syntax.driver import driver_for
from mlctt.syntax.lexer import END, KINDS, NAME, SOFT_KEYWORDS, Tokens, tokenize
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH, MAX_NESTING
from mlctt.syntax.parser import parse, parsed_from
from mlctt.syntax.tables import Tables, tables_for
from mlctt.syntax.tree import Declaration, Notation, Parsed

# The first that fits is supplied. Those that bring the end nearer come before those that could go on for ever.
_FILLERS: Final = [")", "]", "}", ".", "=", "%solve", "_", ":", "true", "block", "{"]
_MAX_REPAIRS: Final = 32
_MAX_FILLERS: Final = 200


def repair(text: str, notation: Notation) -> Parsed:
    """Like `parse`, but supplies missing brackets, terms and dots, and drops tokens that fit nowhere.

    Offsets are those of `text`. What is supplied has no width, and a missing term is an `Omitted`. The brackets that
    are open at the end close at `len(text)`. If no repair works, the result is that of `parse`.
    """
    parsed = parse(text, notation)
    if not parsed.problems or len(text) > MAX_DECLARATION_LENGTH:
        return parsed
    tokens = tokenize(text, notation)
    if len(tokens.kinds) > MAX_NESTING:
        return parsed
    # A last dot is supplied afresh where it fits: left in `f (g x.` it would make a hat of `g x`.
    count = len(tokens.kinds) - (2 if tokens.texts[-2:-1] == ["."] else 1)
    tokens = tokens.slice(0, count)
    tokens.add(END, "", len(text), len(text))

    tables = tables_for(notation)
    for _ in range(_MAX_REPAIRS):
        refused = tables.accepted(tokens.kinds)
        if refused == len(tokens.kinds):
            result = driver_for(notation).run(tokens, "declaration")
            return parsed_from(tokens, notation, result, []) if isinstance(result, Declaration) else parsed
        fillers = _fillers(tables, tables.states_after(tokens.kinds[:refused]), tokens.kinds[refused])
        if not fillers and tokens.kinds[refused] == END:
            break
        tokens = _spliced(tokens, refused, fillers)
    return parsed


def _fillers(tables: Tables, states: list[int], kind: int) -> list[str]:
    """The tokens after which `kind` fits; none if there is no such way."""
    fillers: list[str] = []
    while not tables.allows(states, kind):
        fitting = next((word for word in _FILLERS if tables.allows(states, KINDS[word])), None)
        if fitting is None or len(fillers) == _MAX_FILLERS:
            return []
        if fitting in SOFT_KEYWORDS and tables.allows(states, NAME):
            return []  # It would be read as a name, and no name is ever made up.
        fillers.append(fitting)
        tables.advance(states, KINDS[fitting])
    return fillers


def _spliced(tokens: Tokens, index: int, fillers: list[str]) -> Tokens:
    """`tokens` with `fillers` before the one at `index`, or without that one if there are none."""
    result = tokens.slice(0, index)
    for word in fillers:
        result.add(KINDS[word], word, tokens.starts[index], tokens.starts[index])
    for later in range(index if fillers else index + 1, len(tokens.kinds)):
        result.add(tokens.kinds[later], tokens.texts[later], tokens.starts[later], tokens.ends[later])
    return result
