"""Forms of other systems in an `.mlf` declaration, each with what this notation writes instead.

They are found in the tokens, since most do not parse. Some are legal too, so ask only where there is a diagnostic.
"""

import re
from dataclasses import dataclass
from typing import Final

from mlctt.syntax.lalr.terminals import HOLE, KINDS, LEVEL, QUOTED_NAME, is_name
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import SyntaxProblem

FUNCTION: Final = "in this notation a function is written `\\x. M`"
CONTEXT: Final = "in this notation `[x : B |- A]` is written `A[x : B]` as a type, and `(x. M)` as an argument"
PRODUCT: Final = "in this notation a dependent function type is written `{x : A} B`, with no arrow"
SPACING: Final = "an arrow needs spaces around it, as in `A -> B`"

_MOST_TOKENS: Final = 4_000
"""Some searches here are quadratic, so a longer declaration gets no advice."""
_OPENERS: Final = ("(", "[", "{")
_CLOSERS: Final = frozenset(")]}")
_NAME_SIGNS: Final = ("=>", "⇒", "↦")
_LAMBDA_SIGNS: Final = ("->", "→", ",", *_NAME_SIGNS)
_GLUED_ARROW: Final = re.compile(r"(?<![-<=])(->)(?![>*+])|(?<!<)(<-)(?![->])")
_TURNSTILE: Final = re.compile(r"\|-|⊢")


@dataclass(frozen=True)
class Habit:
    """`edits` are (start, end, text), in order. One that `may_be_meant` is legal here too, with another meaning."""

    start: int
    end: int
    advice: str
    title: str
    edits: list[tuple[int, int, str]]
    may_be_meant: bool = False


def spaced_arrows(name: str) -> str | None:
    """`A->B` as `A -> B`. `None` for a name that holds no arrow, such as `-->`."""
    spaced = " ".join(_GLUED_ARROW.sub(r" \g<0> ", name).split())
    return None if spaced == name else spaced


def advice_on(name: str) -> str:
    """What to add to the message that a name is not declared."""
    return "" if spaced_arrows(name) is None else "; " + SPACING


def advised(problem: SyntaxProblem, text: str, tokens: Tokens) -> SyntaxProblem:
    """The problem, with advice if a habit is its likely cause."""
    for habit in habits(text, tokens):
        if habit.advice and habit.start < problem.end and problem.start < habit.end:
            # The grammar's own reading of the form would only mislead, unless it just names the token.
            found = problem.message.partition("; ")[0] if problem.message.startswith("expected") else ""
            start, end = (problem.start, problem.end) if found else (habit.start, habit.end)
            return SyntaxProblem(start, end, problem.code, f"{found}; {habit.advice}" if found else habit.advice)
    return problem


def habits(text: str, tokens: Tokens) -> list[Habit]:
    """Those with brackets in the order of these, and then those of λs."""
    lambda_ = KINDS["\\"]
    if len(tokens.kinds) > _MOST_TOKENS or (_CLOSERS.isdisjoint(tokens.texts) and lambda_ not in tokens.kinds):
        return []
    reader = _Reader(text, tokens)
    found = [reader.habit_at(opener) for opener in sorted(reader.closers)]
    found += [reader.dotless(index) for index, kind in enumerate(tokens.kinds) if kind == lambda_]
    return [habit for habit in found if habit is not None]


class _Reader:
    def __init__(self, text: str, tokens: Tokens) -> None:
        self.text = text
        self.kinds, self.texts, self.starts, self.ends = tokens.kinds, tokens.texts, tokens.starts, tokens.ends
        self.closers: dict[int, int] = {}
        opened: list[int] = []
        for index, word in enumerate(self.texts):
            if word in _OPENERS:
                opened.append(index)
            elif word in _CLOSERS and opened:
                self.closers[opened.pop()] = index
        self.openers = {closer: opener for opener, closer in self.closers.items()}
        self.binders: set[int] = set()

    def habit_at(self, opener: int) -> Habit | None:
        """`binders` are the closers of the habits so far that bind a variable, after which a term starts anew."""
        closer = self.closers[opener]
        brackets = self.texts[opener] + self.texts[closer]
        if brackets == "[]":
            return self._turnstile(opener, closer) or self._function(opener, closer) or self._context(opener, closer)
        if brackets == "()":
            return self._product(opener, closer)
        if brackets == "{}" and self.kinds[closer + 1] == KINDS["->"]:
            edit = (self.ends[closer], self.ends[closer + 1], "")
            return Habit(self.starts[opener], self.ends[closer + 1], PRODUCT, "Remove the arrow", [edit])
        return None

    def dotless(self, start: int) -> Habit | None:
        """`\\x -> M`, `λ x => M` and `λ x, M`. The grammar reads `=>` as a variable, and so fails only later."""
        sign = self._after_parameters(start + 1)
        if sign == start + 1 or self.texts[sign] not in _LAMBDA_SIGNS:
            return None
        stop = self._after_parameters(sign + 1)
        if self.texts[sign] == "," and self.texts[stop] == "." and self._starts(stop + 1):
            return Habit(
                self.starts[start],
                self.ends[sign],
                FUNCTION,
                "Remove the comma",
                [self._replaced(sign, " " * self._touches(sign))],
            )
        edit = (self.ends[sign - 1], self.ends[sign], "." + " " * self._touches(sign))
        end = len(self.text) if self.texts[sign] in _NAME_SIGNS else self.ends[sign]
        return Habit(self.starts[start], end, FUNCTION, "End the variables with a dot", [edit])

    def _after_parameters(self, index: int) -> int:
        while self.texts[index] not in _LAMBDA_SIGNS:
            if self.texts[index] == "(" and index in self.closers:
                index = self.closers[index]
            elif not self._is_variable(index) and self.kinds[index] != LEVEL:
                break
            index += 1
        return index

    def _touches(self, index: int) -> bool:
        """Whether no space follows the token."""
        return self.ends[index] == self.starts[index + 1]

    def _function(self, opener: int, closer: int) -> Habit | None:
        """`[x] M`, `[x y] M` and `[x : A] M`"""
        is_typed = self.texts[opener + 2 : opener + 3] == [":"]
        is_list = not self._ends(opener - 1) and all(self._is_variable(index) for index in range(opener + 1, closer))
        is_binder = self._is_variable(opener + 1) and (is_typed or is_list or closer == opener + 2)
        if not is_binder or not self._starts(closer + 1):
            return None
        if self.texts[closer + 1].startswith(("->", "<-")):
            return None
        follows_term = self._ends(opener - 1)
        is_attached = self.ends[opener - 1] == self.starts[opener]
        opening = " " * (is_attached and self.texts[opener - 1] != "(") + ("\\(" if is_typed else "\\")
        closing = ")." if is_typed else "."
        closing += " " * (self._touches(closer) and self.texts[closer + 1] != "[")
        edits = [self._replaced(opener, opening), self._replaced(closer, closing)]
        self.binders.add(closer)
        title = "Write the function with `\\`"
        return Habit(self.starts[opener], self.ends[closer], FUNCTION, title, edits, follows_term and is_attached)

    def _turnstile(self, opener: int, closer: int) -> Habit | None:
        """`[Ψ |- A]`. What it becomes depends on its place: a domain, a conclusion or a term."""
        own = self._outermost(opener, closer)
        signs = [(index, _TURNSTILE.search(self.texts[index])) for index in own if is_name(self.kinds[index])]
        spans = [(self.starts[index] + it.start(), self.starts[index] + it.end()) for index, it in signs if it]
        if not spans:
            return None
        (sign, after), start, end = spans[0], self.starts[opener], self.ends[closer]
        commas = [self.starts[index] for index in own if self.texts[index] == "," and self.starts[index] < sign]
        bounds = zip([start, *commas], [*commas, sign], strict=True)
        entries = [entry for entry in (self.text[first + 1 : last].strip() for first, last in bounds) if entry]
        body = self.text[after : end - 1].strip()
        enclosed = f"({body})" if len(body.split()) > 1 else body
        before, behind = self.texts[opener - 1], self.texts[closer + 1]
        if self._ends(opener - 1) or before in ("=", "."):
            hat = " ".join([entry.partition(":")[0].strip() for entry in entries])
            written = f"({hat}. {body})" if hat else enclosed
        elif behind in (".", "=") and self.kinds[opener - 1] != KINDS["<-"]:
            written = "".join([f"{{{entry}}} " for entry in entries]) + body
        else:
            written = f"{enclosed}[{', '.join(entries)}]"
        written = " " * (self._ends(opener - 1) and self.ends[opener - 1] == start) + written
        return Habit(start, end, CONTEXT, f"Write `{written.strip()}`", [(start, end, written)])

    def _context(self, opener: int, closer: int) -> Habit | None:
        """`vec n[Ψ]` for `(vec n)[Ψ]`, and `A[Ψ]->B`."""
        if closer > opener + 1 and ":" not in [self.texts[index] for index in self._outermost(opener, closer)]:
            return None
        spaced = spaced_arrows(self.texts[closer + 1])
        if spaced is not None and spaced.startswith(("->", "<-")):
            edits = [self._replaced(closer + 1, " " * self._touches(closer) + spaced)]
            return Habit(self.starts[opener], self.ends[closer + 1], SPACING, "Put spaces around the arrow", edits)
        first, items = opener, 0
        while self._ends(first - 1):
            items += self.kinds[first - 1] != LEVEL
            first = self.openers.get(first - 1, first - 1)
        if items < 2:
            return None
        start, end = self.starts[first], self.ends[opener - 1]
        written = f"({self.text[start:end]}){self.text[self.starts[opener] : self.ends[closer]]}"
        return Habit(start, self.ends[closer], "", f"Write `{written}`", [(start, start, "("), (end, end, ")")], True)

    def _product(self, opener: int, closer: int) -> Habit | None:
        """`(a : A) -> B`, also with more groups before the arrow."""
        if self._ends(opener - 1) or not self._is_typing(opener):
            return None
        arrow = closer + 1
        while self._is_typing(arrow) and arrow in self.closers:
            arrow = self.closers[arrow] + 1
        if self.kinds[arrow] != KINDS["->"]:
            return None
        edits = [self._replaced(opener, "{"), self._replaced(closer, "}")]
        if arrow == closer + 1:
            edits.append((self.ends[closer], self.ends[arrow], ""))
        self.binders.add(closer)
        return Habit(self.starts[opener], self.ends[closer], PRODUCT, "Write the binder in braces", edits)

    def _is_typing(self, opener: int) -> bool:
        index = opener + 1
        while self.texts[opener] == "(" and (self._is_variable(index) or self.kinds[index] == LEVEL):
            index += 1
        return index > opener + 1 and self.texts[index] == ":" and self.texts[index + 1 : index + 3] != ["type", ")"]

    def _outermost(self, opener: int, closer: int) -> list[int]:
        """The tokens between two brackets, but not those in further brackets."""
        indices: list[int] = []
        index = opener + 1
        while index < closer:
            indices.append(index)
            index = self.closers.get(index, index) + 1
        return indices

    def _is_variable(self, index: int) -> bool:
        return is_name(self.kinds[index]) or self.kinds[index] == QUOTED_NAME or self.texts[index] == "_"

    def _starts(self, index: int) -> bool:
        """Whether a term can start with this token."""
        is_opening = self.texts[index] in _OPENERS or self.kinds[index] in (HOLE, KINDS["\\"])
        return is_opening or self._is_variable(index)

    def _ends(self, index: int) -> bool:
        if index < 0 or index in self.binders:
            return False
        return self._is_variable(index) or self.kinds[index] in (HOLE, LEVEL) or self.texts[index] in (")", "]")

    def _replaced(self, index: int, text: str) -> tuple[int, int, str]:
        return self.starts[index], self.ends[index], text
