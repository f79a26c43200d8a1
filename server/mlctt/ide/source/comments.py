"""The comment that belongs to a declaration."""

import textwrap
from bisect import bisect_left
from typing import Final

from mlctt.ide.source.uses import NameUse
from mlctt.syntax.notation import Notation
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.text import LINE_END

MAX_LENGTH: Final = 2000


def comment_of(item: Item) -> str:
    """The comments directly above it, or else the one after it on its last line, without their marks."""
    items = item.unit.items
    next_start = items[item.index + 1].start if item.index + 1 < len(items) else len(item.unit.text.string)
    return _between(item.unit, items[item.index - 1].end if item.index else 0, item.start, item.end, next_start)


def comment_at(place: NameUse) -> str:
    """Likewise for a member, which begins at its `|` or `and` if that is on its line."""
    item, member = place.item, place.member
    if member is None:
        return comment_of(item)
    tokens = item.unit.notation.tokenize(item.text)
    first, after = bisect_left(tokens.starts, member.start), bisect_left(tokens.starts, member.end)
    if first > 0 and tokens.texts[first - 1] in ("|", "and"):
        first -= not _line_ends(item.text, tokens.ends[first - 1], member.start)
    if tokens.texts[after : after + 1] == [";"]:
        after += not _line_ends(item.text, member.end, tokens.starts[after])
    if first == 0:
        return comment_of(item)
    following = item.start + tokens.starts[after] if after < len(tokens.texts) - 1 else None
    if following is None:
        later = item.unit.items[item.index + 1 : item.index + 2]
        following = later[0].start if later else len(item.unit.text.string)
    before, start, end = (
        item.start + it for it in (tokens.ends[first - 1], tokens.starts[first], tokens.ends[after - 1])
    )
    own = _between(item.unit, before, start, end, following)
    return own or (comment_of(item) if item.text.startswith("--") and member.name.text in item.names[:1] else "")


def without_comments(text: str, notation: Notation) -> str:
    """With blanks in their place."""
    for start, end in notation.comment_spans(text):
        text = text[:start] + " " * (end - start) + text[end:]
    return text


def on_one_line(text: str, notation: Notation) -> str:
    return " ".join(without_comments(text, notation).split())


def _between(unit: Unit, previous_end: int, first: int, last: int, next_start: int) -> str:
    """Of the text from `first` to `last`, given where its neighbours end and start."""
    text = unit.text.string
    above: list[str] = []
    reached = first
    for start, end in reversed(_comments(unit, previous_end, first)):
        follows_previous = previous_end > 0 and not _line_ends(text, previous_end, start)
        # Prose in a block is often set off by a blank line. A line comment that is set off is a heading.
        allowed_line_ends = 2 if not above and text.startswith("%{", start) else 1
        if follows_previous or _line_ends(text, end, reached) > allowed_line_ends:
            break
        above.append(_content(text[start:end]))
        reached = start
    comment = "\n".join(reversed(above))
    if not above:
        after = next(iter(_comments(unit, last, next_start)), None)
        if after is not None and not _line_ends(text, last, after[0]):
            comment = _content(text[after[0] : after[1]])
    comment = comment.strip()
    return comment if len(comment) <= MAX_LENGTH else comment[:MAX_LENGTH] + "…"


def _comments(unit: Unit, start: int, end: int) -> list[tuple[int, int]]:
    spans = unit.notation.comment_spans(unit.text.string[start:end])
    return [(start + first, start + last) for first, last in spans]


def _content(comment: str) -> str:
    if not comment.startswith("%{"):
        return comment.strip().strip("%").strip()
    if comment.startswith("%{{") and comment.endswith("}}%"):
        comment = f"%{{{comment[3:-3]}}}%"
    first, *rest = LINE_END.split(comment.removeprefix("%{").removesuffix("}%"))
    return (first.strip() + "\n" + textwrap.dedent("\n".join(rest))).strip()


def _line_ends(text: str, start: int, end: int) -> int:
    return len(LINE_END.findall(text, start, end))
