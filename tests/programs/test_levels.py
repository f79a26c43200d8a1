"""Programs above level 0: the cases of `levels.bel`, the examples, and proof states."""

import re
from pathlib import Path

import pytest

from tests.programs.checking import Checked
from tests.programs.test_cases import marked_errors, read_cases

ROOT = Path(__file__).parents[2]
CASES = dict(read_cases("levels.bel"))


@pytest.mark.parametrize("title", CASES)
def test_the_errors_and_values_are_those_marked(title):
    text = CASES[title]
    checked, marked = Checked(text), marked_errors(text)
    assert [error[:2] for error in checked.errors] == [mark[:2] for mark in marked], checked.errors
    for (_, _, message), (_, _, part) in zip(checked.errors, marked, strict=True):
        assert part in " ".join(message.split())
    values = dict(re.findall(r"% = (\w+): (\[.*)", text))
    assert {name: checked.values[name].value for name in values} == values
    assert set(checked.theorems.values()) <= {"proved", "failed"}
    assert marked or set(checked.statuses.values()) == {"ok"}


@pytest.mark.parametrize("name", ["tactics", "paper", "modal"])
def test_an_example_is_proved_and_the_kernel_accepts_its_values(name):
    text = (ROOT / f"examples/{name}.bel").read_text(encoding="utf-8")
    checked = Checked(text)
    assert checked.theorems == dict.fromkeys(re.findall(r"(?m)^rec (\S+)", text), "proved")
    for row in list(checked.values.values()):
        assert checked.add(f"let again : {row.type} = {row.value};").statuses["again"] == "ok"
        assert checked.values["again"].value == row.value
    assert checked.errors == []


def test_the_prover_of_the_library_gives_closed_proofs():
    values = Checked((ROOT / "examples/tactics.bel").read_text(encoding="utf-8")).values
    assert values["swap"].value == r"Proof [|- impI (\u. impI (\u1. andI u1 u))]"
    assert values["curry"].value == r"Proof [|- impI (\u. impI (\u1. impI (\u2. impE u (andI u1 u2))))]"
    assert values["peirce"].value == "Unproved"
    state = [([each.type for each in goal.context], goal.type) for goal in values["two-goals"].goals]
    assert state == [(["nd p", "nd q"], "nd q"), (["nd p", "nd q"], "nd p")]
    assert values["swap"].goals == ()


def test_a_hole_under_a_chop_has_only_what_is_in_view():
    prelude = next(iter(CASES.values())).split("let kept")[0]
    [goal] = Checked(prelude + r"let a = [x : tm |- letbox c \U. box (lam \y. ?h)];").goals
    assert [(each.name, each.type) for each in goal.context] == [("U", "(|- tm)"), ("y", "tm")]


def test_the_identity_on_a_whole_stack_is_not_printed():
    prelude = next(iter(CASES.values())).split("let kept")[0]
    type = r"[d, g |- eq (app M C[d]) (app (box C[d]) (app M (lam (\x. M[d, g]))))]"
    [goal] = Checked(prelude + f"rec f : (d : codes) (g : vars) {type} = ?;").goals
    assert goal.type == type
