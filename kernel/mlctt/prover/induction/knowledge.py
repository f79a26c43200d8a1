"""What is at hand in one case: the inputs, the outputs of the calls made so far, and all the parts of both."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.families import NEVER
from mlctt.inductive.inspection import argument_types
from mlctt.metatheory.claims import ARGUMENT, LEXICOGRAPHIC, InductionOrder
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.induction.layouts import entered, needed_by
from mlctt.prover.induction.lemmas import Lemma, Library, measured
from mlctt.prover.shapes import Shape, body_of, first_unknown_in, head_of
from mlctt.raised.lifting import family_of, type_of
from mlctt.raised.reduction import Subst, apply, as_variable, expose, goal_in, head_normal, identical, substitute
from mlctt.raised.terms import EMPTY, Context, Entry, Free, Head, Lam, Meta, Pi, Root, Term, bare

# How an argument of a call compares with the clause's own.
_SMALLER: Final = 0
_SAME: Final = 1
_UNRELATED: Final = 2


@final
class LemmaCall:
    """A premise, `context` ⊢ a M₁ … Mₙ, of some `level`. `cost` counts the `earlier` calls that it rests on too."""

    def __init__(self, lemma: Lemma, context: Context, args: list[Term], level: int) -> None:
        self.lemma = lemma
        self.context = context
        self.args = args
        self.level = level
        self.own_cost = 0
        self.cost = 0
        self.earlier: list[LemmaCall] = []

    def latest(self) -> LemmaCall | None:
        """Of the earlier calls."""
        return self.earlier[-1] if len(self.earlier) > 0 else None

    def inputs(self) -> list[Term]:
        """With the types of its context, which must be known too."""
        terms = [arg for position, arg in enumerate(self.args) if self.lemma.is_input[position]]
        terms.extend([entry.type for entry in self.context.entries()])
        return terms


@final
class Fact:
    """A closed term, and the `call` that gave it, if it is no input.

    `below` has a bit for each input of the clause that it is smaller than, and `within` for each it does not exceed.
    """

    def __init__(self, term: Term, type: Term, call: LemmaCall | None, shape: Shape) -> None:
        self.term = term
        self.type = type
        self.call = call
        self.shape = shape
        self.below = 0
        self.within = 0


@final
class Knowledge:
    """`args` are those of the clause's conclusion. Only its inputs are read.

    `comparisons` are the calls that have shown one of their inputs to be small enough for the induction.
    """

    def __init__(self, library: Library, args: list[Term], budget: Budget) -> None:
        self.library = library
        self.args = args
        self.budget = budget
        self.facts: list[Fact] = []
        self.variables: dict[Head, Fact] = {}
        self._by_family: dict[Entry, list[Fact]] = {}
        self._compounds: dict[Fingerprint, Fact] = {}
        self.comparisons: list[LemmaCall] = []
        self._measured: list[Fact] = []
        theorem = library.theorem
        types = argument_types(theorem.binders, args, budget)
        positions = [position for position in range(len(args)) if theorem.is_input[position]]
        implicit = theorem.family.implicit
        compared = measured(theorem.order)
        for position in positions[implicit:] + positions[:implicit]:
            bit = 1 << position if position in compared else 0
            self._learn(args[position], types[position], EMPTY, None, 0, bit)
        for port in theorem.results if library.is_guided() else []:
            self._learn_hypotheses(types[port.position])

    def of(self, family: Entry) -> list[Fact]:
        """The cheapest first."""
        return self._by_family.setdefault(family, [])

    def add(self, call: LemmaCall) -> None:
        """Its outputs are patterns over new rigid variables."""
        lemma = call.lemma
        types = argument_types(lemma.binders, call.args, self.budget)
        reduces = lemma.reduces
        for position in range(len(call.args) - 1, -1, -1):
            below = within = 0
            if reduces is not None and measured(reduces.order) == [position] and len(measured(reduces.bound)) == 1:
                bound = self._fact_of(call.args[measured(reduces.bound)[0]])
                if bound is not None:
                    within = bound.within
                    below = within if reduces.claim.relation == "<" else bound.below
            if not lemma.is_input[position]:
                self._learn(call.args[position], types[position], call.context, call, below, within)
            elif within != 0 and call.context.size == 0:
                self._bound(call, call.args[position], below, within)

    def _bound(self, call: LemmaCall, input: Term, below: int, within: int) -> None:
        """A `%reduces` may compare two inputs, and a call is then made only for that."""
        head = head_of(input, self.budget)
        fact = None if head is None else self.variables.get(head)
        if fact is not None and len(fact.shape.binders) == 0 and (below & ~fact.below or within & ~fact.within):
            fact.below |= below
            fact.within |= within
            self.comparisons.append(call)

    def may_terminate(self, call: LemmaCall) -> bool:
        """An argument that is still unknown gets the benefit of the doubt."""
        order, own = call.lemma.order, self.library.theorem.order
        if order is None or own is None:
            return True
        return self._compare(order, call.args, own, _SMALLER) <= (_SAME if call.lemma.comes_first else _SMALLER)

    def must_terminate(self, call: LemmaCall) -> bool:
        """Whatever its unknown arguments come to be, as when an earlier one of a lexicographic order has shrunk."""
        order, own = call.lemma.order, self.library.theorem.order
        return order is None or own is None or self._compare(order, call.args, own, _UNRELATED) == _SMALLER

    def is_measured(self, term: Term) -> bool:
        """Whether it is known not to exceed an input that the induction is on."""
        fact = self._fact_of(term)
        return fact is not None and fact.within != 0

    def _compare(self, order: InductionOrder, args: list[Term], own: InductionOrder, if_unknown: int) -> int:
        if order.kind == ARGUMENT:
            arg = args[order.position]
            return if_unknown if goal_in(arg, self.budget) is not None else self._compare_argument(arg, own.position)
        result = _SAME
        for number, part in enumerate(order.parts):
            outcome = self._compare(part, args, own.parts[number], if_unknown)
            if outcome == _UNRELATED or (outcome == _SMALLER and order.kind == LEXICOGRAPHIC):
                return outcome
            result = min(result, outcome)
        return result

    def _compare_argument(self, arg: Term, position: int) -> int:
        budget = self.budget
        fact = self._fact_of(arg)
        if fact is not None and fact.below >> position & 1:
            return _SMALLER
        if (fact is not None and fact.within >> position & 1) or identical(arg, self.args[position], budget):
            return _SAME
        return _UNRELATED

    def _fact_of(self, term: Term) -> Fact | None:
        """The fact that is as large as this term, among those that are compared."""
        budget = self.budget
        body = body_of(term, budget)
        if not isinstance(body, Root):
            return None
        fact = self.variables.get(body.head)
        if fact is not None:
            return fact if self._keeps_size(fact, body.args) else None
        for other in self._measured:
            if identical(other.term, term, budget) or self._is_renaming(body_of(other.term, budget), body):
                return other
        return None

    def _keeps_size(self, fact: Fact, args: list[Term]) -> bool:
        """Only a parameter may stand for a bound variable whose terms may contain the fact's own family."""
        family = fact.shape.family
        for position, arg in enumerate(args):
            if as_variable(arg, self.budget) is None and goal_in(arg, self.budget) is None:
                other = family_of(fact.shape.binders[position].domain)
                if self.library.theory.least_level(family, other) != NEVER:
                    return False
        return True

    def _is_renaming(self, left: Term, right: Term) -> bool:
        """Equal but for bound variables, and for unknowns on the right."""
        left, right = body_of(left, self.budget), body_of(right, self.budget)
        if not isinstance(left, Root) or not isinstance(right, Root):
            return False
        head = left.head
        if isinstance(head, Free):
            return head is right.head and all(
                self._is_renaming(a, b) for a, b in zip(left.args, right.args, strict=False)
            )
        if not isinstance(head, Entry):
            return not isinstance(right.head, Entry | Free)
        if head is not right.head or len(left.args) != len(right.args):
            return False
        self.budget.enter()
        same = all(self._is_renaming(left.args[i], right.args[i]) for i in range(head.implicit, len(left.args)))
        self.budget.leave()
        return same

    def _learn(self, term: Term, type: Term, context: Context, call: LemmaCall | None, below: int, within: int) -> None:
        """A pattern in a context, and its parts."""
        budget = self.budget
        type = expose(type, budget)
        while isinstance(type, Pi):
            context, type = entered(type, context, budget)
            if isinstance(term, Lam) and term.var.name != "":
                context.var.name = term.var.name
            term = apply(term, [context.term], budget)
            type = expose(type, budget)
        term = head_normal(term, budget)
        if not isinstance(term, Root):
            return
        head = term.head
        if isinstance(head, Free):
            fact = self.variables.get(head)
            if fact is None:
                fact = self.variables[head] = self._file(bare(head), head.type, call)
            if all(as_variable(arg, budget) is not None for arg in term.args):
                fact.below |= below
                fact.within |= within
        elif not isinstance(head, Meta):
            self._learn_compound(term, type, context, call, below, within)

    def _learn_compound(
        self, term: Root, type: Term, context: Context, call: LemmaCall | None, below: int, within: int
    ) -> None:
        budget = self.budget
        head = term.head
        if isinstance(head, Entry) and first_unknown_in([term], budget) is None:
            needed = needed_by([term, type], context, budget)
            closed = needed.lambdas(term)
            key = fingerprint_of([closed], budget)
            fact = None if key is None else self._compounds.get(key)
            if fact is None:
                fact = self._file(closed, needed.pis(type), call)
                if key is not None:
                    self._compounds[key] = fact
            if within != 0 and fact.within == 0:
                self._measured.append(fact)
            fact.below |= below
            fact.within |= within
        function = type_of(head) if isinstance(head, Entry) else context.find(head).type
        sigma: Subst | None = None
        budget.enter()
        for arg in term.args:
            function = expose(function, budget)
            if isinstance(function, Pi):
                self._learn(arg, substitute(function.domain, sigma, budget), context, call, within, within)
                sigma = Subst(function.var, arg, sigma)
                function = function.body
        budget.leave()

    def _learn_hypotheses(self, goal: Term) -> None:
        """Each as the function that returns it, so that a call under it can start from it."""
        budget, context = self.budget, EMPTY
        for _ in Shape(goal, budget).binders:
            context, goal = entered(expose(goal, budget), context, budget)
            needed = needed_by([context.term], context, budget)
            type = needed.pis(context.type)
            if len(Shape(type, budget).indices) > 0 and first_unknown_in([type], budget) is None:
                self._file(needed.lambdas(context.term), type, None)

    def _file(self, term: Term, type: Term, call: LemmaCall | None) -> Fact:
        fact = Fact(term, type, call, Shape(type, self.budget))
        family = fact.shape.family
        if family is not None:
            self.facts.append(fact)
            self.of(family).append(fact)
        return fact
