"""An inference figure as text."""

from typing import Final

from mlctt.ide.passages import Passage
from mlctt.report.figures import Figure, Premise

WIDTH: Final = 72
"""Premises go on in a further row past this column."""
_GAP: Final = " " * 4


def in_written_order(figure: Figure, backward: int) -> Figure:
    """With the premises in the order of the text, in which the first `backward` of them follow a `<-`."""
    premises, first = figure.premises, figure.quantified
    ordered = [*premises[:first], *premises[first : first + backward][::-1], *premises[first + backward :]]
    return Figure(figure.name, ordered, first, figure.conclusion)


def figure_passage(figure: Figure) -> Passage:
    return Passage(drawn(figure), True, figure)


def drawn(figure: Figure) -> str:
    rows: list[list[list[str]]] = []
    for column in map(_column, figure.premises):
        if not rows or sum(len(it[0] + _GAP) for it in rows[-1]) + len(column[0]) > WIDTH:
            rows.append([])
        rows[-1].append(column)
    above = [line for row in rows for line in _side_by_side(row)]
    width = max(map(len, [*above, figure.conclusion]))
    label = "" if figure.name in ("-", "_") else f" {figure.name}"
    lines = [*(_centred(line, width) for line in above), "─" * width + label, _centred(figure.conclusion, width)]
    return "\n".join(line.rstrip() for line in lines)


def _column(premise: Premise) -> list[str]:
    """Lines of one length."""
    assumed = [f"[{assumption}]" for assumption in premise.assumptions]
    if len(" ".join(assumed)) <= WIDTH:
        assumed = [" ".join(assumed)]
    lines = [*assumed, "⋮", premise.formula] if premise.assumptions else [premise.formula]
    width = max(map(len, lines))
    return [_centred(line, width) for line in lines]


def _side_by_side(columns: list[list[str]]) -> list[str]:
    height = max(map(len, columns))
    padded = [[" " * len(column[0])] * (height - len(column)) + column for column in columns]
    return [_GAP.join(pieces) for pieces in zip(*padded, strict=True)]


def _centred(line: str, width: int) -> str:
    return (" " * ((width - len(line)) // 2) + line).ljust(width)
