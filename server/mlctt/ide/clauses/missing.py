"""Add missing cases: a clause for each, with holes for its outputs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Final

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.indices import pinned
from mlctt.ide.clauses.parameters import ParameterCases, with_remark
from mlctt.ide.clauses.proposal import Proposal, declined, described, entry_of, tried, well_typed
from mlctt.ide.proving.site import ProofSite, site_of
from mlctt.ide.proving.theorem import name_for
from mlctt.inductive.cases import Case
from mlctt.metatheory.claims import MODE, TOTAL, WORLDS, Subject
from mlctt.metatheory.coverage.inputs import missing_cases
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verification import Verification
from mlctt.metatheory.wording import as_clause
from mlctt.prover.induction.splits import Splits, is_only_assumed
from mlctt.prover.induction.writer import INSIDE_PATTERNS, PATTERNS, PLAIN, QUANTIFIED, Wording
from mlctt.prover.stubs import generalised, stub
from mlctt.prover.trial import covers, says_just, shadowed_in
from mlctt.report.declarations import counted
from mlctt.signature.scope import Entry, Scope
from mlctt.workspace.engine import verdicts
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.proving.style import Style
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


def _proposal(site: ProofSite, poll: Poll) -> Proposal | None:
    theory, subject, unit = site.setting.theory, site.setting.subject, site.directive.unit
    mode = subject if subject.claim.keyword == COVERS else theory.known(MODE, subject.family)
    worlds = theory.known(WORLDS, subject.family)
    assert mode is not None and worlds is not None
    action = f"Add missing cases of {subject.family.name}"
    if obstacle := site.obstacle(poll):
        return declined(action, obstacle)
    check = Verification(theory, subject.family, Budget(poll))
    splits = Splits(check, check.world(worlds))
    cases = splits.told_apart(missing_cases(check, mode.signs, splits.world))
    parameters = ParameterCases(theory, subject, unit, poll)
    plain = [case for case in cases if not case.blocks or not parameters.assume(case)]
    plain.sort(key=lambda case: _is_catch_all(case, theory))
    # A case may be about a constant that was declared since the last clause.
    last, stubs = site.last_clause, _Stubs(site, mode, splits, poll)
    early = None if last is None else stubs.written(plain, site.at(last.unit, last.index + 1, poll).scope)
    written = early or stubs.written(plain, site.setting.scope)
    if written is None:
        return None
    is_late = early is None
    texts = [text for text in written.texts if not (text.startswith("%%") and text in site.boundary.unit.text.string)]
    changes = ([site.insertion(texts, is_late)] if texts else []) + parameters.changes()
    count = counted(len(cases) - len(written.shadowed), "case")
    if written.shadowed:
        needed = described((entry for entries in written.shadowed for entry in entries), project_of(unit))
        if not changes:
            return declined(action, f"What is missing needs {needed}. Rename one of the declarations of that name.")
        others = len(written.shadowed)
        count += f"; {others} more {'needs' if others == 1 else 'need'} {needed}"
    return tried(Proposal(f"{action} ({count})", tuple(changes)), action, poll) if changes else None


def stubs_for(site: ProofSite, cases: list[Case], taken: set[str], poll: Poll) -> list[str]:
    """For cases of a `%total` that Prove has left."""
    theory, family = site.setting.theory, site.setting.subject.family
    mode, worlds = theory.known(MODE, family), theory.known(WORLDS, family)
    assert mode is not None and worlds is not None
    check = Verification(theory, family, Budget(poll))
    stubs = _Stubs(site, mode, Splits(check, check.world(worlds)), poll, taken)
    written = stubs.written(sorted(cases, key=lambda case: bool(case.blocks)), site.setting.scope)
    return [] if written is None else written.texts


def _is_catch_all(case: Case, theory: Theory) -> bool:
    """Whether a variable in the place of its parameter would match other terms too."""
    return not all(is_only_assumed(parameter, theory) for parameter in case.blocks)


@dataclass(frozen=True)
class _Written:
    """`shadowed` has, for each case that gets no text, the constructors that it cannot name."""

    texts: list[str]
    shadowed: list[list[Entry]]


@dataclass(frozen=True)
class _Stubs:
    site: ProofSite
    mode: Subject
    splits: Splits
    poll: Poll
    taken: set[str] | None = None

    def written(self, cases: list[Case], scope: Scope) -> _Written | None:
        """`None` if a case cannot be written in this scope. A variable stands for a parameter, where one can."""
        site, texts, shadowed = self.site, list[str](), list[list[Entry]]()
        taken = set[str]() if self.taken is None else self.taken
        written: list[Entry] = []
        for case in cases:
            if case.blocks and any(covers(entry, case, self.splits) for entry in written):
                continue
            wider = generalised(case, self.splits.budget)
            found = self._wording(wider, case, scope)
            if found is None and (needed := shadowed_in(case, scope, self.splits.budget)):
                shadowed.append(needed)
                continue
            if found is None and not case.blocks:
                return None
            if found is None:
                texts.append(as_clause(case, site.setting.theory))
                continue
            written.append(found[1])
            blocks = {wider.variables[case.variables.index(it)]: block for it, block in case.blocks.items()}
            clause = site.style.clause(name_for(wider, site, taken), found[0])
            texts.append(with_remark(clause, blocks, site.setting.theory, site.style.margin))
        return _Written(texts, shadowed)

    def _wording(self, shown: Case, case: Case, scope: Scope) -> tuple[Wording, Entry] | None:
        """With no more types than it takes to say just this case, which may differ from others in a hidden argument."""
        wider = None
        for wording, analysis in self._wordings(shown, scope):
            entry = entry_of(analysis)
            if entry is not None and covers(entry, case, self.splits):
                if _is_catch_all(case, self.site.setting.theory) or says_just(analysis.work, shown, self.splits.budget):
                    return wording, entry
                wider = wider or (wording, entry)
        return wider

    def _wordings(self, case: Case, scope: Scope) -> Iterator[tuple[Wording, Analysis]]:
        """Those that are well typed, the plainest first."""
        theory, notation = self.site.setting.theory, self.site.setting.notation
        for detail in (PLAIN, PATTERNS, INSIDE_PATTERNS, QUANTIFIED):
            wording = stub(case, self.mode.names, theory, scope, notation, detail)
            text = Style().clause("-", wording)
            if (analysis := well_typed(text, notation, scope, self.poll)) is None:
                continue
            yield wording, analysis
            typed = pinned(analysis, theory, text, self.splits.budget) if detail == PLAIN else text
            if typed != text and (analysis := well_typed(typed, notation, scope, self.poll)) is not None:
                yield Wording([], typed.removeprefix("- : ").removesuffix("."), []), analysis
