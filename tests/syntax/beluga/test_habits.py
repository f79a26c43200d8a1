"""The forms of Beluga before 1.1: their messages and their repairs."""

import pytest

from mlctt.syntax.beluga.habits import repairs
from mlctt.syntax.beluga.old_pragmas import old_pragmas
from mlctt.syntax.encoding import apply_edits
from tests.syntax.beluga.forms import problems


def repaired(text, habits):
    return apply_edits(text, sorted((edit for habit in habits for edit in habit.edits), key=lambda edit: edit[:2]))


@pytest.mark.parametrize(
    ("old", "cause", "new"),
    [
        ("datatype a : type = c : a and b : type = ;", "is written `LF`", "LF a : type = c : a and b : type = ;"),
        (
            "datatype A : ctype = and B : ctype = and datatype C : ctype = ;",
            "is written `inductive`",
            "inductive A : ctype = and inductive B : ctype = and inductive C : ctype = ;",
        ),
        ("let x = [g, y : a. f \\z. z];", "has a turnstile", "let x = [g, y : a |- f \\z. z];"),
        ("rec f : [.a] = [ . c];", "has a turnstile", "rec f : [ |- a] = [ |- c];"),
        ("let x = [g |- M ..];", "stands in brackets", "let x = [g |- M[..]];"),
        (
            "let x = [g |- f (M .. b.1 (N .. y)) (#p.2 %{ c }% …)];",
            "stands in brackets",
            "let x = [g |- f (M[.., b.1, (N[.., y])]) (#p.2[ %{ c }% …])];",
        ),
        ("rec f : {#p : [g |- a]} T = x;", "`#[g |- A]`", "rec f : {#p : #[g |- a]} T = x;"),
        ("rec f : {#P : [g |- a]} T = x;", "`#[g |- A]`", "rec f : {#P : #[g |- a]} T = x;"),
        ("rec f : {$S : [h |- g]} T = x;", "`$[h |- g]`", "rec f : {$S : $[h |- g]} T = x;"),
        (
            "rec f : (g : s) {#S : [h |- g]} T [h |- #S] = mlam #S => [h |- M[#S]];",
            "is written `$S`",
            "rec f : (g : s) {$S : $[h |- g]} T $[h |- $S] = mlam $S => [h |- M[$S]];",
        ),
        ("c : a->b.", "needs a space", "c : a ->b."),
        ("let f = fn x=> x;", "needs a space", "let f = fn x => x;"),
        ("let x = [g |-#p];", "needs a space", "let x = [g |- #p];"),
    ],
)
def test_an_old_form_is_named_and_repaired(old, cause, new):
    [(_, message)] = problems(old)
    assert cause in message
    assert repaired(old, repairs(old)) == new
    assert problems(new) == []


def test_advice_is_placed_in_a_module():
    [(marked, _)] = problems("module M = struct let x = [g. M]; end")
    assert marked == "[g."


def test_a_hash_substitution_that_parses_may_be_meant():
    text = "let x = [h |- M[#S, #p]];"
    [habit] = repairs(text)
    assert habit.may_be_meant
    assert repaired(text, [habit]) == "let x = [h |- M[$S, #p]];"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("a : type. %name a X x. % note\r\n", "a : type. --name a X x. % note\r\n"),
        ("%coverage\n%infix ++ 5 left.", "--coverage\n--infix ++ 5 left."),
        ("%infix left 5 ++.\n%prefix 3 ~.", "--infix ++ 5 left.\n--prefix ~ 3."),
        ("module M = struct\n%open N.\nend\n%not\nc : a.", "module M = struct\n--open N.\nend\n--not\nc : a."),
    ],
)
def test_old_pragmas(old, new):
    assert repaired(old, old_pragmas(old)) == new


@pytest.mark.parametrize(
    "text",
    ["% name a X.", "%not yet proved", "%name all of these well.", "%{ %name a X. }%", "c : a\n%name a X.\n-> b."],
)
def test_prose_is_no_pragma(text):
    assert old_pragmas(text) == []
