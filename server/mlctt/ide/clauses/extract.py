"""Extract in a clause: the hole becomes a theorem of its own, which the clause calls as a premise."""

from collections.abc import Iterator
from dataclasses import dataclass

from mlctt.ide.clauses.layout import premise_before
from mlctt.ide.clauses.proposal import fits
from mlctt.ide.holes.actions import Action, line_end_of, objection_to
from mlctt.ide.holes.extract import extract, start_with_comment, unused_name
from mlctt.ide.holes.modes import latest
from mlctt.ide.holes.open_hole import OpenHole
from mlctt.ide.holes.place import placed
from mlctt.ide.proving.site import site_of_clause
from mlctt.ide.source.spans import Edit
from mlctt.metatheory.claims import TOTAL, WORLDS
from mlctt.prover.auxiliary import Auxiliary, auxiliary
from mlctt.prover.questions import block_of, is_type
from mlctt.prover.stubs import block_without
from mlctt.signature.scope import Entry
from mlctt.syntax.encoding import apply_edits
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.proving.style import Style


def extract_anywhere(hole: OpenHole) -> Iterator[Action]:
    """Outside the clauses of a family with a mode, the lemma is a definition."""
    clause = hole.clause()
    family = None if clause is None or not clause.conclusion.has_mode else clause.conclusion.family
    if clause is None or family is None:
        yield from extract(hole)
        return
    line = clause.line_of(hole.focus.hole)
    if hole.is_solved or is_type(hole.focus.site) or not line.has_mode or clause.is_in_pattern(hole.focus.hole):
        return
    hole.focus.keep_case(clause)
    if clause.count_undetermined() > 0:
        return
    item = hole.span.item
    name = unused_name(item, family.name, hole.focus.hole.name)
    declaration = project_of(item.unit).declaration_of(family)
    places = [declaration, item] if declaration is not None and declaration.unit is item.unit else [item]
    for is_explicit in (False, True):
        lemma = auxiliary(
            hole.focus, clause, is_explicit, project_of(item.unit).theory(item.unit, item.index, hole.poll)
        )
        for place in places:
            edits = () if lemma is None else _Extraction(hole, family, name, lemma).edits(place)
            if edits:
                yield Action(f"Extract lemma {name}", edits)
                return


@dataclass(frozen=True)
class _Extraction:
    hole: OpenHole
    family: Entry
    name: str
    lemma: Auxiliary

    def edits(self, place: Item) -> tuple[Edit, ...]:
        """For the lemma just above `place`; none if they would add an error."""
        hole, span, item = self.hole, self.hole.span, self.hole.span.item
        theorem = "\n".join([*self._lines(place), "", ""])
        site = site_of_clause(item, hole.poll)
        call = " ".join([self.name, *(parameter.argument for parameter in self.lemma.parameters)])
        at, premise = premise_before(item, span.start, call, Style() if site is None else site.style)
        filling = placed(span.text, span.start, span.end, self.lemma.filling, hole.notation, hole.fixity)
        edits = sorted([(span.start, span.end, filling), (at, at, premise)])
        text = apply_edits(span.text, edits)
        if not fits(place, theorem, hole.poll) or not fits(item, theorem + text, hole.poll):
            return ()
        above = start_with_comment(place) - item.start
        line_end = line_end_of(item)
        edits.insert(0, (above, above, theorem))
        made = tuple(Edit(start, end, new.replace("\n", line_end)) for start, end, new in edits)
        return () if objection_to(made, hole) else made

    def _lines(self, place: Item) -> list[str]:
        """The order has every input, so that the lemma can be proved by induction on any."""
        name, parameters = self.name, self.lemma.parameters
        inputs = [parameter.name for parameter in parameters if parameter.is_input]
        pattern = " ".join([name, *(parameter.name if parameter.is_input else "_" for parameter in parameters)])
        declared, blocks = self._world(place)
        return [
            f"{name} : {self.lemma.kind}.",
            " ".join(["%mode", name, *(("+" if it.is_input else "-") + it.name for it in parameters)]) + ".",
            f"- : {pattern.removesuffix('_')}?{self.hole.focus.hole.name}.",
            *declared,
            f"%worlds ({' | '.join(blocks)}) ({name}{' _' * len(parameters)}).",
            f"%total {inputs[0] if len(inputs) == 1 else '{' + ' '.join(inputs) + '}'} ({pattern}).",
        ]

    def _world(self, place: Item) -> tuple[list[str], list[str]]:
        """The theorem's. A block that comes later, or that has a case of the theorem, is declared anew without it."""
        focus, unit, poll = self.hole.focus, place.unit, self.hole.poll
        worlds, total = latest(WORLDS, self.family, unit, poll), latest(TOTAL, self.family, unit, poll)
        own = [self.family] if total is None else [subject.family for subject in total[1].claim.subjects]
        scope = project_of(unit).scope(unit, place.index, poll)
        declared, names = [], []
        for entry in [] if worlds is None else worlds[1].claim.blocks:
            symbol, name = scope.lookup(entry.name), entry.name
            block = block_of(entry, focus.budget)
            if block is not None and (symbol is None or symbol.entry is not entry or set(own) & set(block.families)):
                name = f"{self.name}-{entry.name}"
                declared.append(f"%block {name} : {block_without(block, own, scope, unit.notation)}.")
            names.append(name)
        return declared, names
