"""What Add premise offers, and what it writes."""

import pytest

from tests.ide.clauses.test_parameters import TYPING
from tests.ide.clauses.test_proofs import DIRECTIVES, both_notations, follow
from tests.ide.holes.acting import LE, TRANS, act, offers, titles


def lemma(name, kind, mode, clauses="", order="{}"):
    names = " ".join(it[1:] if it[1:] in order else "_" for it in mode.split())
    blanks = " _" * len(mode.split())
    return (
        f"{name} : {kind} -> type.\n%mode {name} {mode}.\n{clauses}"
        f"%worlds () ({name}{blanks}).\n%total {order} ({name} {names}).\n"
    )


REFL = lemma("refl", "{N} le N N", "+N -D", "- : refl z le/z.\n- : refl (s N) (le/s D) <- refl N D.\n", "N")


def test_the_hypothesis_comes_first_and_a_lemma_need_not_be_finished(editor):
    up = lemma("up", "le N M -> le N (s M)", "+D -E", "- : up D ?later.\n")
    doc = editor.open("a.elf", LE + up + TRANS + "- : trans (le/s P) (le/s Q) ‸?out.\n" + DIRECTIVES)
    offered = titles(doc, "Add premise")
    assert offered[0] == "Add premise trans P Q D" and "Add premise up P D" in offered
    assert len(offered) == len(set(offered))


def test_a_premise_that_is_written_is_not_offered_again(editor):
    doc = editor.open("a.elf", LE + TRANS + "- : trans (le/s P) (le/s Q) ‸?out <- trans P Q R.\n" + DIRECTIVES)
    assert not any(title.startswith("Add premise trans P Q") for title in titles(doc, "Add premise"))


@both_notations
def test_an_index_that_a_call_needs_is_named_by_an_ascription(editor, suffix):
    doc = editor.open(f"a.{suffix}", LE + REFL + lemma("f", "le N M -> le M M", "+D -E", "- : f D ‸?out.\n"))
    act(doc, "Add premise refl M")
    assert "- : f (D : le N M) ?out <- refl M D1." in doc.text
    follow(doc, "Search")


def test_an_output_is_inverted_if_one_rule_fits(editor):
    both = lemma("both", "le N M -> le (s N) (s (s M))", "+D -E", "- : both D ?later.\n")
    doc = editor.open("a.elf", LE + both + lemma("f", "le N M -> le N (s M)", "+D -E", "- : f D ‸?out.\n"))
    assert titles(doc, "Add premise") == ["Add premise both D (le/s D1)"]


@pytest.mark.parametrize(
    ("kind", "mode", "clause", "calls"),
    [
        ("tm -> tp -> tp", "+M +A -B", "f (app M N) A ‸?out", ["f M A A1", "f N A A1"]),
        ("tm", "+M", "f (app M N) <- ‸?premise", ["f M", "f N"]),
        ("tm[x : tm] -> tp", "+M -A", "f (x. app M[x] N[x]) ‸?out", ["f M A", "f N A"]),
        ("tm[F : tm[x : tm]] -> tp", "+M -A", "f (F. F[M[F]]) ‸?out", ["f M A"]),
    ],
    ids=["terms", "no output", "level 1", "level 2"],
)
def test_recursion_on_plain_terms_is_offered_for_each_part(editor, kind, mode, clause, calls):
    signature = TYPING.partition("%block")[0]
    doc = editor.open("a.mlf", signature + lemma("f", kind, mode, f"- : {clause}.\n", "M"))
    assert titles(doc, "Add premise") == [f"Add premise {call}" for call in calls]


def test_a_hole_for_a_premise_is_a_goal_that_search_is_not_offered_for(editor):
    doc = editor.open("a.elf", LE + TRANS + "- : trans (le/s P) (le/s Q) ?out <- ‸?premise.\n")
    assert doc.problems() == []
    assert doc.goals(doc.cursor)[0]["type"] == "type"
    assert titles(doc, "Search") == []


def test_an_output_under_a_binder_is_typed_if_its_index_cannot_depend_on_that(editor):
    signature = TYPING.replace("of/lam : ({x} of x A", "of/lam : ({x} of x unit").replace(
        "(A => B).\nof/app", "B.\nof/app"
    )
    theorem = """f : {M} of M A -> type.  %mode f +M -D.
%block own : block {x:tm} {u:of x unit} {_:f x u}.
- : f (lam M) ‸?out.
- : f (app M N) ?later.
%worlds (own) (f _ _).
%total M (f M _).
"""
    doc = editor.open("a.elf", signature + theorem)
    act(doc, "Add premise")
    assert "f (M x) (D x u : of (M x) A))" in doc.text
    act(doc, "Search", "?out")
    assert "f (lam M) (of/lam D)" in doc.text


@pytest.mark.parametrize(
    ("type", "level", "case", "body"),
    [("tm[x : tm]", 1, "x. Y", "x. lam \\y. M[x, y]"), ("tm[F : tm[x : tm]]", 2, "F. Y", "F. lam \\y. M[F, y]")],
)
def test_under_a_binder_the_parameter_has_the_level_of_the_input(editor, type, level, case, body):
    theorem = f"""f : {type} -> tp -> type.  %mode f +M -A.
%block other : block {{Y^{level} : tm}} {{_ : f ({case}) unit}}.
- : f ({body}) ‸?out.
%worlds (other) (f _ _).
%total M (f M _).
"""
    doc = editor.open("a.mlf", TYPING.partition("%block")[0] + theorem)
    offer = offers(doc, "Add premise", None)[0]
    inner = body.replace("lam \\y. ", "").replace("y", "Y")
    assert offer["title"] == f"Add premise ({{Y^{level} : tm}} f ({case}) unit -> f ({inner}) A)"
    assert editor.apply(offer["edit"])
    assert doc.execute("mlctt.give", "?out", term="A")["applied"]
    assert doc.problems() == [("coverage", "f")]
