"""The text of one chunk to its tree. Nothing here raises: what does not parse becomes a problem.

This notation is parsed by recursive descent, since its grammar is not LALR(1): `(x : A` starts an ascription, a binder
or a context, which only a turnstile any distance away tells apart, and `\\x.M` splits a token. Descent also lets a
broken body cost only itself. Each of `terms`, `sorts`, `expressions`, `scripts`, `declarations` and `pragmas` has its
part of the grammar.
"""

from bisect import bisect_right
from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.cursor import ParseError, TokenCursor
from mlctt.syntax.beluga.declarations import declaration
from mlctt.syntax.beluga.expressions import expression
from mlctt.syntax.beluga.habits import advised
from mlctt.syntax.beluga.lexer import tokenize
from mlctt.syntax.beluga.limits import MAX_MODULE_NESTING, nesting_problem
from mlctt.syntax.beluga.names import declared_names
from mlctt.syntax.beluga.pragmas import pragma
from mlctt.syntax.beluga.scanner import BelugaScanner
from mlctt.syntax.beluga.tree import Module, Operator, Prefixed
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH, MAX_NESTING
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import Declaration, Node, SyntaxProblem, Term, Unparsed

_MAX_REPAIRS: Final = 32


def parse(text: str, notation: Notation, repairs: bool = False) -> Parsed:
    """Parses the text of a `scanner.Chunk`. Every offset, in a module's members too, counts from its start.

    There can be `problems` though the declaration is not `Unparsed`: a function's body is broken, a module lacks its
    `end`, or the declaration is `Prefixed`. Those of a module's members are their own: see `walk.all_problems`.
    If it `repairs`, a broken piece gets the tree that it is probably heading for.
    """
    scanner = BelugaScanner(text)
    return _entry(notation, scanner, scanner.next_start(0), len(text), 0, repairs)


def parse_expression(text: str) -> Term | SyntaxProblem:
    tokens = tokenize(text[:MAX_DECLARATION_LENGTH])
    if len(text) > MAX_DECLARATION_LENGTH:
        return _too_long(tokens)
    cursor = TokenCursor(tokens)
    try:
        result = expression(cursor)
        _finish(cursor, result)
    except ParseError as error:
        return advised([error.problem], text, 0)[0]
    except RecursionError:
        return cursor.too_deep().problem
    return result


def _entry(notation: Notation, scanner: BelugaScanner, start: int, end: int, modules: int, repairs: bool) -> Parsed:
    """`modules` is how many stand around it."""
    spans = scanner.pragmas_before(start, end)
    if len(spans) == 0:
        return _declaration(notation, scanner, start, end, modules, repairs)
    operators: list[Operator] = []
    negation: Node | None = None
    problems: list[SyntaxProblem] = []
    for first, last in spans:
        if scanner.word_at(first) == "--not":
            negation = Node(first, last)
            continue
        fixity = _piece(notation, scanner.text, first, last)
        problems.extend(fixity.problems)
        if isinstance(fixity.declaration, Operator):
            operators.append(fixity.declaration)
    parsed = _declaration(notation, scanner, scanner.next_start(spans[-1][1]), end, modules, repairs)
    parsed.declaration = Prefixed(start, parsed.declaration.end, operators, negation, parsed.declaration)
    parsed.problems = problems + parsed.problems
    return parsed


def _declaration(
    notation: Notation, scanner: BelugaScanner, start: int, end: int, modules: int, repairs: bool
) -> Parsed:
    if scanner.word_at(start) == "module":
        return _module(notation, scanner, start, end, modules, repairs)
    parsed = _piece(notation, scanner.text, start, end)
    if repairs and len(parsed.problems) > 0 and all(problem.code == "syntax" for problem in parsed.problems):
        return _repaired(notation, tokenize(scanner.text[start:end], start)) or parsed
    return parsed


def _repaired(notation: Notation, tokens: Tokens) -> Parsed | None:
    """What is missing is supplied, and a token that fits nowhere is dropped. In the end, all that is left over is."""
    best: Parsed | None = None
    for _ in range(_MAX_REPAIRS):
        count = len(tokens.kinds)
        cursor = TokenCursor(tokens.slice(0, count))
        cursor.forgives = True
        problems: list[SyntaxProblem] = []
        try:
            result = pragma(cursor) if cursor.kind == lexer.PRAGMA else declaration(cursor, problems)
            if nesting_problem(result) is not None:
                break
            if len(problems) == 0 or best is None:
                best = _parsed(notation, tokens, result, problems.copy())
        except ParseError as error:
            problems.append(error.problem)
        except RecursionError:
            break
        if len(problems) == 0 and cursor.kind == lexer.END:
            break
        fault = problems[0].start if len(problems) > 0 else cursor.start()
        dropped = min(bisect_right(tokens.ends, fault), count - 2)
        if dropped <= 0:
            break
        for column in (tokens.kinds, tokens.starts, tokens.ends):
            del column[dropped]
        del tokens.texts[dropped]
    return best


def _piece(notation: Notation, text: str, start: int, end: int) -> Parsed:
    """One pragma, or a declaration that is no module."""
    source = text[start : min(end, start + MAX_DECLARATION_LENGTH)]
    tokens = tokenize(source, start)
    if end - start > MAX_DECLARATION_LENGTH:
        return _unparsed(notation, tokens, end, [_too_long(tokens)])
    cursor = TokenCursor(tokens)
    problems: list[SyntaxProblem] = []
    try:
        result = pragma(cursor) if cursor.kind == lexer.PRAGMA else declaration(cursor, problems)
        _finish(cursor, result)
    except ParseError as error:
        return _unparsed(notation, tokens, end, advised([*problems, error.problem], source, start))
    except RecursionError:
        # Uncompiled and off the checker's deep stack, Python's own bound comes first.
        return _unparsed(notation, tokens, end, [*problems, cursor.too_deep().problem])
    return _parsed(notation, tokens, result, advised(problems, source, start) if len(problems) > 0 else problems)


def _finish(cursor: TokenCursor, result: Node) -> None:
    if cursor.kind != lexer.END:
        raise cursor.error("nothing more")
    # The parser counts only its own recursion, and builds chains of arrows and the like in loops.
    problem = nesting_problem(result) if cursor.index > MAX_NESTING else None
    if problem is not None:
        raise ParseError(problem)


def _module(notation: Notation, scanner: BelugaScanner, start: int, end: int, modules: int, repairs: bool) -> Parsed:
    position = scanner.header_end(start)
    tokens = tokenize(scanner.text[start:position], start)
    cursor = TokenCursor(tokens)
    try:
        keyword = cursor.take()
        name = cursor.name()
        cursor.expect(lexer.EQUALS, "`=`")
        cursor.expect(lexer.STRUCT, "`struct`")
    except ParseError as error:
        return _unparsed(notation, tokens, end, [error.problem])
    if modules == MAX_MODULE_NESTING:
        message = f"modules are nested more than {MAX_MODULE_NESTING} deep"
        return _unparsed(notation, tokens, end, [SyntaxProblem(start, keyword.end, "limit", message)])
    members: list[Parsed] = []
    position = scanner.next_start(position)
    while position < end and scanner.word_at(position) != "end":
        last = min(scanner.entry_end(position), end)
        members.append(_entry(notation, scanner, position, last, modules + 1, repairs))
        position = scanner.next_start(last)
    problems: list[SyntaxProblem] = []
    if position >= end:
        problems.append(SyntaxProblem(start, keyword.end, "syntax", "expected `end` to close this `module`"))
    return _parsed(notation, tokens, Module(start, end, name, members), problems)


def _unparsed(notation: Notation, tokens: Tokens, end: int, problems: list[SyntaxProblem]) -> Parsed:
    return _parsed(notation, tokens, Unparsed(tokens.starts[0], end, declared_names(tokens), None), problems)


def _parsed(notation: Notation, tokens: Tokens, result: Declaration, problems: list[SyntaxProblem]) -> Parsed:
    parsed = Parsed(notation, result, problems)
    if tokens.kinds[0] == lexer.PRAGMA or tokens.kinds[0] >= lexer.FIRST_KEYWORD:
        parsed.keyword = tokens.texts[0]
        parsed.keyword_start = tokens.starts[0]
    return parsed


def _too_long(tokens: Tokens) -> SyntaxProblem:
    message = f"this declaration is longer than {MAX_DECLARATION_LENGTH:,} characters"
    return SyntaxProblem(tokens.starts[0], tokens.ends[0], "limit", message)
