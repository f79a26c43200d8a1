"""What a declaration is and which names it exports, read off its first tokens without parsing it."""

import re
from enum import Enum
from typing import Final, final

from mlctt.syntax.lexer import (
    CLAIM_DIRECTIVES,
    ILLEGAL,
    METATHEORY_DIRECTIVES,
    MODULE_DIRECTIVES,
    QUOTED_NAME,
    Tokens,
    is_name,
    meant_directive,
    tokenize,
)
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.tree import NO_LEVEL, Name, Notation


class Kind(Enum):
    DECLARATION = "declaration"
    ATTRIBUTE = "attribute"
    IMPORT = "import"
    UNSUPPORTED = "unsupported"
    METATHEORY = "metatheory"
    QUERY = "query"
    UNKNOWN = "unknown"


_DECLARING: Final = ("%abbrev", "%clause", "%block", "%theorem", "%define", "%solve")
_KINDS: Final = {
    **dict.fromkeys(_DECLARING, Kind.DECLARATION),
    **dict.fromkeys(["%infix", "%prefix", "%postfix", "%name", "%deterministic"], Kind.ATTRIBUTE),
    **dict.fromkeys(["%query", "%querytabled", "%fquery"], Kind.QUERY),
    **dict.fromkeys(["%use", *MODULE_DIRECTIVES], Kind.UNSUPPORTED),
    **dict.fromkeys(METATHEORY_DIRECTIVES, Kind.METATHEORY),
    "%import": Kind.IMPORT,
}
_NAME_POSITIONS: Final = {"%infix": 3, "%prefix": 2, "%postfix": 2, "%name": 1}

# Nearly every declaration starts in one of these two ways, which need no lexer.
_PLAIN_CONSTANT: Final = re.compile(r"(?!(?:type|->|<-|=)[\s:])([-!#$&'*+/0-9;<=>@A-Z_`a-z|~]+)[ \t\r\n]*:")
_PLAIN_METATHEORY: Final = re.compile(f"({'|'.join(METATHEORY_DIRECTIVES)})[ \t\r\n]")


@final
class Outline:
    """`names` holds every name that the declaration can export; `path` is what an `%import` names."""

    def __init__(self, kind: Kind, keyword: str, names: list[str], path: str) -> None:
        self.kind = kind
        self.keyword = keyword
        self.names = names
        self.path = path


def outline(text: str, notation: Notation) -> Outline:
    plain = _PLAIN_CONSTANT.match(text)
    if plain is not None:
        return Outline(Kind.DECLARATION, "", [plain.group(1)], "")
    plain = _PLAIN_METATHEORY.match(text)
    if plain is not None and (notation is Notation.TWELF or plain.group(1) in CLAIM_DIRECTIVES):
        return Outline(Kind.METATHEORY, plain.group(1), [], "")

    tokens = tokenize(text[:MAX_DECLARATION_LENGTH], notation)
    first = first_token(tokens)
    keyword = tokens.texts[first]
    if tokens.kinds[first] == ILLEGAL or keyword not in _KINDS:
        names = [name.text for name in declared_names(tokens, notation)]
        return Outline(Kind.DECLARATION if names else Kind.UNKNOWN, "", names, "")
    kind = _KINDS[keyword]
    if kind is Kind.IMPORT and tokens.kinds[first + 1] == QUOTED_NAME:
        return Outline(kind, keyword, [], tokens.texts[first + 1][1:-1])
    if keyword == "%deterministic":
        found = names_at(tokens, list(range(first + 1, len(tokens.kinds))), notation)
    elif keyword in _NAME_POSITIONS:
        found = names_at(tokens, [first + _NAME_POSITIONS[keyword]], notation)
    else:
        found = declared_names(tokens, notation)
    return Outline(kind, keyword, [name.text for name in found], "")


def is_import(summary: Outline, text: str) -> bool:
    """Also when something is wrong after the path, so that a missing dot does not unload a library."""
    return summary.kind is Kind.IMPORT and (summary.path != "" or '""' in text)


def first_token(tokens: Tokens) -> int:
    """The index of the token that tells what the declaration is."""
    index = 0
    while tokens.texts[index] == "%trustme" and tokens.kinds[index] != ILLEGAL:
        index += 1
    return index


def declared_names(tokens: Tokens, notation: Notation) -> list[Name]:
    """The names that these tokens set out to declare, whether or not they parse."""
    first = first_token(tokens)
    keyword = tokens.texts[first]
    if keyword in ("%define", "%solve"):
        positions = [index + 1 for index, word in enumerate(tokens.texts) if word in ("%define", "%solve")]
    elif keyword in _DECLARING:
        positions = [first + 1]
    elif meant_directive(keyword, notation) in _DECLARING:
        positions = [first + 1] if tokens.texts[first + 2 : first + 3] in ([":"], ["="]) else []
    else:
        # A stray piece of a term must not shadow the constant that it happens to start with.
        positions = [first] if tokens.texts[first + 1 : first + 2] in ([":"], ["="]) else []
    return names_at(tokens, positions, notation)


def names_at(tokens: Tokens, positions: list[int], notation: Notation) -> list[Name]:
    names: list[Name] = []
    for index in positions:
        if index >= len(tokens.kinds):
            break
        word = tokens.texts[index]
        quoted = notation is Notation.MLF and tokens.kinds[index] == QUOTED_NAME and len(word) > 2
        if quoted or word == "_" or is_name(tokens.kinds[index]):
            end = tokens.ends[index]
            names.append(Name(tokens.starts[index], end, word[1:-1] if quoted else word, NO_LEVEL, end))
    return names
