"""Text as HTML. Whatever comes from the source passes through `escaped`."""

import json
import re
from functools import cache
from typing import Any

from mlctt.report.figures import Figure, Premise
from mlctt.syntax.beluga.lexer import FIRST_KEYWORD, kind_of
from mlctt.syntax.characters import UNPRINTABLE
from mlctt.syntax.notation import Notation


def escaped(text: str) -> str:
    """For text, and for an attribute in double quotes."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('"', "&quot;")


def visible(text: str) -> str:
    """Of the same length. A mark that reverses the direction of writing could make a statement read as another."""
    return UNPRINTABLE.sub(lambda found: {"\r": "\r", "\f": " "}.get(found[0], "\ufffd"), text)


def script(kind: str, name: str, data: Any) -> str:
    """A page that is read from a disk can load a script, but no JSON."""
    return f'mlctt.receive("{kind}","{name}",{json.dumps(data, ensure_ascii=False, separators=(",", ":"))})'


def with_keywords(text: str, notation: Notation) -> str:
    """Code outside comments, in which no name is marked."""
    pieces = _words(notation).split(text)
    for position in range(len(pieces)):
        piece = escaped(pieces[position])
        is_keyword = position % 2 == 1 and _is_keyword(pieces[position], notation)
        pieces[position] = f"<b>{piece}</b>" if is_keyword else piece
    return "".join(pieces)


@cache
def _words(notation: Notation) -> re.Pattern[str]:
    return re.compile(f"(%?{notation.letter}+)")


def _is_keyword(word: str, notation: Notation) -> bool:
    if notation.has_programs:
        return word.startswith("--") or kind_of(word) >= FIRST_KEYWORD
    return word == "type" or word.startswith("%")


def figure_html(figure: Figure) -> str:
    premises = "".join([_premise(premise) for premise in figure.premises])
    label = "" if figure.name in ("-", "_") else f'<span class="label">{escaped(figure.name)}</span>'
    parts = f'<span class="premises">{premises}</span><span class="conclusion">{escaped(figure.conclusion)}</span>'
    return f'<span class="rule">{parts}{label}</span>'


def _premise(premise: Premise) -> str:
    if len(premise.assumptions) == 0:
        return f"<span>{escaped(premise.formula)}</span>"
    assumed = " ".join([f"<span>[{escaped(assumption)}]</span>" for assumption in premise.assumptions])
    dots = '<span class="dots">⋮</span>'
    return f'<span><span class="assumed">{assumed}</span>{dots}{escaped(premise.formula)}</span>'
