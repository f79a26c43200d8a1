"""Add missing cases: a clause for each, with holes for its outputs."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Final

from mlctt.check.analysis import analyse
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.parameters import parameter_cases
from mlctt.ide.clauses.proposal import Proposal, has_error
from mlctt.ide.proving.site import Site, site_of
from mlctt.ide.proving.style import Style
from mlctt.ide.proving.theorem import name_for
from mlctt.metatheory.cases import Case
from mlctt.metatheory.claims import MODE, TOTAL, WORLDS, Subject
from mlctt.metatheory.coverage import missing_cases
from mlctt.metatheory.inquiry import Inquiry
from mlctt.prover.clause import OpenClause
from mlctt.prover.induction.copying import Copier
from mlctt.prover.induction.writer import PATTERNS, PLAIN, QUANTIFIED, Wording
from mlctt.prover.stubs import specificity, stub
from mlctt.raised.problems import counted
from mlctt.raised.signature import Scope
from mlctt.report.declarations import Options
from mlctt.syntax.parser import parse
from mlctt.workspace.engine import verdicts
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

COVERS: Final = "%covers"


def add_missing_cases(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    """Anywhere in a `%total` or `%covers`, one for each family that misses a case."""
    for directive, subject in uncovered_subjects(unit, start, end, poll):
        with suppress(LimitError):
            site = site_of(directive, subject, poll)
            proposal = None if site is None else _proposal(site, poll)
            if proposal is not None:
                yield proposal


def uncovered_subjects(unit: Unit, start: int, end: int, poll: Poll) -> list[tuple[Item, Subject]]:
    """Those with a `coverage` error, the one under the cursor first."""
    project, item = project_of(unit), unit.item_at(start) or unit.item_at(end)
    if item is None or item.keyword not in (TOTAL, COVERS) or not project.options.metatheory:
        return []
    project.verifier.judge_until(unit, item.index + 1, poll)
    errors = verdicts.diagnostics_of(project.verifier, unit, project.parsed)
    starts = {error.start - item.start for error in errors if error.code == "coverage"}
    claim = project.claim(item, poll)
    subjects = [subject for subject in ([] if claim is None else claim.subjects) if subject.start in starts]
    subjects.sort(key=lambda subject: not subject.start <= start - item.start <= subject.end)
    return [(item, subject) for subject in subjects]


def _proposal(site: Site, poll: Poll) -> Proposal | None:
    theory, subject, unit = site.setting.theory, site.setting.subject, site.directive.unit
    mode = subject if subject.claim.keyword == COVERS else theory.known(MODE, subject.family)
    worlds = theory.known(WORLDS, subject.family)
    assert mode is not None and worlds is not None
    inquiry = Inquiry(theory, subject.family, Budget(poll))
    cases = missing_cases(inquiry, mode.signs, inquiry.world(worlds))
    plain = [case for case in cases if not case.blocks]
    # A case may be about a constant that was declared since the last clause.
    last = site.last_clause
    wordings = (
        None if last is None else _wordings(plain, mode, site, site.at(last.unit, last.index + 1, poll).scope, poll)
    )
    is_late = wordings is None
    if wordings is None and (wordings := _wordings(plain, mode, site, site.setting.scope, poll)) is None:
        return None
    taken: set[str] = set()
    texts = [site.style.clause(name_for(case, site, taken), words) for case, words in zip(plain, wordings, strict=True)]
    changes, comments = parameter_cases([case for case in cases if case.blocks], theory, unit, poll)
    texts = [comment for comment in comments if comment not in site.boundary.unit.text.string] + texts
    if texts:
        changes.append(site.insertion(texts, is_late or not plain))
    title = f"Add missing cases of {subject.family.name} ({counted(len(cases), 'case')})"
    return Proposal(title, tuple(changes)) if changes else None


def _wordings(cases: list[Case], mode: Subject, site: Site, scope: Scope, poll: Poll) -> list[Wording] | None:
    wordings = [_wording(case, mode, site, scope, poll) for case in cases]
    written = [wording for wording in wordings if wording is not None]
    return written if len(written) == len(cases) else None


def _wording(case: Case, mode: Subject, site: Site, scope: Scope, poll: Poll) -> Wording | None:
    """With no more types than it takes to say just this case, which may differ from others in an implicit argument."""
    notation, budget = site.setting.notation, Budget(poll)
    wanted = specificity([case.args[position] for position in case.positions], budget)
    wider = None
    for detail in (PLAIN, PATTERNS, QUANTIFIED):
        wording = stub(case, mode.names, site.setting.theory, scope, notation, detail)
        analysis = analyse(parse(Style().clause("-", wording), notation), scope, Options(), poll)
        if not has_error(analysis.report):
            args = OpenClause(analysis.work, lambda _: None, budget).conclusion.args
            if specificity(Copier(budget, freezes=True).terms([args[at] for at in case.positions]), budget) == wanted:
                return wording
            wider = wider or wording
    return wider
