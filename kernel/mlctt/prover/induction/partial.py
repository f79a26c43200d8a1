"""A clause that has holes, as the start of a proof. It is copied, so the state that it came from may be undone."""

from __future__ import annotations

from typing import final

from mlctt.elab.site import HoleSite
from mlctt.inductive.cases import Case
from mlctt.prover.clause import Line, OpenClause, has_hole
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.knowledge import LemmaCall
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.induction.proof import Filling, Proof
from mlctt.prover.shapes import first_unknown_in, head_of, rigid_in, variables_of
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import EMPTY, IN_BODY, NOWHERE, Context, Free, Term, bare


@final
class PartialProof:
    """`args` are those of the conclusion, `calls` the premises that are written, and `fillings` stand for `holes`.

    A variable that the user named has its name in `names` if something binds it. If not, it is one of the `wishes`,
    which the proof has to make. Unless it `is_usable`, an input has a hole, or a premise is no theorem.
    """

    def __init__(self, clause: OpenClause, library: Library) -> None:
        self.budget = budget = library.budget
        self.library = library
        work = clause.work
        conclusion = clause.conclusion
        is_own = conclusion.family is library.theorem.family and conclusion.has_mode
        self.is_usable = is_own and not any(has_hole(conclusion.args[i], None, budget) for i in conclusion.inputs())
        self.names: dict[Free, str] = {}
        self.wishes: list[tuple[str, Term]] = []
        self._copier = copier = TrailCopier(budget, renews=True)
        clause.make_rigid()
        self._bind(clause)
        self.args = copier.terms(conclusion.args)
        self.calls: list[LemmaCall] = []
        self.premise_holes: list[HoleSite] = []
        for line in clause.premises:
            self._read(line)
        self.holes: list[HoleSite] = []
        self.fillings: list[Filling] = []
        for hole in work.state.holes:
            if clause.line_of(hole).family is None:
                self.premise_holes.append(hole)
            else:
                site = hole.site
                self.holes.append(hole)
                self.fillings.append(
                    Filling(copier.context(site.context), copier.term(site.term), copier.term(site.type))
                )

    def is_blank(self) -> bool:
        """Whether it says nothing but which case it is."""
        theorem = self.library.theorem
        outputs = [self.args[port.position] for port in theorem.results]
        return len(self.calls) == 0 and all(goal_in(output, self.budget) is not None for output in outputs)

    def case(self) -> Case:
        theorem = self.library.theorem
        case = Case(theorem.family, [i for i in range(len(self.args)) if theorem.is_input[i]])
        case.args = TrailCopier(self.budget, freezes=True).terms(self.args)
        case.variables = rigid_in(case.args, self.budget)
        return case

    def ready(self) -> int:
        """How many premises can run before one lacks an input."""
        count = 0
        while count < len(self.calls) and first_unknown_in(self.calls[count].args, self.budget) is None:
            count += 1
        return count

    def wanted(self) -> list[Term]:
        return [filling.term for filling in self.fillings] + [wish for _, wish in self.wishes]

    def carry_over(self, proof: Proof, copier: TrailCopier) -> None:
        """A wish that turned out to be a new variable gives that its name."""
        for filling in self.fillings:
            context = copier.context(filling.context)
            proof.fillings.append(Filling(context, copier.term(filling.term), copier.term(filling.type)))
        named: list[tuple[str, Term]] = [(name, bare(free)) for free, name in self.names.items()]
        for name, term in named + self.wishes:
            proof.reserved.append(name)
            head = head_of(copier.term(term), self.budget)
            if isinstance(head, Free) and head not in proof.names:
                proof.names[head] = name

    def _bind(self, clause: OpenClause) -> None:
        copier = self._copier
        self.names = {free: free.name for free in copier.define_rigid(clause.quantified)}
        patterns = [clause.conclusion.args[position] for position in clause.conclusion.inputs()]
        patterns.extend([line.args[position] for line in clause.premises for position in line.outputs()])
        bound = variables_of(patterns, self.budget)
        for variable in clause.universal():
            if isinstance(variable, Free) and variable in clause.work.state.frees:
                if variable not in bound:
                    type = copier.term(variable.type)
                    wish = clause.work.state.unifier.new_meta(
                        variable.name, EMPTY, type, IN_BODY, NOWHERE, variable.level
                    )
                    copier.define(variable, wish)
                    self.wishes.append((variable.name, wish))
                    continue
                head = head_of(copier.term(bare(variable)), self.budget)
                if isinstance(head, Free):
                    self.names[head] = variable.name

    def _read(self, line: Line) -> None:
        """A hole for an output is a new variable."""
        lemma = None if line.family is None else self.library.lemma(line.family)
        if lemma is None:
            self.is_usable = self.is_usable and line.family is None
            return
        copier = self._copier
        context: Context = copier.context(line.context)
        copier.terms([line.args[position] for position in line.inputs()])
        copier.freezes = True
        copier.terms([line.args[position] for position in line.outputs()])
        copier.freezes = False
        self.calls.append(LemmaCall(lemma, context, copier.terms(line.args), line.level))
