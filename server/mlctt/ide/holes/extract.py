"""Extract: a hole becomes a lemma of its own, declared just above."""

from collections.abc import Iterator
from itertools import count
from typing import Final

from mlctt.ide.holes.actions import Action, line_end_of, objection_to
from mlctt.ide.holes.open_hole import OpenHole
from mlctt.ide.source.spans import Edit
from mlctt.prover.lemma import LemmaText, lemma_of
from mlctt.syntax.notation import Notation
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.files.text import LINE_END

_WIDTH: Final = 100


def extract(hole: OpenHole) -> Iterator[Action]:
    focus, span = hole.focus, hole.span
    lemma = None if hole.is_solved else lemma_of(focus)
    if lemma is None:
        return
    name = unused_name(span.item, "".join(span.item.names[-1:]), focus.hole.name)
    line_end = line_end_of(span.item)
    declaration = line_end.join([*_lines(name, lemma, focus.hole.name, hole.notation), "", ""])
    call = focus.under_hat([focus.name_of(var) for var in focus.hat], " ".join([name, *lemma.arguments]))
    trial = hole.attempt(call, before=declaration)
    above = start_with_comment(span.item) - span.item.start
    edits = (Edit(above, above, declaration), Edit(span.start, span.end, trial.term))
    if not trial.errors and not objection_to(edits, hole):
        yield Action(f"Extract lemma {name}", edits)


def _lines(name: str, lemma: LemmaText, hole_name: str, notation: Notation) -> list[str]:
    """Twelf wants `%abbrev` of a proof that does not use all its assumptions."""
    lines = [f"%abbrev {name} :" if notation.marks_abbreviations else f"{name} :"]
    for part in [*lemma.binders, lemma.conclusion]:
        if len(lines[-1]) + len(part) < _WIDTH:
            lines[-1] += " " + part
        else:
            lines.append("    " + part)
    return [*lines, f"  = {lemma.lambdas}?{hole_name}."]


def unused_name(item: Item, owner: str, hole_name: str) -> str:
    """It occurs nowhere in the project, so it captures nothing and nothing shadows it."""
    notation = item.unit.notation
    base = f"{owner}-{hole_name or 'lemma'}"
    if not owner[:1].isalpha() or notation.is_implicit(base) or not notation.is_legal(base):
        base = "lemma"
    texts = [unit.text.string for unit in project_of(item.unit).files]
    names = (f"{base}{number or ''}" for number in count())
    return next(name for name in names if not any(name in text for text in texts))


def start_with_comment(item: Item) -> int:
    """The comments directly above a declaration stay with it. One on the line of the previous belongs to that."""
    text = item.unit.text.string
    previous_end = item.unit.items[item.index - 1].end if item.index else 0
    gap = text[previous_end : item.start]
    reached = len(gap)
    for start, end in reversed(item.unit.notation.comment_spans(gap)):
        if len(LINE_END.findall(gap, end, reached)) > 1 or (item.index and not LINE_END.search(gap, 0, start)):
            break
        reached = start
    return previous_end + reached
