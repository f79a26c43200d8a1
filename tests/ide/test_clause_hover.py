"""Hover on a clause."""

import pytest

from tests.ide.sources import NAT

PRELUDE = NAT + "r : nat -> nat -> type. q : nat -> type. f : (nat -> nat) -> type.\n"


@pytest.mark.parametrize(
    ("suffix", "written", "shown"),
    [
        ("elf", "r N K <- r N M <- r M K", "r N K\n  <- r N M\n  <- r M K"),
        ("elf", "r N M -> r M K -> r N K", "r N M -> r M K -> r N K"),
        ("elf", "{N} q N <- ({x} q x -> r x N)", "{N:nat} q N\n  <- ({x:nat} q x -> r x N)"),
        ("elf", "(q z -> q N) <- r N N", "(q z -> q N)\n  <- r N N"),
        ("elf", "f ([x] s (s x)) <- q z", "(f [x] s (s x))\n  <- q z"),
        ("mlf", "q N <- (q z)[] <- {x : nat} r x N", "q N\n  <- (q z)[]\n  <- ({x : nat} r x N)"),
    ],
)
def test_premises_keep_their_arrows_and_their_order(editor, suffix, written, shown):
    document = editor.open(f"a.{suffix}", f"{PRELUDE}c : {written}.\nd : {shown} = c.")
    assert document.problems() == []
    for place in ("‸c :", "= ‸c"):
        assert f"\nc : {shown}\n```" in document.hover(place)


def test_unicode_arrows_are_turned_too(editor):
    document = editor.open("a.mlf", PRELUDE + "c : q N ← r N N.")
    editor.configure(unicode=True)
    assert "c : q N\n  ← r N N" in document.hover("‸c :")


def test_a_hole_is_not_called_an_error(editor):
    document = editor.open("a.elf", PRELUDE + "c : r z ?out % why\n  <- q z.\nbad : r z nothing.")
    shown = document.hover("‸c :")
    assert "c : r z ?out\n  <- q z" in shown
    assert "error" not in shown
    assert "has an error" in document.hover("‸bad :")


def test_a_hole_in_a_proof_shows_what_is_given(editor):
    document = editor.open("a.elf", PRELUDE + "t : r N M -> r M N -> type. %mode t +D -E.\n- : t D ?out.")
    shown = document.hover("?out")
    assert shown.count(" : ") == 2
    assert "Given:\n\n```twelf\nD : r " in shown
