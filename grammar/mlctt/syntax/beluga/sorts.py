"""Parses the types and kinds of programs.

sort      = "(" binder ")" "->"? sort | operand ("->" operand)* | operand ("<-" operand)*
operand   = "{" binder "}" "->"? sort | atom+ ("*" atom+)*
atom      = name ".x"* | "ctype" | box | "(" sort ")"
binder    = name ":" meta-type
meta-type = name ".x"* | box
"""

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.cursor import TokenCursor, malformed
from mlctt.syntax.beluga.messages import wrong_sigil
from mlctt.syntax.beluga.terms import box, has_turnstile, is_named, joined_by_arrows, takes_arrow, type_keyword
from mlctt.syntax.beluga.tree import FieldSelection, Product, Quantifier
from mlctt.syntax.tree import Binder, Group, Name, Sequence, Term


def sort(cursor: TokenCursor) -> Term:
    cursor.descend()
    if _is_implicit_binder(cursor):
        result = _quantified(cursor, True)
    else:
        result = _operand(cursor)
        direction = cursor.kind
        if direction == lexer.ARROW or direction == lexer.BACK_ARROW:
            operands = [result]
            while takes_arrow(cursor, direction):
                operands.append(_operand(cursor))
            result = joined_by_arrows(operands, direction)
    cursor.depth -= 1
    return result


def _is_implicit_binder(cursor: TokenCursor) -> bool:
    if cursor.kind != lexer.PAREN:
        return False
    kind = cursor.peek()
    if kind == lexer.PARAMETER or kind == lexer.SUBSTITUTION or kind == lexer.BLANK:
        return True
    return is_named(cursor, cursor.index + 1) and not has_turnstile(cursor)


def _quantified(cursor: TokenCursor, is_implicit: bool) -> Term:
    start = cursor.start()
    binder = bracketed_binder(cursor, lexer.CLOSE_PAREN if is_implicit else lexer.CLOSE_BRACE)
    cursor.accept(lexer.ARROW)
    body = sort(cursor)
    return Quantifier(start, body.end, binder, is_implicit, body)


def _operand(cursor: TokenCursor) -> Term:
    if cursor.kind == lexer.BRACE:
        return _quantified(cursor, False)
    factors: list[Term] = []
    while len(factors) == 0 or cursor.accept(lexer.STAR):
        items: list[Term] = []
        item = _atom(cursor)
        while item is not None:
            items.append(item)
            item = _atom(cursor)
        if len(items) == 0:
            items.append(cursor.missing("a type"))
        factors.append(items[0] if len(items) == 1 else Sequence(items[0].start, items[-1].end, items))
    return factors[0] if len(factors) == 1 else Product(factors[0].start, factors[-1].end, factors)


def _atom(cursor: TokenCursor) -> Term | None:
    kind = cursor.kind
    if kind == lexer.BRACKET or kind == lexer.SIGIL_BRACKET or kind == lexer.SIGIL_PAREN:
        return box(cursor)
    if kind == lexer.NAME:
        return selections(cursor, cursor.take())
    if kind == lexer.CTYPE:
        return type_keyword(cursor)
    if kind != lexer.PAREN:
        return None
    if has_turnstile(cursor):
        return box(cursor)
    if _is_implicit_binder(cursor):
        raise cursor.refusal("an implicit binder can stand only at the start of a type")
    opener = cursor.index
    start = cursor.start()
    cursor.advance()
    inner = sort(cursor)
    cursor.close(lexer.CLOSE_PAREN, opener)
    return Group(start, cursor.end(), inner)


def selections(cursor: TokenCursor, head: Term) -> Term:
    while cursor.kind == lexer.FIELD:
        field = cursor.field()
        head = FieldSelection(head.start, field.end, head, field)
    return head


def is_meta_name(kind: int) -> bool:
    return kind <= lexer.BLANK or kind == lexer.UNDERSCORE


def meta_name(cursor: TokenCursor) -> Name:
    if not is_meta_name(cursor.kind):
        raise cursor.error("a name")
    return cursor.take()


def bracketed_binder(cursor: TokenCursor, closer: int) -> Binder:
    opener = cursor.index
    cursor.advance()
    binder = meta_binder(cursor)
    cursor.close(closer, opener)
    return binder


def meta_binder(cursor: TokenCursor) -> Binder:
    """A name has the `#` or `$` of its box."""
    name = meta_name(cursor)
    cursor.expect(lexer.COLON, "`:` and a type")
    sigil = ""
    classifier: Term
    if cursor.kind == lexer.NAME:
        classifier = selections(cursor, cursor.take())
    elif lexer.PAREN <= cursor.kind <= lexer.SIGIL_BRACKET:
        boxed = box(cursor)
        if boxed.body is None:
            raise malformed(boxed, "expected `|-` and a type in this box; a schema's name takes no brackets")
        sigil = boxed.sigil
        classifier = boxed
    else:
        classifier = cursor.missing("a schema, or a box such as `[g |- A]`,")
    if sigil != (name.text[0] if name.text[0] in "#$" else ""):
        raise malformed(name, wrong_sigil(name.text, sigil))
    return Binder(name.start, classifier.end, name, classifier)
