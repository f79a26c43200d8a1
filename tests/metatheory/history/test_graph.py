"""The labels kept across rewinds, views and points in time are those of a plain search."""

import random

import pytest

from mlctt.inductive.families import NEVER
from mlctt.metatheory.history.history import History
from mlctt.metatheory.history.keys import Facts, Key
from mlctt.metatheory.history.timeline import WHOLE, View


def searched(steps, step, lower, upper):
    edges = [(*it.facts.edges, *it.facts.labels) for it in steps if step.sees(it)]
    for label in range(3):
        reached = {lower}
        while more := {high for low, high, level in edges if low in reached and level <= label} - reached:
            reached |= more
        if upper in reached:
            return label
    return NEVER


@pytest.mark.parametrize("seed", range(20))
def test_labels_agree_with_a_plain_search(seed):
    chance, history, steps = random.Random(seed), History(lambda key: (0, 0)), []
    families = [Key(str(number), None, 0) for number in range(9)]
    for _ in range(120):
        if steps and chance.random() < 0.1:
            del steps[chance.randrange(len(steps)) :]
            history.rewind(len(steps))
        rank = len(steps) // 3
        if len(steps) % 3:
            view = steps[-1].view
        elif rank and chance.random() < 0.4:
            imported = chance.choice(steps)
            view = View(1 << rank | imported.view.mask & (2 << imported.rank) - 1)
        else:
            view = WHOLE
        facts = Facts()
        facts.edges, facts.labels = tuple(chance.sample(families, 2)), (chance.randrange(3),)
        steps.append(history.add(rank, view, facts, None))
        for step in [steps[-1], *chance.choices(steps, k=3)]:
            lower, upper = chance.choices(families, k=2)
            assert history.graph.label(lower, upper, step) == searched(steps, step, lower, upper)
