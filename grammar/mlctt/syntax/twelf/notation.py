import re
from typing import Final, final

from mlctt.syntax.characters import QUOTED, SPACES, TWELF_LETTER
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.notation import LalrNotation
from mlctt.syntax.lalr.terminals import TWELF_DIRECTIVES
from mlctt.syntax.results import Scanner, Tokens
from mlctt.syntax.tree import Declaration, Node
from mlctt.syntax.twelf.rules import comment_problem, name_problem
from mlctt.syntax.twelf.scanner import EVENTS, TwelfScanner

# A dot between two names joins them into a qualified name, unless the first is a reserved word.
_TOKEN: Final = (
    rf"([():{{}}\[\].]|(?:type|_)(?=\.)|{TWELF_LETTER}++(?:\.{TWELF_LETTER}++)*+"
    rf"|%\{{|%{TWELF_LETTER}*+|{QUOTED}|[^{SPACES}])"
)
_PUNCTUATION: Final = ("(", ")", ":", "{", "}", "[", "]", ".")
_QUOTE_OR_CONTROL: Final = re.compile(r'["\x00-\x08\x0e-\x1f\x7f]')


@final
class TwelfGrammar(Grammar):
    foreign = "can be used only in an .mlf file; Twelf's files are listed in a .cfg"

    def split(self, code: str) -> list[str]:
        """Most declarations need only be cut at white space and around punctuation, which is much faster."""
        is_plain = code.isascii() and code.find(".") == len(code) - 1 and "%{" not in code
        if not is_plain or _QUOTE_OR_CONTROL.search(code) is not None:
            return super().split(code)
        for mark in _PUNCTUATION:
            code = code.replace(mark, f" {mark} ")
        return code.replace("%", " %").split()

    def reviewed(self, result: Node, text: str, tokens: Tokens) -> Node:
        result = comment_problem(text) or result
        if isinstance(result, Declaration) and text.count(".") > 1:
            return name_problem(result, tokens.texts) or result
        return result


@final
class TwelfNotation(LalrNotation):
    name = "twelf"
    title = "Twelf's notation"
    suffixes: tuple[str, ...] = (".elf", ".thm", ".quy", ".lf")
    language_ids: tuple[str, ...] = ("twelf",)
    letter = TWELF_LETTER
    holes_are_names = True
    has_bracketed_binders = True
    generalises_all = True
    expands_abbreviations = True
    marks_abbreviations = True
    has_twelf_directives = True
    colon = ":"
    lambdas_take_ascriptions = True
    lambda_signs: tuple[str, ...] = ("[",)

    def scanner(self, text: str) -> Scanner:
        return TwelfScanner(text, self.grammar, EVENTS)

    def is_implicit(self, text: str) -> bool:
        """Twelf counts non-ASCII letters as lower case."""
        first = text[:1]
        return (first == "_" or "A" <= first <= "Z") and "." not in text

    def lambdas(self, names: list[str], unicode: bool = False) -> str:
        return " ".join([f"[{name}]" for name in names])

    def typed_lambda(self, name: str, type: str) -> str:
        return f"[{name}:{type}]"


TWELF: Final = TwelfNotation(TwelfGrammar("mlctt.syntax.twelf", _TOKEN, f"{TWELF_LETTER}+", TWELF_DIRECTIVES))
