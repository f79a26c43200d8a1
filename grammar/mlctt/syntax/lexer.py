"""Text to tokens. A token's kind is the index in `TERMINALS` of the grammars' terminal for it."""

import re
from difflib import get_close_matches
from typing import Final, final

from mlctt.syntax.characters import MLF_BINDER, MLF_LETTER, QUOTED, SPACES, SUPERSCRIPTS, TWELF_LETTER
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.tree import Notation

_CLASSES: Final = ["NAME", "QUOTED", "HOLE", "LEVEL", "ILLEGAL", "$END"]
_SYMBOLS: Final = [".", ":", "=", "(", ")", "[", "]", "{", "}", "->", "<-", "_", "type"]
_MLF_SYMBOLS: Final = [",", "\\", "Π"]
CLAIM_DIRECTIVES: Final = [
    *["%mode", "%unique", "%covers", "%worlds", "%total", "%terminates", "%reduces"],
    *["%assert", "%freeze", "%thaw", "%subord"],
]
_COMMON_DIRECTIVES: Final = [
    *["%abbrev", "%infix", "%prefix", "%postfix", "%name"],
    *["%define", "%solve", "%query", "%deterministic"],
    *["%block", "%theorem", "%trustme", *CLAIM_DIRECTIVES],
]
_TWELF_METATHEORY: Final = ["%prove", "%establish", "%tabled", "%keepTable", "%compile"]
METATHEORY_DIRECTIVES: Final = [*CLAIM_DIRECTIVES, *_TWELF_METATHEORY]
MODULE_DIRECTIVES: Final = ["%sig", "%struct", "%where", "%include", "%open"]
MLF_DIRECTIVES: Final = [*_COMMON_DIRECTIVES, "%import"]
TWELF_DIRECTIVES: Final = [
    *_COMMON_DIRECTIVES,
    *["%clause", "%querytabled", "%fquery", "%use"],
    *_TWELF_METATHEORY,
    *MODULE_DIRECTIVES,
]
# These are names wherever the grammar has no other use for them.
SOFT_KEYWORDS: Final = [
    *["left", "right", "none", "some", "block", "pi", "forallG", "forall*", "forall", "exists", "true"],
    *["|", "<", "<="],
]

TERMINALS: Final = [*_CLASSES, *_SYMBOLS, *_MLF_SYMBOLS, *TWELF_DIRECTIVES, "%import", *SOFT_KEYWORDS]
KINDS: Final = {terminal: kind for kind, terminal in enumerate(TERMINALS)}

NAME: Final = 0
QUOTED_NAME: Final = 1
HOLE: Final = 2
LEVEL: Final = 3
ILLEGAL: Final = 4
END: Final = 5
FIRST_SOFT_KEYWORD: Final = len(TERMINALS) - len(SOFT_KEYWORDS)
_LONGEST_MISSPELLING: Final = 40

_TWELF_WORDS: Final = {word: KINDS[word] for word in [*_SYMBOLS, *TWELF_DIRECTIVES, *SOFT_KEYWORDS]}
_MLF_WORDS: Final = {
    **{word: KINDS[word] for word in [*_SYMBOLS, *_MLF_SYMBOLS, *MLF_DIRECTIVES, *SOFT_KEYWORDS]},
    **{"→": KINDS["->"], "←": KINDS["<-"], "λ": KINDS["\\"]},
}

# As in Twelf, a dot between two names joins them into a qualified name, unless the first is a reserved word.
_TWELF_TOKEN: Final = re.compile(
    rf"([():{{}}\[\].]|(?:type|_)(?=\.)|{TWELF_LETTER}++(?:\.{TWELF_LETTER}++)*+"
    rf"|%\{{|%{TWELF_LETTER}*+|{QUOTED}|[^{SPACES}])"
)
_MLF_TOKEN: Final = re.compile(
    rf"({MLF_BINDER}|{MLF_LETTER}++|\^{MLF_LETTER}*+|[{SUPERSCRIPTS}]++|%\{{|%{MLF_LETTER}*+|{QUOTED}|[^{SPACES}])"
)


@final
class Tokens:
    """Parallel lists, whose last token is an empty `END`."""

    def __init__(self, kinds: list[int], texts: list[str], starts: list[int], ends: list[int]) -> None:
        self.kinds = kinds
        self.texts = texts
        self.starts = starts
        self.ends = ends

    def add(self, kind: int, text: str, start: int, end: int) -> None:
        self.kinds.append(kind)
        self.texts.append(text)
        self.starts.append(start)
        self.ends.append(end)

    def slice(self, first: int, last: int) -> "Tokens":
        return Tokens(self.kinds[first:last], self.texts[first:last], self.starts[first:last], self.ends[first:last])


def is_name(kind: int) -> bool:
    return kind == NAME or kind >= FIRST_SOFT_KEYWORD


def meant_directive(word: str, notation: Notation) -> str:
    """The directive of which an illegal token is a misspelling, or else nothing."""
    if not word.startswith("%") or word in KINDS or len(word) > _LONGEST_MISSPELLING:
        return ""
    similar = get_close_matches(word, MLF_DIRECTIVES if notation is Notation.MLF else TWELF_DIRECTIVES, 1, 0.75)
    return similar[0] if similar else ""


def tokenize(text: str, notation: Notation) -> Tokens:
    """The tokens outside comments. What is no token of the notation becomes an `ILLEGAL` one."""
    mlf = notation is Notation.MLF
    words = _MLF_WORDS if mlf else _TWELF_WORDS
    # One `split` gives gaps and tokens in turn, at a fraction of the cost of a match object for each token.
    pieces: list[str] = (_MLF_TOKEN if mlf else _TWELF_TOKEN).split(blank_comments(text))
    tokens = Tokens([], pieces[1::2], [], [])
    position = 0
    for index in range(1, len(pieces), 2):
        word = pieces[index]
        position += len(pieces[index - 1])
        tokens.starts.append(position)
        position += len(word)
        tokens.ends.append(position)
        kind = words.get(word)
        if kind is None:
            first = ord(word[0])
            tokens.kinds.append(NAME if 0x5E < first < 0x7F or 0x3F < first < 0x5E else _classify(word, mlf))
        else:
            tokens.kinds.append(kind)
    tokens.add(END, "", position, position)
    return tokens


def _classify(word: str, mlf: bool) -> int:
    first = word[0]
    if first == '"':
        return QUOTED_NAME if len(word) > 1 else ILLEGAL
    if first == "%" or first < " " or first == "\x7f":
        return ILLEGAL
    if mlf and first == "?":
        return HOLE
    if mlf and (first == "^" or first in SUPERSCRIPTS):
        return LEVEL
    return NAME
