"""The `%` pragmas of Beluga before 1.1, which are now comments and so silently do nothing."""

import re
from typing import Final

from mlctt.syntax.beluga.characters import FLAGS, LETTER
from mlctt.syntax.beluga.comments import blank_comments, comment_spans
from mlctt.syntax.beluga.notation import BELUGA
from mlctt.syntax.mlf.habits import Habit

_WITHOUT_DOT: Final = "|".join(word[2:] for word in [*FLAGS, "--not"])
_OLD_PRAGMA: Final = re.compile(
    rf"%(?:(?P<flag>{_WITHOUT_DOT})\.?"
    r"|(?P<keyword>name|infix|prefix|postfix|assoc|open|abbrev|query)(?P<rest>[ \t][^%\r\n]*\.))"
    r"(?=[ \t]*+(?:[%\r\n]|\Z))"
)
# Twelf's order, with the name last.
_NAME_LAST: Final = re.compile(rf"\s+(?:(left|right|none)\s+)?([0-9]+)\s+({LETTER}+)\s*\.")
_ENTRY_END: Final = re.compile(rf"(?:[.;]|(?<!{LETTER})(?:struct|end|--(?:{_WITHOUT_DOT})))\Z")
_LONGEST_ENTRY_END: Final = 20


def old_pragmas(text: str) -> list[Habit]:
    """Those of a whole document. A comment counts only between declarations, and only if it parses as a pragma.

    Each `may_be_meant`: Beluga accepts the file, and the fix changes what it means.
    """
    if _OLD_PRAGMA.search(text) is None:
        return []
    code = blank_comments(text)
    habits: list[Habit] = []
    position = 0
    is_between = True
    for start, end in comment_spans(text):
        before = code[position:start].rstrip()
        if before != "":
            is_between = _ENTRY_END.search(before, max(0, len(before) - _LONGEST_ENTRY_END)) is not None
        position = end
        found = _OLD_PRAGMA.match(text, start) if is_between else None
        new = "" if found is None else _respelt(found)
        if found is not None and new != "":
            word = found["flag"] or found["keyword"]
            advice = f"since Beluga 1.1 `%{word}` starts a comment; the pragma is written `--{word}`"
            habits.append(Habit(start, found.end(), advice, f"Write `--{word}`", [(start, found.end(), new)], True))
    return habits


def _respelt(found: re.Match[str]) -> str:
    """The pragma as it is now written, or nothing if the comment is only prose."""
    if found["flag"]:
        return "--" + found["flag"]
    rest = found["rest"]
    parts = _NAME_LAST.fullmatch(rest) if found["keyword"].endswith("fix") else None
    if parts is not None:
        rest = " " + " ".join(part for part in (parts[3], parts[2], parts[1]) if part) + "."
    new = f"--{found['keyword']}{rest}"
    return "" if BELUGA.parse(new).problems else new
