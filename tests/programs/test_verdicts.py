"""Goals, and the statuses of what rests on a hole or an error."""

from tests.programs.checking import Checked

SIGNATURE = """
LF nat : type = | z : nat | s : nat -> nat;
LF tm : type = | lam : (tm -> tm) -> tm | app : tm -> tm -> tm;
LF le : nat -> nat -> type = | le_z : le z N | le_s : le M N -> le (s M) (s N);
schema ctx = tm;
"""


def goals(text):
    checked = Checked(SIGNATURE + text)
    assert checked.errors == []
    return {goal.name: ({each.name: each.type for each in goal.context}, goal.type) for goal in checked.goals}


def statuses(text, *names):
    found = Checked(SIGNATURE + text).statuses
    return [found[name] for name in names]


def test_a_goal_is_refined_by_its_branch():
    found = goals("""
        rec f : [|- le M N] -> [|- le M (s N)] =
        fn d => case d of | [|- le_z] => ?base | [|- le_s D] => [|- le_s ?step];""")
    assert found["base"] == ({"N": "[|- nat]", "d": "[|- le z N]"}, "[|- le z (s N)]")
    context, type = found["step"]
    assert (context["D"], context["d"], type) == ("[|- le M N]", "[|- le (s M) (s N)]", "le M (s N)")


def test_a_goal_in_a_box_has_the_variables_of_the_box():
    found = goals(r"rec f : (g : ctx) [g |- tm] -> [g |- tm] = fn t => let [g |- lam \x. M] = t in [g |- lam \y. ?b];")
    assert found["b"] == ({"g": "ctx", "M": "[g, x : tm |- tm]", "t": "[g |- tm]", "y": "tm"}, "tm")


def test_a_goal_has_its_refined_context():
    found = goals("rec f : {g : ctx} [g |- tm] = mlam g => case [g] of | [] => ?none | [h, x : tm] => ?more;")
    assert found == {"none": ({}, "[|- tm]"), "more": ({"h": "ctx"}, "[h, x : tm |- tm]")}


def test_a_goal_in_a_script_has_its_hypotheses():
    found = goals("proof f : {N : [|- nat]} [|- nat] -> [|- le N N] = intros { K : (|- nat) | n : [|- nat] ; ?rest };")
    assert found["rest"] == ({"K": "[|- nat]", "n": "[|- nat]"}, "[|- le K K]")


def test_a_wrong_branch_leaves_the_goals_of_the_others():
    checked = Checked(SIGNATURE + "rec f : [|- nat] -> [|- nat] = fn n => case n of | [|- z] => f | [|- s M] => ?rest;")
    assert [code for _, code, _ in checked.errors] == ["type-mismatch"]
    assert [(goal.name, goal.type) for goal in checked.goals] == [("rest", "[|- nat]")]


def test_nothing_that_rests_on_a_hole_is_ok():
    text = "rec f : [|- nat] = ?; rec k : [|- nat] = f; rec other : [|- nat] = [|- z];"
    assert statuses(text, "f", "k", "other") == ["incomplete", "incomplete", "ok"]


def test_nothing_that_rests_on_an_error_is_ok():
    text = "rec f : [|- nat] = [|- le_z] and rec k : [|- nat] = [|- z]; rec user : [|- nat] = k;"
    assert statuses(text, "f", "k", "user") == ["error", "incomplete", "incomplete"]


def test_a_function_with_a_syntax_error_keeps_its_type():
    text = "rec f : [|- nat] = (; rec right : [|- nat] = f; rec wrong : [|- tm] = f;"
    assert statuses(text, "f", "right", "wrong") == ["error", "incomplete", "error"]
