"""The text of one declaration to its tree. Nothing here raises: what does not parse becomes a problem."""

from mlctt.syntax.lalr.driver import driver_for
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.outline import declared_names, first_token
from mlctt.syntax.lalr.remains import concluding_names, mentioned_names
from mlctt.syntax.lalr.terminals import END, ILLEGAL, KINDS, MODULE_DIRECTIVES
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import Constant, Declaration, Node, SyntaxProblem, Term, Unparsed, Unsupported


def parse(text: str, notation: Notation, grammar: Grammar) -> Parsed:
    tokens = grammar.tokenize(text[:MAX_DECLARATION_LENGTH])
    first = first_token(tokens)
    if tokens.texts[first] in MODULE_DIRECTIVES and tokens.kinds[first] != ILLEGAL:
        return Parsed(notation, Unsupported(0, len(text), tokens.texts[first]), [])
    if len(text) > MAX_DECLARATION_LENGTH:
        result: Node = _too_long(tokens)
    else:
        result = grammar.reviewed(driver_for(grammar).run(tokens, "declaration"), text, tokens)
    if isinstance(result, Declaration):
        return with_keyword(Parsed(notation, result, []), tokens, grammar)
    assert isinstance(result, SyntaxProblem)
    unparsed = Unparsed(0, len(text), declared_names(tokens, grammar), _salvage(tokens, grammar))
    unparsed.mentions = mentioned_names(tokens, grammar)
    unparsed.conclusion = concluding_names(tokens, grammar)
    unparsed.is_definition = "=" in tokens.texts
    return with_keyword(Parsed(notation, unparsed, [result]), tokens, grammar)


def with_keyword(parsed: Parsed, tokens: Tokens, grammar: Grammar) -> Parsed:
    first = first_token(tokens)
    parsed.trusted = first > 0
    if tokens.texts[first].startswith("%") and tokens.kinds[first] != ILLEGAL:
        parsed.keyword = tokens.texts[first]
        parsed.keyword_start = tokens.starts[first]
    elif tokens.kinds[first] == ILLEGAL:
        parsed.misspelt = grammar.meant_directive(tokens.texts[first])
    return parsed


def parse_term(text: str, grammar: Grammar) -> Term | SyntaxProblem:
    tokens = grammar.tokenize(text[:MAX_DECLARATION_LENGTH])
    result = _too_long(tokens) if len(text) > MAX_DECLARATION_LENGTH else driver_for(grammar).run(tokens, "term")
    assert isinstance(result, Term | SyntaxProblem)
    return result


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
