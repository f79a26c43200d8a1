"""The part of a `Notation` that follows from a `Grammar`. What does not parse becomes a problem: nothing raises."""

from mlctt.syntax import comments, walk
from mlctt.syntax.characters import RESERVED_WORDS
from mlctt.syntax.lalr.driver import driver_for
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.outline import declared_names, first_token, outline, with_keyword
from mlctt.syntax.lalr.remains import concluding_names, mentioned_names
from mlctt.syntax.lalr.tables import tables_for
from mlctt.syntax.lalr.terminals import END, ILLEGAL, KINDS, MODULE_DIRECTIVES, NAME, SOFT_KEYWORDS
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.results import LineEdit, Outline, Tokens
from mlctt.syntax.tree import Constant, Declaration, Name, Node, SyntaxProblem, Term, Unparsed, Unsupported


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
        return outline(text, self.grammar)

    def names_declared_in(self, text: str) -> list[Name]:
        return declared_names(self.tokenize(text), self.grammar)

    def parse(self, text: str) -> Parsed:
        grammar = self.grammar
        tokens = grammar.tokenize(text[:MAX_DECLARATION_LENGTH])
        first = first_token(tokens)
        if tokens.texts[first] in MODULE_DIRECTIVES and tokens.kinds[first] != ILLEGAL:
            return Parsed(self, Unsupported(0, len(text), tokens.texts[first]), [])
        if len(text) > MAX_DECLARATION_LENGTH:
            result: Node = _too_long(tokens)
        else:
            result = grammar.reviewed(driver_for(grammar).run(tokens, "declaration"), text, tokens)
        if isinstance(result, Declaration):
            return with_keyword(Parsed(self, result, []), tokens, grammar)
        assert isinstance(result, SyntaxProblem)
        unparsed = Unparsed(0, len(text), declared_names(tokens, grammar), _salvage(tokens, grammar))
        unparsed.mentions = mentioned_names(tokens, grammar)
        unparsed.conclusion = concluding_names(tokens, grammar)
        unparsed.is_definition = "=" in tokens.texts
        return with_keyword(Parsed(self, unparsed, [result]), tokens, grammar)

    def parse_term(self, text: str) -> Term | SyntaxProblem:
        grammar = self.grammar
        tokens = grammar.tokenize(text[:MAX_DECLARATION_LENGTH])
        result = _too_long(tokens) if len(text) > MAX_DECLARATION_LENGTH else driver_for(grammar).run(tokens, "term")
        assert isinstance(result, Term | SyntaxProblem)
        return result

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

    def is_legal(self, text: str) -> bool:
        return text not in RESERVED_WORDS and self.grammar.name.fullmatch(text) is not None

    def children(self, node: Node) -> list[Node]:
        return walk.children(node)

    def declared_names(self, declaration: Declaration) -> list[Name]:
        return walk.declared_names(declaration)

    def line_edits(self, text: str) -> list[LineEdit]:
        from mlctt.syntax.lalr.formatter import line_edits

        return line_edits(text, self)


def _too_long(tokens: Tokens) -> SyntaxProblem:
    message = f"this declaration is longer than {MAX_DECLARATION_LENGTH:,} characters"
    return SyntaxProblem(tokens.starts[0], tokens.ends[0], "limit", message)


def _salvage(tokens: Tokens, grammar: Grammar) -> Constant | None:
    """The `name : type` before a definition's `=`, if that much parses."""
    if "=" not in tokens.texts:
        return None
    equals = tokens.texts.index("=")
    head = tokens.slice(0, equals)
    end = tokens.ends[equals - 1]
    head.add(KINDS["."], ".", end, end)
    head.add(END, "", end, end)
    result = driver_for(grammar).run(head, "declaration")
    return result if isinstance(result, Constant) else None
