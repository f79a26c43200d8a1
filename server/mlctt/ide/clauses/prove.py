"""Prove: at a theorem, all that it lacks; at a hole in a clause, that clause."""

import time
from typing import Final

from mlctt.ide.clauses.missing import stubs_for, uncovered_subjects
from mlctt.ide.clauses.proposal import Proposal
from mlctt.ide.holes.modes import latest
from mlctt.ide.proving.clause import complete_clause
from mlctt.ide.proving.site import ProofSite, sites_of
from mlctt.ide.proving.theorem import Proved, listed, prove_theorem
from mlctt.metatheory.claims import TOTAL
from mlctt.metatheory.wording import SHOWN_CASES
from mlctt.prover.questions import lacks_only_holes, possible_families
from mlctt.report.declarations import counted
from mlctt.report.theorems import PROVED, TRUSTED, TheoremRow
from mlctt.workspace.engine import verdicts
from mlctt.workspace.engine.consequences import objection
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.proving.cases import Progress
from mlctt.workspace.runtime import Poll

PROVE_SECONDS: Final = 10.0
"""Of processor time, shared among the missing cases of a theorem and its clauses with holes."""
IN_PART: Final = "Write what can be proved"
_NOT_READY: Final = (
    "Prove cannot work on this clause yet. Its inputs and the theorem's blocks must have no hole, its directives no "
    "error, and each premise must call a theorem that is proved."
)


def provable(unit: Unit, start: int, end: int, poll: Poll) -> list[tuple[str, int]]:
    """The title of each proof that could be attempted here, and the offset at which `prove` does."""
    project, item = project_of(unit), unit.item_at(start) or unit.item_at(end)
    if item is None or not project.options.metatheory:
        return []
    start, end = start - item.start, end - item.start
    if item.keyword == TOTAL:
        subjects = [site.setting.subject for site in _unfinished(item, start, poll)]
        return [(f"Prove {subject.family.name}", item.start + subject.start) for subject in subjects]
    report = project.check(item, poll)
    hole = next((goal for goal in report.goals if goal.start <= end and start <= goal.end), None)
    if hole is None or errors_of(report):
        return []
    entries = [symbol.entry for _, symbol in project.exports(item, poll) if lacks_only_holes(symbol.entry)]
    is_case = any(latest(TOTAL, family, unit, poll) for entry in entries for family in possible_families(entry))
    return [("Prove this case", item.start + hole.start)] if is_case else []


def provable_in_part(unit: Unit, start: int, end: int, poll: Poll) -> list[tuple[str, int]]:
    """As `provable`, for the theorems that miss a case."""
    subjects = [(item, it) for item, it in uncovered_subjects(unit, start, end, poll) if item.keyword == TOTAL]
    return [(f"{IN_PART} of {subject.family.name}", item.start + subject.start) for item, subject in subjects]


def prove(
    unit: Unit, offset: int, poll: Poll, progress: Progress, seconds: float = PROVE_SECONDS, in_part: bool = False
) -> Proposal:
    """The title tells what was written, and lists what is left. `in_part`, a theorem gets holes for that."""
    item = unit.item_at(offset)
    if item is not None and item.keyword == TOTAL:
        sites = _unfinished(item, offset - item.start, poll)
        if sites:
            obstacle = sites[0].obstacle(poll)
            return (
                Proposal(obstacle)
                if obstacle
                else _summary(_prove_all(sites[0], seconds, poll, progress, in_part), poll)
            )
    elif item is not None and project_of(unit).check(item, poll).goals:
        proved = complete_clause(item, seconds, poll, progress)
        if proved.obstacle:
            return Proposal(proved.obstacle)
        if proved.changes or proved.left:
            return _summary([proved], poll)
        if provable(unit, offset, offset, poll):
            return Proposal(_NOT_READY)
    return Proposal("There is nothing to prove here. Prove needs a %total that misses a case, or a hole in its clause.")


def _unfinished(directive: Item, offset: int, poll: Poll) -> list[ProofSite]:
    """Those that miss a case or have a hole, the one at `offset` first."""
    project = project_of(directive.unit)
    project.verifier.judge_until(directive.unit, directive.index + 1, poll)
    rows = {row.name: row for row in verdicts.theorems_in(project.verifier, directive)}
    if all(row.status in (PROVED, TRUSTED) for row in rows.values()):
        return []
    sites = [it for it in sites_of(directive, poll) if _lacks_something(it, rows, poll)]
    return sorted(sites, key=lambda site: not site.setting.subject.start <= offset <= site.setting.subject.end)


def _lacks_something(site: ProofSite, rows: dict[str, TheoremRow], poll: Poll) -> bool:
    return bool(rows[site.setting.subject.family.name].missing or _clauses_with_holes(site) or site.obstacle(poll))


def _clauses_with_holes(site: ProofSite) -> list[Item]:
    project, setting = project_of(site.directive.unit), site.setting
    entries = [entry for entry in setting.theory.constants(setting.subject.family) if lacks_only_holes(entry)]
    return [item for entry in entries if (item := project.declaration_of(entry)) is not None]


def _prove_all(site: ProofSite, seconds: float, poll: Poll, progress: Progress, in_part: bool) -> list[Proved]:
    """Each clause gets its share of the time that is left, and the missing cases get the rest."""
    clauses, deadline = _clauses_with_holes(site), time.thread_time() + seconds
    parts: list[Proved] = []
    for number, clause in enumerate(clauses):
        progress(sum(not part.left for part in parts), len(clauses))
        share = max(deadline - time.thread_time(), 0) / (len(clauses) - number + 1)
        proved = complete_clause(clause, share, poll)
        parts.append(proved if proved.changes or proved.left else Proved(left=(" ".join(clause.text.split()),)))
    seconds = max(deadline - time.thread_time(), 0)
    return [*parts, prove_theorem(site, seconds, poll, progress, stubs_for if in_part else None)]


def _summary(found: list[Proved], poll: Poll) -> Proposal:
    parts, refusals = _harmless(found, poll)
    clauses, left = sum(part.clauses for part in parts), [case for part in parts for case in part.left]
    lemmas, holes = [name for part in parts for name in part.lemmas], sum(part.holes for part in parts)
    more = (f", {listed(lemmas)}" if lemmas else "") + (f", and {counted(holes, 'clause')} with holes" if holes else "")
    lines = [f"Prove wrote {counted(clauses, 'clause')}{more}."] if clauses or holes else []
    if left:
        lines += [
            f"{'It' if clauses else 'Prove'} found no proof of {counted(len(left), 'case')}:",
            *left[:SHOWN_CASES],
        ]
    if len(left) > SHOWN_CASES:
        lines.append(f"and {len(left) - SHOWN_CASES} more")
    lines += [line for part in parts for line in part.reasons]
    if withheld := sum(part.withheld for part in parts):
        lines.append(f"`{IN_PART}` writes the {counted(withheld, 'clause')} that it found, with holes for the rest.")
    lines += [f"Prove found a proof that it did not write. {refusal}" for refusal in dict.fromkeys(refusals)]
    return Proposal("\n".join(lines), _changes_of(parts))


def _harmless(parts: list[Proved], poll: Poll) -> tuple[list[Proved], list[str]]:
    """Those that add no error to the project together, and why each other one would."""
    if not objection(_changes_of(parts), poll, is_asked=True):
        return parts, []
    kept: list[Proved] = []
    refusals = []
    for part in parts:
        if part.changes and (refusal := objection(_changes_of([*kept, part]), poll, is_asked=True)):
            refusals.append(refusal)
        else:
            kept.append(part)
    return kept, refusals


def _changes_of(parts: list[Proved]) -> tuple[Change, ...]:
    return tuple(change for part in parts for change in part.changes)
