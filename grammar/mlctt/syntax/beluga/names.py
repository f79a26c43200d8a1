"""The names that a declaration sets out to declare, read off its tokens whether or not it parses."""

import re
from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.characters import GAP, LETTER, OLD_KEYWORDS, WORD
from mlctt.syntax.beluga.lexer import kind_of, tokenize
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import NO_LEVEL, Name

# Most declarations have one name, and start in one of these ways, which need no lexer.
_LONE_NAME: Final = re.compile(
    rf"(?:(?:rec|proof|let|schema|typedef|module)(?!{LETTER}){GAP}|(?={WORD}{GAP}:(?!:)))(?![-=]>)({WORD})"
)
_ANOTHER_MEMBER: Final = re.compile(rf"and(?!{LETTER}){GAP}(?:%|rec|proof|{WORD}{GAP}[:%])")


def names_in(text: str) -> list[str]:
    """`declared_names` of a text that starts with the declaration's first token."""
    lone = _LONE_NAME.match(text)
    if lone is not None and kind_of(lone.group(1)) == lexer.NAME and _ANOTHER_MEMBER.search(text) is None:
        return [lone.group(1)]
    return [name.text for name in declared_names(tokenize(text[:MAX_DECLARATION_LENGTH]))]


def declared_names(tokens: Tokens) -> list[Name]:
    kinds = tokens.kinds
    first = kinds[0]
    positions: list[int] = []
    if first == lexer.NAME and kinds[1] == lexer.COLON:
        positions.append(0)
    elif first == lexer.LF or first == lexer.DATATYPE:
        positions = _type_positions(kinds)
    elif tokens.texts[0] in OLD_KEYWORDS:
        positions = [index + 1 if tokens.texts[index] in OLD_KEYWORDS else index for index in _type_positions(kinds)]
    elif first == lexer.REC or first == lexer.PROOF or first == lexer.AND:
        positions = _function_positions(kinds)
    elif first == lexer.LET or first == lexer.SCHEMA or first == lexer.TYPEDEF or first == lexer.MODULE:
        positions.append(1)
    elif tokens.texts[0] == "--abbrev" and first == lexer.PRAGMA and kinds[1] == lexer.NAME:
        positions.append(_after_qualified(kinds, 1))
    return [name_at(tokens, index) for index in positions if kinds[index] == lexer.NAME]


def subject(tokens: Tokens) -> str:
    """The name, perhaps qualified, that follows a pragma's keyword; or nothing."""
    if len(tokens.kinds) < 2 or tokens.kinds[1] != lexer.NAME:
        return ""
    return "".join(tokens.texts[1 : _after_qualified(tokens.kinds, 1)])


def name_at(tokens: Tokens, index: int) -> Name:
    end = tokens.ends[index]
    return Name(tokens.starts[index], end, tokens.texts[index], NO_LEVEL, end)


def _after_qualified(kinds: list[int], index: int) -> int:
    index += 1
    while kinds[index] == lexer.FIELD:
        index += 1
    return index


def _type_positions(kinds: list[int]) -> list[int]:
    """No type has a `|`, a `=` or an `and` in it."""
    positions = [1]
    for index in range(1, len(kinds) - 1):
        kind = kinds[index]
        if kind == lexer.BAR or kind == lexer.EQUALS:
            positions.append(index + 2 if kinds[index + 1] == lexer.PAREN else index + 1)
        elif kind == lexer.AND or kind == lexer.LF or kind == lexer.DATATYPE:
            positions.append(index + 1)
    return positions


def _function_positions(kinds: list[int]) -> list[int]:
    positions: list[int] = []
    for index in range(len(kinds) - 1):
        kind = kinds[index]
        has_keyword = (kind == lexer.REC or kind == lexer.PROOF) and (index == 0 or kinds[index - 1] == lexer.AND)
        if has_keyword or (kind == lexer.AND and kinds[index + 1] == lexer.NAME and kinds[index + 2] == lexer.COLON):
            positions.append(index + 1)
    return positions
