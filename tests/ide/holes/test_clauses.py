"""Goals, Search and Refine in a clause."""

import pytest

from tests.ide.holes.acting import LE, NAT, TRANS, after, titles

STEP = "t/s : trans (le/s D1) (le/s D2) ?out <- trans D1 D2 D3."


@pytest.mark.parametrize("suffix", ["mlf", "elf"])
@pytest.mark.parametrize("statement", [TRANS, TRANS.partition("%mode")[0]], ids=["moded", "modeless"])
def test_search_does_not_narrow_the_case(editor, suffix, statement):
    assert after(editor, "Search", LE + statement, STEP, suffix) == STEP.replace("?out", "(le/s D3)")


def test_refine_does_not_narrow_the_case(editor):
    doc = editor.open("a.elf", LE + TRANS + "- : trans D1 (le/s D2) ‸?out.")
    assert titles(doc, "Refine") == []
    assert not doc.execute("mlctt.search")["applied"]


def test_an_output_is_the_proof_s_to_choose_but_must_be_determined(editor):
    prelude = NAT + "add : {N:nat} plus N z K -> type.\n%mode add +N -D.\n"
    assert after(editor, "Search", prelude, "- : add (s z) ?out.") == "- : add (s z) (plus/s plus/z)."
    doc = editor.open("b.elf", LE + "above : {N:nat} le N M -> type.\n%mode above +N -D.\n- : above z ‸?out.")
    assert not doc.execute("mlctt.search")["applied"]


def test_the_input_of_a_premise_is_chosen_from_what_is_given_by_then(editor):
    clause = "- : trans (le/s D1) (le/s D2) (le/s D4) <- trans D1 ‸?in D3 <- trans D1 D2 D4."
    doc = editor.open("a.elf", LE + TRANS + clause)
    assert titles(doc, "Refine") == ["Refine with D2"]


def test_refine_does_not_raise_the_level_of_an_input(editor):
    prelude = NAT + "closed : {X^1 : nat} eq X X.\nr : {N : nat} eq N N -> type.\n%mode r +N -E.\n"
    assert titles(editor.open("a.mlf", prelude + "- : r N ‸?out."), "Refine") == ["Refine with refl"]


def shown(goal):
    return [f"{it['name']} : {it['type']}" for it in goal["given"]]


def test_a_goal_tells_what_is_given_in_the_order_written(editor):
    clause = "- : trans (le/s B) (le/s A) (le/s ?out) <- trans B A Z <- trans ?in Z Y <- ?premise."
    out, input, premise = editor.open("a.elf", LE + TRANS + clause).goals()
    assert [it["name"] for it in out["given"]] == [it["name"] for it in premise["given"]] == ["B", "A", "Z", "Y"]
    assert [it["name"] for it in input["given"]] == ["B", "A", "Z"]
    assert premise["wanted"] == [{"name": "out", "type": out["type"]}]
    assert set(shown(out)) < {f"{it['name']} : {it['type']}" for it in out["context"]}


def test_what_is_given_includes_blanks_and_the_binders_around_the_hole(editor):
    statement = "f : nat -> le z z -> (nat -> nat) -> type.\n"
    doc = editor.open("a.elf", LE + statement + "- : f N _ ([x] ?out).\n%mode f +N +D -F.\nd : nat = ?h.")
    in_clause, in_definition = doc.goals()
    assert shown(in_clause) == ["N : nat", "_ : le z z", "x : nat"]
    assert not {"given", "wanted"} & set(in_definition)


def test_search_offers_its_other_answers(editor):
    doc = editor.open("a.mlf", NAT + "d : nat -> nat -> nat = \\a b. ‸?h.\ne : eq z z = ?k.")
    outcome = doc.execute("mlctt.search", choose=True)
    assert (outcome["applied"], outcome["answers"]) == (False, ["b", "a", "z"])
    assert doc.execute("mlctt.give", term=outcome["answers"][1])["applied"]
    assert doc.execute("mlctt.search", "?k", choose=True) == {"applied": True, "message": "Search found refl"}


@pytest.mark.parametrize(
    ("definition", "found"),
    [("t = " + "lam \\x. " * 1001, "x"), ("t -> " * 1001 + "t = ", "\\x x1 x2")],
    ids=["under them", "to introduce"],
)
def test_with_thousands_of_binders_only_what_is_asked_for_is_tried(editor, definition, found):
    doc = editor.open("a.mlf", f"t : type. lam : (t -> t) -> t.\nd : {definition}‸?h.")
    assert [action["title"] for action in doc.actions()] == ["Search for a term"]
    outcome = doc.execute("mlctt.search")
    assert outcome["applied"] and outcome["message"].startswith(f"Search found {found}")
