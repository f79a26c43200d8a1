"""The parser's place among the tokens of one declaration."""

from typing import final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.lexer import kind_of
from mlctt.syntax.beluga.messages import unclosed, unexpected
from mlctt.syntax.limits import MAX_NESTING, TOO_DEEP
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import NO_LEVEL, Name, Node, Omitted, SyntaxProblem, Term


class ParseError(Exception):
    def __init__(self, problem: SyntaxProblem) -> None:
        super().__init__(problem.message)
        self.problem = problem


def malformed(node: Node, message: str) -> ParseError:
    return ParseError(SyntaxProblem(node.start, node.end, "syntax", message))


@final
class TokenCursor:
    """`kind` is that of the next token. `in_signature`: in an LF declaration, where `M.c` is one name.

    One that `forgives` reads on as if the brackets, keywords and terms that are missing were there.
    """

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.kinds = tokens.kinds
        self.index = 0
        self.kind = tokens.kinds[0]
        self.depth = 0
        self.in_signature = False
        self.forgives = False
        self._turnstile_parens: set[int] | None = None

    def advance(self) -> None:
        self.index += 1
        self.kind = self.kinds[self.index]

    def move_to(self, index: int) -> None:
        self.index = index
        self.kind = self.kinds[index]

    def peek(self) -> int:
        """The kind after the next token, which must not be the end."""
        return self.kinds[self.index + 1]

    def text(self) -> str:
        return self.tokens.texts[self.index]

    def start(self) -> int:
        """Where the next token starts."""
        return self.tokens.starts[self.index]

    def end(self) -> int:
        """Where the last token that was taken ends."""
        return self.tokens.ends[self.index - 1]

    def accept(self, kind: int) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def accept_word(self, word: str) -> bool:
        """For the words that are names wherever the grammar has no other use for them."""
        if self.kind == lexer.END or self.text() != word:
            return False
        self.advance()
        return True

    def expect(self, kind: int, expected: str) -> None:
        if not self.accept(kind) and not self.forgives:
            raise self.error(expected)

    def missing(self, expected: str) -> Term:
        """A term of no width, in the place of one that is not there."""
        if not self.forgives:
            raise self.error(expected)
        return Omitted(self.end(), self.end())

    def close(self, kind: int, opener: int) -> None:
        if not self.accept(kind) and not self.forgives:
            raise ParseError(unclosed(self.tokens, self.index, opener))

    def take(self) -> Name:
        """The next token as a name, whatever it is."""
        index = self.index
        end = self.tokens.ends[index]
        self.advance()
        return Name(self.tokens.starts[index], end, self.tokens.texts[index], NO_LEVEL, end)

    def name(self) -> Name:
        if self.kind != lexer.NAME:
            raise self.error("a name")
        return self.take()

    def qualified_name(self) -> Name:
        name = self.name()
        if self.kind != lexer.FIELD:
            return name
        first = self.index - 1
        while self.kind == lexer.FIELD:
            self.advance()
        return Name(name.start, self.end(), "".join(self.tokens.texts[first : self.index]), NO_LEVEL, self.end())

    def field(self) -> Name:
        """`.x` or `.1`, without the dot."""
        name = self.take()
        return Name(name.start + 1, name.end, name.text[1:], NO_LEVEL, name.end)

    def binder_dot(self) -> None:
        """In `\\x.M` the dot and `M` are one token, of which this takes the first half."""
        if self.kind != lexer.FIELD:
            self.expect(lexer.DOT, "`.`")
            return
        word = self.text()[1:]
        self.tokens.texts[self.index] = word
        self.tokens.starts[self.index] += 1
        self.kind = kind_of(word)
        self.kinds[self.index] = self.kind

    def turnstile_parens(self) -> set[int]:
        """The opening brackets with a `|-` directly in them, all found in one pass so that nesting costs no more."""
        found = self._turnstile_parens
        if found is None:
            found = set()
            opened: list[int] = []
            for index, kind in enumerate(self.kinds):
                if lexer.PAREN <= kind <= lexer.BRACE:
                    opened.append(index)
                elif lexer.CLOSE_PAREN <= kind <= lexer.CLOSE_BRACE and len(opened) > 0:
                    opened.pop()
                elif kind == lexer.TURNSTILE and len(opened) > 0:
                    found.add(opened[-1])
            self._turnstile_parens = found
        return found

    def descend(self) -> None:
        """Bounds the parser's own recursion. The caller takes one from `depth` when it is done."""
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.too_deep()

    def too_deep(self) -> ParseError:
        index = max(0, self.index - 1)
        return ParseError(SyntaxProblem(self.tokens.starts[index], self.tokens.ends[index], "limit", TOO_DEEP))

    def error(self, expected: str) -> ParseError:
        return ParseError(unexpected(self.tokens, self.index, expected))

    def refusal(self, message: str) -> ParseError:
        return ParseError(SyntaxProblem(self.start(), self.tokens.ends[self.index], "syntax", message))
