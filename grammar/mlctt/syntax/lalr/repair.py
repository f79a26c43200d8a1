"""A best guess at half-typed text, so that completion and signature help have a tree to work on."""

from typing import Final

from mlctt.syntax.lalr.driver import driver_for
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.outline import with_keyword
from mlctt.syntax.lalr.tables import Tables, tables_for
from mlctt.syntax.lalr.terminals import END, KINDS, NAME, SOFT_KEYWORDS
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH, MAX_NESTING
from mlctt.syntax.notation import Parsed
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import Declaration

# The first that fits is supplied. Those that bring the end nearer come before those that could go on for ever.
_FILLERS: Final = [")", "]", "}", ".", "=", "%solve", "_", ":", "true", "block", "{"]
_MAX_REPAIRS: Final = 32
_MAX_FILLERS: Final = 200


def repair(parsed: Parsed, text: str, grammar: Grammar) -> Parsed:
    """A missing term is an `Omitted`. The brackets that are open at the end close at `len(text)`."""
    if not parsed.problems or len(text) > MAX_DECLARATION_LENGTH:
        return parsed
    tokens = grammar.tokenize(text)
    if len(tokens.kinds) > MAX_NESTING:
        return parsed
    # A last dot is supplied afresh where it fits: left in `f (g x.` it would make a hat of `g x`.
    count = len(tokens.kinds) - (2 if tokens.texts[-2:-1] == ["."] else 1)
    tokens = tokens.slice(0, count)
    tokens.add(END, "", len(text), len(text))

    tables = tables_for(grammar)
    for _ in range(_MAX_REPAIRS):
        refused = tables.accepted(tokens.kinds)
        if refused == len(tokens.kinds):
            result = driver_for(grammar).run(tokens, "declaration")
            if not isinstance(result, Declaration):
                break
            return with_keyword(Parsed(parsed.notation, result, []), tokens, grammar)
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
