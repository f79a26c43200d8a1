import pytest

from tests.elab.source import mlf, twelf

MODAL = """
tp : type.
nec : tp -> tp.
exp : tp -> type.
letbox : exp (nec A) -> ({U^1 : exp A} exp B) -> exp B.
"""


def message(text, check=mlf):
    (only,) = check(text).messages
    return only.split("\n")


def test_a_variable_too_low_for_an_implicit_argument_is_one_error_that_says_why():
    text = MODAL + "run : {a : tp} exp (nec a) -> exp a = \\a c. letbox c \\U. U."
    assert mlf(text).errors == [("chopped", "c")]
    assert message(text)[0] == (
        "`a` has level 0, but level 1 is needed here: it would be part of the implicit argument `A` of `letbox`, "
        "which has level 1 because it occurs in the type of `U`, of that level. It would have to be bound as `a^1`"
    )
    assert mlf(text.replace("{a :", "{a^1 :")).status == "ok"


@pytest.mark.parametrize(
    ("rule", "use", "reason"),
    [
        ("r : eq M (closed M) -> eq M c.", "r _", "has level 1 because it occurs in an argument of that level"),
        ("r : eq M^2 c.", "r", "`M` of `r`, which has level 2. It"),
        ("r : {M^1 : tm} eq M c.", "r _", "it would be part of an argument of level 1 to `r`"),
    ],
)
def test_each_reason_for_a_level_is_told(rule, use, reason):
    assert reason in message(f"{rule}\na : {{y : tm}} eq y c = \\y. {use}.")[0]


@pytest.mark.parametrize("check", [mlf, twelf])
def test_one_unknown_has_one_name(check):
    assert message("a : eq c (app c c) = refl.", check) == [
        "Type mismatch",
        "expected: eq c (app c c)",
        "found:    eq _M _M",
        "                ^^",
        "`_M` cannot be both `c` and `app c c`",
        "`_M` stands for an implicit argument of `refl`",
    ]


def test_the_subterm_that_differs_is_marked():
    assert message("a : eq (lam \\x. app x x) c -> eq (lam \\y. app y c) c = \\d. d.")[1:] == [
        "expected: eq (lam \\y. app y c) c",
        "found:    eq (lam \\x. app x x) c",
        "                            ^",
        "`c` is expected where `x` is found",
    ]


@pytest.mark.parametrize("fixity", ["", "%prefix 1 size."])
def test_sides_that_differ_only_in_implicit_arguments_show_those(fixity):
    text = f"any : vec N.\nsize : vec N -> tm.\n{fixity}\n"
    text += "a : eq (size (any : vec z)) c -> eq (size (any : vec (s z))) c = \\d. d."
    assert message(text)[1:5] == [
        "expected: eq (size (s z) any) c",
        "found:    eq (size z any) c",
        "                   ^",
        "They differ only in an implicit argument of `size`, which is shown here",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("f : eq X (app X c) -> tm.\na = f refl.", "`_M` would have to contain itself"),
        ("k : eq (lam \\x. M) M.\na : eq (lam \\x. x) c = k.", "`_M` cannot depend on `x`"),
        ("a : tm -> tm = closed.", "The expected function takes an argument of level 0, and this one of level 1"),
        ("a : eq N c -> eq c c = \\d. d.", "`N` is an implicit variable, and stands for any term: it need not be `c`"),
        ("one = s z.\na : vec one = nil.", "`one` is `s z`"),
        ("a : tm = z.", "found:    nat"),
    ],
)
def test_a_mismatch_shows_its_cause(text, cause):
    assert [line for line in message(text) if "` stands for " not in line][-1] == cause


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (
            "k : {A} vec A.\nf : (nat -> vec X) -> tm.\na : eq (f k) c.",
            [
                "`X` cannot depend on `A`",
                "`X` stands for an implicit argument of `f`",
                "`A` stands for a variable that these types bind",
            ],
        ),
        (
            "p : eq A B -> type.\nb : {A} {d : eq A A} p (D d).",
            ["`X` cannot depend on `A`", "`X` stands for a part of the type of `D`, which is not written"],
        ),
        (
            "k : {A} vec A.\nf : {n} (nat -> vec n) -> tm.\na : eq (f _ k) c.",
            ["`X` stands for what a `_` leaves out", "`A` stands for a variable that these types bind"],
        ),
    ],
)
def test_a_name_that_the_text_does_not_have_is_explained(text, lines):
    assert message(text, twelf)[-len(lines) :] == lines
