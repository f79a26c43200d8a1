from typing import Final, final

from mlctt.syntax.characters import MLF_BINDER, MLF_LETTER, MLF_NAME, QUOTED, SPACES, SUPERSCRIPTS
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.notation import LalrNotation
from mlctt.syntax.lalr.scanner import LalrScanner, line_events
from mlctt.syntax.lalr.terminals import HOLE, KINDS, LEVEL, MLF_DIRECTIVES, MLF_SYMBOLS
from mlctt.syntax.mlf.habits import FUNCTION, advised
from mlctt.syntax.results import Scanner, Tokens
from mlctt.syntax.tree import Node, SyntaxProblem

_TOKEN: Final = (
    rf"({MLF_BINDER}|{MLF_LETTER}++|\^{MLF_LETTER}*+|[{SUPERSCRIPTS}]++|%\{{|%{MLF_LETTER}*+|{QUOTED}|[^{SPACES}])"
)
_EVENTS: Final = line_events(r"(){}\[\]\\λΠ", f"{MLF_NAME}|{QUOTED}", MLF_LETTER)


@final
class MlfGrammar(Grammar):
    quotes_names = True
    foreign = "belongs to Twelf's notation, and cannot be used in an .mlf file"

    def __init__(self) -> None:
        super().__init__("mlctt.syntax.mlf", _TOKEN, MLF_NAME, MLF_DIRECTIVES)
        self.words.update({word: KINDS[word] for word in MLF_SYMBOLS})
        self.words.update({"→": KINDS["->"], "←": KINDS["<-"], "λ": KINDS["\\"]})

    def classify(self, word: str) -> int:
        first = word[0]
        return HOLE if first == "?" else LEVEL if first == "^" or first in SUPERSCRIPTS else super().classify(word)

    def hint(self, word: str, term_may_end: bool) -> str:
        if word == "[" and not term_may_end:
            return FUNCTION
        return "an ascription needs parentheses, as in `(M : A)`" if word == ":" and term_may_end else ""

    def reviewed(self, result: Node, text: str, tokens: Tokens) -> Node:
        if isinstance(result, SyntaxProblem) and result.code == "syntax":
            return advised(result, text, tokens)
        return result


@final
class MlfNotation(LalrNotation):
    name = "mlf"
    title = "the .mlf notation"
    suffixes: tuple[str, ...] = (".mlf",)
    language_ids: tuple[str, ...] = ("mlf", "mlctt")
    letter = MLF_LETTER
    has_imports = True
    has_levels = True
    binds_operators = True
    has_dotted_binders = True
    has_cautions = True
    lambda_signs: tuple[str, ...] = ("\\", "λ")
    has_unicode = True
    keeps_unused_names = True

    def scanner(self, text: str) -> Scanner:
        return LalrScanner(text, self.grammar, _EVENTS)

    def is_implicit(self, text: str) -> bool:
        first = text[:1]
        return first == "_" or first.isupper()

    def lambdas(self, names: list[str], unicode: bool = False) -> str:
        return ("λ" if unicode else "\\") + " ".join(names) + "."

    def typed_lambda(self, name: str, type: str) -> str:
        return f"\\({name} : {type})."


MLF: Final = MlfNotation(MlfGrammar())
