"""What the checks of one directive share: the theory, the verdict so far, and the parts of clauses."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.metatheory.blocks import Block
from mlctt.metatheory.claims import TOTAL, Subject
from mlctt.metatheory.splitting import Instance
from mlctt.metatheory.theory import Theory
from mlctt.metatheory.verdict import WHOLE, Fault, Place, Verdict
from mlctt.printing.printer import Printer
from mlctt.raised.generalise import Collector
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.resolution import Clause
from mlctt.raised.terms import EMPTY, NEVER_OCCURS, Context, Entry, Term, root


@final
class Formula:
    """Πx₁:A₁…Πxₙ:Aₙ. a M₁…Mₖ: a clause, or the domain of the binder at `position` in an `outer` formula.

    Inward they are in turn clauses, premises, and the assumptions of premises, which are clauses again. `source` is the
    constant that the outermost one is the type of, or the block of which it is a hypothesis.
    """

    def __init__(self, source: Entry, type: Term, outer: Formula | None, position: int, budget: Budget) -> None:
        self.source = source
        self.type = type
        self.outer = outer
        self.position = position
        self.budget = budget
        self.clause = clause = Clause(source, type, budget)
        self.binders = clause.binders
        self.args = clause.indices
        family = clause.family
        assert isinstance(family, Entry)
        self.family: Entry = family
        self._parts: list[Formula] | None = None

    def parts(self) -> list[Formula]:
        """Those whose variable does not occur, in the order in which search takes them: the last first."""
        parts = self._parts
        if parts is None:
            positions = self.clause.premises
            parts = [Formula(self.source, self.binders[at].domain, self, at, self.budget) for at in reversed(positions)]
            self._parts = parts
        return parts

    def conclusion(self) -> Term:
        return root(self.family, self.args)

    def level(self) -> int:
        return 0 if self.outer is None else self.outer.binders[self.position].var.level

    def outermost(self) -> Formula:
        return self if self.outer is None else self.outer.outermost()

    def path(self) -> tuple[int, ...]:
        return () if self.outer is None else (*self.outer.path(), self.position)

    def context(self) -> Context:
        """The variables that its conclusion may mention."""
        context = EMPTY if self.outer is None else self.outer.context()
        for binder in self.binders:
            if binder.var.bit != NEVER_OCCURS:
                context = Context(binder.var, binder.domain, context)
        return context


@final
class Inquiry:
    """`subject` is the family being checked, to which faults and needs are put down, and `start` and `end` its name."""

    def __init__(self, theory: Theory, subject: Entry, budget: Budget) -> None:
        self.theory = theory
        self.budget = budget
        self.verdict = Verdict()
        self.subject = subject
        self.start = 0
        self.end = 0
        self._formulas: dict[Entry, list[Formula]] = {}
        self._blocks: dict[Entry, Block] = {}

    def turn_to(self, subject: Subject) -> None:
        self.subject, self.start, self.end = subject.family, subject.start, subject.end

    def clauses(self) -> list[Formula]:
        """Those of the subject that the kernel accepted."""
        formulas = self._formulas.get(self.subject)
        if formulas is None:
            formulas = self._formulas[self.subject] = []
            for entry in self.theory.constants(self.subject):
                if not entry.complete:
                    self.doubt()
                if entry.constant is not None:
                    formulas.append(Formula(entry, type_of(entry), None, 0, self.budget))
        return formulas

    def hypotheses(self, instance: Instance) -> list[Formula]:
        """Those of a block that are clauses of the subject."""
        block = instance.block
        types = [instance.types[at] for at in range(len(block.families)) if block.families[at] is self.subject]
        return [Formula(block.entry, type, None, 0, self.budget) for type in types]

    def known(self, kind: str, family: Entry, needed_by: Formula | None, why: str) -> Subject | None:
        """A directive that is needed. If it is missing, that is a fault; if it is broken, it has one already."""
        subject = self.theory.known(kind, family)
        if subject is None:
            self.fail("prerequisite", f"`{family.name}` has no {kind}{why}", needed_by)
        elif subject.claim.broken:
            self.doubt()
            return None
        return subject

    def is_theorem(self, type: Term) -> bool:
        family = family_of(type)
        return family is not None and self.theory.known(TOTAL, family) is not None

    def world(self, subject: Subject) -> list[Block]:
        blocks: list[Block] = []
        for entry in subject.claim.blocks:
            schema = entry.schema
            if schema is None or not entry.complete:
                self.doubt()
            if schema is not None:
                if entry not in self._blocks:
                    self._blocks[entry] = Block(entry, schema, self.budget)
                blocks.append(self._blocks[entry])
        return blocks

    def doubt(self) -> None:
        if self.subject not in self.verdict.doubtful:
            self.verdict.doubtful.append(self.subject)

    def need(self, kind: str, family: Entry) -> None:
        needs = self.verdict.needs.setdefault(self.subject, [])
        if (kind, family) not in needs:
            needs.append((kind, family))

    def fail(self, code: str, message: str, at: Formula | None, argument: int = WHOLE, variable: str = "") -> None:
        """A fault in a block's hypothesis stands at the directive, since the block alone is not wrong."""
        place: Place | None = None
        if at is not None and at.source.is_block:
            message = f"In a hypothesis of the block `{at.source.name}`: {message}"
        elif at is not None:
            place = Place(at.source, at.path(), argument, variable)
        self.verdict.faults.append(Fault(code, message, self.subject, place, self.start, self.end))

    def printer(self, formula: Formula) -> Printer:
        collector = Collector(False, self.budget)
        collector.visit(formula.outermost().type)
        return self.theory.printer(formula.context(), collector.found)
