"""The text of one declaration to its tree. Nothing here raises: what does not parse becomes a problem."""

from mlctt.syntax.driver import driver_for
from mlctt.syntax.habits import advised
from mlctt.syntax.lexer import END, ILLEGAL, KINDS, MODULE_DIRECTIVES, Tokens, meant_directive, tokenize
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.outline import declared_names, first_token
from mlctt.syntax.remains import concluding_names, mentioned_names
from mlctt.syntax.tree import Constant, Declaration, Node, Notation, Parsed, SyntaxProblem, Term, Unparsed, Unsupported
from mlctt.syntax.twelf_rules import comment_problem, name_problem


def prepare(notation: Notation) -> None:
    """Builds the notation's tables now, rather than at the first parse."""
    driver_for(notation)


def parse(text: str, notation: Notation) -> Parsed:
    """Parses the text of a `splitter.Chunk`."""
    tokens = tokenize(text[:MAX_DECLARATION_LENGTH], notation)
    first = first_token(tokens)
    if tokens.texts[first] in MODULE_DIRECTIVES and tokens.kinds[first] != ILLEGAL:
        return Parsed(notation, Unsupported(0, len(text), tokens.texts[first]), [])
    result = _too_long(tokens) if len(text) > MAX_DECLARATION_LENGTH else _declaration(text, tokens, notation)
    if isinstance(result, Declaration):
        return parsed_from(tokens, notation, result, [])
    assert isinstance(result, SyntaxProblem)
    if notation is Notation.MLF and result.code == "syntax":
        result = advised(result, text, tokens)
    unparsed = Unparsed(0, len(text), declared_names(tokens, notation), _salvage(tokens, notation))
    unparsed.mentions = mentioned_names(tokens, notation)
    unparsed.conclusion = concluding_names(tokens, notation)
    unparsed.is_definition = "=" in tokens.texts
    return parsed_from(tokens, notation, unparsed, [result])


def _declaration(text: str, tokens: Tokens, notation: Notation) -> Node:
    if notation is Notation.MLF:
        return driver_for(notation).run(tokens, "declaration")
    result = comment_problem(text) or driver_for(notation).run(tokens, "declaration")
    if isinstance(result, Declaration) and text.count(".") > 1:
        return name_problem(result, tokens.texts) or result
    return result


def parsed_from(tokens: Tokens, notation: Notation, declaration: Declaration, problems: list[SyntaxProblem]) -> Parsed:
    parsed = Parsed(notation, declaration, problems)
    first = first_token(tokens)
    parsed.trusted = first > 0
    if tokens.texts[first].startswith("%") and tokens.kinds[first] != ILLEGAL:
        parsed.keyword = tokens.texts[first]
        parsed.keyword_start = tokens.starts[first]
    elif tokens.kinds[first] == ILLEGAL:
        parsed.misspelt = meant_directive(tokens.texts[first], notation)
    return parsed


def parse_term(text: str, notation: Notation) -> Term | SyntaxProblem:
    tokens = tokenize(text[:MAX_DECLARATION_LENGTH], notation)
    result = _too_long(tokens) if len(text) > MAX_DECLARATION_LENGTH else driver_for(notation).run(tokens, "term")
    assert isinstance(result, Term | SyntaxProblem)
    return result


def _too_long(tokens: Tokens) -> SyntaxProblem:
    message = f"this declaration is longer than {MAX_DECLARATION_LENGTH:,} characters"
    return SyntaxProblem(tokens.starts[0], tokens.ends[0], "limit", message)


def _salvage(tokens: Tokens, notation: Notation) -> Constant | None:
    """The `name : type` before a definition's `=`, if that much parses."""
    if "=" not in tokens.texts:
        return None
    equals = tokens.texts.index("=")
    head = tokens.slice(0, equals)
    end = tokens.ends[equals - 1]
    head.add(KINDS["."], ".", end, end)
    head.add(END, "", end, end)
    result = driver_for(notation).run(head, "declaration")
    return result if isinstance(result, Constant) else None
