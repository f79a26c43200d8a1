"""The comment that belongs to a declaration."""

import textwrap
from typing import Final

from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.text import LINE_END

MAX_LENGTH: Final = 2000


def comment_of(item: Item) -> str:
    """The comments directly above it, or else the one after it on its last line, without their marks."""
    items, text = item.unit.items, item.unit.text.string
    previous_end = items[item.index - 1].end if item.index else 0
    above: list[str] = []
    reached = item.start
    for start, end in reversed(_comments(item.unit, previous_end, item.start)):
        follows_previous = item.index > 0 and not _line_ends(text, previous_end, start)
        # Prose in a block is often set off by a blank line. A line comment that is set off is a heading.
        allowed_line_ends = 2 if not above and text.startswith("%{", start) else 1
        if follows_previous or _line_ends(text, end, reached) > allowed_line_ends:
            break
        above.append(_content(text[start:end]))
        reached = start
    comment = "\n".join(reversed(above))
    if not above:
        next_start = items[item.index + 1].start if item.index + 1 < len(items) else len(text)
        after = next(iter(_comments(item.unit, item.end, next_start)), None)
        if after is not None and not _line_ends(text, item.end, after[0]):
            comment = _content(text[after[0] : after[1]])
    comment = comment.strip()
    return comment if len(comment) <= MAX_LENGTH else comment[:MAX_LENGTH] + "…"


def _comments(unit: Unit, start: int, end: int) -> list[tuple[int, int]]:
    spans = unit.notation.comment_spans(unit.text.string[start:end])
    return [(start + first, start + last) for first, last in spans]


def _content(comment: str) -> str:
    if not comment.startswith("%{"):
        return comment.strip().strip("%").strip()
    first, *rest = LINE_END.split(comment.removeprefix("%{").removesuffix("}%"))
    return (first.strip() + "\n" + textwrap.dedent("\n".join(rest))).strip()


def _line_ends(text: str, start: int, end: int) -> int:
    return len(LINE_END.findall(text, start, end))
