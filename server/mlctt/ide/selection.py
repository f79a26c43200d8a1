"""The ever larger pieces of syntax around a position."""

from mlctt.ide.source.cursor import tree_of
from mlctt.ide.source.spans import path_to
from mlctt.workspace.engine.units import Unit


def selections_at(unit: Unit, offset: int) -> list[tuple[int, int]]:
    """Outermost first, from the whole file on. Each lies strictly inside the one before."""
    spans = [(0, len(unit.text.string))]
    item = unit.item_at(offset)
    if item is not None:
        at = offset - item.start
        nodes = path_to(unit, item.index, tree_of(item), at, at)[1:]
        for start, end in [(item.start, item.end), *((item.start + n.start, item.start + n.end) for n in nodes)]:
            if spans[-1][0] <= start < end <= spans[-1][1] and (start, end) != spans[-1]:
                spans.append((start, end))
    return spans
