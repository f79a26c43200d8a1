"""Text to tokens."""

import re
from typing import Final

from mlctt.syntax.beluga.characters import WORD
from mlctt.syntax.beluga.comments import blank_comments
from mlctt.syntax.characters import QUOTED, SPACES
from mlctt.syntax.results import Tokens

NAME: Final = 0
PARAMETER: Final = 1  # `#p`
SUBSTITUTION: Final = 2  # `$S`
BLANK: Final = 3  # `#_` or `$_`
NUMBER: Final = 4
FIELD: Final = 5  # `.x`
POSITION: Final = 6  # `.1`
HOLE: Final = 7
PRAGMA: Final = 8
STRING: Final = 9
ILLEGAL: Final = 10
END: Final = 11
UNDERSCORE: Final = 12
DOT: Final = 13
DOTS: Final = 14
COMMA: Final = 15
COLON: Final = 16
DOUBLE_COLON: Final = 17
SEMICOLON: Final = 18
BAR: Final = 19
EQUALS: Final = 20
STAR: Final = 21
PLUS: Final = 22
SLASH: Final = 23
HAT: Final = 24
HASH: Final = 25
DOLLAR: Final = 26
BACKSLASH: Final = 27
ARROW: Final = 28
BACK_ARROW: Final = 29
THICK_ARROW: Final = 30
TURNSTILE: Final = 31
RENAMING_TURNSTILE: Final = 32
PAREN: Final = 33
SIGIL_PAREN: Final = 34  # `#(` or `$(`
BRACKET: Final = 35
SIGIL_BRACKET: Final = 36  # `#[` or `$[`
BRACE: Final = 37
ANGLE: Final = 38
CLOSE_PAREN: Final = 39
CLOSE_BRACKET: Final = 40
CLOSE_BRACE: Final = 41
CLOSE_ANGLE: Final = 42
AND: Final = 43
AS: Final = 44
BLOCK: Final = 45
BY: Final = 46
CASE: Final = 47
CTYPE: Final = 48
END_KEYWORD: Final = 49
FN: Final = 50
FUN: Final = 51
IMPOSSIBLE: Final = 52
IN: Final = 53
LET: Final = 54
LF: Final = 55
MLAM: Final = 56
MODULE: Final = 57
OF: Final = 58
PROOF: Final = 59
REC: Final = 60
SCHEMA: Final = 61
SOME: Final = 62
STRUCT: Final = 63
SUFFICES: Final = 64
TOSHOW: Final = 65
TOTAL: Final = 66
TRUST: Final = 67
TYPE: Final = 68
TYPEDEF: Final = 69
DATATYPE: Final = 70  # `inductive`, `stratified` or `coinductive`
RESERVED: Final = 71  # A keyword that no form uses.
FIRST_KEYWORD: Final = AND

_KINDS: Final[dict[str, int]] = {
    **{"_": UNDERSCORE, ".": DOT, "..": DOTS, ",": COMMA, ":": COLON, "::": DOUBLE_COLON, ";": SEMICOLON, "|": BAR},
    **{"=": EQUALS, "*": STAR, "+": PLUS, "/": SLASH, "^": HAT, "#": HASH, "$": DOLLAR, "\\": BACKSLASH},
    **{"->": ARROW, "<-": BACK_ARROW, "=>": THICK_ARROW, "|-": TURNSTILE, "|-#": RENAMING_TURNSTILE, "(": PAREN},
    **{"#(": SIGIL_PAREN, "[": BRACKET, "#[": SIGIL_BRACKET, "{": BRACE, "<": ANGLE, ")": CLOSE_PAREN},
    **{"]": CLOSE_BRACKET, "}": CLOSE_BRACE, ">": CLOSE_ANGLE, "$(": SIGIL_PAREN, "$[": SIGIL_BRACKET, "#_": BLANK},
    **{"$_": BLANK, "…": DOTS, "→": ARROW, "←": BACK_ARROW, "⇒": THICK_ARROW, "⊢": TURNSTILE},
    **{"⊢#": RENAMING_TURNSTILE, "and": AND, "as": AS, "block": BLOCK, "by": BY, "case": CASE, "ctype": CTYPE},
    **{
        "end": END_KEYWORD,
        "fn": FN,
        "fun": FUN,
        "impossible": IMPOSSIBLE,
        "in": IN,
        "let": LET,
        "LF": LF,
        "mlam": MLAM,
    },
    **{"module": MODULE, "of": OF, "proof": PROOF, "rec": REC, "schema": SCHEMA, "some": SOME, "struct": STRUCT},
    **{"suffices": SUFFICES, "toshow": TOSHOW, "total": TOTAL, "trust": TRUST, "type": TYPE, "typedef": TYPEDEF},
    **{"prop": CTYPE, "inductive": DATATYPE, "stratified": DATATYPE, "coinductive": DATATYPE, "if": RESERVED},
    **{"then": RESERVED, "else": RESERVED},
}

# The longest token wins, so `a->b` is `a-`, `>` and `b`, and `|-#p` is `|-#` and `p`.
_TOKEN: Final = re.compile(
    rf"((?=[^{SPACES}])(?:[-=]>|{WORD}|[()\[\],;]|[|]-#?|⊢#?|::|<-|[#$](?:[(\[]|{WORD})?"
    rf"|\.(?:\.|{WORD}|[0-9]++)?|[0-9]++|{QUOTED}|.))"
)


def tokenize(text: str, offset: int = 0) -> Tokens:
    """The tokens outside comments, as if `text` began at `offset`. What is no token becomes an `ILLEGAL` one."""
    # One `split` gives gaps and tokens in turn, at a fraction of the cost of a match object for each token.
    pieces: list[str] = _TOKEN.split(blank_comments(text))
    tokens = Tokens([], pieces[1::2], [], [])
    position = offset
    for index in range(1, len(pieces), 2):
        word = pieces[index]
        position += len(pieces[index - 1])
        tokens.starts.append(position)
        position += len(word)
        tokens.ends.append(position)
        tokens.kinds.append(kind_of(word))
    tokens.add(END, "", position, position)
    return tokens


def kind_of(word: str) -> int:
    kind = _KINDS.get(word)
    if kind is not None:
        return kind
    first = ord(word[0])
    if first > 0x3F:
        return ILLEGAL if first == 0x7F else NAME
    if first == 0x23:
        return PARAMETER
    if first == 0x24:
        return SUBSTITUTION
    if first == 0x2E:
        return POSITION if word[1] in "0123456789" else FIELD
    if 0x30 <= first <= 0x39:
        return NUMBER
    if first == 0x3F:
        return HOLE if len(word) == 1 or word[1] not in "0123456789#$" else NAME
    if first == 0x22:
        return STRING if len(word) > 1 else ILLEGAL
    if first < 0x20 or first == 0x25:
        return ILLEGAL
    return PRAGMA if is_pragma(word) else NAME


def is_pragma(word: str) -> bool:
    return word.startswith("--") and word.isascii() and word[2:].isalpha()
