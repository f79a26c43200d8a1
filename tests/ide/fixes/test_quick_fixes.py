import pytest

from tests.ide.sources import LOGIC, NAT

PRELUDE = LOGIC + "two : i[x : i, y : i] -> o.\nf : i -> i -> i.\nhigh : {X^2 : i} o.\n"
WITH_F = "d : {F : i[x : i, y : i]} {x y : i} i = \\F x y. "


def fixes(document):
    return document.actions(only=["quickfix"])


@pytest.mark.parametrize(
    ("before", "title", "after"),
    [
        ("d = r‸elf a.", "Change to `refl`", "d = refl a."),
        ("d : nd (p a a and p a a) = and‸i (refl a) (refl a).", "Change to `andI`", None),
        ("d : i -> i = \\value. vale‸u.", "Change to `value`", "d : i -> i = \\value. value."),
        ("%name n‸dd D.", "Change to `nd`", "%name nd D."),
        ("d = two ‸a.", "Add the hat `x y.`", "d = two (x y. a)."),
        ("d = two (‸f y x).", "Add the hat `x y.`", "d = two (x y. f y x)."),
        ("d = two (‸f u v).", "Add the hat `u v.`", "d = two (u v. f u v)."),
        ("c : {x^1 : i} nd (two ‸x).", "Add the hat `x1 y.`", "c : {x^1 : i} nd (two (x1 y. x))."),
        ("d = two (‸x. x).", "Add `y` to the hat", "d = two (x y. x)."),
        ("d = two ‸\\u v. u.", "Turn the λ into a hat", "d = two (u v. u)."),
        ("c : {U : o[F : i[x : i]]} nd U[‸a].", "Add the hat `x.`", "c : {U : o[F : i[x : i]]} nd U[x. a]."),
        (WITH_F + "f ‸F x.", "Add the substitution `[x, y]`", WITH_F + "f F[x, y] x."),
        (WITH_F + "‸F y %{c}% (f x x).", "Turn the arguments into a substitution", WITH_F + "F[y, %{c}% f x x]."),
        (WITH_F + "‸F[y].", "Add holes for the missing entries", WITH_F + "F[y, ?]."),
        ("d : i[x : i] -> i = \\F. ‸F.", "Add the substitution `[?]`", "d : i[x : i] -> i = \\F. F[?]."),
        (
            "c : i[x y : i, %{c}% ‸F : i[z : i]] -> o.",
            "Sort the context by level",
            "c : i[F : i[z : i], %{c}% x y : i] -> o.",
        ),
        ("c : i[x ‸F^1 : i] -> o.", "Sort the context by level", "c : i[F^1 : i, x : i] -> o."),
        ("c : {x : i} nd (closed ‸x).", "Raise `x` to level 1", "c : {x^1 : i} nd (closed x)."),
        ("c : {x^1 : i} nd (high ‸x^1).", "Raise `x` to level 2", "c : {x^2 : i} nd (high x^2)."),
        ("d : {x : i} o = \\y. closed ‸y.", "Raise `y` to level 1", "d : {x^1 : i} o = \\y. closed y."),
        ("d : o -> i -> o = \\u y. closed ‸y.", "Raise `y` to level 1", "d : o -> i[] -> o = \\u y. closed y."),
        ("d : i -> o = \\y. high ‸y.", "Raise `y` to level 2", "d : {_^2 : i} o = \\y. high y."),
        ("c : {‸F^1 : i[G^1 : i]} o.", "Raise `F` to level 2", "c : {F^2 : i[G^1 : i]} o."),
        ("d : i[] -> i = \\‸F^2. F.", "Lower `F` to level 1", "d : i[] -> i = \\F^1. F."),
        ("c : nd (closed ‸X^0).", "Raise `X` to level 1", "c : nd (closed X^1)."),
        ("c : nd (p X^1 ‸X^2).", "Give `X` level 1", "c : nd (p X^1 X^1)."),
        ("c : {‸U^0} nd U[a].", "Raise `U` to level 1", "c : {U^1} nd U[a]."),
        ("d = ‸a^1.", "Remove the level of `a`", "d = a."),
    ],
)
def test_the_preferred_fix_mends_the_error(editor, before, title, after):
    document = editor.open("a.mlf", PRELUDE + before)
    errors = [it for it in document.diagnostics() if it["severity"] == 1]
    preferred = [action for action in fixes(document) if action.get("isPreferred")]
    assert [action["title"] for action in preferred] == [title]
    assert preferred[0]["diagnostics"][0]["range"] in [it["range"] for it in errors]
    assert editor.apply(preferred[0]["edit"])
    assert document.problems() == []
    assert after is None or document.text == PRELUDE + after


def test_a_misspelt_name_in_twelf_is_found_in_another_file(editor):
    editor.write("sources.cfg", "nat.elf\nuse.elf")
    editor.write("nat.elf", NAT)
    editor.write("use.elf", "c : nta.")
    document = editor.open("use.elf")
    assert [action["title"] for action in document.actions("nt‸a", ["quickfix"])] == ["Change to `nat`"]


@pytest.mark.parametrize(
    "text",
    [
        "d = nothing-like-‸it.",
        "d : i = r‸elf.",
        "all : (i -> o) -> o. d = all \\x. closed ‸x.",
        "c : {x : i} i[u : nd (p a a), y : i, ‸F : (nd (p y y))[]] -> o.",
        "d = ‸a. e = relf.",
    ],
)
def test_nothing_is_offered_that_would_not_help(editor, text):
    assert fixes(editor.open("a.mlf", PRELUDE + text)) == []
