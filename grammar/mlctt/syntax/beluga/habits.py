"""The forms of Beluga before 1.1, and slips of spacing, each with what is written instead.

They are found in the tokens, since most do not parse. Some are legal too, so ask only where there is a diagnostic.
"""

from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.characters import OLD_KEYWORDS
from mlctt.syntax.beluga.lexer import tokenize
from mlctt.syntax.beluga.messages import quote, wrong_sigil
from mlctt.syntax.mlf.habits import Habit
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import SyntaxProblem

BOX: Final = "since Beluga 1.1 a box has a turnstile, as in `[g |- M]`, and no dot"
SUBSTITUTION: Final = "since Beluga 1.1 a substitution stands in brackets, as in `M[.., x]`"

_LONGEST_TEXT: Final = 100_000
_MOST_ADVISED: Final = 100
_OPENERS: Final = range(lexer.PAREN, lexer.BRACE + 1)
_CLOSERS: Final = range(lexer.CLOSE_PAREN, lexer.CLOSE_BRACE + 1)
_TURNSTILES: Final = (lexer.TURNSTILE, lexer.RENAMING_TURNSTILE)
_PROJECTIONS: Final = (lexer.FIELD, lexer.POSITION)
_VARIABLES: Final = (lexer.NAME, lexer.PARAMETER, lexer.UNDERSCORE)
_KIND_ENDS: Final = ("=", ";", *OLD_KEYWORDS)

Edit = tuple[int, int, str]


def repairs(text: str) -> list[Habit]:
    """The habits in the text of one chunk, in order. No two have edits that overlap."""
    if len(text) > _LONGEST_TEXT:
        return []
    reader = _Reader(text, tokenize(text))
    found = [reader.habit_at(index) for index in range(len(reader.kinds) - 1)]
    habits = [habit for habit in found if habit is not None] + reader.hash_substitutions()
    return sorted(habits, key=lambda habit: habit.start)


def advised(problems: list[SyntaxProblem], text: str, offset: int) -> list[SyntaxProblem]:
    """The problems of `text`, which begins at `offset`. Where a habit is the cause, its advice is the message."""
    habits = [habit for habit in repairs(text) if not habit.may_be_meant]
    result = problems.copy()
    for index, problem in enumerate(problems[:_MOST_ADVISED]):
        start, end = problem.start - offset, problem.end - offset
        cause = next((habit for habit in habits if habit.start < end and start < habit.end), None)
        if cause is not None and problem.code == "syntax":
            result[index] = SyntaxProblem(cause.start + offset, cause.end + offset, "syntax", cause.advice)
    return result


class _Reader:
    def __init__(self, text: str, tokens: Tokens) -> None:
        self.text = text
        self.kinds = tokens.kinds
        self.texts = tokens.texts
        self.starts = tokens.starts
        self.ends = tokens.ends
        # By the index of each opening bracket: its closing one, and its turnstile or else the dot in place of that.
        self.closers: dict[int, int] = {}
        self.turnstiles: dict[int, int] = {}
        self.dots: dict[int, int] = {}
        self._match_brackets()
        self.has_tuples = lexer.ANGLE in self.kinds
        self.contexts = {self.texts[index] for index in range(len(self.kinds) - 1) if self._is_context(index)}

    def _match_brackets(self) -> None:
        opened = [-1]
        lambdas = [0]
        for index, kind in enumerate(self.kinds):
            if kind in _OPENERS:
                opened.append(index)
                lambdas.append(0)
            elif kind in _CLOSERS and len(opened) > 1:
                self.closers[opened.pop()] = index
                lambdas.pop()
            elif kind in _TURNSTILES:
                self.turnstiles.setdefault(opened[-1], index)
            elif kind == lexer.BACKSLASH:
                lambdas[-1] += 1
            elif kind in (lexer.DOT, lexer.FIELD) and lambdas[-1] > 0:
                lambdas[-1] -= 1
            elif kind == lexer.DOT or (kind == lexer.FIELD and index == opened[-1] + 1):
                self.dots.setdefault(opened[-1], index)

    def _is_context(self, index: int) -> bool:
        """`g` in `g : ctx)` or in `[g |-`"""
        if self.kinds[index] != lexer.NAME:
            return False
        following = self.kinds[index + 1 : index + 4]
        if following[:2] == [lexer.COLON, lexer.NAME]:
            return following[2] in (lexer.CLOSE_PAREN, lexer.CLOSE_BRACE)
        return self.kinds[index - 1] == lexer.BRACKET and following[0] in (*_TURNSTILES, lexer.COMMA)

    def habit_at(self, index: int) -> Habit | None:
        kind = self.kinds[index]
        if kind == lexer.NAME and self.texts[index] in OLD_KEYWORDS:
            return self._old_keyword(index)
        if kind == lexer.BRACKET and index in self.dots and index not in self.turnstiles:
            return self._dotted_box(index)
        if kind == lexer.DOTS and self.kinds[index - 1] in (*_VARIABLES, *_PROJECTIONS):
            return self._bare_substitution(index)
        if kind in (lexer.PARAMETER, lexer.SUBSTITUTION, lexer.BLANK) and not self._binds_substitution(index):
            return self._plain_box(index)
        if kind == lexer.CLOSE_ANGLE and self.ends[index - 1] == self.starts[index]:
            return self._glued_arrow(index)
        return self._glued_parameter(index) if index in self.turnstiles else None

    def _old_keyword(self, index: int) -> Habit | None:
        if self.kinds[index + 1 : index + 3] != [lexer.NAME, lexer.COLON]:
            return None
        if index > 0 and self.kinds[index - 1] not in (lexer.AND, lexer.SEMICOLON, lexer.STRUCT, lexer.DOT):
            return None
        old = self.texts[index]
        last = index + 2
        while self.kinds[last] not in (lexer.TYPE, lexer.CTYPE, lexer.END) and self.texts[last] not in _KIND_ENDS:
            last += 1
        if self.kinds[last] not in (lexer.TYPE, lexer.CTYPE):
            return None
        new = "LF" if self.kinds[last] == lexer.TYPE else "inductive" if old == "datatype" else "coinductive"
        edits = [(self.starts[index], self.ends[index], new)]
        # Only after `LF` may an `and` stand without its keyword.
        while new != "LF" and self.kinds[last] not in (lexer.SEMICOLON, lexer.END):
            if self.kinds[last : last + 3] == [lexer.AND, lexer.NAME, lexer.COLON]:
                edits.append((self.starts[last + 1], self.starts[last + 1], new + " "))
            elif self.texts[last] in OLD_KEYWORDS:
                break
            last += 1
        advice = f"since Beluga 1.1 this `{old}` is written `{new}`"
        return Habit(self.starts[index], self.ends[index + 1], advice, f"Write `{new}`", edits)

    def _dotted_box(self, opener: int) -> Habit:
        dot = self.starts[self.dots[opener]]
        before = "" if self.text[dot - 1].isspace() else " "
        after = "" if self.text[dot + 1 : dot + 2].isspace() else " "
        return Habit(self.starts[opener], dot + 1, BOX, "Write a turnstile", [(dot, dot + 1, f"{before}|-{after}")])

    def _bare_substitution(self, dots: int) -> Habit:
        head_end = self.ends[dots - 1]
        gap = self.text[head_end : self.starts[dots]]
        edits: list[Edit] = [(head_end, self.starts[dots] if gap.isspace() else head_end, "[")]
        last = dots
        while self.kinds[last + 1] in _VARIABLES or (self.kinds[last + 1] == lexer.PAREN and last + 1 in self.closers):
            edits.append((self.ends[last], self.ends[last], ","))
            last = self.closers.get(last + 1, last + 1)
            while self.kinds[last + 1] in _PROJECTIONS:
                last += 1
        edits.append((self.ends[last], self.ends[last], "]"))
        return Habit(self.starts[dots], self.ends[last], SUBSTITUTION, "Put the substitution in brackets", edits)

    def _plain_box(self, name: int) -> Habit | None:
        """`#p : [g |- A]` or `$S : [h |- g]`"""
        if self.kinds[name + 1] != lexer.COLON or self.kinds[name + 2] not in (lexer.BRACKET, lexer.PAREN):
            return None
        if name + 2 not in self.turnstiles or self.kinds[name - 1] not in (lexer.BRACE, lexer.PAREN, lexer.COMMA):
            return None
        word, box = self.texts[name], self.starts[name + 2]
        title = f"Write `{word[0]}{self.texts[name + 2]}`"
        # With levels, `(#p : (g |- A))` could be an ascription.
        is_legal = self.kinds[name + 2] == lexer.PAREN and self.kinds[name - 1] != lexer.BRACE
        return Habit(self.starts[name], self.ends[name], wrong_sigil(word, ""), title, [(box, box, word[0])], is_legal)

    def _binds_substitution(self, name: int) -> bool:
        """`#S : $[…]`, or `#S : [h |- g]` with a context after the turnstile."""
        if self.kinds[name] != lexer.PARAMETER or self.kinds[name + 1] != lexer.COLON:
            return False
        turnstile = self.turnstiles.get(name + 2)
        if turnstile is None or self.kinds[name + 2] not in (lexer.BRACKET, lexer.SIGIL_BRACKET):
            return False
        if self.texts[name + 2] != "[":
            return self.texts[name + 2] == "$["
        first = turnstile + 1
        if self.kinds[first] != lexer.NAME:
            return self.kinds[first] in (lexer.CLOSE_BRACKET, lexer.HAT)
        after = self.kinds[first + 1]
        return after in (lexer.COMMA, lexer.COLON) or (after in _CLOSERS and self.texts[first] in self.contexts)

    def hash_substitutions(self) -> list[Habit]:
        """One for each `#S`. Unless a binder shows it, only its capital and its place in `M[#S]` suggest it."""
        uses: dict[str, list[int]] = {}
        for index, kind in enumerate(self.kinds):
            if kind == lexer.PARAMETER:
                uses.setdefault(self.texts[index], []).append(index)
        boxes = {turnstile + 1: opener for opener, turnstile in self.turnstiles.items() if opener >= 0}
        habits: list[Habit] = []
        for word, indices in uses.items():
            binders = [index for index in indices if self._binds_substitution(index)]
            applied = [index for index in indices if word[1].isupper() and self.kinds[index - 1] == lexer.BRACKET]
            if len(binders) == 0 and len(applied) == 0:
                continue
            openers = [index + 2 for index in binders] + [boxes[index] for index in indices if index in boxes]
            edits = [(self.starts[index], self.starts[index] + 1, "$") for index in indices]
            edits += [(self.starts[index], self.starts[index], "$") for index in openers if self.texts[index] == "["]
            new = quote("$" + word[1:])
            advice = f"since Beluga 1.1 a substitution variable is written {new}, and its box `$[h |- g]`"
            first = (binders or applied)[0]
            habits.append(
                Habit(self.starts[first], self.ends[first], advice, f"Write {new}", sorted(set(edits)), not binders)
            )
        return habits

    def _glued_arrow(self, angle: int) -> Habit | None:
        word = self.texts[angle - 1]
        if self.kinds[angle - 1] not in (lexer.NAME, lexer.PARAMETER, lexer.SUBSTITUTION) or word[-1] not in "-=":
            return None
        at = self.starts[angle] - 1
        advice = f"`{word[-1]}` can be part of a name, so `{word[-1]}>` needs a space before it"
        is_legal = self.has_tuples  # `<x; y->` ends with the name `y-`.
        return Habit(self.starts[angle - 1], self.ends[angle], advice, "Add a space", [(at, at, " ")], is_legal)

    def _glued_parameter(self, opener: int) -> Habit | None:
        turnstile = self.turnstiles[opener]
        if self.kinds[turnstile] != lexer.RENAMING_TURNSTILE or self.texts[opener].startswith("$"):
            return None
        if self.kinds[turnstile + 1] != lexer.NAME or self.starts[turnstile + 1] != self.ends[turnstile]:
            return None
        at = self.ends[turnstile] - 1
        advice = "`|-#` is the turnstile of a renaming, so a parameter variable needs a space before it"
        return Habit(self.starts[turnstile], self.ends[turnstile + 1], advice, "Add a space", [(at, at, " ")])
