"""A slip in a directive is one error. What needed the directive is incomplete until it is mended."""

import pytest

from tests.metatheory.source import Source

PROOF = """nat : type. z : nat. s : nat -> nat.
%block b : block {x : nat}.
plus : nat -> nat -> nat -> type.
%mode plus +M +N -K.
pz : plus z N N.
ps : plus (s M) N (s K) <- plus M N K.
%worlds () (plus _ _ _).
%total M (plus M _ _).
double : nat -> nat -> type.
%mode double +M -K.
d : double M K <- plus M M K.
%worlds () (double _ _).
%total {} (double _ _).
same : nat -> nat -> type.
%worlds (b) (same _ _).
"""


@pytest.mark.parametrize("suffix", ["mlf", "elf"])
@pytest.mark.parametrize(
    ("right", "wrong", "error"),
    [
        ("%mode plus", "%mod plus", ("syntax", "%mod")),
        ("%mode plus", "%mode pluss", ("unbound-name", "pluss")),
        ("%mode plus", "%mode z", ("type-mismatch", "z")),
        ("%mode plus +M +N -K", "%mode", ("syntax", ".")),
        ("+M +N -K", "+m +n -k", ("syntax", "m")),
        ("%worlds () (plus", "%world () (plus", ("syntax", "%world")),
        ("() (plus", "() (pls", ("unbound-name", "pls")),
        ("%total M", "%totl M", ("syntax", "%totl")),
        ("M (plus M _ _)", "M (pls M _ _)", ("unbound-name", "pls")),
        ("M (plus M _ _)", "M (plus +M +N -K)", ("syntax", "+M")),
        ("M (plus M _ _)", "M", ("unbound-name", "M")),
    ],
)
def test_one_error_and_no_proof(right, wrong, error, suffix):
    source = Source(PROOF, suffix)
    source.change(PROOF.replace(right, wrong))
    assert (source.found, set(source.statuses.values())) == ([error], {"incomplete"})
    source.change(PROOF)
    assert (source.found, set(source.statuses.values())) == ([], {"proved"})


def test_a_missing_directive_shows_once_nothing_may_be_meant_for_it():
    source = Source(PROOF.replace("%total M (plus M _ _)", "%total M (pls M _ _)"))
    source.change(PROOF.replace("%total M (plus M _ _)", "%mode pls +M"))
    assert source.found == [("unbound-name", "pls"), ("prerequisite", "plus M M K")]
    source.change(PROOF.replace("%total M (plus M _ _)", "%total M (pls M _ _)"))
    assert source.found == [("unbound-name", "pls")]


def test_a_later_slip_excuses_nothing():
    source = Source(PROOF.replace("%total M (plus M _ _).", "") + "%totl M (plus M _ _).")
    assert source.found == [("prerequisite", "plus M M K"), ("syntax", "%totl")]


@pytest.mark.parametrize(
    ("text", "keyword"),
    [(PROOF.replace("%block", "%blok"), "%blok"), (PROOF + "%abrev one = s z.\ntwo = s one.", "%abrev")],
)
def test_a_misspelt_keyword_still_declares_its_name(text, keyword):
    assert Source(text).found == [("syntax", keyword)]


def test_a_directive_that_does_not_parse_gets_an_example():
    [error] = Source(PROOF.replace("%total M", "%total")).errors
    assert error.message.endswith("; an example is `%total M (plus M _ _).`")
