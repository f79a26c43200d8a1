"""Adds the missing cases of a theorem that can be proved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mlctt.ide.proving.lemma_text import LemmaTexts, in_order
from mlctt.ide.proving.site import ProofSite
from mlctt.inductive.cases import Case
from mlctt.metatheory.wording import as_clause
from mlctt.prover.induction.planner import constructor_of
from mlctt.workspace.engine.consequences import objection
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.proving.cases import Progress
from mlctt.workspace.proving.judge import Judge
from mlctt.workspace.proving.prover import LemmaProver
from mlctt.workspace.runtime import Poll, ignore_progress

Stubs = Callable[[ProofSite, list[Case], set[str], Poll], list[str]]
"""Clauses with holes for some cases, with names that are not taken."""


@dataclass(frozen=True)
class Proved:
    """`changes` write so many `clauses`, and the `lemmas` for them. `left` are the cases that still have none, as
    clauses with holes.

    `reasons` are lines that tell why. So many more clauses with `holes` are written for those cases; or else so many
    clauses that prove parts of them are `withheld`.

    With an `obstacle`, which says what to mend, no proof was looked for.
    """

    changes: tuple[Change, ...] = ()
    clauses: int = 0
    left: tuple[str, ...] = ()
    obstacle: str = ""
    lemmas: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    holes: int = 0
    withheld: int = 0


def prove_theorem(
    site: ProofSite, seconds: float, poll: Poll, progress: Progress = ignore_progress, stubs: Stubs | None = None
) -> Proved:
    """A clause that has holes counts as its case, and is left alone. With `stubs`, a case is also written in part."""
    if obstacle := site.obstacle(poll):
        return Proved(obstacle=obstacle)
    prover = LemmaProver(site.setting, seconds, poll)
    found = prover.complete(progress)
    left = tuple(as_clause(case, site.setting.theory) for case in found.left)
    reasons = prover.why_not(found.stuck)
    clauses = found.clauses + (found.partial if stubs else [])
    taken: set[str] = set()
    lemmas = LemmaTexts(prover.lemmas_for(clauses), site, taken)
    holes = [] if stubs is None else stubs(site, found.stuck, taken, poll)
    by_place: dict[int | None, list[str]] = {}
    for clause in in_order(clauses):
        by_place.setdefault(clause.place, []).append(lemmas.clause(clause, site, site.setting.subject.order, taken))
    if holes:
        before = sum(clause.place is None and not clause.blocks for clause in clauses)
        by_place.setdefault(None, [])[before:before] = holes
    changes = tuple(_insertion(site, place, texts, poll) for place, texts in by_place.items())
    if lemmas.names:
        texts = by_place.pop(None)
        others = [_insertion(site, place, texts, poll) for place, texts in by_place.items()]
        above, *below = lemmas.places(site.boundary)
        choices = [(above, site.insertion(texts, is_late)) for is_late in (False, True) if below or is_late]
        choices += [(place, site.insertion(texts, True)) for place in below]
        changes = first_harmless([(lemmas.insertion(place), change, *others) for place, change in choices], poll)
    withheld = 0 if stubs else len(found.partial)
    return Proved(changes, len(clauses), left, "", tuple(lemmas.names.values()), reasons, len(holes), withheld)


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


def name_for(case: Case, site: ProofSite, taken: set[str]) -> str:
    return site.name(constructor_of(case, site.setting.subject.order), taken)


def listed(lemmas: Sequence[str]) -> str:
    return f"with the {'lemma' if len(lemmas) == 1 else 'lemmas'} " + ", ".join(f"`{name}`" for name in lemmas)
