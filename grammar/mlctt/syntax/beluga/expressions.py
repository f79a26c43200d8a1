"""Parses expressions and patterns.

expression = "let" pattern "=" expression "in" expression
           | ("fn" | "mlam") name (","? name)* "=>" expression
           | "case" expression "of" "--not"? "|"? pattern "=>" expression ("|" pattern "=>" expression)*
           | "fun" "|"? copattern "=>" expression ("|" copattern "=>" expression)*
           | "impossible" expression
           | atom+ (":" sort)*
atom       = (name | box | "_" | hole | "(" expression ("," expression)* ")") ".x"*
pattern    = "{" binder "}" pattern | atom+ (":" sort)*        with patterns in parentheses, and no holes
copattern  = ".x"* atom*
"""

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.cursor import TokenCursor
from mlctt.syntax.beluga.sorts import bracketed_binder, is_meta_name, meta_name, selections, sort
from mlctt.syntax.beluga.terms import bound_name, box, hole, omitted
from mlctt.syntax.beluga.tree import Abstraction, Branch, Case, Fun, Observation, Quantifier, Tuple
from mlctt.syntax.tree import Ascription, Group, Name, Sequence, Term


def expression(cursor: TokenCursor) -> Term:
    cursor.descend()
    # A loop, so that a long chain of `let`s takes no stack.
    lets: list[Case] = []
    while cursor.kind == lexer.LET:
        lets.append(_let(cursor))
    kind = cursor.kind
    if kind == lexer.FN or kind == lexer.MLAM:
        result = _function(cursor)
    elif kind == lexer.CASE:
        result = _case(cursor)
    elif kind == lexer.FUN:
        result = _fun(cursor)
    elif kind == lexer.IMPOSSIBLE:
        result = impossible(cursor)
    else:
        result = _application(cursor, False)
    while len(lets) > 0:
        outer = lets.pop()
        branch = outer.branches[0]
        branch.body = result
        branch.end = result.end
        outer.end = result.end
        result = outer
    cursor.depth -= 1
    return result


def _let(cursor: TokenCursor) -> Case:
    """Up to its `in`. The caller gives it its body."""
    start = cursor.start()
    cursor.advance()
    matched = _pattern(cursor)
    cursor.expect(lexer.EQUALS, "`=`")
    value = expression(cursor)
    cursor.expect(lexer.IN, "`in`")
    return Case(start, start, "let", value, [Branch(matched.start, start, [matched], value)], False)


def _function(cursor: TokenCursor) -> Term:
    start = cursor.start()
    is_meta = cursor.kind == lexer.MLAM
    cursor.advance()
    names: list[Name] = []
    while len(names) == 0 or cursor.accept(lexer.COMMA) or is_meta_name(cursor.kind):
        if not is_meta and lexer.PARAMETER <= cursor.kind <= lexer.BLANK:
            raise cursor.refusal("`fn` binds the variables of programs; this one is bound by `mlam`")
        names.append(meta_name(cursor) if is_meta else bound_name(cursor))
    cursor.expect(lexer.THICK_ARROW, "`=>`")
    body = expression(cursor)
    return Abstraction(start, body.end, is_meta, names, body)


def _case(cursor: TokenCursor) -> Term:
    start = cursor.start()
    cursor.advance()
    scrutinee = expression(cursor)
    cursor.expect(lexer.OF, "`of`")
    is_partial = cursor.accept_word("--not")
    cursor.accept(lexer.BAR)
    branches: list[Branch] = []
    while len(branches) == 0 or cursor.accept(lexer.BAR):
        matched = _pattern(cursor)
        cursor.expect(lexer.THICK_ARROW, "`=>`")
        body = expression(cursor)
        branches.append(Branch(matched.start, body.end, [matched], body))
    return Case(start, cursor.end(), "case", scrutinee, branches, is_partial)


def _fun(cursor: TokenCursor) -> Term:
    start = cursor.start()
    cursor.advance()
    cursor.accept(lexer.BAR)
    branches: list[Branch] = []
    while len(branches) == 0 or cursor.accept(lexer.BAR):
        patterns = _copattern(cursor)
        cursor.expect(lexer.THICK_ARROW, "`=>`")
        body = expression(cursor)
        branches.append(Branch(patterns[0].start, body.end, patterns, body))
    return Fun(start, cursor.end(), branches)


def _copattern(cursor: TokenCursor) -> list[Term]:
    patterns: list[Term] = []
    if cursor.kind == lexer.FIELD:
        field = cursor.field()
        patterns.append(selections(cursor, Observation(field.start - 1, field.end, field)))
    item = _atom(cursor, True)
    while item is not None:
        patterns.append(item)
        item = _atom(cursor, True)
    if len(patterns) == 0:
        patterns.append(cursor.missing("a pattern or an observation"))
    return patterns


def impossible(cursor: TokenCursor) -> Term:
    start = cursor.start()
    cursor.advance()
    scrutinee = expression(cursor)
    return Case(start, scrutinee.end, "impossible", scrutinee, [], False)


def _pattern(cursor: TokenCursor) -> Term:
    cursor.descend()
    result: Term
    if cursor.kind == lexer.BRACE:
        start = cursor.start()
        binder = bracketed_binder(cursor, lexer.CLOSE_BRACE)
        body = _pattern(cursor)
        result = Quantifier(start, body.end, binder, False, body)
    else:
        result = _application(cursor, True)
    cursor.depth -= 1
    return result


def _application(cursor: TokenCursor, is_pattern: bool) -> Term:
    result = _atom(cursor, is_pattern)
    if result is None:
        return cursor.missing("a pattern" if is_pattern else "an expression")
    item = _atom(cursor, is_pattern)
    if item is not None:
        items = [result]
        while item is not None:
            items.append(item)
            item = _atom(cursor, is_pattern)
        result = Sequence(result.start, items[-1].end, items)
    while cursor.accept(lexer.COLON):
        classifier = sort(cursor)
        result = Ascription(result.start, classifier.end, result, classifier)
    return result


def _atom(cursor: TokenCursor, is_pattern: bool) -> Term | None:
    kind = cursor.kind
    result: Term
    if kind == lexer.BRACKET or (kind == lexer.SIGIL_BRACKET and cursor.text() == "$["):
        result = box(cursor)
    elif kind == lexer.NAME:
        result = cursor.take()
    elif kind == lexer.PAREN:
        opener = cursor.index
        start = cursor.start()
        cursor.advance()
        items: list[Term] = []
        while len(items) == 0 or cursor.accept(lexer.COMMA):
            items.append(_pattern(cursor) if is_pattern else expression(cursor))
        cursor.close(lexer.CLOSE_PAREN, opener)
        result = Group(start, cursor.end(), items[0]) if len(items) == 1 else Tuple(start, cursor.end(), items)
    elif kind == lexer.UNDERSCORE:
        result = omitted(cursor)
    elif kind == lexer.HOLE and not is_pattern:
        result = hole(cursor)
    else:
        return None
    return selections(cursor, result)
