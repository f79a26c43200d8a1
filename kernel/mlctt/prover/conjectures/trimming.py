"""The inputs of a lemma that its proof may not need."""

from __future__ import annotations

from mlctt.core.budget import Budget
from mlctt.prover.conjectures.sequent import Sequent
from mlctt.prover.conjectures.testing import CONFIRMED, Tester
from mlctt.prover.induction.proof import Proof
from mlctt.prover.shapes import Shape, rigid_in, variables_of
from mlctt.raised.terms import Entry, Free, Head, Term, bare


def needed_inputs(given: list[Free], goal: Free, passed: list[Free], chosen: list[Head], tester: Tester) -> list[Free]:
    """Before there is a proof. The `chosen` variables of the goal are witnesses, unless what is given has them.

    A term goes if no type mentions it. A derivation goes if the lemma is confirmed without it, and it was either
    `passed` to a premise, whose outputs now speak for it, or has no variable in common with the rest.
    """
    budget = tester.budget
    if len(Shape(goal.type, budget).indices) == 0:
        return given
    indices = rigid_in([variable.type for variable in [*given, goal]], budget)
    facts = [it for it in given if it not in indices and _says_something(it, tester)]
    known = rigid_in([bare(variable) for variable in given], budget)
    witnesses = [it for it in rigid_in([goal.type], budget) if it in chosen and it not in known]
    for fact in facts.copy():
        rest = Sequent([other for other in facts if other is not fact], [goal], witnesses)
        is_apart = set(rigid_in([fact.type], budget)).isdisjoint(rest.universal(budget))
        if (fact in passed or is_apart) and tester.test(rest) == CONFIRMED and not tester.refutes(rest):
            facts.remove(fact)
    mentioned = rigid_in([bare(variable) for variable in [*facts, goal]], budget)
    return [variable for variable in given if variable in mentioned]


def _says_something(variable: Free, tester: Tester) -> bool:
    shape = Shape(variable.type, tester.budget)
    return len(shape.indices) > 0 or shape.family is None or len(tester.signature.constants(shape.family)) == 0


def unused_inputs(family: Entry, count: int, proofs: list[Proof], budget: Budget) -> list[int]:
    """Of the first `count` explicit arguments, those of which no clause writes a part, except to pass it to itself.

    A pattern may still be needed for what it says of the indices.
    """
    return [at for at in range(count) if not any(_uses(proof, family.implicit + at, budget) for proof in proofs)]


def _uses(proof: Proof, position: int, budget: Budget) -> bool:
    conclusion = proof.conclusion
    rest: list[Term] = []
    for line in [conclusion, *proof.premises]:
        for at in range(line.family.implicit, len(line.args)):
            if line.family is not conclusion.family or at != position:
                rest.append(line.args[at])
    written = variables_of(rest, budget, implicit=False)
    return any(part in written for part in variables_of([conclusion.args[position]], budget, implicit=False))
