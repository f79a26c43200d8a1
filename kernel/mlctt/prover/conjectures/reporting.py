"""Why a case has no proof, in the user's names: the goal at which it is stuck, or an input on which it is false."""

from mlctt.inductive.cases import Case
from mlctt.metatheory.wording import as_clause, case_printer
from mlctt.prover.conjectures.abduction import StuckCase
from mlctt.prover.conjectures.sequent import copies, sequent_of
from mlctt.prover.conjectures.testing import Tester
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.lemmas import Library
from mlctt.prover.shapes import Shape, head_of, rigid_in
from mlctt.raised.terms import Free, bare

_TRIALS = 30


def stuck_goal(case: Case, library: Library) -> list[str]:
    """The clause, the derivations at hand with those that the induction hypothesis gives, and the outputs to make."""
    budget = library.budget
    hypotheses = StuckCase(case, library, Layouts(library.theory, budget)).hypotheses
    copier = TrailCopier(budget, renews=True)
    shown = _copy(case, copier)
    shown.blocks = dict(zip(copies(list(case.blocks), copier), case.blocks.values(), strict=True))
    found = copies(hypotheses, copier)
    shown.variables = rigid_in([*shown.args, *[bare(fact) for fact in found]], budget)
    return _lines(shown, found, library)


def counterexample(case: Case, library: Library, tester: Tester) -> list[str]:
    """The clause for a closed input, and the outputs that no term can be. Nothing if no such input is found."""
    values = tester.counterexample(sequent_of(case, library.budget), _TRIALS)
    if values is None:
        return []
    shown = _copy(case, values)
    shown.variables = rigid_in(shown.args, library.budget)
    return _lines(shown, [], library)


def _copy(case: Case, copier: TrailCopier) -> Case:
    copy = Case(case.family, case.positions)
    copy.args = copier.terms(case.args)
    return copy


def _lines(case: Case, hypotheses: list[Free], library: Library) -> list[str]:
    budget = library.budget
    lines = [as_clause(case, library.theory)]
    printer = case_printer(case, library.theory)
    for fact in sequent_of(case, budget).given + hypotheses:
        if len(Shape(fact.type, budget).indices) > 0:
            source = "  (by induction)" if fact in hypotheses else ""
            lines.append(f"  {fact.name} : {printer.contextual(fact.type, fact.arity)}{source}")
    for position, hole in case.holes("out").items():
        output, name = head_of(case.args[position], budget), head_of(hole, budget)
        if isinstance(output, Free) and name is not None:
            lines.append(f"  ?{name.name} : {printer.contextual(output.type, output.arity)}")
    return lines
