import pytest

from tests.elab.source import mlf, twelf

MORE = """
bind : (tm[x : tm] -> tm) -> tm.
beta : eq (app (lam \\x. M[x]) N) M[N].
"""


@pytest.mark.parametrize(
    ("text", "errors"),
    [
        ("a : {U^1} eq c (bind \\F. U[F]).", [("level", "U^1")]),
        ("a : {U^0} eq c U[c].", [("level", "U^0")]),
        ("a : eq c (bind \\F. U^1[F]).", [("level", "U^1")]),
        ("a : eq c M^0[c].", [("level", "M^0")]),
        ("a : eq c ((\\U^1. U[x. x]) (F. F[c])).", [("level", "U^1")]),
        ("a : eq c ((\\(y : tm). ?) (x. c)).", [("arity", "x. c")]),
        ("a : (tm -> tm) -> tm = \\(F : tm[x : tm]). c.", [("type-mismatch", "F")]),
        ("a : eq M^1 M^2.", [("level", "M^2")]),
        ("a : eq c (closed M^0).", [("chopped", "M^0")]),
        ("a : eq (closed M) M^0.", [("chopped", "M")]),
        ("a : eq (app (lam \\x. N^0) c) N = beta.", [("level", "N^0")]),
        ("a : {y : tm} eq (app (lam \\x. y) c) y = \\y. beta.", [("chopped", "beta")]),
        ("a : {y^1 : tm} eq (app (lam \\x. y) c) y = \\y. beta.", []),
    ],
)
def test_an_ill_levelled_declaration_is_refused_where_the_fault_is(text, errors):
    assert mlf(MORE + text).errors == errors


@pytest.mark.parametrize(
    ("left", "right", "level"),
    [
        ("M[N]", "(lam \\x. M[x])", 1),
        ("M[N]", "(lam \\x. M[app x x])", 1),
        ("M[N]", "M[N2]", 2),
        ("M[N2]", "M[c]", 3),
        ("M[N2]", "M^2[c]", 2),
        ("M[N]", "(box M)", 1),
    ],
)
def test_an_entry_takes_the_lowest_level_of_what_stands_for_it_in_any_order(left, right, level):
    for sides in (f"{left} {right}", f"{right} {left}"):
        result = mlf(f"a : {{N2^2 : tm}} {{N^1 : tm}} eq {sides} -> tm = \\N2 N d. ?h.")
        assert result.errors == []
        assert [it.level for it in result.goals[0].context if it.name == "M"] == [level]


def test_a_variable_of_a_higher_level_may_stand_for_an_entry():
    assert mlf("a : {F^1 : tm[x]} {N^1 : tm} eq F[N] N.").status == "ok"


def test_a_function_of_level_zero_cannot_box_its_argument():
    text = "k : {K : tm[] -> tm} ({U^1 : tm} eq (K U) (closed U)) -> tm.\na = k _ \\U. refl."
    assert mlf(text).status == "ok"
    text = "k : {K : tm -> tm} ({U^1 : tm} eq (K U) (closed U)) -> tm.\na = k _ \\U. refl."
    cause = "`_X` takes an argument of level 0, and cannot put it where a higher level is needed"
    assert mlf(text).messages[0].splitlines()[-2:] == [cause, "`_X` stands for what a `_` leaves out"]


@pytest.mark.parametrize("binder", ["[app] c", "[app:tm] c"])
def test_twelf_cannot_bind_an_operator(binder):
    assert twelf(f"%infix left 1 app.\nf : tm -> tm = {binder}.").errors == [("syntax", "app")]
    assert mlf("%infix left 1 app.\nf : tm -> tm = \\app. app.").status == "ok"
