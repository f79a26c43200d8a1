"""Seeded changes, at one place, of the certificates that the search finds."""

import random
from contextlib import contextmanager

import pytest

from mlctt.check.beluga import totality
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.programs.expressions import Instance
from mlctt.core.totality.certificates import Leaf, SplitNode
from mlctt.core.totality.checker import check_total
from mlctt.workspace.runtime import run_deep
from tests.core.programs.building import NOTHING, lam
from tests.programs.theorems import TRUE, Judged

CHANGES = 25


def certificates(text, monkeypatch):
    found = []

    def keep(group, constants, poll):
        found.append((group, constants))
        check_total(group, constants, poll)

    monkeypatch.setattr(totality, "check_total", keep)
    assert Judged(text).theorems["claim"].status == "proved"
    return found


def is_accepted(group, constants):
    before = [(each.function.trusts, each.function.rests_on) for each in group]
    for each in group:
        each.function.trusts = None
    try:
        run_deep(lambda: check_total(group, constants, None))
    except (KernelError, LimitError):
        return False
    finally:
        for each, known in zip(group, before, strict=True):
            each.function.trusts, each.function.rests_on = known
    return True


def nodes(tree):
    yield tree
    for case in tree.cases.values() if isinstance(tree, SplitNode) else []:
        yield case
        yield from [] if case.tree is None else nodes(case.tree)


def changes(tree):
    """Each is a node, the name of a field, and another value for it."""
    every = list(nodes(tree))
    leaves = [node for node in every if isinstance(node, Leaf)]
    for node in every:
        for name in ("instances", "parts", "arguments", "some", "steps"):
            value = getattr(node, name, [])
            yield from [(node, name, value[:k] + value[k + 1 :]) for k in range(len(value))]
        if isinstance(node, Leaf):
            yield from [(node, "branch", node.branch + step) for step in (-1, 1)]
            for k in range(len(node.instances)):
                yield node, "instances", [*node.instances[:k], Instance(lam(NOTHING)), *node.instances[k + 1 :]]
        elif isinstance(node, SplitNode):
            yield from [(node, "cases", {k: v for k, v in node.cases.items() if k != key}) for key in node.cases]
        else:
            yield from [(node, "tree", other) for other in [None, *leaves] if other is not node.tree]
            for k, (variable, _) in enumerate(node.steps):
                yield node, "steps", [*node.steps[:k], (variable, lam(NOTHING)), *node.steps[k + 1 :]]


@contextmanager
def changed(node, name, value):
    before = getattr(node, name)
    setattr(node, name, value)
    yield
    setattr(node, name, before)


@pytest.mark.parametrize("name", TRUE)
def test_a_change_is_refused_or_harmless(name, monkeypatch):
    """Each branch of these programs is needed. So a change that is accepted is harmless if it still needs each."""
    for group, constants in certificates(TRUE[name], monkeypatch):
        assert is_accepted(group, constants)
        for expression, (_, tree) in [item for each in group for item in each.trees.items()]:
            branches, every = expression.branches, list(changes(tree))
            for change in random.Random(name).sample(every, min(CHANGES, len(every))):
                with changed(*change):
                    if is_accepted(group, constants):
                        assert change[1] == "steps" or len(branches) <= 1
                    for k in range(len(branches)):
                        fewer = [*branches[:k], branches[k - 1], *branches[k + 1 :]] if len(branches) > 1 else []
                        with changed(expression, "branches", fewer):
                            assert not is_accepted(group, constants)
