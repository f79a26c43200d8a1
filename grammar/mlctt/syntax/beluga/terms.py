"""Parses LF terms and types, contexts, substitutions and boxes.

term     = binding | arrows (":" arrows)*
arrows   = operand ("->" operand)* | operand ("<-" operand)*
operand  = binding | "block" fields | atom+ binding?
binding  = "{" name ":" term "}" "->"? term | "\\" name "." term | "\\" "(" name ":" term ")" "." term
atom     = head (".x" | ".1")* ("[" elements "]")*
head     = name | "#p" | "$S" | "_" | hole | "type" | "(" term ")" | "<" term (";" term)* ">" | "(" box ")"
box      = elements ("|-" | "|-#" | "|-^" number) elements
elements = "^"? | ".." | (".." ",")? element ("," element)*
element  = (name ":")? term
"""

import re
from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.cursor import TokenCursor
from mlctt.syntax.beluga.tree import BlockType, Box, Element, Elements, FieldSelection, Substituted, Tuple
from mlctt.syntax.tree import (
    NO_LEVEL,
    Arrow,
    Ascription,
    Binder,
    Group,
    Hole,
    Lambda,
    Name,
    Node,
    Omitted,
    Pi,
    Sequence,
    Term,
    TypeKeyword,
)

MAX_WRITTEN_LEVEL: Final = 99
_LEVEL: Final = re.compile(r"\^[0-9]+")


def term(cursor: TokenCursor) -> Term:
    cursor.descend()
    result = _operand(cursor)
    if cursor.kind == lexer.ARROW or cursor.kind == lexer.BACK_ARROW:
        result = _arrows(cursor, result)
    while cursor.accept(lexer.COLON):
        classifier = _arrows(cursor, _operand(cursor))
        result = Ascription(result.start, classifier.end, result, classifier)
    cursor.depth -= 1
    return result


def _arrows(cursor: TokenCursor, first: Term) -> Term:
    direction = cursor.kind
    operands = [first]
    while takes_arrow(cursor, direction):
        operands.append(_operand(cursor))
    return joined_by_arrows(operands, direction)


def takes_arrow(cursor: TokenCursor, direction: int) -> bool:
    if cursor.kind != lexer.ARROW and cursor.kind != lexer.BACK_ARROW:
        return False
    if cursor.kind != direction:
        raise cursor.refusal("`->` and `<-` cannot be mixed without parentheses")
    cursor.advance()
    return True


def joined_by_arrows(operands: list[Term], direction: int) -> Term:
    if direction == lexer.BACK_ARROW:
        result = operands[0]
        for index in range(1, len(operands)):
            result = Arrow(result.start, operands[index].end, operands[index], result)
        return result
    result = operands[-1]
    for index in range(len(operands) - 2, -1, -1):
        result = Arrow(operands[index].start, result.end, operands[index], result)
    return result


def _operand(cursor: TokenCursor) -> Term:
    if cursor.kind == lexer.BLOCK and not cursor.in_signature:
        start = cursor.start()
        cursor.advance()
        return block(cursor, start)
    first = _atom(cursor)
    if first is None:
        return cursor.missing("a term")
    item = _atom(cursor)
    if item is None:
        return first
    items = [first]
    while item is not None:
        items.append(item)
        item = _atom(cursor)
    return Sequence(first.start, items[-1].end, items)


def _atom(cursor: TokenCursor) -> Term | None:
    """Also a binding, which leaves nothing that another atom could start with."""
    kind = cursor.kind
    result: Term
    if kind == lexer.NAME:
        result = cursor.qualified_name() if cursor.in_signature else cursor.take()
    elif kind == lexer.PAREN:
        if has_turnstile(cursor):
            return box(cursor)
        opener = cursor.index
        start = cursor.start()
        cursor.advance()
        inner = term(cursor)
        cursor.close(lexer.CLOSE_PAREN, opener)
        result = Group(start, cursor.end(), inner)
    elif kind == lexer.BACKSLASH:
        return _lambda(cursor)
    elif kind == lexer.BRACE:
        return _pi(cursor)
    elif kind == lexer.UNDERSCORE:
        result = omitted(cursor)
    elif kind == lexer.HOLE:
        result = hole(cursor)
    elif cursor.in_signature:
        return type_keyword(cursor) if kind == lexer.TYPE else None
    elif kind == lexer.PARAMETER or kind == lexer.SUBSTITUTION:
        result = cursor.take()
    elif kind == lexer.ANGLE:
        result = _tuple(cursor)
    else:
        return None
    while (cursor.kind == lexer.FIELD or cursor.kind == lexer.POSITION) and not cursor.in_signature:
        field = cursor.field()
        result = FieldSelection(result.start, field.end, result, field)
    while cursor.kind == lexer.BRACKET:
        opener = cursor.index
        cursor.advance()
        substitution = _elements(cursor)
        cursor.close(lexer.CLOSE_BRACKET, opener)
        result = Substituted(result.start, cursor.end(), result, substitution)
    return result


def omitted(cursor: TokenCursor) -> Term:
    start = cursor.start()
    cursor.advance()
    return Omitted(start, cursor.end())


def type_keyword(cursor: TokenCursor) -> Term:
    start = cursor.start()
    cursor.advance()
    return TypeKeyword(start, cursor.end())


def hole(cursor: TokenCursor) -> Term:
    word = cursor.take()
    return Hole(word.start, word.end, word.text[1:])


def bound_name(cursor: TokenCursor) -> Name:
    return cursor.take() if cursor.kind == lexer.UNDERSCORE else cursor.name()


def typed_binder(cursor: TokenCursor) -> Binder:
    name = bound_name(cursor)
    cursor.expect(lexer.COLON, "`:` and a type")
    classifier = term(cursor)
    return Binder(name.start, classifier.end, name, classifier)


def _pi(cursor: TokenCursor) -> Term:
    opener = cursor.index
    start = cursor.start()
    cursor.advance()
    binder = typed_binder(cursor)
    cursor.close(lexer.CLOSE_BRACE, opener)
    cursor.accept(lexer.ARROW)
    body = term(cursor)
    return Pi(start, body.end, [binder], body)


def _lambda(cursor: TokenCursor) -> Term:
    start = cursor.start()
    cursor.advance()
    opener = cursor.index
    if cursor.accept(lexer.PAREN):
        binder = typed_binder(cursor)
        cursor.close(lexer.CLOSE_PAREN, opener)
    else:
        name = bound_name(cursor)
        binder = Binder(name.start, name.end, name, None)
    cursor.binder_dot()
    body = term(cursor)
    return Lambda(start, body.end, [binder], body)


def _tuple(cursor: TokenCursor) -> Term:
    opener = cursor.index
    start = cursor.start()
    cursor.advance()
    items = [term(cursor)]
    while cursor.accept(lexer.SEMICOLON):
        items.append(term(cursor))
    cursor.close(lexer.CLOSE_ANGLE, opener)
    return Tuple(start, cursor.end(), items)


def block(cursor: TokenCursor, start: int) -> Term:
    """`x : A, u : B` or a lone type, perhaps in parentheses. Without them it takes every comma that follows."""
    opener = cursor.index
    is_bracketed = cursor.accept(lexer.PAREN)
    if is_named(cursor, cursor.index):
        fields = [typed_binder(cursor)]
        while cursor.accept(lexer.COMMA):
            fields.append(typed_binder(cursor))
    else:
        lone = term(cursor)
        fields = [Binder(lone.start, lone.end, Name(lone.start, lone.start, "_", NO_LEVEL, lone.start), lone)]
    if is_bracketed:
        cursor.close(lexer.CLOSE_PAREN, opener)
    return BlockType(start, cursor.end(), fields)


def is_named(cursor: TokenCursor, index: int) -> bool:
    """Whether `x :` stands at token `index`."""
    kind = cursor.kinds[index]
    return (kind == lexer.NAME or kind == lexer.UNDERSCORE) and cursor.kinds[index + 1] == lexer.COLON


def has_turnstile(cursor: TokenCursor) -> bool:
    """Whether the `(` at the cursor opens `(Ψ |- A)`. Only `(x : A` needs more than two tokens to tell."""
    kinds = cursor.kinds
    index = cursor.index + 1
    kind = kinds[index]
    if kind == lexer.NAME or kind == lexer.UNDERSCORE or kind == lexer.HAT:
        kind = kinds[index + 1]
        if kind == lexer.COLON:
            return cursor.index in cursor.turnstile_parens()
        return kind == lexer.TURNSTILE or (kind == lexer.COMMA and cursor.index in cursor.turnstile_parens())
    return kind == lexer.TURNSTILE


def box(cursor: TokenCursor) -> Box:
    """At any of the six opening brackets. Only `[Ψ]` can do without a turnstile."""
    opener = cursor.index
    bracket = cursor.text()
    start = cursor.start()
    closer = lexer.CLOSE_BRACKET if bracket.endswith("[") else lexer.CLOSE_PAREN
    sigil = "" if len(bracket) == 1 else bracket[0]
    cursor.advance()
    context = _elements(cursor)
    body: Elements | None = None
    level = NO_LEVEL
    is_renaming = cursor.kind == lexer.RENAMING_TURNSTILE and sigil == "$"
    if cursor.kind == lexer.TURNSTILE or is_renaming:
        cursor.advance()
        level = _level(cursor) if bracket == "(" else NO_LEVEL
        body = _elements(cursor)
    elif bracket != "[":
        raise cursor.error("`|-`")
    cursor.close(closer, opener)
    result = Box(start, cursor.end(), sigil, context, body, is_renaming)
    result.level = level
    return result


def _level(cursor: TokenCursor) -> int:
    """The `^2` that touches a turnstile. To the lexer it is a name."""
    text = cursor.text()
    if cursor.kind != lexer.NAME or cursor.start() != cursor.end() or _LEVEL.fullmatch(text) is None:
        return NO_LEVEL
    if len(text) > 3 or not 1 <= int(text[1:]) <= MAX_WRITTEN_LEVEL:
        raise cursor.refusal(f"the level of a contextual type is from 1 to {MAX_WRITTEN_LEVEL}")
    cursor.advance()
    return int(text[1:])


def _elements(cursor: TokenCursor) -> Elements:
    start = cursor.start()
    kind = cursor.kind
    items: list[Element] = []
    if kind == lexer.CLOSE_BRACKET or kind == lexer.CLOSE_PAREN or kind == lexer.END:
        return Elements(start, start, None, items)
    if kind == lexer.TURNSTILE or kind == lexer.RENAMING_TURNSTILE:
        return Elements(start, start, None, items)
    if cursor.accept(lexer.HAT):
        return Elements(start, cursor.end(), None, items)
    dots = Node(start, cursor.end()) if cursor.accept(lexer.DOTS) else None
    goes_on = dots is None or cursor.accept(lexer.COMMA)
    while goes_on:
        name: Name | None = None
        if is_named(cursor, cursor.index):
            name = cursor.take()
            cursor.advance()
        value = term(cursor)
        items.append(Element(value.start if name is None else name.start, value.end, name, value))
        goes_on = cursor.accept(lexer.COMMA)
    return Elements(start, cursor.end(), dots, items)
