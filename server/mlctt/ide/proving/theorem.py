"""Adds the missing cases of a theorem that can be proved."""

from dataclasses import dataclass

from mlctt.ide.proving.cases import Progress, Written
from mlctt.ide.proving.judge import Judge
from mlctt.ide.proving.lemma_text import LemmaTexts
from mlctt.ide.proving.prover import LemmaProver
from mlctt.ide.proving.site import ProofSite
from mlctt.inductive.cases import Case
from mlctt.metatheory.wording import as_clause
from mlctt.prover.induction.planner import constructor_of
from mlctt.workspace.engine.consequences import objection
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.runtime import Poll, ignore_progress


@dataclass(frozen=True)
class Proved:
    """`changes` write so many `clauses`, and the `lemmas` for them. `left` are the cases that still have none, as
    clauses with holes.

    With an `obstacle`, which says what to mend, no proof was looked for.
    """

    changes: tuple[Change, ...] = ()
    clauses: int = 0
    left: tuple[str, ...] = ()
    obstacle: str = ""
    lemmas: tuple[str, ...] = ()


def prove_theorem(site: ProofSite, seconds: float, poll: Poll, progress: Progress = ignore_progress) -> Proved:
    """A clause that has holes counts as its case, and is left alone."""
    if obstacle := site.obstacle(poll):
        return Proved(obstacle=obstacle)
    prover = LemmaProver(site.setting, seconds, poll)
    found = prover.complete(progress)
    left = tuple(as_clause(case, site.setting.theory) for case in found.left)
    taken: set[str] = set()
    lemmas = LemmaTexts(prover.lemmas_for(found.clauses), site, taken)
    by_place: dict[int | None, list[str]] = {}
    for clause, text in zip(found.clauses, texts_of(found.clauses, site, taken, lemmas), strict=True):
        by_place.setdefault(clause.place, []).append(text)
    changes = tuple(_insertion(site, place, texts, poll) for place, texts in by_place.items())
    if lemmas.names:
        texts = by_place.pop(None)
        others = [_insertion(site, place, texts, poll) for place, texts in by_place.items()]
        above, *below = lemmas.places(site.boundary)
        choices = [(above, site.insertion(texts, is_late)) for is_late in (False, True) if below or is_late]
        choices += [(place, site.insertion(texts, True)) for place in below]
        changes = first_harmless([(lemmas.insertion(place), change, *others) for place, change in choices], poll)
    return Proved(changes, len(found.clauses), left, lemmas=tuple(lemmas.names.values()))


def first_harmless(choices: list[tuple[Change, ...]], poll: Poll) -> tuple[Change, ...]:
    """Or else the last, which the caller will refuse. Changes that meet are made one."""
    joined = [_joined(changes) for changes in choices]
    return next((it for it in joined[:-1] if not objection(it, poll, is_asked=True)), joined[-1])


def _joined(changes: tuple[Change, ...]) -> tuple[Change, ...]:
    first, second, *others = changes
    if first.unit is second.unit and first.start == second.start:
        return (second._replace(text=first.text + second.text), *others)
    return changes


def _insertion(site: ProofSite, place: int | None, texts: list[str], poll: Poll) -> Change:
    if place is not None:
        return site.insertion_before(site.shadowing[place], texts)
    last = site.last_clause
    # A lemma that they call may have been declared since the last clause.
    is_late = last is None or not all(map(Judge(site.at(last.unit, last.index + 1, poll), poll).clause, texts))
    return site.insertion(texts, is_late)


def texts_of(clauses: list[Written], site: ProofSite, taken: set[str], lemmas: LemmaTexts) -> list[str]:
    return [site.style.clause(name_for(it.case, site, taken), lemmas.renamed(it.wording)) for it in clauses]


def name_for(case: Case, site: ProofSite, taken: set[str]) -> str:
    return site.name(constructor_of(case, site.setting.subject.order), taken)
