"""The proofs of `%reduces` and `%unique`, by induction on the derivations that they speak of."""

from __future__ import annotations

from typing import final

from mlctt.core.clauses.certificates import Conclude
from mlctt.core.errors import KernelError
from mlctt.core.goals.terms import Split, Step, atomic, flexible_head, hidden, telescope
from mlctt.core.terms import Apply, Term
from mlctt.metatheory.certifying.calls import Premise
from mlctt.metatheory.certifying.descent import Instantiated, alternative_of
from mlctt.metatheory.certifying.matching import Values
from mlctt.metatheory.certifying.tasks import Facts, Setting, Task
from mlctt.metatheory.claims import INPUT


@final
class Inverting(Task):
    """Splits the derivations at these `positions` of the inputs."""

    def __init__(self, positions: list[int]) -> None:
        self.positions = positions

    def next(self, setting: Setting) -> tuple[Step, Task]:
        derivations = [atomic(setting.proof.inputs[at], setting.budget) for at in self.positions]
        for derivation in derivations:
            variable = flexible_head(derivation)
            if variable is not None:
                return Split(variable), self
        clauses = [_values(setting, derivation) for derivation in derivations]
        premises = _premises(setting, derivations[0], clauses[0])
        if len(clauses) == 1:
            return _Reducing(clauses[0], Facts(premises, 0, frozenset())).next(setting)
        is_one = all(isinstance(it, Apply) and it.constant is _head(derivations[0]) for it in derivations)
        return _Comparing(clauses[0], clauses[1], premises if is_one else ()).next(setting)


def _head(derivation: Term) -> object:
    return derivation.constant if isinstance(derivation, Apply) else None


def _values(setting: Setting, derivation: Term) -> Values:
    assert isinstance(derivation, Apply)
    return Values(setting.goal, telescope(derivation.constant.classifier, setting.budget)[0], list(derivation.spine))


def _premises(setting: Setting, derivation: Term, values: Values) -> tuple[int, ...]:
    """The binders that nothing mentions, in the order of search."""
    assert isinstance(derivation, Apply)
    count, blank = len(values.binders), Values(setting.goal, values.binders, [])
    mentioned = blank.open_in(telescope(derivation.constant.classifier, setting.budget)[1], count, 0, set())
    for position in range(count):
        blank.open_in(values.binders[position].type, position, 0, mentioned)
    return tuple([at for at in range(count - 1, hidden(derivation.constant) - 1, -1) if at not in mentioned])


@final
class _Reducing(Task):
    def __init__(self, values: Values, facts: Facts) -> None:
        self.values = values
        self.facts = facts

    def next(self, setting: Setting) -> tuple[Step, Task]:
        found = alternative_of(setting.proof)
        if found is not None:
            return Conclude([], found[0], found[1]), self
        try:
            step, facts = self.facts.more(setting, self.values)
        except KernelError:
            if alternative_of(setting.proof, True) is not None:
                raise Instantiated from None
            raise
        return step, _Reducing(self.values, facts)


@final
class _Comparing(Task):
    """Two uses of one clause. Each of the `premises` whose inputs agree gets the same unique outputs."""

    def __init__(self, left: Values, right: Values, premises: tuple[int, ...]) -> None:
        self.left = left
        self.right = right
        self.premises = premises

    def next(self, setting: Setting) -> tuple[Step, Task]:
        found = alternative_of(setting.proof)
        if found is not None:
            return Conclude([], found[0], found[1]), self
        for number, position in enumerate(self.premises):
            step = self._call(setting, Premise(self.left, position))
            if step is not None:
                return step, _Comparing(self.left, self.right, self.premises[number + 1 :])
        raise KernelError("two outputs are not found to be equal")

    def _call(self, setting: Setting, premise: Premise) -> Step | None:
        family, equal = setting.calls.statements.entry_of(premise.family), setting.proof.checker.equal
        lemma = setting.calls.unique(setting.proof, setting.world, family)
        one = setting.assumptions(self.left, premise, setting.calls.kept(setting.proof, premise, lemma))
        other = setting.assumptions(self.right, premise, setting.calls.kept(setting.proof, premise, lemma))
        own = setting.instances(self.left, premise, one, [*lemma.order, -1])
        others = setting.instances(self.right, premise, other, [*lemma.order, -1])
        count = lemma.subject.signs.count(INPUT)
        is_one_context = all(equal(it.type, other.context[at].type) for at, it in enumerate(one.context))
        if not is_one_context or not all(equal(own[at], others[at]) for at in range(count)):
            return None
        return setting.call(lemma, premise.floor, one.context, own + others[count:])
