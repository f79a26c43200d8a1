"""Says, in a user's words, why the parser refused a token."""

from difflib import get_close_matches
from typing import Final

from mlctt.syntax.beluga import lexer
from mlctt.syntax.beluga.characters import FIXITIES, FLAGS
from mlctt.syntax.results import Tokens
from mlctt.syntax.tree import SyntaxProblem

_CLOSERS: Final = {"(": ")", "[": "]", "{": "}", "<": ">"}
_CLOSING: Final = (lexer.CLOSE_PAREN, lexer.CLOSE_BRACKET, lexer.CLOSE_BRACE, lexer.CLOSE_ANGLE)
# After one of these the bracket was forgotten; any other token is itself more likely to be the mistake.
_ENDING: Final = (*_CLOSING, lexer.END, lexer.SEMICOLON, lexer.DOT, lexer.BAR, lexer.EQUALS, lexer.THICK_ARROW)
_ENDING_WORDS: Final = (lexer.IN, lexer.OF, lexer.AND)
_PRAGMAS: Final = [*FIXITIES, *FLAGS, "--name", "--assoc", "--open", "--abbrev", "--import", "--query", "--not"]
_LONGEST_QUOTE: Final = 40


def unexpected(tokens: Tokens, index: int, expected: str) -> SyntaxProblem:
    if tokens.kinds[index] == lexer.ILLEGAL:
        return _at(tokens, index, _illegal(tokens.texts[index]))
    if tokens.kinds[index] in _CLOSING[:-1] and _closes_nothing(tokens, index):
        return _at(tokens, index, f"this `{tokens.texts[index]}` closes nothing")
    after = f" after {quote(tokens.texts[index - 1])}" if index > 0 and " to " not in expected else ""
    return _at(tokens, index, f"expected {expected}{after}{_found(tokens, index)}{_hint(tokens, index, expected)}")


def unclosed(tokens: Tokens, index: int, opener: int) -> SyntaxProblem:
    """Token `index` stands where the bracket `opener` should close."""
    kind = tokens.kinds[index]
    if kind == lexer.ILLEGAL:
        return _at(tokens, index, _illegal(tokens.texts[index]))
    bracket = tokens.texts[opener]
    closer = f"`{_CLOSERS[bracket[-1]]}`"
    hint = _hint(tokens, index, closer)
    if hint == "" and (kind in _ENDING or kind in _ENDING_WORDS):
        return _at(tokens, opener, f"expected {closer} to close this `{bracket}`{_found(tokens, index)}")
    return _at(tokens, index, f"expected {closer} after {quote(tokens.texts[index - 1])}{_found(tokens, index)}{hint}")


def quote(word: str) -> str:
    return f"`{word}`" if len(word) <= _LONGEST_QUOTE else f"`{word[:_LONGEST_QUOTE]}…`"


def _hint(tokens: Tokens, index: int, expected: str) -> str:
    kind = tokens.kinds[index]
    if kind == lexer.RENAMING_TURNSTILE:
        return "; a renaming's box starts with `$[`"
    if kind in (lexer.PARAMETER, lexer.SUBSTITUTION) and expected in ("an expression", "a pattern"):
        return "; in a program it stands in a box, such as `[g |- #p]` or `$[h |- $S]`"
    if kind >= lexer.FIRST_KEYWORD and (expected == "a name" or kind == lexer.RESERVED):
        return ", which is a keyword"
    if kind in (lexer.FN, lexer.MLAM, lexer.FUN, lexer.CASE, lexer.IMPOSSIBLE) and expected != "an expression":
        return "; as an argument it needs parentheses" if expected.startswith(("`;`", "`)`", "`in`")) else ""
    if kind == lexer.NUMBER and expected in ("a name", "a term", "a type", "an expression", "a pattern"):
        return "; a name cannot start with a digit"
    return ""


def _closes_nothing(tokens: Tokens, index: int) -> bool:
    """No bracket spans an `and`, so each member of a group is searched alone."""
    closer = tokens.texts[index]
    unmatched = 1
    while unmatched > 0 and index > 0 and tokens.kinds[index - 1] != lexer.AND:
        index -= 1
        word = tokens.texts[index]
        unmatched += (word == closer) - (_CLOSERS.get(word[-1]) == closer)
    return unmatched > 0


def _illegal(word: str) -> str:
    if word == "%":
        return "this comment is never closed: `%{` ends at `}%`, and `%{{` at `}}%`"
    if word == '"':
        return 'expected a closing `"` on the same line'
    return f"the control character U+{ord(word[0]):04X} can stand only in a comment"


def _at(tokens: Tokens, index: int, message: str) -> SyntaxProblem:
    """The end of the text has no width, so the token before it is marked instead."""
    if tokens.kinds[index] == lexer.END and index > 0:
        index -= 1
    return SyntaxProblem(tokens.starts[index], tokens.ends[index], "syntax", message)


def _found(tokens: Tokens, index: int) -> str:
    return "" if tokens.kinds[index] == lexer.END else f", found {quote(tokens.texts[index])}"


def wrong_sigil(name: str, sigil: str) -> str:
    """For a binder whose name and whose box, which has `sigil`, are of different kinds."""
    if name.startswith("#"):
        return f"{quote(name)} is a parameter variable, so its type is written `#[g |- A]`"
    if name.startswith("$"):
        return f"{quote(name)} is a substitution variable, so its type is written `$[h |- g]`"
    what = "parameter" if sigil == "#" else "substitution"
    return f"the name of a {what} variable starts with `{sigil}`, as in {quote(sigil + name)}"


def unknown_pragma(word: str) -> str:
    similar = get_close_matches(word[:_LONGEST_QUOTE], _PRAGMAS, 1, 0.75)
    advice = f"did you mean `{similar[0]}`?" if similar else "a comment starts with `%`"
    return f"{quote(word)} is not a pragma; {advice}"
