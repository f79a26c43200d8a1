import itertools
from collections import Counter

from mlctt.core.budget import Budget
from mlctt.raised.unify import CLASH, SOLVED, STUCK, Unifier
from tests.raised.equations import Problem, judge_value, kernel_equates
from tests.raised.seeds import seeded


def decided(unifier, equations):
    answer = SOLVED
    for left, right in equations:
        answer = unifier.decide(left, right)
        if answer == CLASH:
            break
    return answer


def test_every_solution_is_well_levelled_and_unifies():
    answers = Counter()
    for seed, random in seeded(3000):
        problem = Problem(random, random.randint(1, 2))
        floors = {meta: meta.level for meta in problem.metas}
        levels = [parameter.level for parameter in problem.parameters]
        unifier = Unifier(Budget())
        answer = decided(unifier, problem.equations)
        answers[answer] += 1
        for meta, floor in floors.items():
            assert meta.level >= floor, seed
            judge_value(meta, floor)
        assert answer != SOLVED or all(kernel_equates(problem.context, *sides) for sides in problem.equations), seed
        assert levels == [parameter.level for parameter in problem.parameters], seed
        unifier.undo(0, None)
        assert all(meta.solution is None and meta.level == floor for meta, floor in floors.items()), seed
    assert min(answers[answer] for answer in (SOLVED, CLASH, STUCK)) > answers.total() // 10


def test_a_clash_has_no_small_solution_and_any_other_answer_loses_none():
    tried = 0
    for seed, random in seeded(500):
        problem = Problem(random)
        solutions = problem.small_solutions()
        unifier = Unifier(Budget())
        answer = decided(unifier, problem.equations)
        assert answer != CLASH or solutions == [], seed
        mark, pending = len(unifier.trail), unifier.pending
        for solution in random.sample(solutions, min(len(solutions), 40)):
            assert decided(unifier, [(meta.occurrence(), value) for meta, value in solution]) != CLASH, seed
            unifier.undo(mark, pending)
            tried += 1
    assert tried > 1000


def test_the_order_of_equations_does_not_matter():
    """Except that a clash may hide behind an equation that is no pattern."""
    for seed, random in seeded(1000):
        problem = Problem(random, 3)
        answers = set()
        for order in itertools.permutations(problem.equations):
            unifier = Unifier(Budget())
            answers.add(decided(unifier, [random.sample(sides, 2) for sides in order]))
            unifier.undo(0, None)
        assert len(answers) == 1 or answers == {CLASH, STUCK}, seed
