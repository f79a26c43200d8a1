"""The metatheory's errors and theorems in a file, with offsets from its start. Only what is judged is shown."""

from collections.abc import Callable, Iterator

from mlctt.check.locate import locate
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.metatheory.claims import MODE
from mlctt.metatheory.dependence import Dependence, dependence_in
from mlctt.metatheory.facts import edges_of
from mlctt.metatheory.history.status import SOUND
from mlctt.metatheory.history.timeline import Complaint, Step
from mlctt.metatheory.verdict import WHOLE, ClausePart
from mlctt.raised.terms import Entry
from mlctt.report.declarations import ERROR, WARNING, Diagnostic, Related
from mlctt.report.theorems import TheoremRow
from mlctt.syntax.notation import Parsed
from mlctt.workspace.engine.checker import ProjectChecker, RecordingScope
from mlctt.workspace.engine.reasons import reason_of
from mlctt.workspace.engine.runs import SEARCHED, item_of, owner_of, run_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.engine.verifier import TOTAL_KEYWORD, Verifier
from mlctt.workspace.runtime import never

STATED = (TOTAL_KEYWORD, *SEARCHED)
"""The directives whose families are listed as theorems."""
Trees = Callable[[Item], Parsed]


def diagnostics_of(verifier: Verifier, unit: Unit, parsed: Trees) -> list[Diagnostic]:
    """A fault that several directives find, such as `%terminates` and then `%total`, is shown for the first."""
    finders = verifier.blamed.get(unit)
    if finders is None or not verifier.is_needed():
        return []
    finders -= {item for item in finders if item.result is None}
    found: list[Diagnostic] = []
    places: set[tuple[int, int, str]] = set()
    for item in sorted(finders, key=lambda item: (item.unit.rank, item.index)):
        step = verifier.step_of(item)
        if step is not None:
            own = dict.fromkeys(_found_by(verifier, step, unit, parsed))
            if not own:
                finders.discard(item)
            found += [it for it in own if (it.start, it.end, it.code) not in places]
            places.update((it.start, it.end, it.code) for it in own)
    if not finders:
        del verifier.blamed[unit]
    return found


def theorems_of(verifier: Verifier, unit: Unit) -> list[TheoremRow]:
    if not verifier.is_needed():
        return []
    judged = unit.items[: verifier.judged_in(unit)]
    return [row for item in judged if item.keyword in STATED for row in theorems_in(verifier, item)]


def is_established(verifier: Verifier, item: Item) -> bool:
    """Whether it is a `%prove` whose proof was found. That freezes nothing, so no later declaration may add a case."""
    step = verifier.step_of(item) if item.keyword in SEARCHED and verifier.is_needed() else None
    run = None if step is None else run_of(step)
    if step is None or run is None or run.summary.flaws is not None or not verifier.recorder.is_complete():
        return False
    if "forallG" in owner_of(step.assertion().families[0]).text:
        return False  # Its contexts are not kept, and the proof is for the empty one.
    last = verifier.history.timeline.steps[verifier.recorder.count - 1]
    return step.statuses[0].holds() and verifier.history.answers_alike(run.questions, last)


def theorems_in(verifier: Verifier, item: Item) -> list[TheoremRow]:
    step = verifier.step_of(item)
    assertion = None if step is None else step.facts.assertion
    if step is None or assertion is None:
        return []
    run = run_of(step)
    missing = {} if run is None or run.complaints is None else run.complaints.missing
    statuses = [SOUND] if is_established(verifier, item) else step.statuses
    return [
        TheoremRow(
            item.start + assertion.spans[2 * position],
            item.start + assertion.spans[2 * position + 1],
            family.name,
            status.name(),
            tuple(sorted(status.trusts)),
            missing.get(family, ()),
            reason_of(status, family, item.unit),
        )
        for position, (family, status) in enumerate(zip(assertion.families, statuses, strict=True))
    ]


def _found_by(verifier: Verifier, step: Step, unit: Unit, parsed: Trees) -> Iterator[Diagnostic]:
    item, run = item_of(step), run_of(step)
    if item.unit is unit:
        for complaint in step.complaints or ():
            start, end = _place_of_complaint(step, complaint, parsed)
            start, end, cause = _cause(verifier.checker, item, complaint, parsed) or (start, end, "")
            related = _related(complaint.culprit, unit, complaint.note)
            yield Diagnostic(item.start + start, item.start + end, ERROR, "frozen", complaint.message + cause, related)
    if run is not None and run.complaints is not None:
        is_claim = step.facts.assertion is not None
        claim = step if is_claim else verifier.history.timeline.known(MODE, step.facts.families[0], step)
        assert claim is not None
        for blame in run.complaints.blames:
            if blame.item.unit is unit:
                related = _related(claim, unit, f"required by this {claim.assertion().keyword}")
                at, fault = blame.item.start, blame.fault
                severity = WARNING if fault.is_warning else ERROR
                yield Diagnostic(at + blame.start, at + blame.end, severity, fault.code, blame.message(), related)


def _place_of_complaint(step: Step, complaint: Complaint, parsed: Trees) -> tuple[int, int]:
    assertion = step.facts.assertion
    if assertion is not None and complaint.family in assertion.families:
        position = assertion.position_of(complaint.family)
        return assertion.spans[2 * position], assertion.spans[2 * position + 1]
    item = item_of(step)
    declaration = parsed(item).declaration
    names = item.unit.notation.declared_names(declaration)
    where = names[-1] if names else declaration
    return where.start, where.end


def _cause(checker: ProjectChecker, item: Item, complaint: Complaint, parsed: Trees) -> tuple[int, int, str] | None:
    """Where an edge that no written binder shows comes from, and a line that says so."""
    found = _dependence(checker, item, complaint)
    if found is None:
        return None
    entry, dependence = found
    scope = RecordingScope(checker, item.unit, item.index, never)
    start, end = locate(ClausePart(entry, (), WHOLE, dependence.variable), parsed(item), scope)
    argument = f"`{dependence.argument}`" if dependence.argument not in ("", "_") else "its argument"
    if item.text[start:end] == dependence.variable:
        return start, end, f"\n`{dependence.variable}` may depend on {argument}"
    start, end = locate(ClausePart(entry, (), WHOLE, dependence.constant), parsed(item), scope)
    subject = f"The inferred argument `{dependence.parameter}`" if dependence.parameter else "An inferred argument"
    subject += f" of `{dependence.constant}`" if dependence.constant else ""
    return start, end, f"\n{subject} may depend on {argument}. Write a type or a term that does not"


def _dependence(checker: ProjectChecker, item: Item, complaint: Complaint) -> tuple[Entry, Dependence] | None:
    """It needs no poll: at most one declaration is checked again."""
    if complaint.lower is None:
        return None
    for binding in checker.settle_with_terms(item, never).bindings:
        symbol = binding.symbol
        if symbol is not None and not symbol.is_directive:
            for lower, upper, label in edges_of(symbol.entry):
                if checker.index.key_of(lower) is complaint.lower and checker.index.key_of(upper) is complaint.family:
                    try:
                        dependence = dependence_in(symbol.entry, lower, upper, label, Budget())
                    except LimitError:
                        return None
                    return None if dependence is None else (symbol.entry, dependence)
    return None


def _related(claim: Step, unit: Unit, message: str) -> Related:
    item = item_of(claim)
    start, end = claim.assertion().spans[-2:]
    return Related(item.start + start, item.start + end, message, "" if item.unit is unit else item.unit.key)
