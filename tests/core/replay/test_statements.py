"""What `verify` prints means one thing."""

import pytest

from tests.core.replay.exporting import Forgery, Verdict, exported
from tests.programs.theorems import PRELUDE, TRUE


@pytest.mark.parametrize("name", TRUE)
def test_what_is_proved_is_verified(name):
    assert any(line.startswith("proved  claim : ") for line in Verdict(exported(PRELUDE + TRUE[name])).lines)


@pytest.mark.parametrize(
    ("type", "shown"),
    [
        ("[|- le z N] -> (Bool -> Bool) -> Bool", "{N : nat} [le z N] -> (Bool -> Bool) -> Bool"),
        (
            "(g : terms) {M : [g, y : tm |- tm]} [g, a : tm, b : tm |- same M[.., a] b]",
            "{g : terms} {M : g -> {y : tm} tm} [{x2 : g} {a : tm} {b : tm} same (M x2 a) b]",
        ),
        ("[b : block (l : tm, r : tm) |- same b.1 b.2]", "[{l : tm} {r : tm} same l r]"),
        (
            "(g : terms) {$S : $[g |- y : tm]} {M : [y : tm |- tm]} [g |- same M[$S] M[$S]]",
            "{g : terms} {Sy^1 : g -> tm} {M : {y : tm} tm} [{x2 : g} same (M (Sy x2)) (M (Sy x2))]",
        ),
        ("Vec [|- s z]", "Vec (s z)"),
        ("[|- nat] * Bool", "[{x : [nat]} {x1 : Bool}]"),
        (
            "{g : terms} {#p : #[g |- tm]} Bool",
            r"{g : terms} {p : g -> tm} {is^1 : #entry g (\x1. p x1)} Bool",
        ),
        (
            "{g : terms} {h : terms} {$R : $[h |-# g]} Bool",
            r"{g : terms} {h : terms} {R^1 : h -> g} {is^1 : #renaming h g (\x1. R x1)} Bool",
        ),
    ],
)
def test_a_statement(type, shown):
    lines = Verdict(exported(f"{PRELUDE} rec claim : {type} = / trust / claim;")).lines
    assert lines[0] == f"trusted claim : {shown}"


def test_no_name_hides_another():
    forged = Forgery()
    first, second = [forged.constant("nat", forged.type)[1] for _ in range(2)]
    same = forged.constant("same", forged.pi("", first, forged.pi("", first, forged.type)))[0]
    outer, inner = forged("Variable", 0, 1, [], []), forged("Variable", 0, 0, [], [])
    forged.constant("all", forged.pi("z", first, forged.pi("z", first, forged("Apply", same, [outer, inner]))))
    forged.constant("z", second)
    *_, every, zero = Verdict(forged.lines, True).lines
    assert every == "all : {z1 : nat} {z2 : nat} same z1 z2" and zero.startswith("z : nat#")


@pytest.mark.parametrize(
    "name", ["a\nproved  b", "\x1b[2J", "n\u0430t", "\u202e", "a b", ";", "->", "", "\ud800", "x" * 9999]
)
def test_a_name_is_one_word_of_ascii(name):
    forged = Forgery()
    family = forged.constant(name, forged.type)[1]
    forged.constant("c", forged("Pi", forged("Declaration", name, 1, family, []), family))
    first, second = Verdict(forged.lines, True).lines
    word = first.removesuffix(" : type")
    assert (first + second).isascii() and (first + second).isprintable() and second.endswith(f"{word}}} {word}")
    assert " " not in word and word not in ("", ";", "->", "nat") and len(word) <= 100


def test_a_statement_with_levels():
    text = """schema holes = (x : tm |- tm);
        rec claim : (d : holes) (g : terms) [d, g, y : tm |- same M y] = / trust / claim;"""
    shown = Verdict(exported(PRELUDE + text)).lines[0]
    assert shown.endswith("{M : {x^1 : d} g -> {y : tm} tm} [{x3^1 : d} {x4 : g} {y1 : tm} same (M x3 x4 y1) y1]")
