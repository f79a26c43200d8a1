"""Cuts a document into declarations, and after an edit cuts only the part around it again."""

from typing import Final

from mlctt.syntax.notation import Notation
from mlctt.syntax.results import Chunk

__all__ = ["Chunk", "changed_span", "resplit", "split", "split_within"]

_COMPARED_AT_ONCE: Final = 4096


def split(text: str, notation: Notation) -> list[Chunk]:
    return resplit([], text, 0, 0, len(text), notation)


def split_within(text: str, notation: Notation, most: int, most_open: int) -> list[Chunk]:
    """As `split`, but it stops once there are more chunks than `most`, or more open ones than `most_open`."""
    scanner = notation.scanner(text)
    chunks: list[Chunk] = []
    position = scanner.next_start(0)
    unclosed = 0
    while position < len(text) and len(chunks) <= most and unclosed <= most_open:
        chunk = scanner.chunk_at(position)
        chunks.append(chunk)
        unclosed += chunk.is_open
        position = scanner.next_start(chunk.end)
    return chunks


def resplit(chunks: list[Chunk], text: str, start: int, old_end: int, new_end: int, notation: Notation) -> list[Chunk]:
    """Equals `split(text)`, given the `chunks` of a text whose `[start:old_end]` has become `text[start:new_end]`.

    Chunks before the edit are kept, and those after it are only moved.
    """
    old = 0
    while old < len(chunks) and chunks[old].end + chunks[old].lookahead < start:
        old += 1
    result = chunks[:old]
    shift = new_end - old_end
    scanner = notation.scanner(text)
    position = scanner.next_start(result[-1].end if result else 0)
    while position < len(text):
        while old < len(chunks) and chunks[old].start + shift < position:
            old += 1
        # Where a declaration ends depends on its indentation, so that too must lie beyond the edit.
        if old < len(chunks) and chunks[old].start + shift == position and scanner.margin_start(position) > new_end:
            for index in range(old, len(chunks)):
                result.append(chunks[index].moved(shift))
            break
        chunk = scanner.chunk_at(position)
        result.append(chunk)
        position = scanner.next_start(chunk.end)
    return result


def changed_span(old: str, new: str) -> tuple[int, int, int]:
    """The `start`, `old_end` and `new_end` of one edit that turns `old` into `new`."""
    shorter = min(len(old), len(new))
    start = 0
    kept = 0
    step = _COMPARED_AT_ONCE
    while step:
        if start + step <= shorter and old[start : start + step] == new[start : start + step]:
            start += step
        else:
            step //= 2
    step = _COMPARED_AT_ONCE
    while step:
        old_end, new_end = len(old) - kept, len(new) - kept
        if start + kept + step <= shorter and old[old_end - step : old_end] == new[new_end - step : new_end]:
            kept += step
        else:
            step //= 2
    return start, len(old) - kept, len(new) - kept
