"""What stands before a theorem. It is kept from one theorem to the next, so that proving them all is linear."""

from mlctt.metatheory.claims import TOTAL
from mlctt.metatheory.history.timeline import Step
from mlctt.prover.induction.lemmas import Catalogue
from mlctt.report.theorems import PROVED, TRUSTED
from mlctt.signature.scope import Entry
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.runs import owner_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll


class TheoremCache:
    """Of one project. What was read at a step of its history holds for as long as that step does."""

    def __init__(self) -> None:
        self.catalogue = Catalogue()
        self._steps: list[Step] = []
        self._theorems: list[tuple[Step, Item, list[Entry]]] = []
        self._abbreviations: list[tuple[Step, Item]] = []

    def theorems_before(self, directive: Item, poll: Poll) -> list[Entry]:
        """Only those that hold, so that what is written is as good as they are. To Twelf, `%assert` makes none."""
        self._read_until(directive, poll)
        unit, found = directive.unit, self._theorems
        if unit.views:
            found = [it for it in found if unit.sees(directive.index, it[1])]
        only_total = unit.notation.has_twelf_directives
        return list({it: None for _, item, own in found if item.keyword == TOTAL or not only_total for it in own})

    def abbreviations_before(self, place: Item, poll: Poll) -> list[Entry]:
        """`place` is not after the directive that was last asked about."""
        items = (item for _, item in self._abbreviations if place.unit.sees(place.index, item))
        return [symbol.entry for item in items for _, symbol in project_of(place.unit).exports(item, poll)]

    def _read_until(self, directive: Item, poll: Poll) -> None:
        project = project_of(directive.unit)
        project.verifier.judge_until(directive.unit, directive.index, poll)
        count = project.verifier.recorder.record_until(directive.unit, directive.index, poll).number + 1
        timeline, steps = project.verifier.history.timeline, self._steps
        while steps and (len(steps) > count or not timeline.is_live(steps[-1])):
            steps.pop()
        for table in (self._theorems, self._abbreviations):
            while table and table[-1][0].number >= len(steps):
                table.pop()
        for step in timeline.steps[len(steps) : count]:
            if isinstance(step.owner, Item):
                self._read(step, step.owner, poll)
            steps.append(step)

    def _read(self, step: Step, item: Item, poll: Poll) -> None:
        if item.keyword == "%abbrev":
            self._abbreviations.append((step, item))
        project, assertion = project_of(item.unit), step.facts.assertion
        if assertion is None:
            return
        bindings = (project.checker.settle(owner_of(key), poll).bindings[key.position] for key in assertion.families)
        if any(it.symbol is not None and it.symbol.entry in self.catalogue.lemmas for it in bindings):
            self.catalogue = Catalogue()
        if item.keyword in (TOTAL, "%assert") and all(it.name() in (PROVED, TRUSTED) for it in step.statuses):
            claim = project.claim(item, poll)
            self._theorems.append((step, item, [] if claim is None else [it.family for it in claim.subjects]))
