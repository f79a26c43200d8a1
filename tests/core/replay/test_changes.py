"""Seeded changes, at one place, of the bodies and certificates in an export."""

import copy
from random import Random

import pytest

from mlctt.core.programs.terms import Fun
from mlctt.core.programs.totality import TotalDefinition
from mlctt.workspace.runtime import run_deep
from tests.core.replay.evaluating import Machine, Stuck
from tests.core.replay.exporting import Verdict, exported
from tests.programs.oracle.generating import Generator
from tests.programs.oracle.language import PRELUDE
from tests.programs.oracle.running import Runner, Source
from tests.programs.oracle.statements import TOPICS
from tests.programs.theorems import PRELUDE as OTHER_PRELUDE
from tests.programs.theorems import TRUE

CLOSED_TOPICS = ["simple", "indexed", "inductive", "streams"]


def places(data):
    """Each list, with each position in it that holds no word."""
    for position, item in enumerate(data):
        yield from [] if isinstance(item, str) else [(data, position)]
        yield from places(item) if isinstance(item, list) else []


def changed(lines, numbers, random):
    """In one of these lines. A number becomes a near one, or that of another node of the same row."""
    lines, number = list(lines), random.choice(numbers)
    lines[number] = copy.deepcopy(lines[number])
    nodes = [node for line in lines[: number + 1] for node in line]
    data, position = random.choice([place for node in lines[number] for place in places(node)])
    item = data[position]
    if type(item) is int:
        alike = [number for number, node in enumerate(nodes) if node[0] == nodes[item % len(nodes)][0]][-20:]
        data[position] = random.choice([item - 1, item + 1, random.choice(alike), random.choice(alike)])
    elif isinstance(item, list) and item:
        k = random.randrange(len(item))
        data[position] = random.choice([item[:k] + item[k + 1 :], item[: k + 1] + item[k:], item[::-1]])
    else:
        data[position] = not item if isinstance(item, bool) else None if item == [] else random.randrange(len(nodes))
    return lines


def drawn(label, topic, runner):
    """A random function that is `proved`, and then the oracle's calls of it."""
    for seed in range(200):
        random = Random(f"{label} {seed}")
        statement = random.choice(TOPICS[topic])
        text = Generator(random, statement).text()
        statuses = Source(text, runner.prelude).statuses
        if set(statuses.values()) == {"proved"} and "|" in text.replace("|-", ""):
            calls = [(call.replace("subject", list(statuses)[-1]), type) for call, type in runner.calls(statement)]
            return text, "".join(f"rec call : {type} = {call};\n" for call, type in calls)
    pytest.fail("no function was proved")


def run_calls(verdict):
    definitions = [node for node in verdict.nodes if isinstance(node, TotalDefinition)]
    bodies = {each.function: each.body for each in definitions}
    calls = [each.body for each in definitions if each.function.name.startswith("call")]
    assert calls
    run_deep(lambda: [Machine(bodies).run(call, {}) for call in calls])


def accepted_changes(label, topic, count):
    """Runs each that is accepted, and counts them."""
    text, calls = run_deep(lambda: drawn(label, topic, Runner(3)))
    first, last, lines = len(exported(PRELUDE)), len(exported(PRELUDE + text)), exported(PRELUDE + text + calls)
    numbers, random = [k for k in range(first, last) if lines[k][-1][0] == "total"], Random(label)
    run_calls(Verdict(lines))
    accepted = 0
    for _ in range(count):
        other = changed(lines, numbers, random)
        if not Verdict(other[:last]).refusal:
            accepted += 1
            run_calls(Verdict(other))
    return accepted


@pytest.mark.parametrize("topic", CLOSED_TOPICS)
def test_a_change_is_refused_or_still_ends_on_the_oracle_s_inputs(topic):
    assert 0 < accepted_changes(topic, topic, 60) < 30


def test_the_machine_notices_a_missing_case():
    text = "rec f : Bool -> Bool = fn b => case b of | Yes => No | No => Yes; rec call : Bool = f No;"
    verdict = Verdict(exported(OTHER_PRELUDE + text))
    run_calls(verdict)
    next(node for node in verdict.nodes if isinstance(node, Fun) and len(node.branches) == 2).branches.pop()
    with pytest.raises(Stuck):
        run_calls(verdict)


@pytest.mark.parametrize("name", TRUE)
def test_a_change_anywhere_gets_a_verdict_of_the_kernel(name):
    """And no exception of Python's."""
    lines, random = exported(OTHER_PRELUDE + TRUE[name]), Random(name)
    numbers = [*range(len(lines)), *[len(lines) - 2] * len(lines)]
    refusals = [Verdict(changed(lines, numbers, random)).refusal for _ in range(12)]
    assert any(refusals)


if __name__ == "__main__":
    counts = [accepted_changes(f"{topic} {k}", topic, 200) for topic in CLOSED_TOPICS for k in range(10)]
    print(f"{len(counts)} functions, {200 * len(counts):,} changes, {sum(counts):,} accepted and run")
