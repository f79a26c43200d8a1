"""Missing cases can be pasted, and messages speak of levels when levels are the cause."""

import pytest

from tests.metatheory.oracle.hunting import CORRECT_PROOFS
from tests.metatheory.source import Source

PROOFS = {path.stem: path.read_text(encoding="utf-8") for path in CORRECT_PROOFS}
PLUS = """\
nat : type.  %name nat N.
z : nat.
s : nat -> nat.
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N.
%worlds () (plus _ _ _).
%total M (plus M _ _).
"""


def changed(name, old, new):
    assert old in PROOFS[name]
    return Source(PROOFS[name].replace(old, new))


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
def test_a_missing_case_is_a_clause_with_holes(suffix):
    source = Source(PLUS, suffix)
    assert source.theorems["plus"].missing == ("- : plus (s N) N1 ?out.",)
    source.change(PLUS.replace("%worlds", "- : plus (s N) N1 ?out.\n%worlds"))
    assert (source.found, source.statuses) == ([], {"plus": "incomplete"})


def test_a_hole_in_an_input_covers_nothing():
    source = Source(PLUS.replace("%worlds", "- : plus ?in N N.\n%worlds"))
    assert source.found == [("coverage", "plus")]


@pytest.mark.parametrize("name", PROOFS)
def test_the_missing_cases_cover_what_was_cut(name):
    lines = PROOFS[name].replace("\n  ", "  ").split("\n")
    lines[:] = [line for line in lines if not line.startswith("% ")]
    tried = 0
    for number, line in enumerate(lines):
        source = Source("\n".join(lines[:number] + lines[number + 1 :])) if " : " in line else None
        if source is not None and [code for code, _ in source.found] == ["coverage"]:
            cases = [case for theorem in source.theorems.values() for case in theorem.missing]
            source.change("\n".join(lines[:number] + cases + lines[number + 1 :]))
            assert source.found == [], cases
            tried += 1
    assert tried > 0 or name in ("closed", "quote-in-the-closed-world")


def test_a_variable_of_a_higher_level_has_no_case():
    [error] = changed("closed-lemma-among-metavariables", "plain : block {x : tm}", "plain : block {x^1 : tm}").errors
    assert error.message.startswith("The world of `leaf` is too small")
    [error] = changed("closed-lemma-among-metavariables", "%worlds () (leaf", "%worlds (hole) (leaf").errors
    assert "The case for a variable of level 1 is missing" in error.message


def test_a_chop_cuts_a_block():
    source = changed("premise-keeps-a-whole-block", "{d^1 : walk U}", "{d : walk U}")
    assert "This premise is chopped to level 1, which cuts the block `meta` in two" in source.errors[0].message


def test_a_pattern_variable_is_too_high():
    [error] = changed("quote-in-the-closed-world", "%worlds ()", "%worlds (var)").errors
    assert "`M` has level 1, so it matches no term with a variable below level 1" in error.message


def test_a_call_is_shown_with_what_it_was_compared_to():
    [error] = Source(PLUS.replace("%worlds", "- : plus (s M) N P <- plus (s M) z P.\n%worlds")).errors
    assert error.message == "This call may not end: in the order `M`, `s M` must be smaller than `s M`"


def test_all_faults_are_reported_and_each_once():
    faulty = "- : plus (s z) N P.\n- : plus (s (s M)) N P <- plus K N P.\n%worlds"
    assert Source(PLUS.replace("%worlds", faulty)).found == [("mode", "P"), ("mode", "K")]
