"""The proof of `%total`: split the inputs, take the clause, call each premise and split its outputs, and conclude."""

from __future__ import annotations

from contextlib import suppress
from typing import Final, final

from mlctt.core.clauses.certificates import Conclude
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import GoalVariable, Split, Step, abstracted, telescope
from mlctt.core.terms import Apply, Constant, Term
from mlctt.inductive.splitting import Instance
from mlctt.metatheory.certifying.calls import Assumptions, Premise
from mlctt.metatheory.certifying.following import follow
from mlctt.metatheory.certifying.matching import OPEN, Values
from mlctt.metatheory.certifying.statements import Lemma, constant_of
from mlctt.metatheory.certifying.tasks import Facts, Setting, Task, contraction
from mlctt.metatheory.certifying.witnesses import give_values
from mlctt.metatheory.claims import TOTAL, WORLDS
from mlctt.metatheory.formulas import Formula
from mlctt.metatheory.splits import Branching, Contracted, Leaf, Tree
from mlctt.raised.terms import Entry

_NONE_TRIED: Final[frozenset[tuple[int, int]]] = frozenset()
_NO_FACTS: Final = Facts((), 0, frozenset())


class Covering(Task):
    """Splits the family's arguments `args` as `tree` has it. `tried` has the pairs that `%unique` has made equal."""

    def __init__(self, tree: Tree | None, args: list[Term], tried: frozenset[tuple[int, int]]) -> None:
        self.tree = tree
        self.args = args
        self.tried = tried

    def at(self, tree: Tree | None, tried: frozenset[tuple[int, int]]) -> Covering:
        return Covering(tree, self.args, tried)

    def covered(self, setting: Setting, source: Entry | None) -> tuple[Step, Task]:
        """Of the inputs: on to the clause."""
        formulas = [it for it in setting.check.clauses() if it.source is source]
        if source is not None and len(formulas) == 1:
            setting.calls.statements.note(source)
            use = self._use(setting, constant_of(source, setting.budget), [], formulas[0], None)
            return Proving(use, use.values, use.premises, _NO_FACTS).next(setting)
        for use in self._hypotheses(setting):
            inputs, values = setting.lemma.order[: len(setting.proof.inputs)], use.values
            if all(self._agrees(setting, values, use.args[at], self.args[at]) for at in inputs):
                return Proving(use, values, use.premises, _NO_FACTS).next(setting)
        raise KernelError("a case matches no hypothesis")

    def next(self, setting: Setting) -> tuple[Step, Task]:
        tree = self.tree
        while not isinstance(tree, Leaf):
            if isinstance(tree, Branching):
                found = follow(tree, self.args, setting.parameters, setting.budget)
                if isinstance(found, GoalVariable):
                    return Split(found), self.at(tree, self.tried)
                tree = found
            elif isinstance(tree, Contracted):
                merged = contraction(setting, self.tried)
                if merged is not None:
                    return merged[0], self.at(tree, self.tried | {merged[1]})
                tree = tree.rest
            else:
                return super().next(setting)
        return self.covered(setting, tree.source)

    def _use(
        self, setting: Setting, head: Constant, hidden: list[Term], formula: Formula, instance: Instance | None
    ) -> Use:
        binders, target = telescope(head.classifier, setting.budget)
        assert isinstance(target, Apply)
        values = Values(setting.goal, binders, hidden)
        for at in setting.lemma.order[: len(setting.proof.inputs)]:
            values.match(target.spine[at], len(binders), 0, self.args[at])
        values.finish()
        return Use(head, len(hidden), target.spine, values, formula, instance)

    def _agrees(self, setting: Setting, values: Values, pattern: Term, term: Term) -> bool:
        count = len(values.binders)
        try:
            return setting.proof.checker.equal(values.instance(pattern, count, 0), term)
        except KernelError:
            return False

    def _hypotheses(self, setting: Setting) -> list[Use]:
        """Those of each instance of a block that the goal has."""
        check, goal = setting.check, setting.goal
        found: list[Use] = []
        worlds = check.theory.known(WORLDS, check.subject)
        for instance in [] if worlds is None else check.instances(check.splitter(check.world(worlds))):
            for formula in check.hypotheses(instance):
                for it in setting.parameters.values():
                    if it.restriction.entry is formula.source and it.place == formula.place:
                        family = telescope(it.head.classifier, setting.budget)[0][it.head.hidden - 1].type
                        for variable in goal.variables:
                            type = variable.classifier
                            if (
                                isinstance(type, Apply)
                                and isinstance(family, Apply)
                                and type.constant is family.constant
                            ):
                                found.append(
                                    self._use(setting, it.head, [*type.spine, Apply(variable)], formula, instance)
                                )
        return found


@final
class Use:
    """Of the clause `head`, with the conclusion `args`. Its first `hidden` binders are not those of its `formula`."""

    def __init__(
        self,
        head: Constant,
        hidden: int,
        args: tuple[Term, ...],
        values: Values,
        formula: Formula,
        instance: Instance | None,
    ) -> None:
        self.head = head
        self.hidden = hidden
        self.args = args
        self.values = values
        self.formula = formula
        self.instance = instance
        self.premises = [hidden + at for at in reversed(formula.clause.premises)]

    def with_values(self, setting: Setting, values: Values, wanted: set[int]) -> Values:
        if len(wanted) > 0:
            values = values.copy()
            binders = {self.hidden + at: self.formula.binders[at] for at in self.formula.clause.variables.values()}
            give_values(setting.check, values, binders, wanted, self.instance)
        return values


@final
class Proving(Task):
    """The premises of a clause that are `left`."""

    def __init__(self, use: Use, values: Values, left: list[int], facts: Facts) -> None:
        self.use = use
        self.values = values
        self.left = left
        self.facts = facts

    def next(self, setting: Setting) -> tuple[Step, Task]:
        use, values = self.use, self.values
        if len(self.left) == 0:
            count = len(values.terms)
            values = use.with_values(setting, values, {at for at in range(count) if values.terms[at] is OPEN})
            outputs = [
                values.instance(use.args[at], count, 0) for at in setting.lemma.order[len(setting.proof.inputs) :]
            ]
            return Conclude([*outputs, Apply(use.head, tuple(values.terms))], 0, []), self
        pending = _Pending(setting, values, self.left[0])
        if len(pending.wanted) > 0:  # An assumption mentions what this premise, or a later one, may give.
            others = [_Pending(setting, values, position) for position in self.left[1:]]
            ready = [it for it in others if len(it.wanted) == 0 and it.has_inputs(values)]
            pending = pending if pending.does_without(setting, values) or len(ready) == 0 else ready[0]
        if len(pending.wanted) > 0:
            setting.calls.guessed = values.binders[max(pending.wanted)].name
            values = use.with_values(setting, values, pending.wanted)
        premise, lemma, assumptions = pending.premise, pending.lemma, pending.assumptions
        inputs = pending.inputs(setting, values, assumptions)
        call = setting.call(lemma, premise.floor, assumptions.context, inputs)
        if call is None:
            step, facts = self.facts.more(setting, values)
            return step, Proving(use, values, self.left, facts)
        left = [position for position in self.left if position != premise.position]
        return call, Answered(Proving(use, values, left, self.facts), premise, lemma, assumptions, inputs)


@final
class _Pending:
    """A premise with its lemma. `wanted` are the variables of its assumptions that have no value."""

    def __init__(self, setting: Setting, values: Values, position: int) -> None:
        self.premise = Premise(values, position)
        self.lemma = setting.calls.lemma(TOTAL, setting.calls.statements.entry_of(self.premise.family))
        self.assumptions = setting.calls.kept(setting.proof, self.premise, self.lemma)
        self.wanted: set[int] = set()
        for at in self.assumptions.kept:
            values.open_in(self.premise.binders[at].type, position, at, self.wanted)

    def inputs(self, setting: Setting, values: Values, assumptions: Assumptions) -> list[Term]:
        setting.assumptions(values, self.premise, assumptions)
        return setting.instances(values, self.premise, assumptions, self.lemma.order[: self.lemma.statement.inputs])

    def does_without(self, setting: Setting, values: Values) -> bool:
        """Leaves out a run of whole blocks that has those assumptions, if no input needs it. The answer is weakened."""
        premise, kept = self.premise, self.assumptions.kept
        open = [i for i, at in enumerate(kept) if values.open_in(premise.binders[at].type, premise.position, at, set())]
        for end in range(open[-1] + 1, len(kept) + 1):
            for start in range(open[0], -1, -1):
                fewer = Assumptions(setting.proof, len(premise.binders), kept[:start] + kept[end:])
                with suppress(KernelError):
                    inputs = self.inputs(setting, values, fewer)
                    setting.calls.call(setting.proof, setting.world, self.lemma, premise.floor, fewer.context, inputs)
                    self.assumptions, self.wanted = Assumptions(setting.proof, fewer.count, fewer.kept), set()
                    return True
        return False

    def has_inputs(self, values: Values) -> bool:
        premise, inputs = self.premise, self.lemma.order[: self.lemma.statement.inputs]
        return not any(values.open_in(premise.args[at], premise.position, len(premise.binders), set()) for at in inputs)


@final
class Answered(Task):
    """A premise has its outputs, and `proving` has those after it."""

    def __init__(
        self, proving: Proving, premise: Premise, lemma: Lemma, assumptions: Assumptions, inputs: list[Term]
    ) -> None:
        self.proving = proving
        self.premise = premise
        self.lemma = lemma
        self.assumptions = assumptions
        self.inputs = inputs

    def next(self, setting: Setting) -> tuple[Step, Task]:
        use, order = self.proving.use, self.lemma.order
        terms = [self.assumptions.weakened(term) for term in self.inputs + setting.proof.results]
        args: list[Term] = [OPEN] * len(order)
        for place, at in enumerate(order):
            args[at] = terms[place]
        key = use.formula.source, use.formula.place, self.premise.position - use.hidden
        tree = setting.check.output_trees.get(key, Leaf(None))
        return _Outputs(tree, args, _NONE_TRIED, self, terms[-1]).next(setting)


@final
class _Outputs(Covering):
    def __init__(
        self,
        tree: Tree | None,
        args: list[Term],
        tried: frozenset[tuple[int, int]],
        answered: Answered,
        derivation: Term,
    ) -> None:
        super().__init__(tree, args, tried)
        self.answered = answered
        self.derivation = derivation

    def at(self, tree: Tree | None, tried: frozenset[tuple[int, int]]) -> Covering:
        return _Outputs(tree, self.args, tried, self.answered, self.derivation)

    def covered(self, setting: Setting, source: Entry | None) -> tuple[Step, Task]:
        proving, premise, lemma = self.answered.proving, self.answered.premise, self.answered.lemma
        values, depth = proving.values.copy(), len(premise.binders)
        for at in lemma.order[lemma.statement.inputs :]:
            values.match(premise.args[at], premise.position, depth, self.args[at])
        values.finish()
        values.terms[premise.position] = abstracted(depth, self.derivation)
        return Proving(proving.use, values, proving.left, proving.facts.after(premise.position)).next(setting)


def start(setting: Setting) -> Task:
    args: list[Term] = [OPEN] * len(setting.lemma.order)
    for place, term in enumerate(setting.proof.inputs):
        args[setting.lemma.order[place]] = term
    return Covering(setting.check.input_trees.get(setting.lemma.family), args, _NONE_TRIED)
