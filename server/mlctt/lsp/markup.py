"""Text for the editor to show, as Markdown or plain. Whatever a user wrote stays text."""

import re
from collections.abc import Iterable

from lsprotocol import types

from mlctt.ide.passages import Passage

# Only what could have a meaning is escaped, since terminal editors show the backslashes.
_ACTIVE = re.compile(
    r"""
    (?P<code>(?<!`)`[^`]+`(?!`))                   # a code span is text already
    | [\\`*\[\]<~$] | (?<![-=\s])> | &(?=[\w\#])   # emphasis, links, HTML, mathematics
    | (?<![^\W_])_ | _(?![^\W_])                   # an underscore, unless inside a word
    | ^[-+=\#|:] | ^(?P<number>\d+)[.)]            # headings, lists, tables
    | :(?=//) | (?<=www)\. | (?<=\S)@              # addresses that would become links
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LINE_END = re.compile(r"\r\n|\r|\n")


def markup(blocks: Iterable[Passage], language: str, formats: Iterable[str] | None) -> types.MarkupContent:
    """`formats` is the client's list, best first."""
    if next(iter(formats or ()), None) != types.MarkupKind.Markdown:
        return types.MarkupContent(types.MarkupKind.PlainText, "\n\n".join(block.text for block in blocks))
    parts = [fenced(block.text, language) if block.is_code else escaped(block.text) for block in blocks]
    return types.MarkupContent(types.MarkupKind.Markdown, "\n\n".join(parts))


def fenced(code: str, language: str) -> str:
    """The fence is longer than any run of backticks inside it."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code}\n{fence}"


def escaped(text: str) -> str:
    """Line breaks are kept; indentation is dropped, since it would start a code block."""
    return "  \n".join(_ACTIVE.sub(_escape, line.strip()) for line in _LINE_END.split(text))


def _escape(match: re.Match[str]) -> str:
    return match["code"] or f"{match['number'] or ''}\\{match[0][-1]}"
