"""What can still be read off a declaration that does not parse, so that the metatheory knows whom it concerns."""

from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.outline import first_token, names_at
from mlctt.syntax.lalr.terminals import KINDS, METATHEORY_DIRECTIVES
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import Name


def mentioned_names(tokens: Tokens, grammar: Grammar) -> list[Name]:
    """Each name after the first token. Of a full mode, the binders are left out."""
    first = first_token(tokens)
    positions: list[int] = []
    opened: list[int] = []
    for index in range(first + 1, len(tokens.kinds)):
        word = tokens.texts[index]
        if word == "{":
            opened.append(len(positions))
        elif word == "}" and opened and tokens.texts[first] in METATHEORY_DIRECTIVES:
            del positions[opened.pop() :]
        else:
            positions.append(index)
    return names_at(tokens, positions, grammar)


def concluding_names(tokens: Tokens, grammar: Grammar) -> list[Name] | None:
    """Those outside all brackets in the conclusion: none if an open bracket leaves it in doubt. `None`: no clause."""
    texts = tokens.texts
    first = first_token(tokens)
    last = len(texts)
    if texts[first] == "%clause":
        first += 1
        last = texts.index("=") if "=" in texts else last
    elif texts[first].startswith("%") or "=" in texts or "type" in texts:
        return None
    forward, backward = KINDS["->"], KINDS["<-"]
    positions: list[int] = []
    # For each open bracket, whether a `->` stands directly in it.
    opened: list[bool] = []
    ended = False
    for index in range(first + 1, last):
        word, kind = texts[index], tokens.kinds[index]
        if word in ("(", "[", "{"):
            opened.append(False)
        elif word in (")", "]", "}"):
            del opened[-1:]
        elif kind == forward and len(opened) > 0:
            opened[-1] = opened[-1] or not ended
        elif kind == forward:
            if ended:
                return []
            positions.clear()
        elif kind == backward:
            ended = ended or len(positions) > 0
        elif len(opened) == 0 and not ended and word != ":":
            positions.append(index)
    return [] if any(opened) else names_at(tokens, positions, grammar)
