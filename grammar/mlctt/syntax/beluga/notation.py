import re
from typing import Final, final

from mlctt.syntax.beluga import comments, formatter, lexer, names, outline, parser, walk
from mlctt.syntax.beluga.characters import LETTER, WORD
from mlctt.syntax.beluga.scanner import BelugaScanner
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
    binds_operators = True
    has_dotted_binders = True
    generalises_all = True
    closes_blanks = True
    has_unicode = True
    lambda_signs: tuple[str, ...] = ("\\",)

    def scanner(self, text: str) -> Scanner:
        return BelugaScanner(text)

    def comment_spans(self, text: str) -> list[tuple[int, int]]:
        return comments.comment_spans(text)

    def tokenize(self, text: str) -> Tokens:
        return lexer.tokenize(text)

    def outline(self, text: str) -> Outline:
        return outline.outline(text)

    def names_declared_in(self, text: str) -> list[Name]:
        return names.declared_names(lexer.tokenize(text))

    def parse(self, text: str) -> Parsed:
        return parser.parse(text, self)

    def repair(self, text: str) -> Parsed:
        return parser.parse(text, self, True)

    def parse_term(self, text: str) -> Term | SyntaxProblem:
        return parser.parse_expression(text)

    def children(self, node: Node) -> list[Node]:
        return walk.children(node)

    def declared_names(self, declaration: Declaration) -> list[Name]:
        return walk.declared_names(declaration)

    def line_edits(self, text: str) -> list[LineEdit]:
        return formatter.line_edits(text, self)

    def is_legal(self, text: str) -> bool:
        kinds = (lexer.NAME, lexer.PARAMETER, lexer.SUBSTITUTION)
        return _NAME.fullmatch(text) is not None and lexer.kind_of(text) in kinds

    def is_implicit(self, text: str) -> bool:
        return "." not in text

    def lambdas(self, names: list[str], unicode: bool = False) -> str:
        return " ".join([f"\\{name}." for name in names])

    def typed_lambda(self, name: str, type: str) -> str:
        return f"\\({name} : {type})."


BELUGA: Final = BelugaNotation()
