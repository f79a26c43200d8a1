import pytest

from tests.elab.source import mlf, twelf

OPERATORS = """
+ : tm -> tm -> tm.
%infix left 5 +.
* : tm -> tm -> tm.
%infix left 6 *.
@ : tm -> tm -> tm.
%infix right 5 @.
~ : tm -> tm.
%prefix 7 ~.
! : tm -> tm.
%postfix 8 !.
# : tm -> tm -> tm -> tm.
%infix none 4 #.
p : tm -> type.
"""


@pytest.mark.parametrize(
    "type",
    [
        "p (c + c + c)",
        "p (c + (c + c))",
        "p ((c + c) * c + c * c)",
        "p (c @ c @ c)",
        "p ((c @ c) + c)",
        "p (~ ~ c ! + c)",
        "p ((~ c) !)",
        "p (app (~ c) c)",
        "p ((c # c) c)",
        "p (c + lam \\x. x)",
        "p ((lam \\x. x) + c)",
        "eq (lam \\x. x) (lam \\x. lam \\x. x)",
        "(tm -> tm) -> tm",
        "({x : tm} p x) -> {y : tm} p y",
        "(p x)[x : tm] -> tm[] -> type",
        "{F^3 : tm} p F",
        "{U^2 : tm[F^1 : tm[x : tm], y : tm]} p U[x. x + x, c]",
        "p (box (x. x + x))",
    ],
)
def test_a_type_prints_as_it_is_best_written(type):
    result = mlf(f"{OPERATORS}k : {type}.")
    assert (result.errors, result.type) == ([], type)


def test_twelf_notation():
    assert twelf("k : {x} eq (lam [y] app x y) M <- eq M x.").type == "{x:tm} eq M x -> eq (lam [y] app x y) M"


def test_unicode():
    assert mlf("k : {F : tm[x : tm]} eq (lam \\x. app x F[x]) c -> tm.", unicode=True).type == (
        "{F¹ : tm[x : tm]} eq (lam λx. app x F[x]) c → tm"
    )


def test_a_binder_is_renamed_only_to_avoid_capture():
    text = "k2 : {t : tm} eq (lam \\x. app x t) c -> tm.\nk : tm -> tm = \\x. k2 x ?g."
    assert mlf(text).goals[0].type == "eq (lam \\x1. app x1 x) c"


def test_a_shadowed_constant_is_marked():
    assert mlf("p : eq c c -> tm.\nc : tm.\nk : tm = p ?g.").goals[0].type == "eq %c% %c%"


def test_a_huge_type_is_cut():
    doubling = "dup : {t : tm} eq (app t t) c -> eq t c.\nk : eq c c = " + "dup _ (" * 12 + "?g" + ")" * 12 + "."
    [goal] = mlf(doubling).goals
    assert "…" in goal.type
    assert len(goal.type) < 4000
