"""What remains to be done for a goal. The kernel asks for one step at a time, and each step names the next task."""

from __future__ import annotations

from typing import final

from mlctt.core.clauses.certificates import Call, Descend
from mlctt.core.clauses.checker import Proof
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import GoalVariable, Step, atomic, body_of, flexible_head
from mlctt.core.terms import Apply, Declaration, Term
from mlctt.metatheory.certifying.calls import Assumptions, Calls, Premise
from mlctt.metatheory.certifying.descent import paths_of_call
from mlctt.metatheory.certifying.following import parameters_of
from mlctt.metatheory.certifying.matching import Values
from mlctt.metatheory.certifying.statements import Lemma, Restriction, constant_of
from mlctt.metatheory.claims import INPUT, REDUCES, UNIQUE, UNIQUE_OUTPUT


@final
class Setting:
    """The `proof` of one `lemma`, in `world`."""

    def __init__(self, calls: Calls, proof: Proof, lemma: Lemma, world: list[Restriction]) -> None:
        self.calls = calls
        self.check = calls.check
        self.proof = proof
        self.goal = proof.goal
        self.budget = proof.budget
        self.lemma = lemma
        self.world = world
        self.parameters = parameters_of(proof.goal.parameters, world)

    def call(self, lemma: Lemma, floor: int, context: list[Declaration], inputs: list[Term]) -> Call | None:
        """`None` if it is recursive, and not known to be smaller."""
        call = self.calls.call(self.proof, self.world, lemma, floor, context, inputs)
        paths = paths_of_call(self.proof, call) if lemma.statement in self.proof.induction.statements else []
        if paths is None:
            return None
        call.paths = paths
        return call

    def assumptions(self, values: Values, premise: Premise, assumptions: Assumptions) -> Assumptions:
        for at in assumptions.kept:
            binder = premise.binders[at]
            type = assumptions.strengthened(values.instance(binder.type, premise.position, at), at)
            assumptions.context.append(Declaration(binder.name, 0, type, (), binder.floor))
        return assumptions

    def instances(self, values: Values, premise: Premise, assumptions: Assumptions, order: list[int]) -> list[Term]:
        """Of these arguments of the premise. The position -1 is that of its derivation."""
        depth = len(premise.binders)
        found: list[Term] = []
        for at in order:
            term = (
                values.terms[premise.position] if at < 0 else values.instance(premise.args[at], premise.position, depth)
            )
            for _ in range(depth if at < 0 else 0):
                term = body_of(term, self.budget)
            found.append(assumptions.strengthened(term, depth))
        return found

    def reduction(self, premise: Premise) -> Lemma | None:
        """Its `%reduces`, if the checks made use of that, or it is being proved."""
        family = self.calls.statements.entry_of(premise.family)
        is_own = any(it.kind == REDUCES and it.family is family for it in self.calls.group)
        if is_own or (REDUCES, family) in self.check.verdict.needs.get(self.lemma.family, []):
            return self.calls.lemma(REDUCES, family)
        return None


class Task:
    def next(self, setting: Setting) -> tuple[Step, Task]:
        """Every goal that follows the step gets the task."""
        raise KernelError("a goal is left that should have been refuted")


@final
class Facts:
    """What `%reduces` says of the `proved` premises, of which the first `count` are called. Then the facts by cases."""

    def __init__(self, proved: tuple[int, ...], count: int, descended: frozenset[int]) -> None:
        self.proved = proved
        self.count = count
        self.descended = descended

    def after(self, position: int) -> Facts:
        return Facts((*self.proved, position), self.count, self.descended)

    def more(self, setting: Setting, values: Values) -> tuple[Step, Facts]:
        for number in range(self.count, len(self.proved)):
            premise = Premise(values, self.proved[number])
            lemma = setting.reduction(premise)
            if lemma is not None:
                assumptions = setting.assumptions(values, premise, setting.calls.kept(setting.proof, premise, lemma))
                inputs = setting.instances(values, premise, assumptions, [*lemma.order, -1])
                call = setting.call(lemma, premise.floor, assumptions.context, inputs)
                if call is not None:
                    return call, Facts(self.proved, number + 1, self.descended)
        sizes = setting.proof.sizes
        for number, fact in enumerate(sizes.facts):
            if number not in self.descended and fact.is_strict and flexible_head(sizes.atom(fact.upper)) is None:
                return Descend(number), Facts(self.proved, len(self.proved), self.descended | {number})
        raise KernelError("a term is not found to be smaller")


def contraction(setting: Setting, tried: frozenset[tuple[int, int]]) -> tuple[Step, tuple[int, int]] | None:
    """A use of `%unique` on two derivations of the goal with the same inputs, with their numbers."""
    goal, budget, equal = setting.goal, setting.budget, setting.proof.checker.equal
    needs = setting.check.verdict.needs.get(setting.lemma.family, [])
    for family in [family for kind, family in needs if kind == UNIQUE]:
        lemma = setting.calls.unique(setting.proof, setting.world, family)
        signs = lemma.subject.signs
        inputs, others = ([at for at in lemma.order if (signs[at] == INPUT) == wanted] for wanted in (True, False))
        found: list[tuple[GoalVariable, tuple[Term, ...]]] = []
        for variable in goal.variables:
            type = atomic(variable.classifier, budget)
            if not isinstance(type, Apply) or type.constant is not constant_of(family, budget):
                continue
            for other, args in found:
                pair = (other.number, variable.number)
                agrees = [equal(args[at], type.spine[at]) for at in range(len(signs))]
                is_news = any(signs[at] == UNIQUE_OUTPUT and not agrees[at] for at in others)
                if pair not in tried and is_news and all(agrees[at] for at in inputs):
                    given = [*[args[at] for at in lemma.order], Apply(other), *[type.spine[at] for at in others]]
                    call = setting.call(lemma, 0, [], [*given, Apply(variable)])
                    assert call is not None
                    return call, pair
            found.append((variable, type.spine))
    return None
