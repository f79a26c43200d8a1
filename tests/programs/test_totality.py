"""From text: no false theorem is proved, true ones of each kind are, and the others say what is wrong."""

import pytest

from tests.programs.theorems import FALSE, TRUE, Judged

ON_TOTALITY = {"coverage", "termination", "positivity", "prerequisite", "frozen"}
REFUSED_BY_THE_KERNEL_ALONE = {"a function, η-expanded", "strengthening past a λ"}


@pytest.mark.parametrize("name", FALSE)
def test_a_false_theorem_is_not_proved(name):
    judged = Judged(FALSE[name])
    assert judged.theorems["claim"].status in ("failed", "incomplete")
    expected = {"type-mismatch"} if "another schema" in name else ON_TOTALITY
    assert judged.codes and judged.codes <= expected | ({"internal"} if name in REFUSED_BY_THE_KERNEL_ALONE else set())


@pytest.mark.parametrize("name", TRUE)
def test_a_true_theorem_is_proved(name):
    judged = Judged(TRUE[name])
    assert judged.theorems["claim"].status == "proved" and judged.diagnostics == []


def test_trust_reaches_every_caller():
    theorems = Judged("""rec axiom : [|- void] = / trust / axiom; rec plain : [|- void] = axiom;
        rec claim : [|- void] = / total / plain; rec apart : Bool = / total / Yes;""").theorems
    assert {name: (row.status, row.trusts) for name, row in theorems.items()} == {
        "axiom": ("trusted", ("axiom",)),
        "claim": ("trusted", ("axiom",)),
        "apart": ("proved", ()),
    }


def test_a_hole_leaves_its_callers_incomplete():
    theorems = Judged("rec open : [|- void] = / total / ?; rec claim : [|- void] = / total / open;").theorems
    assert [(row.status, row.reason) for row in theorems.values()] == [
        ("incomplete", "it has a hole"),
        ("incomplete", "it rests on a declaration that is not finished"),
    ]


def test_a_function_that_claims_nothing_gets_no_status_and_no_diagnostic():
    judged = Judged("rec loop : Bool -> Bool = fn b => case b of | Yes => loop b;")
    assert judged.theorems == {} and judged.diagnostics == []


@pytest.mark.parametrize(
    ("name", "severity", "message"),
    [
        ("the same argument", "error", "This call is not smaller in `1`, the order of `claim`"),
        ("a bare loop", "error", "`claim` names no order, so it cannot be recursive"),
        ("a missing constructor", "warning", "This `case` misses:\n| No => ?"),
        ("a hypothesis of the empty type", "error", "This is not known to be impossible"),
        ("a negative type", "error", "`Wrap` takes a function of `Bad`, so its type is not strictly positive"),
        ("a stratified type that stays level", "error", "`Bad` has no index that is smaller"),
        ("a loop in a module", "warning", "`loop` claims nothing, and is not known to be total"),
        ("a family that grows", "warning", "`late` has got a constant since `none` was proved"),
    ],
)
def test_messages(name, severity, message):
    first = Judged(FALSE[name]).diagnostics[0]
    assert first.severity == severity and message in first.message


@pytest.mark.parametrize(
    ("type", "start"),
    [
        ("Bool", "Yes"),
        ("Vec [|- N]", "Cons Yes Nil"),
        ("(Bool * Ord)", "(Yes, Zero)"),
        ("[|- nat]", "[|- s (s z)]"),
        ("[|- le M N]", "[|- le_z]"),
        ("(g : terms) [g |- tm]", "[g |- app M N]"),
        ("(g : terms) [g, x : tm |- tm]", "[g, x : tm |- x]"),
        ("(g : pairs) [g |- tm]", "[g |- #p.1]"),
    ],
)
def test_the_missing_cases_can_be_pasted(type, start):
    text = f"rec claim : {type} -> Bool = / total / fn v => case v of | {start} => Yes"
    missing = Judged(text + ";").theorems["claim"].missing
    assert len(missing) > 0
    pasted = Judged(" ".join([text, *[each.replace("=> ?", "=> No") for each in missing], ";"]))
    assert pasted.theorems["claim"].status == "proved" and pasted.diagnostics == []


def test_a_branch_that_would_get_stuck_is_no_proof():
    judged = Judged("""rec claim : [|- nat] -> [|- nat] = / total /
        fn n => case n of | {V : [|- nat]} [|- N] => [|- V] | m => m;""")
    assert judged.theorems["claim"].reason == "matching gives `V` no value"
