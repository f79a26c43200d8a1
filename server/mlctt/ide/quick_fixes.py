"""Fixes for the common slips. Each is tried first, and offered only if it mends what it is for and makes no error."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Final

from mlctt.elab import cautions
from mlctt.ide.fixes.arity import mend_arity
from mlctt.ide.fixes.levels import mend_level, raise_chopped, sort_context
from mlctt.ide.fixes.notation import define_or_name, make_hole, rewrite_habit, space_arrows
from mlctt.ide.fixes.programs import add_substitution, mend_dots, swap_binder
from mlctt.ide.fixes.slips import Remedy, Slip
from mlctt.ide.fixes.spelling import respell
from mlctt.ide.source.spans import Edit, items_between
from mlctt.report.declarations import ERROR, WARNING, Diagnostic, Report
from mlctt.syntax.beluga.old_pragmas import old_pragmas
from mlctt.syntax.encoding import apply_edits
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

MAX_ERRORS: Final = 8
"""Of the errors in a selection, only the first are looked into."""
MAX_FIXES: Final = 3
OLD_PRAGMA: Final = "old-pragma"
_REMEDIES: Final[dict[str, list[Callable[[Slip], Iterator[Remedy]]]]] = {
    "syntax": [rewrite_habit],
    "unbound-name": [space_arrows, respell],
    "arity": [mend_arity, rewrite_habit],
    "context-order": [sort_context],
    "level": [mend_level],
    "chopped": [raise_chopped],
    "type-mismatch": [space_arrows],
    cautions.BODY_VARIABLE: [respell, make_hole],
    cautions.LOOSE_BRACKETS: [rewrite_habit],
    cautions.ARROW_IN_NAME: [space_arrows],
    cautions.NO_DEFINITION: [define_or_name],
}
_PROGRAM_REMEDIES: Final[dict[str, list[Callable[[Slip], Iterator[Remedy]]]]] = {
    "syntax": [rewrite_habit, swap_binder],
    "unbound-name": [rewrite_habit, respell],
    "ambiguous": [rewrite_habit, add_substitution],
    "type-mismatch": [rewrite_habit, swap_binder, mend_dots, add_substitution],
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
    fixes = list(_old_pragmas(unit, start, end))
    budget = MAX_ERRORS
    for item in items_between(unit, start, end):
        report = project_of(unit).check(item, poll)
        for error in _faults(report):
            if error.code in _remedies(unit) and item.start + error.start <= end and start <= item.start + error.end:
                fixes += _fixes(Slip(item, error, poll), report)
                budget -= 1
                if budget == 0:
                    return fixes
    return fixes


def _remedies(unit: Unit) -> dict[str, list[Callable[[Slip], Iterator[Remedy]]]]:
    return _PROGRAM_REMEDIES if unit.notation.has_programs else _REMEDIES


def _old_pragmas(unit: Unit, start: int, end: int) -> Iterator[Fix]:
    """They are comments, and so stand in no declaration. Any will do to count from."""
    if not unit.notation.has_programs or not unit.items:
        return
    item, found = unit.items[0], old_pragmas(unit.text.string)
    edits = [[Edit(first - item.start, last - item.start, text) for first, last, text in it.edits] for it in found]
    for habit, own in zip(found, edits, strict=True):
        if habit.start <= end and start <= habit.end:
            warning = Diagnostic(habit.start - item.start, habit.end - item.start, WARNING, OLD_PRAGMA, habit.advice)
            yield Fix(habit.title, item, warning, own, True)
            if len(found) > 1:
                yield Fix("Write all the pragmas of this file with `--`", item, warning, [*chain(*edits)], False)
            return


def _fixes(slip: Slip, before: Report) -> list[Fix]:
    """Those that leave the fewest errors and holes come first."""
    item = slip.item
    outcomes: dict[str, tuple[tuple[bool, int, int], Remedy]] = {}
    for remedy in chain.from_iterable(propose(slip) for propose in _remedies(item.unit)[slip.error.code]):
        if remedy.title not in outcomes:
            report = project_of(item.unit).try_text(item, apply_edits(item.text, remedy.edits), slip.poll)
            if _mends(slip.error, remedy, before, report) or _gets_further(slip, remedy, before, report):
                outcomes[remedy.title] = (not remedy.is_sure, _codes(report).total(), len(report.goals)), remedy
    best = [remedy for _, remedy in sorted(outcomes.values(), key=lambda outcome: outcome[0])[:MAX_FIXES]]
    return [Fix(remedy.title, item, slip.error, _joined(remedy.edits), remedy is best[0]) for remedy in best]


def _mends(fault: Diagnostic, remedy: Remedy, before: Report, after: Report) -> bool:
    """A mismatch names only the first variable that is too low, so raising that one may bring up the next."""
    if fault.severity == ERROR and not remedy.is_sure and fault.code != "chopped":
        return _codes(after) < _codes(before)
    was, now = ([it.message for it in report.diagnostics].count(fault.message) for report in (before, after))
    if fault.code == cautions.BODY_VARIABLE:  # Its message changes with the type.
        was, now = ([it.code for it in report.diagnostics].count(fault.code) for report in (before, after))
    return now < was and (remedy.is_sure or _codes(after) <= _codes(before))


def _gets_further(slip: Slip, remedy: Remedy, before: Report, after: Report) -> bool:
    """An error in a program hides the rest of its branch. So the next may show, if the message asked for this edit."""
    if not slip.item.unit.notation.has_programs or _codes(after).total() > _codes(before).total():
        return False
    advice = re.search("`[^`]+`", remedy.title)
    if advice is None or advice[0] not in slip.error.message.partition("\n")[0]:
        return False
    growth = sum(len(edit.text) - (edit.end - edit.start) for edit in remedy.edits if edit.start <= slip.error.end)
    first, last = min(remedy.edits[0].start, slip.error.start), slip.error.end + growth
    return not any(error.start < last and first <= error.start for error in errors_of(after))


def _faults(report: Report) -> list[Diagnostic]:
    return [it for it in report.diagnostics if it.severity == ERROR or it.code in cautions.CODES]


def _codes(report: Report) -> Counter[str]:
    return Counter(error.code for error in errors_of(report))


def _joined(edits: list[Edit]) -> list[Edit]:
    """Editors disagree on the order of edits that touch."""
    joined: list[Edit] = []
    for edit in edits:
        if joined and joined[-1].end == edit.start:
            joined[-1] = Edit(joined[-1].start, edit.end, joined[-1].text + edit.text)
        else:
            joined.append(edit)
    return joined
