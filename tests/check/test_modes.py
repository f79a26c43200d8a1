"""The clauses of a `%theorem` are held to its `forall` and `exists`."""

import pytest

from tests.elab.source import TWELF
from tests.workspace.desk import Desk

THEOREMS = """
%theorem flip : forall* {M} {N} forall {D:eq M N} exists {E:eq N M} true.
%theorem copy : forall {M:tm} exists {N:tm} true.
%abbrev again = copy.
%abbrev first = [x:tm] [y:tm] x.
other : tm -> tm -> type.
"""


@pytest.fixture
def errors(tmp_path):
    def check(text):
        desk = Desk(tmp_path)
        desk.open("a.elf", TWELF + THEOREMS + text)
        return [found for found in desk.found("a.elf") if found[0] != "hole"]

    return check


@pytest.mark.parametrize(
    "clause",
    [
        "flip D (sym D)",
        "copy (app M N) P <- copy M M' <- again (app M' N) P",
        "copy (lam F) (lam G) <- {x} copy (F x) (G x)",
        "copy M (first M N)",
        "other M N <- copy P Q",
        "copy M ?result",
    ],
)
def test_well_moded(errors, clause):
    assert errors(f"k : {clause}.") == []


@pytest.mark.parametrize(
    ("clause", "culprit"),
    [
        ("copy M N", "N"),
        ("flip D _", "_"),
        ("copy M P <- again N P <- copy M N", "N"),
        ("copy (F c) (lam F)", "F"),
        ("copy (first M N) N", "N"),
        ("{n} copy c n", "n"),
    ],
)
def test_ill_moded(errors, clause, culprit):
    assert errors(f"k : {clause}.") == [("mode", culprit)]


def test_a_premise_needs_a_mode_too(errors):
    clause = "k : copy M P <- other M N <- copy N P."
    assert errors(clause) == [("prerequisite", "other M N")]


@pytest.mark.parametrize(
    ("directive", "expected"),
    [("%mode copy -M +N.", []), ("%mode -{M} +{N} copy M N.", []), ("%mode other +M -N.", [("mode", "N")])],
)
def test_a_mode_directive_overrides_a_theorem(errors, directive, expected):
    assert errors(f"{directive}\nk : copy c N.") == expected
