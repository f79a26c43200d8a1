"""Parses pragmas.

pragma = "--infix" name number? associativity? "." | ("--prefix" | "--postfix") name number? "."
       | "--assoc" associativity "." | "--name" name name name? "."
       | "--open" name "." | "--abbrev" name name "." | "--import" string "."
       | "--query" (number | "*") (number | "*") (name ":")? term "."
       | "--coverage" | "--warncoverage" | "--nostrengthen"
"""

from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.characters import FIXITIES, FLAGS
from mlctt.syntax.beluga.cursor import ParseError, TokenCursor, malformed
from mlctt.syntax.beluga.messages import unknown_pragma
from mlctt.syntax.beluga.terms import term
from mlctt.syntax.beluga.tree import DefaultAssociativity, Flag, Open, Operator
from mlctt.syntax.limits import MAX_QUERY_BOUND
from mlctt.syntax.tree import (
    NO_LEVEL,
    Associativity,
    Declaration,
    Fixity,
    Import,
    Name,
    NameDirective,
    Query,
    SyntaxProblem,
)

DEFAULT_PRECEDENCE: Final = 20
_ASSOCIATIVITIES: Final = ("left", "right", "none")


def pragma(cursor: TokenCursor) -> Declaration:
    keyword = cursor.take()
    word = keyword.text
    start = keyword.start
    if word in FLAGS:
        return Flag(start, keyword.end, word[2:])
    if word in FIXITIES:
        return _operator(cursor, keyword)
    if word == "--name":
        family = cursor.qualified_name()
        implicit = cursor.name()
        bound = cursor.take().text if cursor.kind == lexer.NAME else ""
        return NameDirective(start, _finish(cursor), family, [implicit], bound)
    if word == "--assoc":
        if cursor.text() not in _ASSOCIATIVITIES:
            raise cursor.error("`left`, `right` or `none`")
        associativity = Associativity(cursor.take().text)
        return DefaultAssociativity(start, _finish(cursor), associativity)
    if word == "--open" or word == "--abbrev":
        module = cursor.qualified_name()
        alias = cursor.name() if word == "--abbrev" else None
        return Open(start, _finish(cursor), module, alias)
    if word == "--import":
        if cursor.kind != lexer.STRING:
            raise cursor.error("a path in quotes")
        path = cursor.take()
        return Import(start, _finish(cursor), Name(path.start, path.end, path.text[1:-1], NO_LEVEL, path.end))
    if word == "--query":
        return _query(cursor, start)
    if word == "--not":
        raise malformed(keyword, "expected a declaration after `--not`")
    raise malformed(keyword, unknown_pragma(word))


def _finish(cursor: TokenCursor) -> int:
    cursor.expect(lexer.DOT, "`.` to end the pragma")
    return cursor.end()


def _operator(cursor: TokenCursor, keyword: Name) -> Declaration:
    name = cursor.qualified_name()
    precedence = _number(cursor) if cursor.kind == lexer.NUMBER else DEFAULT_PRECEDENCE
    has_associativity = keyword.text != "--infix" or cursor.text() in _ASSOCIATIVITIES
    if keyword.text != "--infix":
        associativity = Associativity(keyword.text[2:])
    else:
        associativity = Associativity(cursor.take().text) if has_associativity else Associativity.NONE
    operator = Operator(keyword.start, _finish(cursor), name, Fixity(associativity, precedence))
    operator.has_associativity = has_associativity
    return operator


def _query(cursor: TokenCursor, start: int) -> Declaration:
    """The goal is an LF type, read as a constant's is. Leading `{X : A}` binders are `Pi`s of that goal."""
    expected = _bound(cursor)
    tries = _bound(cursor)
    proof: Name | None = None
    if cursor.kind == lexer.NAME and cursor.peek() == lexer.COLON:
        proof = cursor.take()
        cursor.advance()
    cursor.in_signature = True
    goal = term(cursor)
    return Query(start, _finish(cursor), expected, tries, proof, goal, False)


def _bound(cursor: TokenCursor) -> int | None:
    if cursor.accept(lexer.STAR):
        return None
    if cursor.kind != lexer.NUMBER:
        raise cursor.error("a number or `*`")
    return _number(cursor)


def _number(cursor: TokenCursor) -> int:
    word = cursor.take()
    digits = word.text.lstrip("0") or "0"
    if len(digits) > len(str(MAX_QUERY_BOUND)):
        raise ParseError(SyntaxProblem(word.start, word.end, "limit", f"this number is above {MAX_QUERY_BOUND:,}"))
    return int(digits)
