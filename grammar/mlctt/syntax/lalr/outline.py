"""What a declaration is and which names it exports, read off its first tokens without parsing it."""

import re
from typing import Final

from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.terminals import ILLEGAL, METATHEORY_DIRECTIVES, MODULE_DIRECTIVES, QUOTED_NAME, is_name
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.notation import Parsed
from mlctt.syntax.results import Kind, Outline, Tokens
from mlctt.syntax.tree import NO_LEVEL, Name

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


def outline(text: str, grammar: Grammar) -> Outline:
    plain = _PLAIN_CONSTANT.match(text)
    if plain is not None:
        return Outline(Kind.DECLARATION, "", [plain.group(1)], "")
    plain = _PLAIN_METATHEORY.match(text)
    if plain is not None and plain.group(1) in grammar.words:
        return Outline(Kind.METATHEORY, plain.group(1), [], "")

    tokens = grammar.tokenize(text[:MAX_DECLARATION_LENGTH])
    first = first_token(tokens)
    keyword = tokens.texts[first]
    if tokens.kinds[first] == ILLEGAL or keyword not in _KINDS:
        names = [name.text for name in declared_names(tokens, grammar)]
        return Outline(Kind.DECLARATION if names else Kind.UNKNOWN, "", names, "")
    kind = _KINDS[keyword]
    if kind is Kind.IMPORT and tokens.kinds[first + 1] == QUOTED_NAME:
        return Outline(kind, keyword, [], tokens.texts[first + 1][1:-1])
    if keyword == "%deterministic":
        found = names_at(tokens, list(range(first + 1, len(tokens.kinds))), grammar)
    elif keyword in _NAME_POSITIONS:
        found = names_at(tokens, [first + _NAME_POSITIONS[keyword]], grammar)
    else:
        found = declared_names(tokens, grammar)
    return Outline(kind, keyword, [name.text for name in found], "")


def first_token(tokens: Tokens) -> int:
    """The index of the token that tells what the declaration is."""
    index = 0
    while tokens.texts[index] == "%trustme" and tokens.kinds[index] != ILLEGAL:
        index += 1
    return index


def declared_names(tokens: Tokens, grammar: Grammar) -> list[Name]:
    """The names that these tokens set out to declare, whether or not they parse."""
    first = first_token(tokens)
    keyword = tokens.texts[first]
    if keyword in ("%define", "%solve"):
        positions = [index + 1 for index, word in enumerate(tokens.texts) if word in ("%define", "%solve")]
    elif keyword in _DECLARING:
        positions = [first + 1]
    elif grammar.meant_directive(keyword) in _DECLARING:
        positions = [first + 1] if tokens.texts[first + 2 : first + 3] in ([":"], ["="]) else []
    else:
        # A stray piece of a term must not shadow the constant that it happens to start with.
        positions = [first] if tokens.texts[first + 1 : first + 2] in ([":"], ["="]) else []
    return names_at(tokens, positions, grammar)


def names_at(tokens: Tokens, positions: list[int], grammar: Grammar) -> list[Name]:
    names: list[Name] = []
    for index in positions:
        if index >= len(tokens.kinds):
            break
        word = tokens.texts[index]
        quoted = grammar.quotes_names and tokens.kinds[index] == QUOTED_NAME and len(word) > 2
        if quoted or word == "_" or is_name(tokens.kinds[index]):
            end = tokens.ends[index]
            names.append(Name(tokens.starts[index], end, word[1:-1] if quoted else word, NO_LEVEL, end))
    return names


def with_keyword(parsed: Parsed, tokens: Tokens, grammar: Grammar) -> Parsed:
    first = first_token(tokens)
    parsed.trusted = first > 0
    if tokens.texts[first].startswith("%") and tokens.kinds[first] != ILLEGAL:
        parsed.keyword = tokens.texts[first]
        parsed.keyword_start = tokens.starts[first]
    elif tokens.kinds[first] == ILLEGAL:
        parsed.misspelt = grammar.meant_directive(tokens.texts[first])
    return parsed
