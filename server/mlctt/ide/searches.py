"""Prove, Search and Run query as work for another process: all that goes in and comes out can be pickled."""

from collections import Counter
from dataclasses import dataclass

from mlctt.ide.clauses.proposal import Proposal
from mlctt.ide.clauses.prove import prove
from mlctt.ide.holes import actions
from mlctt.ide.holes.spot import spot_at
from mlctt.ide.proving.cases import Progress
from mlctt.ide.queries import run_query
from mlctt.report.declarations import ERROR
from mlctt.syntax.encoding import Edit, apply_edits
from mlctt.workspace.engine.project import Project, project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.rewriting import with_line_ends_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.runtime import Poll

Edits = dict[str, list[Edit]]
"""By the key of their file."""


@dataclass(frozen=True)
class Found:
    """`answers` are terms to choose from, in place of edits."""

    message: str
    edits: Edits | None = None
    answers: tuple[str, ...] = ()


def edits_of(proposal: Proposal) -> Edits:
    edits: Edits = {}
    for change in proposal.changes:
        own = with_line_ends_of(change.unit.text.string, [(change.start, change.end, change.text)])
        edits.setdefault(change.unit.key, []).extend(own)
    return edits


def proof(offset: int, unit: Unit, poll: Poll, progress: Progress) -> Found:
    proposal = prove(unit, offset, poll, progress)
    return Found(proposal.title, edits_of(proposal))


def term(offset: int, choose: bool, unit: Unit, poll: Poll, _progress: Progress) -> Found:
    spot = spot_at(unit, offset, offset, poll)
    if spot is None:
        return Found(actions.NO_HOLE)
    found = actions.answers(spot, poll) if choose else [actions.search(spot, poll)]
    if len(found) > 1:
        return Found(f"Search found {len(found)} answers.", answers=tuple(action.edits[0].text for action in found))
    base = spot.item.start
    edits = [(base + edit.start, base + edit.end, edit.text) for edit in found[0].edits]
    return Found(found[0].title, {unit.key: edits} if edits else None)


def solutions(offset: int, most_lines: int, unit: Unit, poll: Poll, _progress: Progress) -> Found:
    return Found(run_query(unit, offset, most_lines, poll))


def confirmed(found: Found, unit: Unit, poll: Poll, _progress: Progress) -> Found:
    """What was found before another file changed, if it adds no error now. It leaves the edits in the project."""
    project = project_of(unit)
    before = _errors(project, poll)
    for key, edits in (found.edits or {}).items():
        document = project.by_key[key].document
        document.set_text(Text(apply_edits(document.text.string, edits)))
        project.text_changed(document)
    if _errors(project, poll) - before:
        return Found("Another file has changed during the search, and what it found no longer fits. Try again.")
    return found


def _errors(project: Project, poll: Poll) -> Counter[tuple[str, str]]:
    if project.needs_plan:
        project.load(poll)
    project.verify_all(poll)
    found = ((unit.key, diagnostic) for unit in project.files for diagnostic in project.diagnostics(unit.document))
    return Counter((key, diagnostic.code) for key, diagnostic in found if diagnostic.severity == ERROR)
