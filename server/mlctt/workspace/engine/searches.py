"""One fault gives one error: a search that does not end is a warning if a clause that it ran is known to be at fault.

Typing reads no verdict of the metatheory, so the two are put together here, as they are reported.
"""

from dataclasses import replace

from mlctt.report.declarations import ERROR, WARNING, Diagnostic, Related
from mlctt.workspace.engine.runs import Blame, run_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.engine.verifier import Verifier

_CAUSES = ("mode", "termination")


def explained(found: list[Diagnostic], unit: Unit, verifier: Verifier) -> list[Diagnostic]:
    for search in verifier.checker.index.stopped_searches().get(unit.key, ()):
        cause = _cause(search, verifier) if verifier.is_needed() else None
        if cause is not None:
            at, file = cause.item.start, cause.item.unit
            related = Related(at + cause.start, at + cause.end, "it ran this clause", "" if file is unit else file.key)
            found = [replace(it, severity=WARNING, related=related) if _stops(it, search) else it for it in found]
    return found


def _stops(diagnostic: Diagnostic, search: Item) -> bool:
    return (diagnostic.code, diagnostic.severity) == ("limit", ERROR) and search.start <= diagnostic.start < search.end


def _cause(search: Item, verifier: Verifier) -> Blame | None:
    """The first such error that is found before the search."""
    program = () if search.result is None else search.result.program
    finders = {item for items in verifier.blamed.values() for item in items if item.result is not None}
    for finder in sorted(finders, key=lambda item: (item.unit.rank, item.index)):
        step = verifier.step_of(finder) if finder.precedes(search.unit.rank, search.index) else None
        run = None if step is None else run_of(step)
        for blame in () if run is None or run.complaints is None else run.complaints.blames:
            bindings = [] if blame.item.result is None else blame.item.result.bindings
            if blame.fault.code in _CAUSES and any(binding.family in program for binding in bindings):
                return blame
    return None
