"""Add premise: at a hole in a clause, the calls that can be made with what is given there."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Final, NamedTuple

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.indices import ascriptions, blanked, edits_naming, words_of
from mlctt.ide.clauses.layout import premise_before
from mlctt.ide.clauses.proposal import Proposal, analysis_of
from mlctt.ide.holes.actions import brief
from mlctt.ide.holes.modes import open_clause
from mlctt.ide.holes.open_hole import QUICK_STEPS, HoleSpan, is_crowded
from mlctt.ide.proving.site import ProofSite, site_of_clause
from mlctt.ide.source.spans import change_in
from mlctt.metatheory.claims import TOTAL
from mlctt.prover.clause import Line, OpenClause
from mlctt.prover.induction.partial import PartialProof
from mlctt.prover.induction.proof import Proof
from mlctt.prover.induction.writer import PATTERNS, PLAIN, word
from mlctt.prover.offers import offers
from mlctt.prover.shapes import variables_of
from mlctt.prover.trial import clause_in, too_dependent
from mlctt.signature.scope import Entry
from mlctt.syntax import tree
from mlctt.syntax.encoding import Edit, apply_edits
from mlctt.syntax.notation import Notation
from mlctt.workspace.engine.consequences import objection
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.proving.cases import CaseProver
from mlctt.workspace.runtime import Poll

_SECONDS: Final = 1.0


def add_premise(span: HoleSpan, poll: Poll) -> Iterator[Proposal]:
    """Best first. A hole that is itself a premise is replaced."""
    item = span.item
    if span.is_blank or is_crowded(item, poll):
        return
    analysis = project_of(item.unit).analysis(item, poll)
    hole = next((hole for hole in analysis.holes if hole.site.start == span.start), None)
    with suppress(LimitError):
        clause = open_clause(analysis, item.unit, Budget(poll, QUICK_STEPS), poll)
        site = None if clause is None or not clause.conclusion.has_mode else site_of_clause(item, poll)
        if hole is not None and clause is not None and site is not None:
            yield from _Premises(span, site, analysis, clause, clause.line_of(hole), poll).proposals()


class _Faults(NamedTuple):
    """Counts of premises and of indices that would be errors once the clause has no hole."""

    undetermined: int
    too_dependent: int


class _Premises:
    """The calls are found in a copy of the clause where every index has a name. Each keeps the names that it needs."""

    def __init__(
        self, span: HoleSpan, site: ProofSite, analysis: Analysis, clause: OpenClause, line: Line, poll: Poll
    ) -> None:
        self.span = span
        self.site = site
        self.line = line
        self.poll = poll
        self.setting = replace(site.at(span.item.unit, span.item.index, poll), theorems=_stated_before(span.item, poll))
        self.later = {head.name for head in clause.not_yet_given(line)}
        self.ascriptions = ascriptions(analysis, clause, line, span.text)

    def proposals(self) -> Iterator[Proposal]:
        span, scope, notation = self.span, self.setting.scope, self.setting.notation
        faults = self._faults([])
        if faults is None:
            return
        seen: set[str] = set()
        for offer in self._offers():
            typed, plain = (word(offer, scope, notation, detail).premises[-1] for detail in (PATTERNS, PLAIN))
            variables = variables_of(offer.premises[0].args, Budget(self.poll))
            call = blanked(plain, {variable.name for variable in variables} - set(offer.reserved))
            if call not in seen and self.later.isdisjoint(words_of(plain)):
                premise, edits = self._tersest(plain, typed, faults)
                if edits:
                    seen.add(call)
                    changes = tuple(change_in(span.item, *edit) for edit in sorted(edits, key=lambda edit: edit[:2]))
                    if not objection(changes, self.poll, keeps_cases=True):
                        yield Proposal(f"Add premise {_shortened(premise, notation)}", changes)

    def _offers(self) -> list[Proof]:
        item, text = self.span.item, self.span.text
        named = analysis_of(item, apply_edits(text, (edit for it in self.ascriptions for edit in it.edits)), self.poll)
        if named is None:
            named, self.ascriptions = analysis_of(item, text, self.poll), []
        assert named is not None
        own = [symbol.entry for _, symbol in project_of(item.unit).exports(item, self.poll)]
        prover = CaseProver(self.setting, _SECONDS, self.poll, own)
        partial = PartialProof(clause_in(named.work, self.setting.theory, prover.budget), prover.library)
        return offers(partial, prover.library) if partial.is_usable else []

    def _tersest(self, plain: str, typed: str, before: _Faults) -> tuple[str, list[Edit]]:
        """Indices are left to reconstruction if it finds them. There are no edits if an input cannot be said."""
        terse = blanked(plain, {name for ascription in self.ascriptions for name in ascription.names})
        usable: list[tuple[str, list[Edit]]] = []
        # An applied `_` is outside the pattern fragment.
        for premise in dict.fromkeys([plain if "(_ " in terse else terse, plain, typed]):
            edits = [*edits_naming(words_of(premise), self.ascriptions), self._insertion(premise)]
            after = self._faults(edits)
            if after is not None and after.undetermined <= before.undetermined:
                if after.too_dependent <= before.too_dependent:
                    return premise, edits
                usable.append((premise, edits))
        return usable[0] if usable else (plain, [])

    def _insertion(self, premise: str) -> Edit:
        span = self.span
        if self.line.family is None and self.line.context.size == 0:
            return span.start, span.end, premise
        at, text = premise_before(span.item, span.start, premise, self.site.style)
        return at, at, text

    def _faults(self, edits: list[Edit]) -> _Faults | None:
        """`None` if the clause would have an error."""
        theory = self.setting.theory
        analysis = analysis_of(self.span.item, apply_edits(self.span.text, edits), self.poll)
        if analysis is None:
            return None
        dependent = list(too_dependent(analysis.work, theory, Budget(self.poll)))
        return _Faults(clause_in(analysis.work, theory, Budget(self.poll)).count_undetermined(), len(dependent))


def _stated_before(clause: Item, poll: Poll) -> list[Entry]:
    """Unlike Prove, the user may call a lemma whose own proof is not finished."""
    project = project_of(clause.unit)
    items = (item for unit in project.files for item in unit.items if item.keyword in (TOTAL, "%assert"))
    claims = [project.claim(item, poll) for item in items if clause.unit.sees(clause.index, item)]
    subjects = [subject for claim in claims if claim is not None and not claim.broken for subject in claim.subjects]
    return list(dict.fromkeys(subject.family for subject in subjects))


def _shortened(premise: str, notation: Notation) -> str:
    """Long assumptions are left out, since it is the call that tells one offer from another."""
    term = notation.parse_term(premise)
    if brief(premise) == premise or not isinstance(term, tree.Group):
        return brief(premise)
    call = term.inner
    while isinstance(call, tree.Pi | tree.Arrow):
        call = call.body if isinstance(call, tree.Pi) else call.codomain
    return brief("({…} " + premise[call.start :])
