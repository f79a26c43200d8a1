"""The edits that re-indent a file, or some of its lines."""

from mlctt.ide.source.spans import items_between
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.runtime import Poll


def indentation_edits(unit: Unit, start: int, end: int, poll: Poll) -> list[tuple[int, int, str]]:
    """`(start, end, new text)` for the lines of the stretch, but not for one at whose start it ends."""
    text = unit.text
    start = text.line_start(text.line_of(start))
    edits = []
    for item in items_between(unit, start, end):
        poll()
        margin = text.line_start(text.line_of(item.start))
        begins_line = not text.string[margin : item.start].strip(" \t\xa0")
        base = margin if begins_line else item.start
        for edit in unit.notation.line_edits(text.string[base : item.end]):
            if start <= base + edit.start < max(end, start + 1):
                edits.append((base + edit.start, base + edit.end, edit.indentation))
    return edits
