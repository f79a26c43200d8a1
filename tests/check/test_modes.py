import pytest

from tests.elab.source import twelf

THEOREMS = """
%theorem flip : forall* {M} {N} forall {D:eq M N} exists {E:eq N M} true.
%theorem copy : forall {M:tm} exists {N:tm} true.
%abbrev again = copy.
%abbrev first = [x:tm] [y:tm] x.
other : tm -> tm -> type.
"""


@pytest.mark.parametrize(
    "clause",
    [
        "flip D (sym D)",
        "copy (app M N) P <- copy M M' <- again (app M' N) P",
        "copy (lam F) (lam G) <- {x} copy (F x) (G x)",
        "copy M (first M N)",
        "copy M P <- other M N <- copy N P",
        "other M N <- copy P Q",
    ],
)
def test_well_moded(clause):
    result = twelf(f"{THEOREMS}k : {clause}.")
    assert (result.status, result.errors) == ("ok", [])


@pytest.mark.parametrize(
    ("clause", "culprit", "message"),
    [
        ("copy M N", "N", "`N` is part of what `copy` must find, but nothing determines it"),
        ("flip D _", "_", "A term that is left out here is part of what `flip` must find"),
        ("copy M P <- again N P <- copy M N", "N", "`N` is given to `copy` before anything determines it"),
        ("copy (F c) (lam F)", "F", "`F` is part of"),
        ("copy (first M N) N", "N", "`N` is part of"),
        ("{n} copy c n", "k", "A variable of this clause"),
    ],
)
def test_ill_moded(clause, culprit, message):
    result = twelf(f"{THEOREMS}k : {clause}.")
    assert (result.status, result.errors) == ("error", [("mode", culprit)])
    assert result.messages[0].startswith(message)


def test_a_hole_is_no_mode_error():
    result = twelf(f"{THEOREMS}k : copy M ?result.")
    assert (result.status, result.errors) == ("incomplete", [])


@pytest.mark.parametrize(
    ("directive", "status"),
    [("%mode copy -M +N.", "ok"), ("%mode -{M} +{N} copy M N.", "ok"), ("%mode other +M -N.", "error")],
)
def test_a_mode_directive_overrides_a_theorem(directive, status):
    assert twelf(f"{THEOREMS}{directive}\nk : copy c N.").status == status
