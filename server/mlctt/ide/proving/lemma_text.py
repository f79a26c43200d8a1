"""The lemmas that the prover stated, as text with their real names, and the places where that may stand."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from mlctt.ide.holes.extract import start_with_comment
from mlctt.ide.proving.site import ProofSite, margin_of
from mlctt.metatheory.claims import InductionOrder
from mlctt.prover.conjectures.statement import title_of
from mlctt.prover.induction.planner import constructor_of
from mlctt.prover.induction.writer import Wording
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.proving.cases import Written
from mlctt.workspace.proving.drafting import STAND_IN, Draft, closing, opening
from mlctt.workspace.proving.style import Style, filled

_STAND_IN = re.compile(re.escape(STAND_IN) + r"\d+-")


def in_order(clauses: list[Written]) -> list[Written]:
    """A variable case may match other terms too, so it comes last."""
    return sorted(clauses, key=lambda clause: bool(clause.blocks))


class LemmaTexts:
    """`names` are those of the `drafts`, which shadow nothing and which nothing shadows."""

    def __init__(self, drafts: list[Draft], site: ProofSite, taken: set[str]) -> None:
        self._drafts = drafts
        self._site = site
        self._taken = taken
        self.names = {draft.name: self._name(draft) for draft in drafts}

    def renamed(self, wording: Wording) -> Wording:
        return Wording(wording.quantifiers, self._real(wording.conclusion), list(map(self._real, wording.premises)))

    def clause(self, clause: Written, site: ProofSite, order: InductionOrder | None, taken: set[str]) -> str:
        """No clause can name a parameter, so one that is there for a parameter says so."""
        blocks = [self._real(block.name) for block in clause.blocks]
        name = site.name("var" if blocks else constructor_of(clause.case, order), taken)
        remark = f"% The variable case, for a parameter of {' and '.join(blocks)}.\n{site.style.margin}"
        return (remark if blocks else "") + site.style.clause(name, self.renamed(clause.wording))

    def places(self, last: Item) -> list[Item]:
        """Above the theorem; or else, if a lemma needs what is declared since, just before `last`."""
        statement = project_of(last.unit).declaration_of(self._site.setting.subject.family)
        return [statement, last] if statement is not None and statement.unit is last.unit else [last]

    def insertion(self, place: Item) -> Change:
        margin = margin_of(place)
        style = replace(self._site.style, margin=margin, indent=margin + self._site.style.step())
        taken = set(self._taken)
        texts = [f"\n{margin}".join(self._lines(draft, style, taken)) + f"\n\n{margin}" for draft in self._drafts]
        start = start_with_comment(place)
        return Change(place.unit, start, start, "".join(texts))

    def _lines(self, draft: Draft, style: Style, taken: set[str]) -> Iterator[str]:
        name, order = self.names[draft.name], draft.prover.setting.subject.order
        statement, mode = opening(name, draft.statement)
        yield filled(statement, style)
        yield mode
        site = replace(self._site, style=style.for_family(self._site.setting.subject.family.name, name))
        yield from (self.clause(clause, site, order, taken) for clause in in_order(draft.clauses))
        recurs = any(premise.family is draft.family for clause in draft.clauses for premise in clause.proof.premises)
        yield from map(self._real, closing(name, draft.statement, draft.measure if recurs else "", draft.blocks))

    def _real(self, text: str) -> str:
        return _STAND_IN.sub(lambda found: self.names[found[0]], text)

    def _name(self, draft: Draft) -> str:
        unit, theorem = self._site.boundary.unit, self._site.setting.subject.family.name
        words = title_of(draft.sequent, draft.is_absurd, draft.prover.setting.theory, draft.prover.budget)
        base = ("_" if "_" in theorem and "-" not in theorem else "-").join(words)
        if unit.notation.is_implicit(base) or not unit.notation.is_legal(base):
            base = "lemma"
        declared = project_of(unit).checker.index.declarers
        names = (f"{base}{number}" if number > 1 else base for number in count(1))
        name = next(it for it in names if it not in self._taken and not declared.get(it))
        self._taken.add(name)
        return name
