"""Where Twelf's notation follows Twelf, and `.mlf` keeps its own rule."""

import pytest

from mlctt.syntax.notations import MLF, TWELF
from tests.check.claiming import last
from tests.elab.source import mlf, twelf

BINARY = "binary = nat -> nat -> nat.\n+ : binary.\n%infix left 5 +."


@pytest.mark.parametrize(
    ("text", "in_twelf", "in_mlf"),
    [
        ("%name nat n.", [("syntax", "n")], []),
        ("%deterministic z.", [], [("type-mismatch", "z")]),
        ("%subord (z nat).", [], [("type-mismatch", "z")]),
        (BINARY, [("arity", "+")], []),
        ("%abbrev " + BINARY, [], []),
        ("k : nat %{ 100%. }% .", [("syntax", "%.")], []),
        ("k : nat %{ %{ nested }%. }% .", [], []),
    ],
)
def test_the_notations_differ(text, in_twelf, in_mlf):
    assert (last(text, TWELF).errors, last(text, MLF).errors) == (in_twelf, in_mlf)


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        ("1.5 : nat.", "1.5"),
        ("k : {a.b : nat} nat.", "a.b"),
        ("%block a.b : block {x : nat}.", "a.b"),
        ("%name nat (N m).", "m"),
        ("%{ up to 100%. }%", "%."),
    ],
)
def test_twelf_refuses(text, culprit):
    assert last(text, TWELF).errors == [("syntax", culprit)]


@pytest.mark.parametrize(("start", "warns"), [("k", True), ("_", True), ("%clause k", True), ("%abbrev k", False)])
def test_only_an_abbreviation_may_drop_an_argument(start, warns):
    diagnostics = last(f"{start} : nat -> nat = [x] z.", TWELF).checked.report.diagnostics
    assert [diagnostic.code for diagnostic in diagnostics] == ["non-strict"] * warns


@pytest.mark.parametrize("check", [mlf, twelf])
def test_trustme_does_not_hide_an_ill_formed_declaration(check):
    result = check("%trustme k : undeclared.")
    assert (result.status, result.errors) == ("error", [("unbound-name", "undeclared")])
