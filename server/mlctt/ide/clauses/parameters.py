"""The case of a parameter of the world. No clause can name one, so its proof is a hypothesis of the block."""

import re
from typing import Final

from mlctt.core.budget import Budget
from mlctt.ide.clauses.indices import words_of
from mlctt.ide.clauses.proposal import fits
from mlctt.ide.holes.actions import fill, search
from mlctt.ide.holes.extract import unused_name
from mlctt.ide.holes.modes import latest
from mlctt.ide.holes.open_hole import HoleSpan, OpenHole
from mlctt.ide.proving.site import margin_of
from mlctt.ide.source.spans import change_in
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.cases import Case
from mlctt.metatheory.claims import WORLDS, Subject
from mlctt.metatheory.theory import Theory
from mlctt.prover.induction.lemmas import measured
from mlctt.prover.induction.splits import is_only_assumed
from mlctt.prover.questions import ParameterBlocks, block_of
from mlctt.prover.shapes import Shape
from mlctt.prover.stubs import block_without, hypothesis, is_of_one_block
from mlctt.prover.trial import parameter_inputs
from mlctt.signature.scope import Entry
from mlctt.workspace.engine.overlay import Change
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll

_HOLE: Final = re.compile(r"\?case\d*")
_SEARCH_SECONDS: Final = 0.05


class ParameterCases:
    """Gathers hypotheses for the theorem that is the subject of `total`.

    A block that is the theorem's own is extended. Another is left as it is, and the `%worlds` gets a copy.
    """

    def __init__(self, theory: Theory, total: Subject | None, near: Unit, poll: Poll) -> None:
        self.theory = theory
        self.inductive = measured(None if total is None else total.order)
        self.near = near
        self.poll = poll
        self._extended: dict[Item, str] = {}
        self._copied: dict[tuple[Item, Entry], tuple[str, str]] = {}
        self._count = 0

    def assume(self, case: Case) -> bool:
        """False if the case is better left to a clause, where a variable stands for the parameter."""
        if not is_of_one_block(case, Budget(self.poll)):
            return False
        block = next(iter(case.blocks.values()))
        inputs = parameter_inputs(case)
        if not inputs and is_only_assumed(list(case.blocks)[-1], self.theory):
            return False
        is_assumed = self._extend(block, case) or (bool({*inputs} & {*self.inductive}) and self._copy(block, case))
        self._count += is_assumed
        return is_assumed

    def changes(self) -> list[Change]:
        changes = [change_in(item, _end_of(item), _end_of(item), text) for item, text in self._extended.items()]
        for (worlds, _), (name, body) in self._copied.items():
            changes.append(change_in(worlds, 0, 0, f"%block {name} : {body}.\n{margin_of(worlds)}"))
        for (worlds, block), (name, _) in self._copied.items():
            changes += [change_in(worlds, start, end, name) for start, end in self._mentions(worlds, block)]
        return changes

    def _extend(self, block: Entry, case: Case) -> bool:
        item = project_of(self.near).declaration_of(block)
        binder = None if item is None or self._is_shared(block, case.family) else self._binder(block, case, item)
        if item is None or binder is None:
            return False
        before = item.text[: _end_of(item)] + self._extended.get(item, "")
        if not fits(item, f"{before}{binder}.", self.poll):
            return False
        self._extended[item] = self._extended.get(item, "") + self._proved(item, before, binder)
        return True

    def _copy(self, block: Entry, case: Case) -> bool:
        found = latest(WORLDS, case.family, self.near, self.poll)
        binder = None if found is None else self._binder(block, case, found[0])
        if found is None or binder is None or not self._mentions(found[0], block):
            return False
        worlds = found[0]
        scope = project_of(worlds.unit).scope(worlds.unit, worlds.index, self.poll)
        name, body = self._copied.get((worlds, block)) or (
            unused_name(worlds, case.family.name, block.name),
            block_without(self._block(block), [], scope, worlds.unit.notation),
        )
        if not fits(worlds, f"%block {name} : {body}{binder}.", self.poll):
            return False
        self._copied[worlds, block] = name, body + self._proved(worlds, f"%block {name} : {body}", binder)
        return True

    def _proved(self, place: Item, before: str, binder: str) -> str:
        """Search fills the holes for derivations that it soon can, since a block with a hole holds up all its clauses.

        Any term would do for another output, so that is the user's to choose, unless a derivation determines it.
        """
        for hole in reversed(list(_HOLE.finditer(binder))):
            span = HoleSpan(place, f"{before}{binder}.", len(before) + hole.start(), len(before) + hole.end())
            opened = OpenHole.at(span, self.poll)
            if opened is not None and (opened.is_solved or Shape(opened.focus.site.type, Budget(self.poll)).indices):
                actions = list(fill(opened)) or [search(span, self.poll, _SEARCH_SECONDS)]
                for edit in actions[0].edits:
                    binder = binder[: hole.start()] + edit.text + binder[hole.end() :]
        return binder

    def _is_shared(self, block: Entry, family: Entry) -> bool:
        project = project_of(self.near)
        claims = [project.claim(it, self.poll) for it in project.readers(block.name, self.poll) if it.keyword == WORLDS]
        return any(claim is not None and all(it.family is not family for it in claim.subjects) for claim in claims)

    def _mentions(self, worlds: Item, block: Entry) -> list[tuple[int, int]]:
        occurrences = project_of(worlds.unit).analysis(worlds, self.poll).occurrences
        return [(it.start, it.end) for it in occurrences if it.entry is block]

    def _block(self, entry: Entry) -> WorldBlock:
        block = block_of(entry, Budget(self.poll))
        assert block is not None
        return block

    def _binder(self, block: Entry, case: Case, place: Item) -> str | None:
        notation, scope = place.unit.notation, project_of(place.unit).scope(place.unit, place.index, self.poll)
        type = hypothesis(case, self._block(block), f"case{self._count or ''}", scope, notation, Budget(self.poll))
        return None if type is None else " " + notation.pi("_", type)


def with_remark(clause: str, blocks: ParameterBlocks, theory: Theory, margin: str) -> str:
    """Says which variables are there only for parameters, unless nothing else is of their families."""
    shown = [it for it in blocks if it.name in words_of(clause) and not is_only_assumed(it, theory)]
    parameters = " and ".join(f"{it.name} is a parameter of {blocks[it].name}" for it in shown)
    return f"% The case where {parameters}.\n{margin}{clause}" if shown else clause


def _end_of(block: Item) -> int:
    return len(block.text.removesuffix(".").rstrip())
