"""Random functions that are called `proved` are run on all small inputs."""

import pytest

from mlctt.workspace.runtime import run_deep
from tests.programs.oracle.enumerating import terms
from tests.programs.oracle.hunting import LEVELS, Tally
from tests.programs.oracle.language import EMPTY
from tests.programs.oracle.rules import IS_COMPILED, without_coverage, without_termination
from tests.programs.oracle.running import Runner, Source
from tests.programs.oracle.statements import TOPICS, closed

SIZE = 3


def hunted(topic, seeds, steps=None):
    """It stops at the first false theorem."""

    def hunt():
        tally = Tally(SIZE)
        tally.runner.steps = steps or tally.runner.steps
        for seed in range(seeds):
            if not tally.false:
                tally.hunt(topic, seed)
        return tally

    return run_deep(hunt)


@pytest.mark.parametrize("topic", TOPICS)
def test_what_is_proved_is_total(topic):
    tally = hunted(topic, 15)
    assert tally.false + tally.refused == []
    assert 2 <= tally.proved[topic] < tally.well_typed[topic]
    assert tally.runner.runs > 0


@pytest.mark.parametrize("topic", LEVELS)
def test_what_is_proved_above_level_0_is_total(topic):
    tally = hunted(topic, 7)
    assert tally.false + tally.refused == []
    assert 2 <= tally.proved[topic] < tally.well_typed[topic]
    assert tally.runner.runs > 100


@pytest.mark.parametrize(
    ("topic", "seed", "proved"),
    [("level-3", 76, 1), ("level-3", 117, 1), ("syntax", 140, 1), ("contexts", 110, 0)],
    ids=["a bound head", "a bound head, small", "a scrutinee that is no pattern", "a parameter of a parameter"],
)
def test_a_seed_whose_certificate_is_hard_to_find(topic, seed, proved):
    tally = run_deep(lambda: Tally(2))
    run_deep(lambda: tally.hunt(topic, seed))
    assert (tally.false, tally.refused, tally.proved[topic]) == ([], [], proved)


@pytest.mark.skipif(IS_COMPILED, reason="compiled code cannot be patched")
@pytest.mark.parametrize("topic", ["indexed", "contexts", "inductive", "streams", "level-1"])
@pytest.mark.parametrize(
    ("without", "reasons"),
    [(without_coverage, ("no branch",)), (without_termination, ("out of steps", "nested"))],
    ids=["coverage", "termination"],
)
def test_without_a_check_it_finds_a_false_theorem(without, reasons, topic, monkeypatch):
    without(monkeypatch)
    tally = hunted(topic, 200, steps=20_000)
    [failure] = tally.false
    headline, text = failure.split("\n", 1)
    assert any(reason in headline for reason in reasons), failure
    monkeypatch.undo()
    statuses = run_deep(lambda: Source(text, None if topic in LEVELS else tally.runner.prelude)).statuses
    assert set(statuses.values()) != {"proved"}, failure


def test_a_value_of_another_type_is_noticed():
    def run():
        runner = Runner(SIZE)
        source = Source("rec f : Vec [|- N] -> Vec [|- s N] = fn v => Cons Yes v;", runner.prelude)
        return runner.counterexample(closed("Vec N -> Vec N"), source.entry("f"))

    assert run_deep(run).endswith("is `Cons Yes Nil`, which is no `Vec [|- z]`")


def test_all_small_terms_are_listed():
    assert sorted(terms("tm", EMPTY, 3)) == [
        r"lam (\x0. lam (\x1. x0))",
        r"lam (\x0. lam (\x1. x1))",
        r"lam (\x0. num (z))",
        r"lam (\x0. x0)",
        "num (s (z))",
        "num (z)",
    ]
