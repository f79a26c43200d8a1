"""No action loses a case or adds an error, and one that declines says why."""

import pytest

from tests.ide.holes.acting import LE, act, offers, statuses, titles

TOTAL = "%worlds () (f _ _).\n%total {} (f _ _).\n"
ORDERED = """nat : type. z : nat. s : nat -> nat.
le : nat -> nat -> type.
%mode le +A +B.
le/z : le z ‸N.
"""
SHADOWED = """nat : type. z : nat. s : nat -> nat.
list : type. z : list.
t : type. a : nat -> t. b : t.
f : t -> nat -> type.
%mode f +A -B.
"""


def reason(doc, verb, place=None):
    """That of the one action, which has no edit, and whose command shows it."""
    (action,) = offers(doc, verb, place)
    assert "edit" not in action and "mlctt.explain" in str(action["command"])
    assert doc.execute("mlctt.explain", place, term=action["title"]) == {"applied": False, "message": action["title"]}
    return action["title"]


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
@pytest.mark.parametrize(
    ("rule", "culprit"),
    [
        ("le/s : le N M -> le (s N) (suc M).", "`le/s` at a.{}:4 first: it has an error"),
        ("le/s : le N M -> le (s N) ?m.", "`le/s` at a.{}:4 first: it has a hole"),
        ("le/s : le N M -> el (s N) (s M).", "`le/s` at a.{}:4 first: it has an error"),
        ("n : nat = ?n. le/s : le (s N) n.", "`n` at a.{}:4 first: it has a hole"),
    ],
)
def test_no_clause_is_removed_while_a_rule_is_broken(editor, suffix, rule, culprit):
    text = f"nat : type. z : nat. s : nat -> nat.\nle : nat -> nat -> type.\nle/z : le z N.\n{rule}\n"
    doc = editor.open(f"a.{suffix}", text + "f : le (s A) B -> nat -> type.\n%mode f +D -N.\nc : f ‸D z.\n" + TOTAL)
    assert reason(doc, "Split").startswith("Cannot split. Mend " + culprit.format(suffix))


def test_a_broken_constructor_deep_in_an_input_stops_each_action(editor):
    text = "nat : type. z : nat. s : nta -> nat.\nt : type. a : nat -> t. b : t. c : t.\nf : t -> t -> type.\n"
    doc = editor.open("a.elf", text + "%mode f +A -B.\n- : f (a ‸N) ?out.\n" + TOTAL)
    assert "Mend `s`" in reason(doc, "Split") and "Mend `s`" in reason(doc, "Add missing cases", "%total")
    for place in ("?out", "%total"):
        outcome = doc.execute("mlctt.prove", place)
        assert not outcome["applied"] and outcome["message"].startswith("Mend `s` at a.elf:1 first")


def test_a_broken_constructor_of_another_family_stops_nothing(editor):
    doc = editor.open(
        "a.elf", LE + "t : type. a : tt -> t.\nf : nat -> nat -> type.\n%mode f +A -B.\n- : f ‸N z.\n" + TOTAL
    )
    assert titles(doc, "Split") == ["Split N"]


@pytest.mark.parametrize("worlds", ["%worlds (bb) (f _ _).", "%worlds (b) (ff _ _).", "%worlds (b) (f _)."])
def test_the_case_of_a_parameter_is_not_lost_while_the_world_is_broken(editor, worlds):
    text = LE + "%block b : block {n:nat}.\nf : nat -> nat -> type.\n%mode f +A -B.\n- : f ‸N z.\n"
    doc = editor.open("a.elf", text + worlds + "\n%total {} (f _ _).\n")
    assert "Mend %worlds" in reason(doc, "Split")


@pytest.mark.parametrize("user", ["u : le z z = le/z.", "%name le/z X."])
def test_a_rule_that_a_later_file_names_is_not_split(editor, user):
    editor.write("sources.cfg", "a.elf\nb.elf\n")
    editor.write("b.elf", user)
    editor.write("a.elf", ORDERED.replace("‸", ""))
    assert (
        reason(editor.open("a.elf", ORDERED), "Split") == "Cannot split N. `le/z` would be gone, and b.elf:1 uses it."
    )


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
def test_a_namesake_is_no_use_of_a_rule(editor, suffix):
    assert titles(editor.open(f"a.{suffix}", ORDERED + "le/z : le z z.\n"), "Split") == ["Split N"]


def test_a_rule_is_not_split_under_a_search_that_needs_it_whole(editor):
    doc = editor.open("a.elf", ORDERED + "%solve d : {n:nat} le z n.\n")
    assert reason(doc, "Split").startswith("Cannot split N. It would add an error, found at a.elf:5")


def test_missing_cases_beside_a_shadowed_constructor(editor):
    doc = editor.open("a.elf", SHADOWED + "- : f (a (s N)) N.\n" + TOTAL)
    (action,) = offers(doc, "Add missing cases", "%total")
    assert action["title"] == "Add missing cases of f (1 case; 1 more needs the shadowed `z` of a.elf:1)"
    assert editor.apply(action["edit"]) and "N.\n- : f b ?out.\n%worlds" in doc.text
    assert "needs the shadowed `z` of a.elf:1" in reason(doc, "Add missing cases", "%total")


def test_split_keeps_the_clause_for_a_shadowed_constructor(editor):
    doc = editor.open("a.elf", SHADOWED + "- : f (a ‸N) N.\n- : f b ?n.\n" + TOTAL)
    act(doc, "Split N, and keep the clause for what needs the shadowed `z`")
    assert "- : f (a (s N)) (s N).\n- : f (a N) N.\n" in doc.text


def test_a_term_that_breaks_a_later_definition_is_refused(editor):
    doc = editor.open("a.elf", LE + "n : nat = ‸?n.\nu : le n z = le/z.\n")
    assert titles(doc, "Refine")[0] == "Refine with z"
    outcome = doc.execute("mlctt.give", term="s z")
    assert not outcome["applied"] and "It would add an error, found at a.elf:9" in outcome["message"]
    assert doc.execute("mlctt.give", term="z")["applied"]


def test_search_and_prove_do_not_break_a_later_directive(editor):
    text = LE + "f : nat -> nat -> type.\n%mode f +A -B.\n- : f N (s (s (s z))).\n- : f z ‸?out.\n" + TOTAL
    doc = editor.open("a.elf", text + "other : type.\n%unique f +A -1B.\n")
    assert titles(doc, "Refine") == ["Refine with s ?N"]
    for command in ("mlctt.search", "mlctt.prove"):
        doc.execute(command)
        assert doc.problems() == []


def test_extract_freezes_no_family_that_is_still_being_declared(editor):
    text = "nat : type. z : nat.\nf : nat -> nat -> type.\n%mode f +A -B.\n- : f N ‸?out.\ns : nat -> nat.\n"
    doc = editor.open("a.elf", text + TOTAL)
    assert titles(doc, "Extract") == [] and statuses(doc) == {"f": "incomplete"}
