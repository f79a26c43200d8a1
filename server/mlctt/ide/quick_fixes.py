"""Fixes for the common slips. Each is tried first, and offered only if it mends an error and makes none."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Final

from mlctt.ide.fixes.arity import mend_arity
from mlctt.ide.fixes.levels import mend_level, raise_chopped, sort_context
from mlctt.ide.fixes.slips import Edit, Remedy, Slip
from mlctt.ide.fixes.spelling import respell
from mlctt.ide.source.spans import items_between
from mlctt.report.declarations import ERROR, Diagnostic, Report
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

MAX_ERRORS: Final = 8
"""Of the errors in a selection, only the first are looked into."""
MAX_FIXES: Final = 3
_REMEDIES: Final[dict[str, Callable[[Slip], Iterator[Remedy]]]] = {
    "unbound-name": respell,
    "arity": mend_arity,
    "context-order": sort_context,
    "level": mend_level,
    "chopped": raise_chopped,
}


@dataclass(frozen=True)
class Fix:
    """The offsets of `error` and `edits` are relative to `item`."""

    title: str
    item: Item
    error: Diagnostic
    edits: list[Edit]
    is_preferred: bool


def fixes_between(unit: Unit, start: int, end: int, poll: Poll) -> list[Fix]:
    fixes = []
    budget = MAX_ERRORS
    for item in items_between(unit, start, end):
        report = project_of(unit).check(item, poll)
        for error in _errors(report):
            if error.code in _REMEDIES and item.start + error.start <= end and start <= item.start + error.end:
                fixes += _fixes(Slip(item, error, project_of(unit).analysis(item, poll), poll), _codes(report))
                budget -= 1
                if budget == 0:
                    return fixes
    return fixes


def _fixes(slip: Slip, codes: Counter[str]) -> list[Fix]:
    """Those that leave the fewest errors and holes come first."""
    item = slip.item
    outcomes: dict[str, tuple[tuple[int, int], Remedy]] = {}
    for remedy in _REMEDIES[slip.error.code](slip):
        if remedy.title not in outcomes:
            report = project_of(item.unit).try_text(item, _edited(item.text, remedy.edits), slip.poll)
            left = _codes(report)
            if left < codes:
                outcomes[remedy.title] = (left.total(), len(report.goals)), remedy
    best = [remedy for _, remedy in sorted(outcomes.values(), key=lambda outcome: outcome[0])[:MAX_FIXES]]
    return [Fix(remedy.title, item, slip.error, _joined(remedy.edits), remedy is best[0]) for remedy in best]


def _errors(report: Report) -> list[Diagnostic]:
    return [diagnostic for diagnostic in report.diagnostics if diagnostic.severity == ERROR]


def _codes(report: Report) -> Counter[str]:
    return Counter(error.code for error in _errors(report))


def _edited(text: str, edits: list[Edit]) -> str:
    for edit in reversed(edits):
        text = text[: edit.start] + edit.text + text[edit.end :]
    return text


def _joined(edits: list[Edit]) -> list[Edit]:
    """Editors disagree on the order of edits that touch."""
    joined: list[Edit] = []
    for edit in edits:
        if joined and joined[-1].end == edit.start:
            joined[-1] = Edit(joined[-1].start, edit.end, joined[-1].text + edit.text)
        else:
            joined.append(edit)
    return joined
