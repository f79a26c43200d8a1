"""Substitution for context variables, against the naive checker.

What the kernel accepts stays well typed, and equal, in every instance. Given the instance as equations, the kernel and
the naive checker give one verdict, unless the instance of `$S` or `#p` may have dropped an ill-typed part.
"""

from collections import Counter

import pytest

from mlctt.core.errors import KernelError
from mlctt.core.programs.terms import PAIR, UNIT, MetaVariable, Projection, is_form
from mlctt.core.terms import Apply, Lambda, Variable
from tests.core.naive import checker as naive
from tests.core.naive.equality import equal
from tests.core.naive.syntax import TYPE, merge
from tests.core.programs.building import NOTHING, SAME, TM, Z, ap, box, checker, field, front, lam, record
from tests.core.programs.flattening import Flattening
from tests.core.programs.generating import SIGMA, Generator, P

SEEDS = range(100)


def places(term, rebuild=lambda term: term):
    """Each subterm, with the function that puts another in its place."""
    yield term, rebuild
    if isinstance(term, Lambda):
        yield from places(term.body, lambda new: rebuild(lam(new)))
        return
    head, spine = term.constant if isinstance(term, Apply) else term.index, term.spine
    for at, part in enumerate(spine):
        yield from places(part, lambda new, at=at: rebuild(ap(head, *spine[:at], new, *spine[at + 1 :])))


def mutant(term, generator):
    everywhere = list(places(term))
    part, rebuild = generator.random.choice(everywhere)
    options = [generator.random.choice(everywhere)[0], Z, NOTHING]
    match part:
        case Variable():
            options = [ap(part.index + 1), ap(0), front(1, part)]
        case Apply(constant=Projection() as head):
            drops = {head.drop + 1, max(head.drop - 1, 0)}
            options = [part.spine[0], *[ap(Projection(drop, head.is_field), *part.spine) for drop in sorted(drops)]]
        case Apply(constant=MetaVariable()):
            options += [ap(other, *part.spine) for other in generator.metas]
        case Apply() if part.constant is PAIR:
            options += [part.spine[0], record(part.spine[1], base=part)]
    return rebuild(generator.random.choice(options))


def may_drop_a_part(term):
    return any(isinstance(part, Apply) and part.constant in (SIGMA, P) for part, _ in places(term))


def accepts(judgment, *arguments):
    try:
        judgment(*arguments)
    except KernelError:
        return False
    return True


class Sample:
    """`general` is the kernel without the instance, and `special` has it as equations."""

    def __init__(self, seed):
        self.generator = generator = Generator(seed)
        self.general = checker(*generator.objects.scope)
        self.special = checker(*generator.objects.scope, solutions=generator.instance)
        self.flat = Flattening(generator.instance, generator.metas)
        self.phi, self.variables = self.flat.context(generator.psi, ())
        self.psi = merge(self.flat.delta, self.phi)

    def flattened(self, term):
        return self.flat.term(term, (self.variables,))

    def term(self, type=TM):
        return self.generator.term(self.generator.gamma, type, 3)

    def verdicts(self, term, type):
        """Of the general kernel, the special one and the naive checker."""
        contextual = box(self.generator.psi, type)
        kernel = [accepts(each.check_meta_object, lam(term), contextual) for each in (self.general, self.special)]
        return *kernel, naive.holds(lambda: naive.check(self.psi, self.flattened(term), self.flattened(type)))


@pytest.fixture(scope="module")
def samples():
    return [Sample(seed) for seed in SEEDS]


def test_an_instance_of_a_well_typed_object_is_well_typed(samples):
    for seed, sample in enumerate(samples):
        for variable, solution in sample.generator.instance.items():
            sample.special.check_meta_object(solution, variable.classifier)
        type = sample.generator.type(sample.generator.gamma, 3)
        sample.general.check_meta_type(box(sample.generator.psi, type))
        naive.check_context((), sample.flat.delta, 2)
        naive.check_context(sample.flat.delta, sample.phi, 1)
        naive.check_sort(sample.psi, sample.flattened(type), TYPE)
        assert sample.verdicts(sample.term(type), type) == (True, True, True), seed


def test_the_checkers_agree_on_mutants(samples):
    seen = Counter()
    for seed, sample in enumerate(samples):
        index = sample.term()
        for type in (TM, ap(SAME, index, index)):
            term = sample.term(type)
            for changed in [mutant(term, sample.generator) for _ in range(6)]:
                general, special, flat = verdicts = sample.verdicts(changed, type)
                assert general <= special <= flat, seed
                assert special == flat or may_drop_a_part(changed), seed
                seen[verdicts] += 1
    assert seen[True, True, True] > 100 and seen[False, False, False] > 500 and seen[False, True, True] > 0, seen


def test_the_checkers_agree_on_equality(samples):
    seen = Counter()
    for seed, sample in enumerate(samples):
        term = sample.term()
        everywhere, generator = list(places(term)), sample.generator
        others = [mutant(term, generator) for _ in range(5)]
        others += [rebuild(generator.term(generator.gamma, TM, 1)) for _, rebuild in everywhere[:8]]
        others = [other for other in others if sample.verdicts(other, TM)[1]]
        for part, rebuild in everywhere:
            if is_form(part, PAIR):
                others.append(rebuild(record(field(0, part), base=front(1, part))))
            elif not is_form(part, UNIT):
                others.append(rebuild(field(1, record(part, Z))))
        for other in others:
            general, special = sample.general.equal(term, other), sample.special.equal(term, other)
            assert general <= special == equal(sample.flattened(term), sample.flattened(other)), seed
            seen[general, special] += 1
    assert seen[True, True] > 500 and seen[False, False] > 50 and seen[False, True] > 0, seen
