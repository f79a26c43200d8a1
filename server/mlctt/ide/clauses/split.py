"""Split: a clause becomes one for each case of a variable of its input. All else that is written in it stays."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Final

from mlctt.check.analysis import Analysis, Occurrence
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab.resolved import Implicit, Local
from mlctt.ide.clauses.parameters import parameter_cases
from mlctt.ide.clauses.proposal import Proposal, change_in, fits, has_error
from mlctt.ide.holes.modes import latest, open_clause
from mlctt.ide.holes.place import placed
from mlctt.ide.holes.spot import QUICK_STEPS, is_crowded
from mlctt.ide.proving.site import margin_of
from mlctt.ide.proving.style import Style
from mlctt.ide.source.meanings import fixity_of
from mlctt.metatheory.claims import WORLDS
from mlctt.metatheory.inquiry import Inquiry
from mlctt.prover.branches import Branch, branches
from mlctt.prover.clause import OpenClause
from mlctt.prover.induction.splits import Splits
from mlctt.raised.reduction import goal_in
from mlctt.raised.site import Site
from mlctt.raised.terms import Free, Head, Meta, Root, Var
from mlctt.syntax import tree
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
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
    if has_error(project.check(item, poll)) or is_crowded(item, poll):
        return
    analysis = project.analysis(item, poll)
    with suppress(LimitError):
        clause = open_clause(analysis, unit, Budget(poll, QUICK_STEPS), poll)
        if clause is not None and clause.conclusion.has_mode:
            for variable in _candidates(analysis, clause, start - item.start, end - item.start):
                proposal = _Splitter(item, analysis, clause, poll).proposal(variable)
                if proposal is not None:
                    yield proposal


def _candidates(analysis: Analysis, clause: OpenClause, start: int, end: int) -> list[Head]:
    inputs = clause.inputs()
    if any(hole.site.start <= end and start <= hole.site.end for hole in analysis.holes):
        return [head for head in inputs if not isinstance(head, Meta)][:_MAX_VARIABLES]
    touched = [_head_of(it) for it in analysis.occurrences if it.start <= end and start <= it.end]
    for site in analysis.sites:
        if site.end - site.start == 1 and site.start <= end and start <= site.end:
            touched.append(goal_in(site.term, clause.budget))
    return [head for head in inputs if head in touched]


def _head_of(occurrence: Occurrence) -> Head | None:
    variable = occurrence.variable
    if isinstance(variable, Local):
        return variable.binding.var
    return variable.free if isinstance(variable, Implicit) else None


class _Splitter:
    def __init__(self, item: Item, analysis: Analysis, clause: OpenClause, poll: Poll) -> None:
        self.item = item
        self.analysis = analysis
        self.clause = clause
        self.poll = poll
        self.project = project_of(item.unit)
        self._names: set[str] = set()

    def proposal(self, variable: Head) -> Proposal | None:
        item, family = self.item, self.clause.conclusion.family
        assert family is not None
        worlds = latest(WORLDS, family, item.unit, self.poll)
        after = item if worlds is None or worlds[0].precedes(item.unit.rank, item.index) else worlds[0]
        theory = self.project.theory(after.unit, after.index + 1, self.poll)
        inquiry = Inquiry(theory, family, self.clause.budget)
        found = branches(self.clause, variable, Splits(inquiry, [] if worlds is None else inquiry.world(worlds[1])))
        if found is None or inquiry.verdict.doubtful:
            return None
        plain = [branch for branch in found if not branch.case.blocks]
        texts = [self._renamed(self._text(branch, variable), branch, len(plain)) for branch in plain]
        if not all(fits(item, text, self.poll) for text in texts):
            return None
        changes, comments = parameter_cases([it.case for it in found if it.case.blocks], theory, item.unit, self.poll)
        changes.append(change_in(item, 0, len(item.text), self._joined(comments, texts)))
        title = f"Split {'_' if isinstance(variable, Meta) else variable.name}"
        return Proposal(title if found else f"{title}, which has no case: remove the clause", tuple(changes))

    def _text(self, branch: Branch, variable: Head) -> str:
        item, text = self.item, self.item.text
        bound = {local.name.text for local in self.analysis.work.state.locals}

        def fixity(name: tree.Name) -> tree.Fixity | None:
            return None if name.text in bound else fixity_of(item.unit, item.index, name.text)

        for start, end, term in reversed(self._replacements(branch, variable)):
            term = term and placed(text, start, end, term, item.unit.notation, fixity)
            text = text[:start] + term + text[end:]
        return text

    def _replacements(self, branch: Branch, variable: Head) -> list[tuple[int, int, str]]:
        """In order. A variable goes with its arguments, and the `{x : A}` that bound it goes too."""
        found: list[tuple[int, int, str]] = []
        for occurrence in self.analysis.occurrences:
            head = _head_of(occurrence)
            if head not in branch.values or (found and occurrence.start < found[-1][1]):
                continue
            if isinstance(head, Var) and occurrence.binds:
                found.append((*self._binder_around(occurrence), ""))
            elif isinstance(head, Var | Free) and (site := self._application(occurrence, head)) is not None:
                is_bare = isinstance(site.term, Root) and not site.term.args
                found.append((site.start, site.end, branch.text(site, head.arity if is_bare else 0)))
        if isinstance(variable, Meta):
            blanks = [site for site in self.analysis.sites if self.item.text[site.start : site.end] == "_"]
            blank = next(site for site in blanks if goal_in(site.term, self.clause.budget) is variable)
            found.append((blank.start, blank.end, branch.text(blank, 0)))
        return sorted(found)

    def _application(self, occurrence: Occurrence, head: Head) -> Site | None:
        sites = [
            (-len(site.term.args), site.end, number)
            for number, site in enumerate(self.analysis.sites)
            if site.start == occurrence.start and isinstance(site.term, Root) and site.term.head is head
        ]
        return self.analysis.sites[min(sites)[2]] if sites else None

    def _binder_around(self, occurrence: Occurrence) -> tuple[int, int]:
        text = self.item.text
        start, end, depth = text.rfind("{", 0, occurrence.start), occurrence.end, 1
        while depth > 0 and end < len(text):
            depth += (text[end] == "{") - (text[end] == "}")
            end += 1
        return max(start, 0), len(text) - len(text[end:].lstrip())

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

    def _joined(self, comments: list[str], clauses: list[str]) -> str:
        """A last comment ends its line, since something may follow the clause there."""
        item, text = self.item, self.item.unit.text
        line = text.line_of(item.start)
        is_spaced = line > 0 and not text.line(line - 1).strip() and "\n" in item.text
        joined = (("\n\n" if is_spaced else "\n") + margin_of(item)).join(comments + clauses)
        return joined + ("\n" if comments and not clauses else "")
