"""Parses Harpoon's proof scripts.

script       = step ";" script | hole | "solve" expression | "impossible" expression | "intros" hypothetical
             | "split" expression "as" ("case" label ":" hypothetical)+
             | "suffices" "by" expression "toshow" (sort "{" script "}")*
step         = "by" expression "as" name ("boxed" | "unboxed" | "strengthened")?
             | ("unbox" | "strengthen") expression "as" name
hypothetical = "{" (binder ("," binder)*)? "|" (name ":" sort ("," name ":" sort)*)? ";" script "}"
label        = name ".x"* | "empty" "context" | "extended" "by" number | "head" "variable" | "#" number? ".1"?
"""

from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.cursor import TokenCursor
from mlctt.syntax.beluga.expressions import expression, impossible
from mlctt.syntax.beluga.sorts import meta_binder, sort
from mlctt.syntax.beluga.terms import hole
from mlctt.syntax.beluga.tree import By, Hypothetical, Intros, ScriptSplit, SplitCase, Suffices
from mlctt.syntax.tree import NO_LEVEL, Ascription, Binder, Name, Term

_MODIFIERS: Final = ("boxed", "unboxed", "strengthened")
_STEPS: Final = {"by": "boxed", "unbox": "unboxed", "strengthen": "strengthened"}
_SECOND_WORDS: Final = {"empty": "context", "head": "variable", "extended": "by"}


def script(cursor: TokenCursor) -> Term:
    cursor.descend()
    # A loop, so that a long chain of steps takes no stack.
    steps: list[By] = []
    while cursor.text() in _STEPS:
        steps.append(_step(cursor))
    result = _directive(cursor)
    while len(steps) > 0:
        outer = steps.pop()
        outer.body = result
        outer.end = result.end
        result = outer
    cursor.depth -= 1
    return result


def _step(cursor: TokenCursor) -> By:
    """Up to its `;`. The caller gives it its body."""
    keyword = cursor.take()
    value = expression(cursor)
    cursor.expect(lexer.AS, "`as`")
    name = cursor.name()
    modifier = cursor.take().text if keyword.text == "by" and cursor.text() in _MODIFIERS else _STEPS[keyword.text]
    cursor.expect(lexer.SEMICOLON, "`;`")
    return By(keyword.start, keyword.end, value, name, modifier, value)


def _directive(cursor: TokenCursor) -> Term:
    start = cursor.start()
    if cursor.kind == lexer.HOLE:
        return hole(cursor)
    if cursor.kind == lexer.IMPOSSIBLE:
        return impossible(cursor)
    if cursor.accept_word("solve"):
        return expression(cursor)
    if cursor.accept_word("intros"):
        hypothetical = _hypothetical(cursor)
        return Intros(start, hypothetical.end, hypothetical)
    if cursor.accept_word("split"):
        return _split(cursor, start)
    if cursor.accept(lexer.SUFFICES):
        return _suffices(cursor, start)
    return cursor.missing("`intros`, `split`, `solve`, `by`, `unbox`, `strengthen`, `suffices`, `impossible` or a hole")


def _split(cursor: TokenCursor, start: int) -> Term:
    scrutinee = expression(cursor)
    cursor.expect(lexer.AS, "`as`")
    cases: list[SplitCase] = []
    while len(cases) == 0 or cursor.kind == lexer.CASE:
        case_start = cursor.start()
        cursor.expect(lexer.CASE, "`case`")
        label = _label(cursor)
        cursor.expect(lexer.COLON, "`:`")
        hypothetical = _hypothetical(cursor)
        cases.append(SplitCase(case_start, hypothetical.end, label, hypothetical))
    return ScriptSplit(start, cursor.end(), scrutinee, cases)


def _label(cursor: TokenCursor) -> Name:
    """`#` is `#1`. It has a position only if one is written, since a parameter need not be of a block."""
    start = cursor.start()
    if cursor.accept(lexer.HASH):
        text = "#" + (_number(cursor.take().text) if cursor.kind == lexer.NUMBER else "1")
        if cursor.kind == lexer.POSITION:
            text += "." + _number(cursor.field().text)
        return Name(start, cursor.end(), text, NO_LEVEL, cursor.end())
    name = cursor.qualified_name()
    second = _SECOND_WORDS.get(name.text)
    if second is None or not cursor.accept_word(second):
        return name
    text = f"{name.text} {second}"
    if second == "by":
        if cursor.kind != lexer.NUMBER:
            raise cursor.error("a number")
        text += " " + _number(cursor.take().text)
    return Name(start, cursor.end(), text, NO_LEVEL, cursor.end())


def _number(digits: str) -> str:
    return digits.lstrip("0") or "0"


def _suffices(cursor: TokenCursor, start: int) -> Term:
    cursor.expect(lexer.BY, "`by`")
    lemma = expression(cursor)
    cursor.expect(lexer.TOSHOW, "`toshow`")
    premises: list[Term] = []
    while cursor.kind == lexer.NAME or lexer.PAREN <= cursor.kind <= lexer.BRACE:
        goal = sort(cursor)
        opener = cursor.index
        cursor.expect(lexer.BRACE, "`{` and a proof")
        proof = script(cursor)
        cursor.close(lexer.CLOSE_BRACE, opener)
        premises.append(Ascription(goal.start, cursor.end(), proof, goal))
    return Suffices(start, cursor.end(), lemma, premises)


def _hypothetical(cursor: TokenCursor) -> Hypothetical:
    opener = cursor.index
    start = cursor.start()
    cursor.expect(lexer.BRACE, "`{`")
    metas: list[Binder] = []
    while cursor.kind != lexer.BAR if len(metas) == 0 else cursor.accept(lexer.COMMA):
        metas.append(meta_binder(cursor))
    cursor.expect(lexer.BAR, "`,` or `|`")
    variables: list[Binder] = []
    while cursor.kind != lexer.SEMICOLON if len(variables) == 0 else cursor.accept(lexer.COMMA):
        name = cursor.name()
        cursor.expect(lexer.COLON, "`:` and a type")
        classifier = sort(cursor)
        variables.append(Binder(name.start, classifier.end, name, classifier))
    cursor.expect(lexer.SEMICOLON, "`,` or `;`")
    body = script(cursor)
    cursor.close(lexer.CLOSE_BRACE, opener)
    return Hypothetical(start, cursor.end(), metas, variables, body)
