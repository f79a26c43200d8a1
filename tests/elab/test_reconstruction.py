import pytest

from tests.elab.source import mlf, twelf


@pytest.mark.parametrize(
    ("text", "implicit"),
    [
        pytest.param("k : {x} {y} eq (app x y) x.", 0, id="omitted binder types"),
        pytest.param("k : eq (F X) (lam F) -> eq X X.", 2, id="a function type found by the simple pass"),
        pytest.param("k : vec _ -> vec _.", 2, id="unsolved blanks"),
        pytest.param("k = sym refl.", 1, id="an implicit argument of a body"),
        pytest.param("fn = tm -> tm.\nf : fn.\nk : eq (f c) (lam f).", 0, id="a defined type that unfolds to a pi"),
        pytest.param("fam = [n:nat] vec n -> vec n.\nf : fam z.\nk : vec z = f nil.", 0, id="a defined family"),
        pytest.param("p : eq M N -> type.\nk : {x:tm} p (D x).", 3, id="a free variable's type under a binder"),
        pytest.param("p : eq M N -> type.\nk : {x:tm} p D.", 3, id="pruning inside a variable's own type"),
        pytest.param(
            "r : eq (F c) (F c) -> eq (lam F) (lam F) -> type.\nk : r (D : eq c c) (E : eq (lam [x] x) _).",
            2,
            id="a non-pattern solved by a later argument",
        ),
        pytest.param(
            "all : ({x:tm} eq A (B x)) -> eq (B c) A -> type.\nk : all ([_] D) (sym D) -> type.",
            3,
            id="a variable that must ignore its argument",
        ),
        pytest.param("+ : tm -> tm -> tm -> tm.\n%infix left 5 +.\nk : eq ((c + c) c) X.", 1, id="a third operand"),
        pytest.param("%abbrev first = [x:tm] [y:tm] x.\nk : eq (first X Y) _.", 2, id="an abbreviation drops one"),
        pytest.param("first = [x:tm] [y:tm] x.\nk : eq (first c (app c c)) (first c c) = refl.", 0, id="non-strict"),
        pytest.param("two = [x:tm] app x x.\nk : eq (two _) (app c c) = refl.", 0, id="unfolding to solve"),
        pytest.param(
            "%abbrev first = [x:tm] [y:tm] x.\np : {f} eq (lam [x] f (first x c)) (lam G) -> type.\n"
            "k : p _ (D : eq (lam [x] app x x) _).",
            2,
            id="a pattern once an abbreviation is unfolded",
        ),
        pytest.param(
            "%abbrev id = [x:tm] x.\np : eq M M -> eq M (id M) -> type.\nk : p D D.",
            2,
            id="a variable against an abbreviation of itself",
        ),
        pytest.param(
            "%abbrev id = [x:tm] x.\ntwo = app c c.\n"
            "p : eq (lam F) (F two) -> eq (lam [x] F (id x)) (F (app c c)) -> type."
            "\nk : p D D.",
            2,
            id="one variable under arguments that are equal by definition",
        ),
        pytest.param("p : vec N -> type.\nk : {v : _ z} p v.", 1, id="an omitted family"),
        pytest.param("p : vec z -> type.\nk : p (nil : _ z).", 0, id="an omitted family in an ascription"),
        pytest.param("p : vec z -> type.\nk : p (nil : vec (_ z)).", 0, id="an equation that nothing rests on"),
        pytest.param("%theorem k : forall* {N:nat} forall {V:vec N} exists {W:vec N} true.", 1, id="theorem"),
    ],
)
def test_twelf_reconstructs(text, implicit):
    result = twelf(text)
    assert (result.status, result.errors, result.implicit) == ("ok", [], implicit)


def test_an_equation_that_nothing_rests_on_proves_nothing():
    result = twelf("k : vec (s z) = (nil : vec (_ z)).")
    assert (result.status, [code for code, _ in result.errors]) == ("error", ["ambiguous"])


def test_a_function_of_no_known_type_is_called_one():
    assert mlf("k : nat = \\x. x.").messages == ["Type mismatch\nexpected: nat\nfound:    a function"]


def test_the_head_of_a_solution_is_settled_while_its_arguments_wait():
    result = twelf(
        """
        is : tm -> type.
        dep : {t:tm} ({x:tm} is (app (F (app x x)) c) -> is t) -> is (lam F) -> type.
        k : dep _ ([x] [d] d) (D : is (lam [y] c)).
        """
    )
    assert (result.status, result.errors) == ("ok", [])


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("k : eq (app c (app z c)) c.", ("type-mismatch", "z")),
        ("k : vec (s (s z)) = cons z (cons z (cons z nil)).", ("type-mismatch", "cons z nil")),
        ("k : eq (app c c c c) c.", ("type-mismatch", "c c")),
        ("k : vec.", ("type-mismatch", "vec")),
        ("k : type -> type.", ("type-mismatch", "type")),
        ("k = type.", ("type-mismatch", "type")),
        ("k : {x} tm.", ("ambiguous", "x")),
        ("p : eq M N -> type.\nk : {x} p (D x).", ("ambiguous", "x")),
        ("k : _.", ("ambiguous", "_")),
        ("k : T -> tm.", ("unbound-name", "T")),
        ("k : eq X (app X X) = refl.", ("type-mismatch", "refl")),
        ("k : {x : tm} eq x _ = \\x. (refl : eq c _).", ("type-mismatch", "refl : eq c _")),
        ("r : eq (F c) c -> eq (lam F) (lam F).\nk : eq (lam _) (lam _) = r refl.", ("ambiguous", "refl")),
        ("k : tm = lam (x. x).", ("arity", "x. x")),
        ("k : tm = c[].", ("arity", "c[]")),
        ("k : {F : tm[x : tm]} eq (lam F) c.", ("arity", "F")),
        ("k : {F : tm[x : tm]} eq F^2[c] c.", ("level", "F^2")),
        ("k : {x : tm} {F^1 : tm} eq M[x, F] c.", ("context-order", "M")),
        ("k : tm = app ?h ?h.", ("syntax", "?h")),
        ("%infix left 5 s.", ("arity", "s")),
        ("%name z N.", ("type-mismatch", "z")),
        ("%infix left 5 app.\nk : tm = lam (app).", ("syntax", "app")),
    ],
)
def test_one_error_at_the_smallest_wrong_subterm(text, error):
    assert mlf(text).errors == [error]


def test_a_mismatch_shows_both_types_in_the_users_notation():
    result = mlf("%infix left 5 app.\nk : eq (c app c app c) (c app (c app c)) = sym (refl : eq c c).")
    assert result.messages[0].split("\n")[1:3] == ["expected: eq (c app (c app c)) (c app c app c)", "found:    eq c c"]


def test_a_type_cannot_mention_its_own_variable():
    result = twelf("is : {t:tm} type.\nof : is T -> tm.\np : {t:tm} is t -> type.\nk : p (of D) D.")
    assert result.errors == [("type-mismatch", "D")]


def test_self_application_is_refused():
    assert {code for code, _ in mlf("k : tm = (\\x. x x) (\\x. x x).").errors} <= {"type-mismatch", "ambiguous"}
    assert mlf("k : tm = (\\x. x x) (\\x. x x).").status == "error"


@pytest.mark.parametrize(
    ("text", "type"),
    [
        ("k : eq (closed M) M.", "{M^1 : tm} eq (closed M) M"),
        ("k : {x : tm} eq M[x] x.", "{M^1 : tm[x : tm]} {x : tm} eq M[x] x"),
        ("k : eq (box M) c.", "{M^1 : tm[x : tm]} eq (box M) c"),
        ("k : {F : tm[x : tm]} eq U[F] c.", "{U^2 : tm[F^1 : tm[x : tm]]} {F^1 : tm[x : tm]} eq U[F] c"),
        ("p : (vec N)[] -> type.\nk : p V.", "{N^1 : nat} {V^1 : vec N} p V"),
    ],
)
def test_an_implicit_variable_takes_the_least_level(text, type):
    assert mlf(text, show_implicit=True).status == "ok"
    explicit = mlf(text + "\nsame : " + type + ".")
    assert (explicit.status, explicit.implicit) == ("ok", 0)


def test_errors_do_not_hide_each_other_or_goals():
    result = mlf("k : tm = app (app z ?g) (app nope c).")
    assert result.errors == [("type-mismatch", "z"), ("unbound-name", "nope")]
    assert result.contexts() == ["g^1 |  | tm"]


@pytest.mark.parametrize(
    "text",
    [
        "bad : nope -> tm.\nk : tm = bad c (x. x) \\y. y[c].",
        "bad : nope.\nk : eq bad X -> {y} eq (bad y) c.",
        "d : tm = ?later.\nk : eq d c = refl.",
        "d : tm = app (.\nk : tm = app d d.",
        "t : type = nope.\nk : t = \\x. x.",
        "d : eq ?a c.\nk : eq c c = d.",
        "d : tm = ?later.\ne : tm = d.\nk : tm = e.",
    ],
)
def test_users_of_what_is_not_ok_are_incomplete_and_show_no_error(text):
    result = mlf(text)
    assert (result.status, result.errors) == ("incomplete", [])


def test_a_definition_with_a_broken_body_still_has_its_type():
    assert mlf("d : tm = nope.\nk : nat = d.").errors == [("type-mismatch", "d")]


def test_a_non_strict_definition_is_a_warning_in_twelf_only():
    assert twelf("k = [x:tm] c.").errors == [("non-strict", "k")]
    assert twelf("k = [x:tm] c.").status == "ok"
    assert twelf("%abbrev k = [x:tm] c.").errors == twelf("k = [x:tm] app x c.").errors == []
    assert mlf("k : tm -> tm = \\x. c.").errors == []
