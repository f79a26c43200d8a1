"""Each method imports what it needs, so that a project in another notation pays for none of it."""

import re
from typing import Final, final

from mlctt.syntax.beluga.characters import LETTER, WORD
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.results import LineEdit, Outline, Scanner, Tokens
from mlctt.syntax.tree import Declaration, Name, Node, SyntaxProblem, Term

_NAME: Final = re.compile(f"[#$]?{WORD}")


@final
class BelugaNotation(Notation):
    name = "beluga"
    title = "Beluga's notation"
    suffixes: tuple[str, ...] = (".bel",)
    language_ids: tuple[str, ...] = ("beluga",)
    letter = LETTER
    has_programs = True
    has_turnstiles = True
    binds_operators = True
    has_dotted_binders = True
    generalises_all = True
    closes_blanks = True
    has_unicode = True
    lambda_signs: tuple[str, ...] = ("\\",)

    def scanner(self, text: str) -> Scanner:
        from mlctt.syntax.beluga.scanner import BelugaScanner

        return BelugaScanner(text)

    def comment_spans(self, text: str) -> list[tuple[int, int]]:
        from mlctt.syntax.beluga.comments import comment_spans

        return comment_spans(text)

    def tokenize(self, text: str) -> Tokens:
        from mlctt.syntax.beluga.lexer import tokenize

        return tokenize(text)

    def outline(self, text: str) -> Outline:
        from mlctt.syntax.beluga.outline import outline

        return outline(text)

    def names_declared_in(self, text: str) -> list[Name]:
        from mlctt.syntax.beluga.lexer import tokenize
        from mlctt.syntax.beluga.names import declared_names

        return declared_names(tokenize(text))

    def parse(self, text: str) -> Parsed:
        from mlctt.syntax.beluga.parser import parse

        return parse(text, self)

    def repair(self, text: str) -> Parsed:
        from mlctt.syntax.beluga.parser import parse

        return parse(text, self, True)

    def parse_term(self, text: str) -> Term | SyntaxProblem:
        from mlctt.syntax.beluga.parser import parse_expression

        return parse_expression(text)

    def children(self, node: Node) -> list[Node]:
        from mlctt.syntax.beluga.walk import children

        return children(node)

    def declared_names(self, declaration: Declaration) -> list[Name]:
        from mlctt.syntax.beluga.walk import declared_names

        return declared_names(declaration)

    def line_edits(self, text: str) -> list[LineEdit]:
        from mlctt.syntax.beluga.formatter import line_edits

        return line_edits(text, self)

    def is_legal(self, text: str) -> bool:
        from mlctt.syntax.beluga.lexer import NAME, PARAMETER, SUBSTITUTION, kind_of

        return _NAME.fullmatch(text) is not None and kind_of(text) in (NAME, PARAMETER, SUBSTITUTION)

    def is_implicit(self, text: str) -> bool:
        return "." not in text

    def lambdas(self, names: list[str], unicode: bool = False) -> str:
        return " ".join([f"\\{name}." for name in names])

    def typed_lambda(self, name: str, type: str) -> str:
        return f"\\({name} : {type})."


BELUGA: Final = BelugaNotation()
BELUGA_WITH_LEVELS: Final = BelugaNotation()
"""For the declarations of LF that write a level, so that the others pay nothing for inferring levels."""
BELUGA_WITH_LEVELS.has_levels = True
