"""Habits from other systems, and text that checks but does not mean what it seems to."""

from collections.abc import Iterator

from mlctt.check.occurrences import IMPLICIT, UNBOUND
from mlctt.ide.fixes.slips import Remedy, Slip
from mlctt.ide.source.spans import Edit
from mlctt.syntax.beluga.habits import repairs
from mlctt.syntax.mlf.habits import Habit, habits, spaced_arrows


def rewrite_habit(slip: Slip) -> Iterator[Remedy]:
    """Only the first syntax error of a declaration is reported, so the habit's other occurrences go with it."""
    error, text, notation = slip.error, slip.item.text, slip.item.unit.notation
    found = (
        repairs(text)
        if notation.has_programs
        else habits(text, notation.tokenize(text))
        if notation.has_cautions
        else []
    )
    own = next((it for it in found if it.start < error.end and error.start < it.end), None)
    if own is not None:
        alike = [it for it in found if it is own or (it.advice == own.advice and not it.may_be_meant)]
        yield Remedy(own.title, _edits(alike), is_sure=error.code == "syntax")
        yield Remedy(own.title, _edits([own]))
        if notation.has_programs and (others := [it for it in found if it not in alike and not it.may_be_meant]):
            yield Remedy("Bring the whole declaration up to date", _edits(alike + others), error.code == "syntax")


def _edits(chosen: list[Habit]) -> list[Edit]:
    """What lies inside a stretch that is replaced whole waits for the next fix."""
    edits: list[Edit] = []
    for start, end, text in sorted(edit for habit in chosen for edit in habit.edits):
        if not edits or edits[-1].end <= start:
            edits.append(Edit(start, end, text))
    return edits


def space_arrows(slip: Slip) -> Iterator[Remedy]:
    edits, text = [], slip.item.text
    for found in slip.analysis.occurrences:
        spaced = spaced_arrows(found.name.text) if found.kind in (IMPLICIT, UNBOUND) else None
        if spaced is not None and text[found.start] != '"':
            gap = " " * (spaced.startswith(("->", "<-")) and not text[found.start - 1].isspace())
            after = " " * (spaced.endswith(("->", "<-")) and not text[found.name.text_end :][:1].isspace())
            edits.append(Edit(found.start, found.name.text_end, gap + spaced + after))
    if edits:
        is_sure = any(edit.start == slip.error.start for edit in edits) and slip.error.code != "type-mismatch"
        yield Remedy("Put spaces around the arrow", edits, is_sure)


def make_hole(slip: Slip) -> Iterator[Remedy]:
    """A hole's name is its own, so further occurrences become holes without one."""
    first = slip.occurrence(slip.error.start)
    if first is not None:
        name = first.name.text
        hole = "?" + name if slip.item.unit.notation.is_legal(name) else "?"
        own = [it for it in slip.analysis.occurrences if it.variable is first.variable]
        yield Remedy(f"Make `{name}` a hole", [Edit(it.start, it.end, hole if it is first else "?") for it in own])


def define_or_name(slip: Slip) -> Iterator[Remedy]:
    dot = slip.analysis.parsed.declaration.end - 1
    yield Remedy("Add a definition, with a hole", [Edit(dot, dot, " = ?")], is_sure=True)
    yield Remedy("Name the clause `-`", [Edit(slip.error.start, slip.error.end, "-")])
