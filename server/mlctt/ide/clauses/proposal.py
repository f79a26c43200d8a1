"""What an action on a theorem offers, and the trial that comes before."""

from collections.abc import Iterable
from dataclasses import dataclass

from mlctt.check.analysis import Analysis, analyse
from mlctt.prover.questions import is_known
from mlctt.report.declarations import Options
from mlctt.signature.scope import Entry, Scope
from mlctt.syntax.notation import Notation
from mlctt.workspace.engine.consequences import objection, place_of
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import Project, project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll


@dataclass(frozen=True)
class Proposal:
    """Without changes, the title says why there are none."""

    title: str
    changes: tuple[Change, ...] = ()


def declined(action: str, reason: str) -> Proposal:
    return Proposal(f"Cannot {action[:1].lower()}{action[1:]}. {reason}")


def tried(proposal: Proposal, action: str, poll: Poll) -> Proposal:
    """It is declined if it would add an error anywhere in the project."""
    reason = objection(proposal.changes, poll)
    return declined(action, reason) if reason else proposal


def fits(item: Item, text: str, poll: Poll) -> bool:
    """Whether `text` would be well typed in the place of `item`."""
    return not errors_of(project_of(item.unit).try_text(item, text, poll))


def analysis_of(item: Item, text: str, poll: Poll) -> Analysis | None:
    """Of one declaration in the place of `item`, if it would be well typed there. The caller may change its state."""
    return well_typed(text, item.unit.notation, project_of(item.unit).scope(item.unit, item.index, poll), poll)


def well_typed(text: str, notation: Notation, scope: Scope, poll: Poll) -> Analysis | None:
    analysis = analyse(notation.parse(text), scope, Options(), poll)
    return None if errors_of(analysis.report) else analysis


def entry_of(analysis: Analysis) -> Entry | None:
    """The clause that it declares, if that is finished or lacks only what its holes stand for."""
    entry = next((it.entry for it in analysis.occurrences if it.binds and it.entry is not None), None)
    return entry if entry is not None and is_known(entry) else None


def described(shadowed: Iterable[Entry], project: Project) -> str:
    """No clause can be written for a case with a constructor whose name a later declaration has taken."""
    places = ((entry, project.declaration_of(entry)) for entry in dict.fromkeys(shadowed))
    return "the shadowed " + " and ".join(f"`{it.name}`" + (f" of {place_of(at)}" if at else "") for it, at in places)
