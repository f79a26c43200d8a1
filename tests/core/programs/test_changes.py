"""Seeded changes, at one place, of the certificates that the search finds."""

import random

import pytest

from mlctt.check.beluga import certifying
from mlctt.core.budget import Budget
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.goals.terms import Split, Step
from mlctt.core.programs.coverage import Match
from mlctt.core.programs.terms import Fun, head_of, spine_of
from mlctt.core.programs.totality import check_total
from mlctt.workspace.runtime import is_compiled, run_deep
from tests.programs.theorems import TRUE, Judged

CHANGES = 12
MAX_STEPS = 200_000


def certificates(text, monkeypatch):
    found = []

    def keep(group, declared, budget, advisers):
        check_total(group, declared, budget, advisers)
        found.append((group, declared))

    monkeypatch.setattr(certifying, "check_total", keep)
    assert Judged(text).theorems["claim"].status == "proved" and found
    return found


def is_accepted(group, declared, owner, name, value):
    """With that value for one field."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(owner, name, value)
        for each in group:
            patch.setattr(each.function, "trusts", None)
        try:
            check_total(group, declared, Budget(None, MAX_STEPS))
        except (KernelError, LimitError):
            return False
        return True


def funs(term):
    head = head_of(term)
    yield from [head] if isinstance(head, Fun) else []
    for part in [*spine_of(term), *[it.body for it in getattr(head, "branches", [])]]:
        yield from funs(part)


def changes(definition):
    """Each is a list of steps, with one left out, doubled or replaced."""
    steps = definition.steps
    values = [it for step in steps if isinstance(step, Match) for it in step.values]
    for at, step in enumerate(steps):
        others = [Step(), *steps, *[Split(it) for it in [None, *definition.variables]]]
        if isinstance(step, Match):
            others += [Match(step.number + offset, step.values) for offset in (-1, 1)]
            for k, own in enumerate(step.values):
                lists = [[], *[[it] for it in [own[1:], own[:-1], own * 2, *values]]]
                others += [Match(step.number, [*step.values[:k], *it, *step.values[k + 1 :]]) for it in lists]
        for new in [[], [step, step], *[[it] for it in others if it is not step]]:
            yield [*steps[:at], *new, *steps[at + 1 :]]


def check_changes(group, declared, definition, generator):
    assert is_accepted(group, declared, definition, "steps", definition.steps)
    every = list(changes(definition))
    for steps in [definition.steps, *generator.sample(every, min(CHANGES, len(every)))]:
        is_accepted(group, declared, definition, "steps", steps)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(definition, "steps", steps)
            for fun in funs(definition.body):
                for k in range(len(own := fun.branches)):
                    fewer = [*own[:k], own[k - 1], *own[k + 1 :]] if len(own) > 1 else []
                    assert not is_accepted(group, declared, fun, "branches", fewer)


@pytest.mark.skipif(is_compiled(), reason="compiled code cannot be patched")
@pytest.mark.parametrize("name", TRUE)
def test_no_change_hides_a_missing_branch(name, monkeypatch):
    """Each branch of these programs is needed. So a change may be accepted only while they are all there."""
    found = [(group, declared, it) for group, declared in certificates(TRUE[name], monkeypatch) for it in group]
    run_deep(lambda: [check_changes(*each, random.Random(name)) for each in found])
