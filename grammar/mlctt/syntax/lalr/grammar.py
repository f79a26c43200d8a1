"""What the shared scanner and parser ask of a notation."""

import re
from difflib import get_close_matches
from typing import Final

from mlctt.syntax.comments import blank_comments
from mlctt.syntax.lalr.terminals import END, ILLEGAL, KINDS, NAME, QUOTED_NAME, SOFT_KEYWORDS, SYMBOLS
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import Node

_LONGEST_MISSPELLING: Final = 40


class Grammar:
    """The file `grammar.lark` of `package`, and its lexer. `token` matches each token, as its only group.

    `foreign` is said of a directive that only another notation has.
    """

    quotes_names = False
    foreign = "is not a directive of this notation"

    def __init__(self, package: str, token: str, name: str, directives: list[str]) -> None:
        self.package = package
        self.token = re.compile(token)
        self.name = re.compile(name)
        self.directives = directives
        self.words = {word: KINDS[word] for word in [*SYMBOLS, *directives, *SOFT_KEYWORDS]}

    def tokenize(self, text: str) -> Tokens:
        words = self.words
        code = blank_comments(text)
        tokens = Tokens([], self.split(code), [], [])
        position = 0
        for word in tokens.texts:
            position = code.find(word, position)  # Only white space lies before it.
            tokens.starts.append(position)
            position += len(word)
            tokens.ends.append(position)
            kind = words.get(word)
            if kind is None:
                first = ord(word[0])
                tokens.kinds.append(NAME if 0x5E < first < 0x7F or 0x3F < first < 0x5E else self.classify(word))
            else:
                tokens.kinds.append(kind)
        tokens.add(END, "", position, position)
        return tokens

    def split(self, code: str) -> list[str]:
        """The tokens of a text without comments. Strings cost a fraction of a match object for each."""
        return self.token.findall(code)

    def classify(self, word: str) -> int:
        """The kind of a token that is none of `words`."""
        first = word[0]
        if first == '"':
            return QUOTED_NAME if len(word) > 1 else ILLEGAL
        return ILLEGAL if first == "%" or first < " " or first == "\x7f" else NAME

    def meant_directive(self, word: str) -> str:
        """The directive of which an illegal token is a misspelling, or else nothing."""
        if not word.startswith("%") or word in KINDS or len(word) > _LONGEST_MISSPELLING:
            return ""
        similar = get_close_matches(word, self.directives, 1, 0.75)
        return similar[0] if similar else ""

    def hint(self, word: str, term_may_end: bool) -> str:
        """What to add to the message that `word` was not expected."""
        return ""

    def reviewed(self, result: Node, text: str, tokens: Tokens) -> Node:
        """The last word on the declaration or the problem that the parser made of `text`."""
        return result
