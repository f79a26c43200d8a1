"""What the checks of one directive share: the theory, the verdict so far, and the clauses of its family."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.blocks import WorldBlock
from mlctt.inductive.splitting import Instance, Splitter
from mlctt.metatheory.claims import Subject
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.splits import Tree
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verdict import WHOLE, ClausePart, Fault, Verdict
from mlctt.printing.printer import Printer
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.terms import Entry, Term
from mlctt.raised.unify import Unifier
from mlctt.signature.entries import BlockEntry

MAX_FAULTS: Final = 100
"""Of one clause. A defined type can hide exponentially many premises, each with the same fault."""


@final
class Verification:
    """`subject` is the family being checked, to which faults and needs are put down, and `start` and `end` its name.

    Coverage leaves `input_trees` by family, and `output_trees` by a clause's source and place and a premise's binder.
    """

    def __init__(self, theory: Theory, subject: Entry, budget: Budget) -> None:
        self.theory = theory
        self.budget = budget
        self.verdict = Verdict()
        self.subject = subject
        self.start = 0
        self.end = 0
        self.input_trees: dict[Entry, Tree | None] = {}
        self.output_trees: dict[tuple[Entry, int, int], Tree | None] = {}
        self._formulas: dict[Entry, list[Formula]] = {}
        self._blocks: dict[Entry, WorldBlock] = {}
        self._faults: dict[tuple[Entry, Entry], int] = {}

    def turn_to(self, subject: Subject) -> None:
        self.subject, self.start, self.end = subject.family, subject.start, subject.end

    def clauses(self) -> list[Formula]:
        """Those of the subject that the kernel accepted."""
        formulas = self._formulas.get(self.subject)
        if formulas is None:
            formulas = self._formulas[self.subject] = []
            for entry in self.theory.constants(self.subject):
                if not entry.complete:
                    self.doubt(entry)
                if entry.constant is not None:
                    formulas.append(Formula(entry, type_of(entry), self.budget))
        return formulas

    def instances(self, splitter: Splitter) -> list[Instance]:
        """One of each block of its world that has a hypothesis about the subject."""
        return [splitter.instance_of(block) for block in splitter.world if self.subject in block.families]

    def hypotheses(self, instance: Instance) -> list[Formula]:
        """Those of a block that are clauses of the subject."""
        block = instance.block
        found: list[Formula] = []
        for place in range(len(block.families)):
            if block.families[place] is self.subject:
                found.append(Formula(block.entry, instance.types[place], self.budget))
                found[-1].place = place
        return found

    def known(self, kind: str, family: Entry, needed_by: Formula | None, why: str) -> Subject | None:
        """A directive that is needed. If it is missing, that is a fault; if it is broken, it has one already."""
        subject = self.theory.known(kind, family)
        if subject is None and self.theory.has_stray(kind):
            self.doubt(f"`{family.name}` has no {kind}, unless a broken directive was meant for it")
        elif subject is None:
            self.fail("prerequisite", f"`{family.name}` has no {kind}{why}", needed_by)
        elif subject.claim.broken:
            self.lacks(kind, family)
            return None
        return subject

    def has(self, kind: str, type: Term) -> bool:
        """Whether that is established of the family in which the type concludes."""
        family = family_of(type)
        return family is not None and self.theory.known(kind, family) is not None

    def world(self, subject: Subject) -> list[WorldBlock]:
        blocks: list[WorldBlock] = []
        for entry in subject.claim.blocks:
            assert isinstance(entry, BlockEntry)
            schema = entry.schema
            if schema is None or not entry.complete:
                self.doubt(entry)
            if schema is not None:
                if entry not in self._blocks:
                    self._blocks[entry] = WorldBlock(entry, schema, self.budget)
                blocks.append(self._blocks[entry])
        return blocks

    def splitter(self, world: list[WorldBlock]) -> Splitter:
        return Splitter(self.theory, Unifier(self.budget), world)

    def doubt(self, cause: Entry | str) -> None:
        self.verdict.doubt(self.subject, cause)

    def lacks(self, kind: str, family: Entry) -> None:
        """A doubt, for a directive whose fault is reported elsewhere."""
        if not family.complete:
            self.doubt(family)
        elif self.theory.known(kind, family) is None:
            self.doubt(f"`{family.name}` has no {kind}")
        else:
            self.doubt(f"the {kind} of `{family.name}` is broken")

    def need(self, kind: str, family: Entry) -> None:
        needs = self.verdict.needs.setdefault(self.subject, [])
        if (kind, family) not in needs:
            needs.append((kind, family))

    def fail(
        self,
        code: str,
        message: str,
        at: Formula | None,
        argument: int = WHOLE,
        variable: str = "",
        is_warning: bool = False,
    ) -> None:
        """A fault in a block's hypothesis stands at the directive, since the block alone is not wrong."""
        if at is not None:
            count = self._faults[self.subject, at.source] = self._faults.get((self.subject, at.source), 0) + 1
            if count > MAX_FAULTS:
                return
        place: ClausePart | None = None
        if at is not None and isinstance(at.source, BlockEntry):
            message = f"In a hypothesis of the block `{at.source.name}`: {message}"
        elif at is not None:
            place = ClausePart(at.source, at.path(), argument, variable)
        self.verdict.faults.append(Fault(code, message, self.subject, place, self.start, self.end, is_warning))

    def printer(self, formula: Formula) -> Printer:
        collector = Collector(False, self.budget)
        collector.visit(formula.outermost().type)
        return self.theory.printer(formula.context(), collector.found)
