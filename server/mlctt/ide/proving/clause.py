"""Completes a clause that has holes."""

import re
import time
from contextlib import suppress
from dataclasses import replace
from typing import Final

from mlctt.check.analysis import analyse
from mlctt.core.errors import LimitError
from mlctt.ide.proving.lemma_text import LemmaTexts, in_order
from mlctt.ide.proving.site import ProofSite, margin_of, site_of_clause
from mlctt.ide.proving.theorem import Proved, first_harmless
from mlctt.ide.proving.theorem_cache import TheoremCache
from mlctt.prover.induction.attempt import Attempt
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.partial import PartialProof
from mlctt.prover.induction.proof import Proof
from mlctt.prover.induction.writer import PLAIN, QUANTIFIED, Wording, word
from mlctt.prover.trial import clause_in, covers
from mlctt.report.declarations import Options
from mlctt.syntax import tree
from mlctt.syntax.encoding import apply_edits
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.proving.cases import Progress, TimeIsUp, Written
from mlctt.workspace.proving.prover import LemmaProver
from mlctt.workspace.proving.style import BACKWARD_ARROWS, arrow_of
from mlctt.workspace.runtime import Poll, ignore_progress

_SLICE: Final = 20_000
_SHARE_BEFORE_SPLITS: Final = 0.1
_COMMENT: Final = re.compile(r"%[\s%{]")


def complete_clause(
    item: Item, seconds: float, poll: Poll, progress: Progress = ignore_progress, known: TheoremCache | None = None
) -> Proved:
    """What is written stays. Only a clause that says nothing but its case may be split into several."""
    site = _site_of_unfinished(item, poll, known)
    if site is not None and (obstacle := site.obstacle(poll)):
        return Proved(obstacle=obstacle)
    clause = None if site is None else _Unfinished(item, site, seconds, poll)
    if clause is None or not clause.partial.is_usable:
        return Proved()
    may_split = clause.partial.is_blank() and not clause.has_comment
    text = clause.completed(seconds * _SHARE_BEFORE_SPLITS if may_split else seconds)
    texts = [text] if text is not None else clause.split(progress) if may_split else []
    if not texts:
        return Proved(left=(" ".join(item.text.split()),), reasons=clause.prover.why_not(clause.stuck))
    joined = (clause.site.style.gap + margin_of(item)).join(texts).replace("\r\n", "\n").replace("\r", "\n")
    changes: tuple[Change, ...] = (Change(item.unit, item.start, item.end, joined),)
    lemmas = clause.lemmas
    if lemmas.names:
        changes = first_harmless([(lemmas.insertion(place), *changes) for place in lemmas.places(item)], poll)
    return Proved(changes, len(texts), lemmas=tuple(lemmas.names.values()))


def _site_of_unfinished(item: Item, poll: Poll, known: TheoremCache | None) -> ProofSite | None:
    """`None` unless it is a clause of a theorem, with holes and no error."""
    project = project_of(item.unit)
    report, declaration = project.check(item, poll), project.parsed(item).declaration
    if not isinstance(declaration, tree.Constant) or declaration.body is not None or not report.goals:
        return None
    return None if errors_of(report) else site_of_clause(item, poll, known)


class _Unfinished:
    def __init__(self, item: Item, site: ProofSite, seconds: float, poll: Poll) -> None:
        parsed, setting = item.unit.notation.parse(item.text), site.at(item.unit, item.index, poll)
        assert isinstance(parsed.declaration, tree.Constant)
        own = [symbol.entry for _, symbol in project_of(item.unit).exports(item, poll)]
        self.item = item
        self.site = site
        self.prover = prover = LemmaProver(setting, seconds, poll, own)
        work = analyse(parsed, setting.scope, Options(), poll).work
        self.partial = PartialProof(clause_in(work, setting.theory, prover.budget), prover.library)
        self.name = item.text[parsed.declaration.name.start : parsed.declaration.name.end]
        self.lemmas = LemmaTexts([], site, set())
        self.stuck = [self.partial.case()] if self.partial.is_usable and self.partial.is_blank() else []
        self.has_comment = _COMMENT.search(item.text) is not None
        self.style = replace(site.style, arrow=arrow_of(item.text) or site.style.arrow)

    def completed(self, seconds: float) -> str | None:
        prover, case = self.prover, self.partial.case()
        found: list[str] = []

        def accept(proof: Proof) -> bool:
            for text in dict.fromkeys(self._texts(proof)):
                entry = prover.judge.clause(text)
                if entry is not None and covers(entry, case, prover.splits):
                    found.append(text)
                    break
            return bool(found)

        end = time.thread_time() + seconds
        with suppress(TimeIsUp, LimitError), prover.timed():
            layouts = Layouts(prover.setting.theory, prover.budget)
            attempt = Attempt(prover.library, layouts, self.partial.args, accept, self.partial)
            steps = _SLICE
            while not attempt.is_proved and not attempt.is_exhausted and time.thread_time() < end:
                attempt.work(steps)
                steps += steps // 2
        return found[0] if found else None

    def split(self, progress: Progress) -> list[str]:
        """The first of the clauses keeps the name."""
        prover = self.prover
        prover.names = set(self.partial.names.values())
        found = prover.prove([self.partial.case()], progress, [])
        clauses: list[Written] = in_order(prover.tidy(found.clauses))
        if not clauses:
            self.stuck = found.stuck
            return []
        taken: set[str] = set()
        lemmas = self.lemmas = LemmaTexts(prover.lemmas_for(clauses), self.site, taken)
        first = self.style.clause(self.name, lemmas.renamed(clauses[0].wording))
        return [first, *(lemmas.clause(it, self.site, self.site.setting.subject.order, taken) for it in clauses[1:])]

    def _texts(self, proof: Proof) -> list[str]:
        """With just the holes filled; or else written anew, unless that would lose a comment."""
        setting = self.prover.setting
        wordings = [word(proof, setting.scope, setting.notation, detail) for detail in range(PLAIN, QUANTIFIED + 1)]
        rewritten = [] if self.has_comment else [self.style.clause(self.name, wording) for wording in wordings]
        return [*(self._filled(proof, wording) for wording in wordings[:-1]), *rewritten]

    def _filled(self, proof: Proof, wording: Wording) -> str:
        partial, text = self.partial, self.item.text
        edits = [
            (hole.site.start, hole.site.end, _enclosed(filling, text, hole.site.start, hole.site.end))
            for hole, filling in zip(partial.holes, wording.fillings, strict=True)
        ]
        new = [words for premise, words in zip(proof.premises, wording.premises, strict=True) if not premise.is_written]
        arrow, is_backward = self.style.arrow, self.style.arrow in BACKWARD_ARROWS
        space = " " if self.style.one_line and "\n" not in text else "\n" + self.style.indent
        for hole in partial.premise_holes:
            start, end = hole.site.start, hole.site.end
            joined = self.style.joint(space).join(new if is_backward else reversed(new))
            if not new and is_backward:
                start = len(text[:start].rstrip().removesuffix(arrow).rstrip())
            elif not new:
                end = len(text) - len(text[end:].lstrip().removeprefix(arrow).lstrip())
            edits.append((start, end, joined))
            new = []
        if is_backward:
            edits.append((len(text) - 1, len(text) - 1, "".join(f"{space}{arrow} {premise}" for premise in new)))
        else:
            start = len(text) - len(text[text.index(":", len(self.name)) + 1 :].lstrip())
            edits.append((start, start, "".join(premise + self.style.joint(space) for premise in reversed(new))))
        return apply_edits(text, sorted(edits))


def _enclosed(term: str, text: str, start: int, end: int) -> str:
    is_enclosed = text[:start].rstrip().endswith("(") and text[end:].lstrip().startswith(")")
    return term if is_enclosed or " " not in term else f"({term})"
