"""A rule's hover draws it as an inference figure."""

import textwrap

import pytest

from mlctt.ide.hover import hover_at
from mlctt.workspace.runtime import never, run_deep
from tests.ide.desk import Desk

TERMS = """tp : type. arr : tp -> tp -> tp.
tm : type. lam : (tm -> tm) -> tm. app : tm -> tm -> tm.
oft : tm -> tp -> type.
"""
APPLICATION = """
    oft M (arr A B)    oft N A
    ────────────────────────── r
         oft (app M N) B"""


def figures(folder, suffix, text):
    def ask():
        desk = Desk(folder / f"a.{suffix}")
        assert desk.set_text(TERMS + text) == []
        hover = hover_at(desk.unit, len(TERMS) + text.index("r :"), never)
        return [block.text for block in hover.blocks if block.figure]

    return run_deep(ask)


@pytest.mark.parametrize("suffix", ["elf", "mlf", "bel"])
@pytest.mark.parametrize(
    "rule", ["oft M (arr A B) -> oft N A -> oft (app M N) B", "oft (app M N) B <- oft M (arr A B) <- oft N A"]
)
def test_premises_stand_in_the_order_of_the_text(tmp_path, suffix, rule):
    assert figures(tmp_path, suffix, f"r : {rule}.") == [textwrap.dedent(APPLICATION[1:])]


@pytest.mark.parametrize("suffix", ["elf", "mlf", "bel"])
def test_parameters_and_hypotheses_are_discharged(tmp_path, suffix):
    [figure] = figures(tmp_path, suffix, "r : ({x : tm} oft x A -> oft (M x) B) -> oft (lam M) (arr A B).")
    expected = ["[x : tm] [oft x A]", "⋮", "oft (M x) B"]
    assert [line.strip() for line in figure.splitlines()[:3]] == expected


def test_a_contextual_premise_is_a_sequent(tmp_path):
    [figure] = figures(tmp_path, "mlf", "r : (oft M[x] A)[x : tm, u : oft x A] -> (oft N A)[] -> oft N A.")
    assert figure.splitlines()[0] == "x : tm, oft x A ⊢ oft M[x] A    · ⊢ oft N A"


def test_a_rule_in_a_family_of_beluga(tmp_path):
    text = "LF e : tm -> type = | r : e (app M N) <- e M <- e N;"
    assert figures(tmp_path, "bel", text) == ["e M    e N\n─────────── r\ne (app M N)"]


def test_many_premises_take_several_rows(tmp_path):
    [figure] = figures(tmp_path, "elf", "r : {M : tm} oft M A" + " <- oft (app M M) (arr A A)" * 5 + ".")
    rows = [line.count("oft") for line in figure.splitlines()]
    assert figure.lstrip().startswith("M : tm") and rows == [2, 2, 1, 0, 1]


@pytest.mark.parametrize("text", ["r : tm -> tm.", "r : oft M A.", "%abbrev r : oft M A -> oft M A = [d] d."])
def test_syntax_axioms_and_definitions_have_none(tmp_path, text):
    assert figures(tmp_path, "elf", text) == []
