"""Adds the missing cases of a theorem that can be proved."""

from dataclasses import dataclass

from mlctt.ide.proving.cases import CaseProver, Progress, Written
from mlctt.ide.proving.judge import Judge
from mlctt.ide.proving.site import ProofSite
from mlctt.inductive.cases import Case
from mlctt.metatheory.wording import as_clause
from mlctt.prover.induction.planner import constructor_of
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.runtime import Poll, ignore_progress


@dataclass(frozen=True)
class Proved:
    """`changes` write so many `clauses`. `left` are the cases that still have none, as clauses with holes.

    With an `obstacle`, which says what to mend, no proof was looked for.
    """

    changes: tuple[Change, ...] = ()
    clauses: int = 0
    left: tuple[str, ...] = ()
    obstacle: str = ""


def prove_theorem(site: ProofSite, seconds: float, poll: Poll, progress: Progress = ignore_progress) -> Proved:
    """A clause that has holes counts as its case, and is left alone."""
    if obstacle := site.obstacle(poll):
        return Proved(obstacle=obstacle)
    found = CaseProver(site.setting, seconds, poll).complete(progress)
    left = tuple(as_clause(case, site.setting.theory) for case in found.left)
    by_place: dict[int | None, list[str]] = {}
    for clause, text in zip(found.clauses, texts_of(found.clauses, site, set()), strict=True):
        by_place.setdefault(clause.place, []).append(text)
    changes = tuple(_insertion(site, place, texts, poll) for place, texts in by_place.items())
    return Proved(changes, len(found.clauses), left)


def _insertion(site: ProofSite, place: int | None, texts: list[str], poll: Poll) -> Change:
    if place is not None:
        return site.insertion_before(site.shadowing[place], texts)
    last = site.last_clause
    # A lemma that they call may have been declared since the last clause.
    is_late = last is None or not all(map(Judge(site.at(last.unit, last.index + 1, poll), poll).clause, texts))
    return site.insertion(texts, is_late)


def texts_of(clauses: list[Written], site: ProofSite, taken: set[str]) -> list[str]:
    return [site.style.clause(name_for(clause.case, site, taken), clause.wording) for clause in clauses]


def name_for(case: Case, site: ProofSite, taken: set[str]) -> str:
    return site.name(constructor_of(case, site.setting.subject.order), taken)
