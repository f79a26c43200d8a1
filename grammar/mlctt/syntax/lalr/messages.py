"""Says, in a user's words, why the grammar refused a token."""

from typing import Final

from mlctt.syntax.glossary import EXAMPLES
from mlctt.syntax.lalr.grammar import Grammar
from mlctt.syntax.lalr.outline import first_token
from mlctt.syntax.lalr.tables import Tables, tables_for
from mlctt.syntax.lalr.terminals import END, ILLEGAL, KINDS, LEVEL, SOFT_KEYWORDS, TERMINALS
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import SyntaxProblem

CLOSERS: Final = {"(": ")", "[": "]", "{": "}"}
_PUNCTUATION: Final = [":", "=", ",", ")", "]", "}", "."]
_LONGEST_QUOTE: Final = 40


def explain(tokens: Tokens, index: int, grammar: Grammar, start: str) -> SyntaxProblem:
    """The problem with token `index`, the first that the nonterminal `start` cannot go on with."""
    word = tokens.texts[index]
    kind = tokens.kinds[index]
    if kind == ILLEGAL:
        return _at(tokens, index, _illegal(word, grammar))
    if index == 0 and start == "declaration":
        return _at(tokens, 0, f"expected a declaration such as `name : type.`{_found(tokens, 0)}")
    tables = tables_for(grammar)
    states = tables.states_after(tokens.kinds[:index], start)
    term_may_end = tables.allows(states, KINDS["->"]) or tables.allows(states, KINDS["<-"])
    if term_may_end and kind in (KINDS["->"], KINDS["<-"]):
        return _at(tokens, index, "`->` and `<-` cannot be mixed without parentheses")

    opener = _innermost_open(tokens, index)
    if opener >= 0:
        bracket = tokens.texts[opener]
        closer = CLOSERS[bracket]
        # In `(f x.` the grammar takes the dot for a hat's, but it was meant to end the declaration.
        if kind == END and tokens.texts[index - 1] == ".":
            before_dot = tables.states_after(tokens.kinds[: index - 1], start)
            if tables.allows(before_dot, KINDS[closer]):
                return _at(tokens, opener, f"expected `{closer}` to close this `{bracket}`, found `.`")
        if tables.allows(states, KINDS[closer]):
            message = f"expected `{closer}` to close this `{bracket}`{_found(tokens, index)}"
            if kind == END or word in (".", "=", ")", "]", "}"):
                return _at(tokens, opener, message)
    elif word in (")", "]", "}") and term_may_end:
        return _at(tokens, index, f"this `{word}` closes nothing")
    if kind == END and tables.accepted([*tokens.kinds[:index], KINDS["."], END], start) == index + 2:
        return _at(tokens, index, "expected `.` to end the declaration")
    expected = _either(_expected(tables, states, term_may_end))
    after = f" after {_quote(tokens.texts[index - 1])}" if index > 0 else ""
    return _at(
        tokens,
        index,
        f"expected {expected}{after}{_found(tokens, index)}{_hint(tokens, index, grammar, term_may_end)}",
    )


def _expected(tables: Tables, states: list[int], term_may_end: bool) -> list[str]:
    """What could come next. More of a term that is complete already goes without saying."""
    allowed = {terminal for kind, terminal in enumerate(TERMINALS) if tables.allows(states, kind)}
    phrases: list[str] = []
    if "type" in allowed:
        phrases += [] if term_may_end else ["a term"]
    elif "NAME" in allowed:
        phrases.append("a name")
    elif "QUOTED" in allowed:
        phrases.append("a path in quotes")
    if "type" not in allowed:
        keywords = [] if "NAME" in allowed else SOFT_KEYWORDS
        phrases += [f"`{word}`" for word in [*keywords, "(", "{", "["] if word in allowed]
    phrases += [f"`{word}`" for word in _PUNCTUATION if word in allowed]
    if "%solve" in allowed:
        phrases.append("a directive" if "%name" in allowed else "`%solve`")
    return phrases or ["nothing more"]


def _hint(tokens: Tokens, index: int, grammar: Grammar, term_may_end: bool) -> str:
    kind = tokens.kinds[index]
    word = tokens.texts[index]
    if kind == LEVEL:
        return "; a level belongs to a variable, as in `F^1`"
    if hint := grammar.hint(word, term_may_end):
        return "; " + hint
    keyword = tokens.texts[first_token(tokens)]
    if keyword in EXAMPLES and not _in_binder(tokens, index):
        return f"; an example is `{EXAMPLES[keyword]}`"
    return ""


def _in_binder(tokens: Tokens, index: int) -> bool:
    before = tokens.texts[:index]
    return ":" in before and before.count("{") > before.count("}")


def _illegal(word: str, grammar: Grammar) -> str:
    if word == "%{":
        return "this comment is never closed: expected `}%`"
    if word == '"':
        return 'expected a closing `"` on the same line'
    if not word.startswith("%"):
        return f"the control character U+{ord(word[0]):04X} can stand only in a comment"
    if word in KINDS:
        return f"`{word}` {grammar.foreign}"
    meant = grammar.meant_directive(word)
    advice = f"did you mean `{meant}`?" if meant else "a comment starts with `%` and a space"
    return f"{_quote(word)} is not a directive; {advice}"


def _innermost_open(tokens: Tokens, index: int) -> int:
    opened = [-1]
    for position in range(index):
        if tokens.texts[position] in CLOSERS:
            opened.append(position)
        elif tokens.texts[position] in (")", "]", "}"):
            opened.pop()
    return opened[-1]


def _at(tokens: Tokens, index: int, message: str) -> SyntaxProblem:
    """The end of the text has no width, so the token before it is marked instead."""
    if tokens.kinds[index] == END and index > 0:
        index -= 1
    return SyntaxProblem(tokens.starts[index], tokens.ends[index], "syntax", message)


def _found(tokens: Tokens, index: int) -> str:
    return "" if tokens.kinds[index] == END else f", found {_quote(tokens.texts[index])}"


def _quote(word: str) -> str:
    return f"`{word}`" if len(word) <= _LONGEST_QUOTE else f"`{word[:_LONGEST_QUOTE]}…`"


def _either(phrases: list[str]) -> str:
    return phrases[0] if len(phrases) == 1 else f"{', '.join(phrases[:-1])} or {phrases[-1]}"
