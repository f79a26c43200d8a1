"""Parses declarations other than modules and pragmas.

declaration = name ":" term "."
            | "LF" family ("and" "LF"? family)* ";"
            | datatype ("and" datatype)* ";"
            | function ("and" function)* ";"
            | "schema" name "=" alternative ("+" alternative)* ";"
            | "typedef" name ":" sort "=" sort ";"
            | "let" name (":" sort)? "=" expression ";"
family      = name ":" term "=" "|"? (name ":" term ("|" name ":" term)*)?
datatype    = ("inductive" | "stratified" | "coinductive") name ":" sort "=" "|"? (constructor ("|" constructor)*)?
constructor = name ":" sort | name ":" sort "::" sort | "(" name ":" sort ")" "::" sort
function    = "rec" name ":" sort "=" totality? expression | "proof" name ":" sort "=" totality? script
totality    = "/" ("trust" | "total" order? | "total" order? "(" name+ ")") "/"
alternative = ("some" "[" (name ":" term ("," name ":" term)*)? "]")? ("block"? fields | term)
"""

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.cursor import ParseError, TokenCursor
from mlctt.syntax.beluga.expressions import expression
from mlctt.syntax.beluga.scripts import script
from mlctt.syntax.beluga.sorts import sort
from mlctt.syntax.beluga.terms import block, has_turnstile, is_named, term, typed_binder
from mlctt.syntax.beluga.tree import (
    Alternative,
    Constructor,
    Datatype,
    Datatypes,
    Family,
    FamilyGroup,
    Functions,
    Recursive,
    Schema,
    TotalityAnnotation,
    Typedef,
    Value,
)
from mlctt.syntax.tree import Binder, Constant, Declaration, Name, SyntaxProblem, Term


def declaration(cursor: TokenCursor, problems: list[SyntaxProblem]) -> Declaration:
    """Adds to `problems` those of the bodies of functions, and raises any other."""
    kind = cursor.kind
    if kind == lexer.REC or kind == lexer.PROOF:
        return _functions(cursor, problems)
    if kind == lexer.NAME:
        cursor.in_signature = True
        constant = _constant(cursor)
        cursor.expect(lexer.DOT, "`.` to end the declaration")
        constant.end = cursor.end()
        return constant
    if kind == lexer.LF:
        return _families(cursor)
    if kind == lexer.DATATYPE:
        return _datatypes(cursor)
    if kind == lexer.SCHEMA:
        return _schema(cursor)
    if kind == lexer.TYPEDEF:
        return _typedef(cursor)
    if kind == lexer.LET:
        return _value(cursor)
    raise cursor.error("a declaration such as `LF`, `inductive`, `schema`, `rec` or `let`")


def _finish(cursor: TokenCursor) -> int:
    cursor.expect(lexer.SEMICOLON, "`;` to end the declaration")
    return cursor.end()


def _typed_name(cursor: TokenCursor) -> Name:
    name = cursor.name()
    cursor.expect(lexer.COLON, "`:`")
    return name


def _constant(cursor: TokenCursor) -> Constant:
    name = _typed_name(cursor)
    classifier = term(cursor)
    return Constant(name.start, classifier.end, "", name, classifier, None)


def _has_constructors(cursor: TokenCursor) -> bool:
    cursor.expect(lexer.EQUALS, "`=`")
    cursor.accept(lexer.BAR)
    return cursor.kind != lexer.SEMICOLON and cursor.kind != lexer.AND and cursor.kind != lexer.END


def _families(cursor: TokenCursor) -> Declaration:
    cursor.in_signature = True
    members: list[Family] = []
    while len(members) == 0 or cursor.accept(lexer.AND):
        start = cursor.start()
        cursor.accept(lexer.LF)
        head = _constant(cursor)
        constants: list[Constant] = []
        while _has_constructors(cursor) if len(constants) == 0 else cursor.accept(lexer.BAR):
            constants.append(_constant(cursor))
        members.append(Family(start, cursor.end(), head, constants))
    return FamilyGroup(members[0].start, _finish(cursor), members)


def _datatypes(cursor: TokenCursor) -> Declaration:
    members: list[Datatype] = []
    while len(members) == 0 or cursor.accept(lexer.AND):
        start = cursor.start()
        keyword = cursor.text()
        cursor.expect(lexer.DATATYPE, "`inductive`, `stratified` or `coinductive`")
        name = _typed_name(cursor)
        kind = sort(cursor)
        constructors: list[Constructor] = []
        while _has_constructors(cursor) if len(constructors) == 0 else cursor.accept(lexer.BAR):
            constructors.append(_observation(cursor) if keyword == "coinductive" else _constructor(cursor))
        members.append(Datatype(start, cursor.end(), keyword, name, kind, constructors))
    return Datatypes(members[0].start, _finish(cursor), members)


def _constructor(cursor: TokenCursor) -> Constructor:
    name = _typed_name(cursor)
    classifier = sort(cursor)
    return Constructor(name.start, classifier.end, name, None, classifier)


def _observation(cursor: TokenCursor) -> Constructor:
    opener = cursor.index
    start = cursor.start()
    is_bracketed = cursor.accept(lexer.PAREN)
    name = _typed_name(cursor)
    source = sort(cursor)
    if is_bracketed:
        cursor.close(lexer.CLOSE_PAREN, opener)
    cursor.expect(lexer.DOUBLE_COLON, "`::` and the observation's type")
    result = sort(cursor)
    return Constructor(start, result.end, name, source, result)


def _functions(cursor: TokenCursor, problems: list[SyntaxProblem]) -> Declaration:
    members: list[Recursive] = []
    while len(members) == 0 or cursor.accept(lexer.AND):
        members.append(_function(cursor, problems))
    cursor.accept(lexer.SEMICOLON)
    return Functions(members[0].start, cursor.end(), members)


def _function(cursor: TokenCursor, problems: list[SyntaxProblem]) -> Recursive:
    start = cursor.start()
    is_script = cursor.accept(lexer.PROOF)
    if not is_script:
        cursor.expect(lexer.REC, "`rec` or `proof`")
    name = _typed_name(cursor)
    classifier = sort(cursor)
    cursor.expect(lexer.EQUALS, "`=`")
    totality: TotalityAnnotation | None = None
    try:
        if cursor.kind == lexer.SLASH:
            totality = _totality(cursor)
        body = script(cursor) if is_script else expression(cursor)
        is_last = cursor.kind == lexer.SEMICOLON and cursor.peek() == lexer.END
        if cursor.kind != lexer.AND and not is_last and not cursor.forgives:
            cursor.expect(lexer.SEMICOLON, "`;` to end the declaration")
            raise cursor.error("nothing more")
    except ParseError as error:
        problems.append(error.problem)
        _skip_body(cursor)
        return Recursive(start, cursor.end(), name, classifier, totality, None)
    return Recursive(start, cursor.end(), name, classifier, totality, body)


def _skip_body(cursor: TokenCursor) -> None:
    cursor.depth = 0
    while cursor.kind != lexer.END and not (cursor.kind == lexer.AND and _starts_function(cursor)):
        cursor.advance()


def _starts_function(cursor: TokenCursor) -> bool:
    """After an `and`, even with its `rec` forgotten."""
    return cursor.peek() == lexer.REC or cursor.peek() == lexer.PROOF or is_named(cursor, cursor.index + 1)


def _totality(cursor: TokenCursor) -> TotalityAnnotation:
    start = cursor.start()
    cursor.advance()
    order: list[Name] = []
    call: list[Name] = []
    is_trusted = cursor.accept(lexer.TRUST)
    if not is_trusted:
        cursor.expect(lexer.TOTAL, "`total` or `trust`")
        order = _order(cursor)
        is_numeric = len(order) > 0 and order[0].text[0] in "0123456789"
        opener = cursor.index
        if not is_numeric and (len(order) > 0 or cursor.kind == lexer.PAREN):
            cursor.expect(lexer.PAREN, "a call such as `(f x)`")
            call.append(cursor.name())
            while cursor.kind == lexer.NAME or cursor.kind == lexer.UNDERSCORE:
                call.append(cursor.take())
            cursor.close(lexer.CLOSE_PAREN, opener)
    cursor.expect(lexer.SLASH, "`/`")
    return TotalityAnnotation(start, cursor.end(), is_trusted, order, call)


def _order(cursor: TokenCursor) -> list[Name]:
    if cursor.kind == lexer.NAME or cursor.kind == lexer.NUMBER:
        return [cursor.take()]
    order: list[Name] = []
    opener = cursor.index
    if cursor.accept(lexer.BRACE):
        kind = cursor.kind
        if kind != lexer.NAME and kind != lexer.NUMBER:
            raise cursor.error("an argument's name or number")
        while cursor.kind == kind:
            order.append(cursor.take())
        cursor.close(lexer.CLOSE_BRACE, opener)
    return order


def _schema(cursor: TokenCursor) -> Declaration:
    start = cursor.start()
    cursor.advance()
    name = cursor.name()
    cursor.expect(lexer.EQUALS, "`=`")
    alternatives = [_alternative(cursor)]
    while cursor.accept(lexer.PLUS):
        alternatives.append(_alternative(cursor))
    return Schema(start, _finish(cursor), name, alternatives)


def _alternative(cursor: TokenCursor) -> Alternative:
    start = cursor.start()
    some: list[Binder] = []
    if cursor.accept(lexer.SOME):
        opener = cursor.index
        cursor.expect(lexer.BRACKET, "`[`")
        while cursor.kind != lexer.CLOSE_BRACKET if len(some) == 0 else cursor.accept(lexer.COMMA):
            some.append(typed_binder(cursor))
        cursor.close(lexer.CLOSE_BRACKET, opener)
    is_bracketed = cursor.kind == lexer.PAREN and not has_turnstile(cursor)
    has_fields = is_named(cursor, cursor.index + 1 if is_bracketed else cursor.index)
    element = block(cursor, cursor.start()) if has_fields else term(cursor)
    return Alternative(start, element.end, some, element)


def _typedef(cursor: TokenCursor) -> Declaration:
    start = cursor.start()
    cursor.advance()
    name = _typed_name(cursor)
    kind = sort(cursor)
    cursor.expect(lexer.EQUALS, "`=`")
    body = sort(cursor)
    return Typedef(start, _finish(cursor), name, kind, body)


def _value(cursor: TokenCursor) -> Declaration:
    start = cursor.start()
    cursor.advance()
    name = cursor.name()
    classifier: Term | None = sort(cursor) if cursor.accept(lexer.COLON) else None
    cursor.expect(lexer.EQUALS, "`=`")
    body = expression(cursor)
    return Value(start, _finish(cursor), name, classifier, body)
