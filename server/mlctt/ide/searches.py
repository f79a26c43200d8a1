"""Prove, Search and Run query as work for another process: all that goes in and comes out can be pickled."""

from dataclasses import dataclass

from mlctt.ide.clauses.proposal import Proposal
from mlctt.ide.clauses.prove import prove
from mlctt.ide.holes import actions
from mlctt.ide.holes.open_hole import span_at
from mlctt.ide.programs.prove import prove as prove_function
from mlctt.ide.queries import run_query
from mlctt.syntax.encoding import Edit
from mlctt.workspace.engine.consequences import objection, place_of
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.rewriting import with_line_ends_of
from mlctt.workspace.proving.cases import Progress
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
    proposal = (prove_function if unit.notation.has_programs else prove)(unit, offset, poll, progress)
    return Found(proposal.title, edits_of(proposal))


def partial_proof(offset: int, unit: Unit, poll: Poll, progress: Progress) -> Found:
    proposal = (prove_function if unit.notation.has_programs else prove)(unit, offset, poll, progress, in_part=True)
    return Found(proposal.title, edits_of(proposal))


def term(offset: int, choose: bool, unit: Unit, poll: Poll, _progress: Progress) -> Found:
    span = span_at(unit, offset, offset, poll)
    if span is None:
        return Found(actions.NO_HOLE)
    found = actions.answers(span, poll) if choose else [actions.search(span, poll)]
    if len(found) > 1:
        return Found(f"Search found {len(found)} answers.", answers=tuple(action.edits[0].text for action in found))
    base = span.item.start
    edits = [(base + edit.start, base + edit.end, edit.text) for edit in found[0].edits]
    return Found(found[0].title, {unit.key: edits} if edits else None)


def solutions(offset: int, most_lines: int, unit: Unit, poll: Poll, _progress: Progress) -> Found:
    return Found(run_query(unit, offset, most_lines, poll))


def confirmed(found: Found, old_texts: dict[str, str], unit: Unit, poll: Poll, _progress: Progress) -> Found:
    """What was found before other files changed from their `old_texts`, if it still fits.

    An earlier declaration that has broken since may be a constructor, whose cases the edits would drop unnoticed.
    """
    project = project_of(unit)
    changes = [Change(project.by_key[key], *edit) for key, edits in (found.edits or {}).items() for edit in edits]
    earlier = [other for other in project.files if other.key in old_texts and other.rank < unit.rank]
    new = (item for other in earlier for item in other.items if item.text not in old_texts[other.key])
    broken = next((item for item in new if not project.checker.settle(item, poll).is_clean()), None)
    reason = objection(changes, poll, is_asked=True) if broken is None else f"Mend {place_of(broken)} first."
    if reason:
        return Found(f"The project has changed during the search, and what it found is not written. {reason}")
    return found
