"""A statement holds if each of its goals is split, or calls a lemma and goes on, or has well-typed outputs."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mlctt.core.budget import Budget
from mlctt.core.clauses.certificates import AT_MOST, EQUAL, LESS, Call, Conclude, Descend, Induction, Statement
from mlctt.core.clauses.sizes import Fact, Sizes
from mlctt.core.clauses.worlds import add_parameters, check_instances
from mlctt.core.errors import KernelError
from mlctt.core.goals import terms as lf
from mlctt.core.goals.levels import GoalChecker
from mlctt.core.goals.subordination import Closures, Declared, Subordination
from mlctt.core.goals.terms import Split, Step, abstracted, chopped, quantified, telescope
from mlctt.core.goals.unification import Mark, Unification
from mlctt.core.goals.variables import Goal
from mlctt.core.terms import KIND, TYPE, Constant, Declaration, Term


def check_statement(statement: Statement, budget: Budget) -> None:
    """It is well formed."""
    checker = GoalChecker(Goal([], Subordination(lambda family: [], [], budget)))
    for block in statement.world:
        if checker.sort_of(None, block.kind) is not KIND or not 0 <= block.some < len(telescope(block.kind, budget)[0]):
            raise KernelError("a block is a kind, with a parameter")
    is_kind = checker.sort_of(None, statement.kind) is KIND
    types = [binder.type for binder in telescope(statement.kind, budget)[0]]
    if not is_kind or not 0 <= statement.inputs <= len(types):
        raise KernelError("a statement is a kind, which starts with its inputs")
    for it in [relation for alternative in statement.alternatives for relation in alternative]:
        if not (0 <= it.left < len(types) and 0 <= it.right < len(types) and it.sign in (LESS, AT_MOST, EQUAL)):
            raise KernelError("a relation is of two variables of the statement")
        if it.sign == EQUAL and not lf.have_one_shape(types[it.left], types[it.right], False, budget):
            raise KernelError("only terms of one simple type are equal")


def trusted_by(statement: Statement, declared: Declared) -> frozenset[str]:
    """What it trusts, and each family that has grown since it was proved."""
    if statement.trusts is None:
        raise KernelError(f"`{statement.name}` is not established")
    return statement.trusts.union([it.name for it, count in statement.rests_on.items() if len(declared(it)) != count])


def check_induction(
    induction: Induction,
    declared: Declared,
    budget: Budget,
    advise: Callable[[Proof], Step] | None = None,
    closures: Closures | None = None,
) -> None:
    """Afterwards its statements hold. With `advise`, each step is asked for when its goal is there."""
    statements, measures, steps = induction.statements, induction.measures, iter(induction.steps)
    if len(set(statements)) != len(measures) or len(statements) != len(measures):
        raise KernelError("each statement of an induction has one measure")
    types: list[Term] = []
    for statement, measure in zip(statements, measures, strict=True):
        check_statement(statement, budget)
        is_measure = len(measure) == len(measures[0]) and all(0 <= it < statement.inputs for it in measure)
        if statement.trusts is not None or not is_measure:
            raise KernelError("a statement has one proof, and a measure of inputs that is as long as the others")
        types.extend(_types(statement, budget))
    trusts: set[str] = set()
    rests_on: dict[Constant, int] = {}
    for statement in statements:
        world = [it.type for block in statement.world for it in telescope(block.kind, budget)[0][block.some :]]
        goal = Goal(induction.variables, Subordination(declared, world, budget, closures))
        proof = Proof(induction, statement, types, goal, advise or (lambda _: next(steps, Step())))
        proof.prove()
        rests_on.update(proof.goal.subordination.asked)
        for lemma in proof.lemmas:
            trusts |= trusted_by(lemma, declared)
            rests_on = lemma.rests_on | rests_on
    for statement in statements:
        statement.trusts, statement.rests_on = frozenset(trusts), rests_on


def _types(statement: Statement, budget: Budget) -> list[Term]:
    """Those of its inputs and parameters."""
    parameters = [it for block in statement.world for it in telescope(block.kind, budget)[0][block.some :]]
    return [binder.type for binder in telescope(statement.kind, budget)[0][: statement.inputs] + parameters]


@final
class Proof:
    """Of one statement. The goal is to find arguments for the kind `wanted`, given `inputs`, after `depth` steps.

    `results` are the outputs of the last call. `lemmas` collects those outside the induction.
    """

    def __init__(
        self, induction: Induction, statement: Statement, types: list[Term], goal: Goal, advise: Callable[[Proof], Step]
    ) -> None:
        self.induction, self.statement, self.goal, self.advise = induction, statement, goal, advise
        self.budget = goal.budget
        self.checker = GoalChecker(self.goal)
        self.unification = Unification(self.goal)
        self.sizes = Sizes(self.goal, list(types))
        for block in statement.world:
            add_parameters(self.goal, block)
        self.binders = telescope(statement.kind, self.budget)[0]
        self.inputs: list[Term] = []
        self.wanted = self.goal.give(statement.kind, statement.inputs, [], 0, self.inputs)
        self.results: list[Term] = []
        self.depth = 0
        self.lemmas: set[Statement] = set()
        self.served: set[tuple[Statement, int]] = set()

    def prove(self) -> None:
        """Every instance of the goal has outputs."""
        if self.goal.has_clash:
            return
        self.budget.enter()
        step = self.advise(self)
        self.depth += 1
        if isinstance(step, Conclude):
            self._conclude(step)
        elif isinstance(step, Call):
            self._call(step)
        elif isinstance(step, Split) and step.variable is not None:
            for head in self.unification.heads(step.variable):
                mark = self.unification.mark()
                self.unification.choose(step.variable, head)
                self._prove_case(mark, len(self.sizes.facts))
        elif isinstance(step, Descend):
            self._descend(step.fact)
        else:
            raise KernelError("a goal is left without a step")
        self.depth -= 1
        self.budget.leave()

    def _prove_case(self, mark: Mark, facts: int) -> None:
        self.prove()
        self.unification.undo(mark)
        del self.sizes.facts[facts:]
        self.checker.closed.clear()

    def _conclude(self, step: Conclude) -> None:
        alternatives, sizes, values = self.statement.alternatives, self.sizes, self.inputs + step.outputs
        if self.checker.check_arguments([], step.outputs, self.wanted, 0) is not TYPE:
            raise KernelError("each output has a value")
        if not 0 <= step.alternative < len(alternatives) or len(step.paths) != len(alternatives[step.alternative]):
            raise KernelError("one alternative holds, with a path for each relation")
        for it, path in zip(alternatives[step.alternative], step.paths, strict=True):
            if it.sign == EQUAL:
                holds = self.checker.equal(values[it.left], values[it.right])
            else:
                lower, upper = (sizes.opened(values[at], self.binders[at].type) for at in (it.left, it.right))
                holds = sizes.is_smaller(lower, upper, path, False) or it.sign == AT_MOST
            if not holds:
                raise KernelError("a relation of the statement does not hold")

    def _call(self, call: Call) -> None:
        budget, lemma, context = self.budget, call.lemma, call.assumptions
        if call.floor < 0 or len(call.inputs) != lemma.inputs or len(call.instances) != 1 + len(self.statement.world):
            raise KernelError("a call has a level, the lemma's inputs, and instances of its blocks")
        if lemma not in self.induction.statements:
            if lemma.trusts is None:
                raise KernelError(f"`{lemma.name}` is not established")
            self.lemmas.add(lemma)
        self.checker.sort_of(None, quantified(context, TYPE))
        if call.floor > 0:
            self.checker.check_floor([], quantified(context, TYPE), TYPE, call.floor)
        rest = self.checker.check_arguments(context, call.inputs, lemma.kind, call.floor)
        self._check_world(call)
        binders = telescope(lemma.kind, budget)[0]
        if lemma in self.induction.statements and not self._descends(call, binders):
            raise KernelError("a call is not smaller")
        for alternative in lemma.alternatives:
            mark, facts, values = self.unification.mark(), len(self.sizes.facts), list(call.inputs)
            self.goal.give(rest, len(binders), context, call.floor, values)
            self.results = values[lemma.inputs :]
            equations = [(values[it.left], values[it.right]) for it in alternative if it.sign == EQUAL]
            self.unification.equate(equations, context)
            for it in alternative:  # An equation that waits still says that two skeletons are one.
                if it.sign != EQUAL or not self.checker.equal(values[it.left], values[it.right]):
                    self.sizes.types.extend([binder.type for binder in context + binders])
                    lower, upper = (self.measured(values[at], binders[at], context) for at in (it.left, it.right))
                    self.sizes.facts.append(Fact(lower, it.sign == LESS, upper))
                    self.sizes.facts.extend([Fact(upper, False, lower)] if it.sign == EQUAL else [])
            self._prove_case(mark, facts)

    def _check_world(self, call: Call) -> None:
        """The values in the world's own blocks mention no variable of the goal, which may hold later parameters."""
        lemma, floor = call.lemma, call.floor
        check_instances(self.checker, call.assumptions, 0, floor, lemma, call.instances[0])
        if (lemma, floor) not in self.served:
            checker = GoalChecker(Goal([], self.goal.subordination))
            for block, instances in zip(self.statement.world, call.instances[1:], strict=True):
                if floor > 0 or block not in lemma.world:
                    context = chopped(telescope(block.kind, self.budget)[0], floor)
                    check_instances(checker, context, block.some, floor, lemma, instances)
            self.served.add((lemma, floor))

    def measured(self, value: Term, binder: Declaration, context: list[Declaration]) -> Term:
        return self.sizes.opened(abstracted(len(context), value), quantified(context, binder.type))

    def _descends(self, call: Call, binders: list[Declaration]) -> bool:
        """In the measure, and then in the order of the statements."""
        mine, theirs = (self.induction.statements.index(it) for it in (self.statement, call.lemma))
        measures = self.induction.measures
        for own, other, path in zip(measures[mine], measures[theirs], call.paths, strict=False):
            lower = self.measured(call.inputs[other], binders[other], call.assumptions)
            if self.sizes.is_smaller(lower, self.measured(self.inputs[own], self.binders[own], []), path, True):
                return True
        return len(call.paths) == len(measures[mine]) and theirs < mine

    def _descend(self, number: int) -> None:
        sizes = self.sizes
        fact = sizes.facts[number] if 0 <= number < len(sizes.facts) else None
        if fact is None or not fact.is_strict or lf.flexible_head(sizes.atom(fact.upper)) is not None:
            raise KernelError("only a strict fact about a rigid term has cases")
        for part in sizes.parts(fact.upper):
            if sizes.can_hold(sizes.atom(part).constant.classifier, sizes.atom(fact.lower).constant.classifier):
                sizes.facts.append(Fact(fact.lower, False, part))
                self._prove_case(self.unification.mark(), len(sizes.facts) - 1)
