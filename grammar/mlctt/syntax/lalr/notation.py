"""The part of a `Notation` that follows from a `Grammar`."""

from mlctt.syntax import comments, walk
from mlctt.syntax.lalr import outline, parser
from mlctt.syntax.lalr.driver import driver_for
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.tables import tables_for
from mlctt.syntax.lalr.terminals import KINDS, NAME, SOFT_KEYWORDS
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.results import LineEdit, Outline, Tokens
from mlctt.syntax.tree import Declaration, Name, Node, SyntaxProblem, Term


class LalrNotation(Notation):
    """What only an editor needs is imported late."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.directives = tuple(grammar.directives)
        self.quotes_names = grammar.quotes_names

    def prepare(self) -> None:
        driver_for(self.grammar)

    def comment_spans(self, text: str) -> list[tuple[int, int]]:
        return comments.comment_spans(text)

    def tokenize(self, text: str) -> Tokens:
        return self.grammar.tokenize(text)

    def outline(self, text: str) -> Outline:
        return outline.outline(text, self.grammar)

    def names_declared_in(self, text: str) -> list[Name]:
        return outline.declared_names(self.tokenize(text), self.grammar)

    def parse(self, text: str) -> Parsed:
        return parser.parse(text, self, self.grammar)

    def parse_term(self, text: str) -> Term | SyntaxProblem:
        return parser.parse_term(text, self.grammar)

    def repair(self, text: str) -> Parsed:
        from mlctt.syntax.lalr.repair import repair

        return repair(self.parse(text), text, self.grammar)

    def keywords_after(self, before: str) -> list[str]:
        if not before.startswith("%"):
            return []
        kinds, tables = self.tokenize(before).kinds[:-1], tables_for(self.grammar)
        if tables.accepted(kinds) < len(kinds):
            return []
        states = tables.states_after(kinds)
        if tables.allows(states, NAME):
            return []
        return [word for word in SOFT_KEYWORDS if word[0].isalpha() and tables.allows(states, KINDS[word])]

    def children(self, node: Node) -> list[Node]:
        return walk.children(node)

    def declared_names(self, declaration: Declaration) -> list[Name]:
        return walk.declared_names(declaration)

    def line_edits(self, text: str) -> list[LineEdit]:
        from mlctt.syntax.lalr.formatter import line_edits

        return line_edits(text, self)
