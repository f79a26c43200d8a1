"""What a call costs in the forward search, which makes the cheapest first."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.prover.forward import LIKELY
from mlctt.prover.induction.knowledge import Knowledge, LemmaCall
from mlctt.prover.induction.lemmas import Lemma
from mlctt.prover.induction.precedents import Precedents
from mlctt.prover.shapes import Shape, body_of, variables_of
from mlctt.raised.reduction import force, identical, occurs
from mlctt.raised.terms import Entry, Lam, Term
from mlctt.raised.traversal import Walk

STEPS_A_TASK: Final = 40_000

# Surcharges on what a person seldom writes.
_REPEATED_INPUT: Final = 2
_CONSTANT_FUNCTION: Final = 2
_FOREIGN_INPUT: Final = 3
_FOREIGN_OUTPUT: Final = 2
_MOST_CALLS: Final = 40


class Pricing:
    """If it `seeks_novelty`, a lemma gets dearer with each call, and a long chain of calls costs less. So the search
    goes far with different lemmas, where otherwise the many calls of a few, such as congruences, come first.

    A `source` is the call that gave the fact from which another starts.
    """

    def __init__(self, knowledge: Knowledge) -> None:
        self.knowledge = knowledge
        self.budget = knowledge.budget
        self.seeks_novelty = False
        self.counts: dict[Lemma, int] = {}

    def takers(self, source: LemmaCall | None) -> set[Entry]:
        """The lemmas that are likely to be called on its outputs."""
        return set()

    def weight(self, lemma: Lemma, source: LemmaCall | None) -> int:
        return lemma.weight

    def wear(self, lemma: Lemma, source: LemmaCall | None, is_found: bool) -> int:
        """What its earlier calls add to one that `is_found`, or to the search for one."""
        count = self.counts.get(lemma, 0) if self.seeks_novelty else 0
        return (count // 2 if lemma.order is not None else count).bit_length() * 2 - 2 if count > 1 else 0

    def is_worn_out(self, lemma: Lemma) -> bool:
        return False

    def adjusted(self, cost: int, call: LemmaCall, types: list[Term], added: int) -> int:
        """For what the call is made of: arguments of these `types`, under `added` variables more than it needs."""
        return cost

    def count(self, call: LemmaCall) -> None:
        self.counts[call.lemma] = self.counts.get(call.lemma, 0) + 1

    @final
    def behind(self, source: int) -> int:
        """What is charged for the cost of the calls that one rests on."""
        return source // 4 if self.seeks_novelty else source


@final
class GuidedPricing(Pricing):
    """A call is cheap if it is like those of the project's other proofs. `types` are those that the case has."""

    def __init__(self, knowledge: Knowledge, precedents: Precedents, types: list[Term]) -> None:
        super().__init__(knowledge)
        self.seeks_novelty = True
        self.precedents = precedents
        self.steps: dict[Lemma, int] = {}
        self._pairs: dict[tuple[Lemma, Lemma | None], int] = {}
        self._familiar = _constructors_in(types, self.budget)
        self._most_assumed = max([len(Shape(type, self.budget).binders) for type in types] + [0]) + 1

    def takers(self, source: LemmaCall | None) -> set[Entry]:
        return set() if source is None else self.precedents.takers(source.lemma.family)

    def weight(self, lemma: Lemma, source: LemmaCall | None) -> int:
        return LIKELY if lemma.family in self.takers(source) else self.knowledge.library.weight(lemma)

    def wear(self, lemma: Lemma, source: LemmaCall | None, is_found: bool) -> int:
        """It wears half as fast on the outputs of different lemmas. The `steps` spent on its search count too."""
        alike = self._pairs.get((lemma, None if source is None else source.lemma), 0)
        wear = (alike // 2).bit_length() + (self.counts.get(lemma, 0) // 2).bit_length()
        return wear if is_found else wear + (self.steps.get(lemma, 0) // STEPS_A_TASK).bit_length()

    def is_worn_out(self, lemma: Lemma) -> bool:
        return self.counts.get(lemma, 0) >= _MOST_CALLS

    def adjusted(self, cost: int, call: LemmaCall, types: list[Term], added: int) -> int:
        """The calls of a proof converge, so one that joins the outputs of several is cheaper."""
        inputs = [call.args[port.position] for port in call.lemma.premises]
        facts = [self.knowledge.variables.get(it) for it in variables_of(inputs, self.budget, False)]
        sources = {fact.call for fact in facts if fact is not None and fact.call is not None}
        assumed = call.context.size + max([len(port.shape.binders) for port in call.lemma.results] + [0])
        needless = added + max(0, assumed - self._most_assumed)
        return (
            max(1, cost - max(0, len(sources) - 1)) + needless + self._degeneracy(inputs) + self._foreign(call, types)
        )

    def count(self, call: LemmaCall) -> None:
        super().count(call)
        source = call.latest()
        pair = call.lemma, None if source is None else source.lemma
        self._pairs[pair] = self._pairs.get(pair, 0) + 1

    def _degeneracy(self, inputs: list[Term]) -> int:
        budget, cost = self.budget, 0
        seen: list[Term] = []
        for input in inputs:
            if len(variables_of([input], budget, False)) > 0:
                cost += _REPEATED_INPUT if any(identical(input, other, budget) for other in seen) else 0
                cost += _CONSTANT_FUNCTION if _is_constant_function(input, budget) else 0
                seen.append(input)
        return cost

    def _foreign(self, call: LemmaCall, types: list[Term]) -> int:
        """For constructors that nothing in the case suggests."""
        lemma, budget = call.lemma, self.budget
        subjects = [entry.type for entry in call.context.entries()]
        subjects.extend([(call.args if port.is_index else types)[port.position] for port in lemma.premises])
        given = _constructors_in(subjects, budget)
        statements = [it.lemma.family for it in [call, *call.earlier]]
        statements.extend([it.schema for it in lemma.blocks if it.schema is not None and call.context.size > 0])
        foreign = (given - self._familiar).difference(*[statement.uses.values() for statement in statements])
        cost = _FOREIGN_INPUT * len([it for it in foreign if lemma.family not in self.precedents.takers(it)])
        if len(lemma.witnesses) > 0:
            return cost
        made = _constructors_in([types[port.position] for port in lemma.results], budget)
        return cost + _FOREIGN_OUTPUT * len(made - self._familiar - given)


def _constructors_in(terms: list[Term], budget: Budget) -> set[Entry]:
    heads = [part.head for part in Walk(terms, budget, explicit=True).roots()]
    return {head for head in heads if isinstance(head, Entry) and not head.is_family}


def _is_constant_function(term: Term, budget: Budget) -> bool:
    term = force(term, budget)
    body = body_of(term, budget)
    is_function = isinstance(term, Lam)
    while isinstance(term, Lam):
        if occurs(term.var, body, budget):
            return False
        term = force(term.body, budget)
    return is_function
