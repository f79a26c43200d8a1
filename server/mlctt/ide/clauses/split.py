"""Split: a clause becomes one for each case of a variable of its input. All else that is written in it stays."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Final

from mlctt.check.analysis import Analysis
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.ide.clauses.indices import pinned, words_of
from mlctt.ide.clauses.parameters import ParameterCases, with_remark
from mlctt.ide.clauses.proposal import Proposal, analysis_of, declined, described, entry_of, tried
from mlctt.ide.clauses.substitution import substituted, with_types
from mlctt.ide.holes.modes import directives, latest, open_clause
from mlctt.ide.holes.open_hole import QUICK_STEPS, is_crowded
from mlctt.ide.proving.broken import mend_what_is_used, what_to_mend
from mlctt.ide.proving.site import margin_of
from mlctt.ide.source.spans import change_in
from mlctt.metatheory.claims import TOTAL, WORLDS
from mlctt.metatheory.coverage.inputs import missing_cases
from mlctt.metatheory.verification import Verification
from mlctt.prover.amended import Amended, new_dependency
from mlctt.prover.branches import Branch, branches
from mlctt.prover.clause import OpenClause
from mlctt.prover.induction.splits import Splits
from mlctt.prover.questions import ClauseVariable, ParameterBlocks, head_of, is_known, is_unnamed, unknown_at
from mlctt.prover.trial import clause_in, covers, says_just, shadowed_in
from mlctt.signature.scope import Entry
from mlctt.syntax import tree
from mlctt.workspace.engine.consequences import place_of
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.proving.style import Style
from mlctt.workspace.runtime import Poll

_MAX_VARIABLES: Final = 12
_PLACEHOLDER: Final = re.compile(r"(?<=[/_-])\d+$")


def split(unit: Unit, start: int, end: int, poll: Poll) -> Iterator[Proposal]:
    """At a variable of an input, that one. At a hole, each that has a name."""
    project, item = project_of(unit), unit.item_at(start) or unit.item_at(end)
    if item is None or item.keyword or not project.options.metatheory:
        return
    declaration = project.parsed(item).declaration
    if not isinstance(declaration, tree.Constant) or declaration.body is not None:
        return
    if errors_of(project.check(item, poll)) or is_crowded(item, poll):
        return
    analysis = project.analysis(item, poll)
    with suppress(LimitError):
        clause = open_clause(analysis, unit, Budget(poll, QUICK_STEPS), poll)
        if clause is not None and clause.conclusion.has_mode:
            variables = _candidates(analysis, clause, start - item.start, end - item.start)
            if variables and (obstacle := _obstacle(item, clause, poll)):
                yield declined("Split", obstacle)
                return
            for variable in variables:
                proposal = _Splitter(item, analysis, clause, variable, poll).proposal()
                if proposal is not None:
                    yield proposal


def _obstacle(item: Item, clause: OpenClause, poll: Poll) -> str:
    family = clause.conclusion.family
    assert family is not None
    closing = [found for kind in (WORLDS, TOTAL) for found, _ in directives(kind, family, item.unit, poll)]
    last = max([item, *closing], key=lambda it: (it.unit.rank, it.index))
    entry = project_of(item.unit).exports(item, poll)[0][1].entry
    obstacle = what_to_mend(family, clause.conclusion.signs, last, poll)
    return obstacle or ("" if is_known(entry) else mend_what_is_used(item, "this clause rests on it"))


def _candidates(analysis: Analysis, clause: OpenClause, start: int, end: int) -> list[ClauseVariable]:
    inputs = clause.inputs()
    if any(hole.site.start <= end and start <= hole.site.end for hole in analysis.holes):
        return [head for head in inputs if not is_unnamed(head)][:_MAX_VARIABLES]
    touched = [head_of(it.variable) for it in analysis.occurrences if it.start <= end and start <= it.end]
    for site in analysis.sites:
        if site.end - site.start == 1 and site.start <= end and start <= site.end:
            touched.append(unknown_at(site, clause.budget))
    return [head for head in inputs if head in touched]


@dataclass(frozen=True)
class _BranchClause:
    """The clause for a branch."""

    branch: Branch
    text: str
    entry: Entry
    blocks: ParameterBlocks


class _Splitter:
    def __init__(
        self, item: Item, analysis: Analysis, clause: OpenClause, variable: ClauseVariable, poll: Poll
    ) -> None:
        family = clause.conclusion.family
        assert family is not None
        self.item = item
        self.analysis = analysis
        self.clause = clause
        self.variable = variable
        self.family = family
        self.poll = poll
        self.project = project_of(item.unit)
        self.entry = self.project.exports(item, poll)[0][1].entry
        worlds, total = (latest(kind, family, item.unit, poll) for kind in (WORLDS, TOTAL))
        self.total = None if total is None else total[1]
        after = item if worlds is None or worlds[0].precedes(item.unit.rank, item.index) else worlds[0]
        self.theory = self.project.theory(after.unit, after.index + 1, poll)
        self.check = Verification(self.theory, family, clause.budget)
        self.splits = Splits(self.check, [] if worlds is None else self.check.world(worlds[1]))
        self._undetermined = clause_in(analysis.work, self.theory, Budget(poll)).count_undetermined()
        self._names: set[str] = set()
        self._shadowed: list[Entry] = []

    def proposal(self) -> Proposal | None:
        item, found = self.item, branches(self.clause, self.variable, self.splits, looks_closer=True)
        if found is None or self.check.verdict.doubtful:
            return None
        parameters = ParameterCases(self.theory, self.total, item.unit, self.poll)
        # A finished clause has a proof for the parameters too, which a hole in their block would lose.
        loose = [it for it in found if it.is_parameter and not (self.analysis.holes and parameters.assume(it.case))]
        clauses = self._covering_clauses([branch for branch in found if not branch.is_parameter], loose)
        if clauses is None or (len(clauses) == 1 and clauses[0].branch.is_parameter and not parameters.changes()):
            return None
        action = f"Split {'_' if is_unnamed(self.variable) else self.variable.name}"
        title = action if found else f"{action}, which has no case: remove the clause"
        if self._shadowed:
            needed = described(self._shadowed, self.project)
            if len(clauses) == 1:
                return declined(action, f"Its cases need {needed}. Rename one of the declarations of that name.")
            title += f", and keep the clause for what needs {needed}"
        user = self._user()
        if user is not None and len(clauses) != 1:
            return declined(action, f"`{item.names[0]}` would be gone, and {place_of(user)} uses it.")
        texts = [it.text if user else self._renamed(it.text, it.branch, len(clauses)) for it in clauses]
        texts = [
            with_remark(text, it.blocks, self.theory, margin_of(item)) for text, it in zip(texts, clauses, strict=True)
        ]
        changes = [change_in(item, 0, len(item.text), self._joined(texts)), *parameters.changes()]
        return tried(Proposal(title, tuple(changes)), action, self.poll)

    def _user(self) -> Item | None:
        """The first that names the clause. It might still check without it, but would mean something else."""
        self.project.check_all(self.poll)
        name = self.item.names[0]
        readers = self.project.checker.index.readers.get(name, ())
        users = [it for it in readers if (binding := it.lookups[name]) is not None and binding.item is self.item]
        # In a `.mlf` file, a declaration looks its own name up to warn that it hides one.
        users = [
            it for it in users if it.keyword or name not in it.names or name in words_of(it.text.partition(":")[2])
        ]
        return min(users, key=lambda it: (it.unit.rank, it.index), default=None)

    def _covering_clauses(self, possible: list[Branch], loose: list[Branch]) -> list[_BranchClause] | None:
        """Coverage splits only where a clause asks it to. An impossible case stays if it would be missed."""
        clauses = self._clauses(possible, loose)
        if self.total is None:
            return clauses
        found = branches(self.clause, self.variable, self.splits, looks_closer=False)
        unifiable = [branch for branch in found or [] if not branch.is_parameter]
        if (clauses and len(unifiable) == len(possible)) or not self._loses_cases(clauses):
            return clauses
        clauses = self._clauses(unifiable, loose)
        return None if self._loses_cases(clauses) else clauses

    def _clauses(self, plain: list[Branch], loose: list[Branch]) -> list[_BranchClause] | None:
        """The `loose` cases of parameters come last.

        The clause itself stays if no variable can stand for one, or if a case needs a constructor that is shadowed.
        """
        clauses: list[_BranchClause] = []
        kept, scope = None, self.project.scope(self.item.unit, self.item.index, self.poll)
        self._shadowed = []
        for branch in plain + loose:
            if branch.case.blocks and any(covers(it.entry, branch.case, self.splits) for it in clauses):
                continue
            written = self._clause_for(branch)
            if written is not None:
                clauses.append(written)
                continue
            shadowed = [] if branch.is_parameter else shadowed_in(branch.case, scope, self.clause.budget)
            if not shadowed and not branch.is_parameter:
                return None
            self._shadowed += shadowed
            kept = kept or _BranchClause(branch, self.item.text, self.entry, {})
        return clauses if kept is None else [*(it for it in clauses if not it.branch.is_parameter), kept]

    def _clause_for(self, branch: Branch) -> _BranchClause | None:
        """Types are written only if the clause would else say more than its case, or a premise lose an input."""
        wider = None
        for text, analysis in self._wordings(branch):
            entry = entry_of(analysis)
            if entry is None or not covers(entry, branch.case, self.splits):
                continue
            if not new_dependency(entry, [self.family], self.theory):
                is_exact = branch.is_parameter or says_just(analysis.work, branch.case, self.clause.budget)
                if clause_in(analysis.work, self.theory, Budget(self.poll)).count_undetermined() <= self._undetermined:
                    written = _BranchClause(branch, text, entry, branch.parameters)
                    if is_exact:
                        return written
                    wider = wider or written
        return wider

    def _wordings(self, branch: Branch) -> Iterator[tuple[str, Analysis]]:
        """Those that are well typed, the plainest first."""
        item, poll = self.item, self.poll
        for is_typed in (False, True):
            plain = substituted(item, self.analysis, branch, self.variable, is_typed)
            for text in dict.fromkeys([plain, with_types(plain, branch.function_types())]):
                if (analysis := analysis_of(item, text, poll)) is None:
                    continue
                yield text, analysis
                typed = pinned(analysis, self.theory, text, self.clause.budget)
                if typed != text and (analysis := analysis_of(item, typed, poll)) is not None:
                    yield typed, analysis

    def _loses_cases(self, clauses: list[_BranchClause] | None) -> bool:
        """Whether the theorem would miss more cases than it does now, those of parameters apart."""

        def missing(added: list[Entry]) -> int:
            check = Verification(
                Amended(self.theory, self.family, added, [self.entry]), self.family, self.clause.budget
            )
            cases = missing_cases(check, self.clause.conclusion.signs, self.splits.world)
            return sum(not case.blocks for case in cases)

        return clauses is None or missing([written.entry for written in clauses]) > missing([self.entry])

    def _renamed(self, text: str, branch: Branch, count: int) -> str:
        """`trans/s` gives `trans/s/z`, and `trans/1` gives `trans/z`. A name that is no name, as `-`, stays."""
        name, declarers = self.item.names[0], self.project.checker.index.declarers
        stem = _PLACEHOLDER.sub("", name)
        if not any(letter.isalnum() for letter in name) or (count == 1 and stem == name) or not text.startswith(name):
            return text
        separator = "" if stem != name else next((it for it in "/_-" if it in name[1:]), "/")
        style = Style(prefix=stem + separator, is_descriptive=True)
        new = style.name(branch.head, self.item.unit.notation, lambda it: it in self._names or bool(declarers.get(it)))
        self._names.add(new)
        return new + text[len(name) :]

    def _joined(self, clauses: list[str]) -> str:
        item, text = self.item, self.item.unit.text
        line = text.line_of(item.start)
        is_spaced = line > 0 and not text.line(line - 1).strip() and "\n" in item.text
        return (("\n\n" if is_spaced else "\n") + margin_of(item)).join(clauses)
