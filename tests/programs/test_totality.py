"""From text: no false theorem is proved, true ones of each kind are, and the others say what is wrong."""

import pytest

from mlctt.check.beluga import certifying
from mlctt.core.errors import KernelError
from tests.programs.oracle.rules import IS_COMPILED
from tests.programs.theorems import FALSE, TRUE, Judged

ON_TOTALITY = {"coverage", "termination", "positivity", "prerequisite", "frozen"}


@pytest.mark.parametrize("name", FALSE)
def test_a_false_theorem_is_not_proved(name):
    judged = Judged(FALSE[name])
    assert judged.theorems["claim"].status in ("failed", "incomplete")
    expected = {"type-mismatch"} if "another schema" in name else ON_TOTALITY
    assert judged.codes and judged.codes <= expected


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


def severities(text):
    return [(each.severity, each.code) for each in Judged(text).diagnostics if each.code != "hole"]


LOWER = """rec claim : [|- le M N] -> Bool = / total {} / fn d => case d of
    | [|- le_z] => Yes | [|- le_s D] => claim [|- D];"""


def test_an_order_on_an_index_that_is_not_split_is_a_miscount():
    assert severities(LOWER.format("d (claim _ _ d)")) == []
    [error] = Judged(LOWER.format("d (claim d)")).diagnostics
    assert error.code == "termination" and "implicit argument `M`" in error.message and "has 2" in error.message


def test_an_order_on_an_index_that_is_split_is_none():
    assert not severities("""rec claim : Vec [|- N] -> Bool = / total n (claim n) /
        fn v => let (w : Vec [|- K]) = v in case [|- K] of
        | [|- z] => Yes | [|- s L] => let Cons b u = v in claim u;""")


def test_a_loop_that_beluga_allows_is_a_warning():
    text = "rec claim : {N : [|- nat]} Bool -> [|- void] = / total 1 / mlam N => fn b => "
    assert severities(text + "claim [|- N] b;") == [("error", "termination")]
    loop = text + "case b of | Yes => claim [|- N] No | No => claim [|- N] Yes;"
    assert severities(loop) == [("warning", "termination")] and Judged(loop).theorems["claim"].status == "incomplete"


def test_calls_are_judged_beside_a_hole_of_lf():
    text = "rec claim : [|- nat] -> [|- nat] = / total 1 / fn n => case n of | [|- z] => [|- s ?] | [|- s N] => claim "
    assert severities(text + "[|- N];") == []
    assert severities(text + "n;") == [("error", "termination")]


def test_a_missing_constructor_that_beluga_loses_is_a_warning():
    text = """inductive T : ctype = | A : T | B : T | Each : ({N : [|- nat]} Bool) -> T;
        rec claim : T -> Bool = / total 1 / fn t => case t of | A => Yes """
    assert severities(text + "| B => No;") == [("warning", "coverage")]
    assert severities(text + "| Each f => No;") == [("error", "coverage")]


@pytest.mark.skipif(IS_COMPILED, reason="compiled code cannot be patched")
def test_a_refused_certificate_is_an_internal_error(monkeypatch):
    def refuse(*_):
        raise KernelError("no")

    monkeypatch.setattr(certifying, "check_total", refuse)
    judged = Judged(TRUE["a clash"])
    assert judged.theorems["claim"].status == "failed"
    assert [(each.severity, each.code) for each in judged.diagnostics] == [("error", "internal")]


def test_a_case_without_a_certificate_is_a_warning():
    text = """rec claim : {g : terms} {#q : #[g, x : tm |- tm]} Bool = / total / mlam g, #q =>
        case [g, x : tm |- #q[.., #q[.., x]]] of | [g, x : tm |- x] => Yes | [g, x : tm |- #p[..]] => No;"""
    assert Judged(text).theorems["claim"].status == "incomplete"
    assert severities(text) == [("warning", "internal")]


def test_an_order_on_a_substitution_is_one_on_its_context():
    text = """rec claim : {g : terms} {h : terms} {$S : $[h |- g]} Bool = / total 3 / mlam g, h, $S =>
        other [g, x : tm] [h] $[h |- $S, lam \\x. x]
        and rec other : {g : terms} {h : terms} {$S : $[h |- g]} Bool = / total 3 / mlam g, h, $S => Yes;"""
    assert severities(text) == [("error", "termination")]


def test_a_last_branch_covers_a_box_that_is_no_pattern():
    judged = Judged("""rec claim : {M : [x : tm |- tm]} Bool = / total / mlam M =>
        case [x : tm |- M[M[x]]] of | [x : tm |- lam \\y. N] => Yes | [x : tm |- K] => No;""")
    assert judged.theorems["claim"].status == "proved" and judged.diagnostics == []
