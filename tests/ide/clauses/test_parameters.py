"""The cases of variables: those of the world's blocks, and those that an input binds."""

import pytest

from tests.ide.clauses.test_actions import edited
from tests.ide.clauses.test_proofs import TERMS, both_notations, follow
from tests.ide.holes.acting import act, titles

TYPING = """
tp : type.  %name tp A.
unit : tp.
=> : tp -> tp -> tp.  %infix right 10 =>.
tm : type.  %name tm M x.
lam : (tm -> tm) -> tm.
app : tm -> tm -> tm.
of : tm -> tp -> type.  %name of D u.
of/lam : ({x} of x A -> of (M x) B) -> of (lam M) (A => B).
of/app : of M (A => B) -> of N A -> of (app M N) B.
%block var : some {A : tp} block {x : tm} {u : of x A}.
%worlds (var) (of _ _).
"""
SEQUENTS = """
o : type.  %name o A.
and : o -> o -> o.
hyp : o -> type.  %name hyp H h.
conc : o -> type.  %name conc D.
init : hyp A -> conc A.
fst : (hyp A -> conc C) -> hyp (and A B) -> conc C.
%block ctx : some {A : o} block {h : hyp A}.
%worlds (ctx) (hyp _) (conc _).
f : (hyp A -> conc C) -> conc C -> type.
%mode f +D -E.
"""
SEQUENT_WORLD = "%worlds (ctx) (f _ _).\n%total D (f D _).\n"


def theorem(kind, mode, clauses=""):
    blanks = " _" * len(mode.split())
    return f"f : {kind} -> type.\n%mode f {mode}.\n{clauses}%worlds (var) (f{blanks}).\n%total D (f D{blanks[2:]}).\n"


@both_notations
def test_a_block_that_other_theorems_use_is_copied_for_the_case(editor, suffix):
    doc = editor.open(f"a.{suffix}", TYPING + theorem("of M A -> of M A", "+D -E"))
    follow(doc, "Add missing cases", "Split D", "Add premise ({x", "Search", "Prove")
    assert doc.text.startswith(TYPING)
    block = "%block f-var : some {A:tp} block {x:tm} {u:of x A} {_:f u u}.\n%worlds (f-var) (f _ _)."
    assert block in doc.text.replace(" : ", ":").replace("f-var:", "f-var : ")


def test_the_case_of_an_own_block_quantifies_the_other_inputs_and_leaves_a_choice_open(editor):
    before = TERMS + "f : tm -> tm -> tm -> type.\n%mode f +M +N -K.\n- : f (lam _) N N.\n- : f (app _ _) N N.\n"
    after = "%worlds (var) (f _ _ _).\n%total {} (f _ _ _).\n"
    block = edited(editor, "Add missing cases", before, "%block var : block {x:tm}.\n", after, place="%total")
    assert block == "%block var : block {x:tm} {_:{x1:tm} f x x1 ?case}.\n"


@both_notations
def test_a_substitution_lemma_gets_a_clause_for_other_variables_and_keeps_its_indices_closed(editor, suffix):
    statement = theorem("({x} of x A -> of (M x) B) -> of N A -> of (M N) B", "+D +E -F")
    doc = editor.open(f"a.{suffix}", TYPING + statement)
    act(doc, "Add missing cases", "%total")
    act(doc, "Split D", "f ‸D D1")
    assert "of/app (D2 x u) (D3 x u : of (N x) A1)" in doc.text
    assert "% The case where D is a parameter of var.\n- : f (" in doc.text
    assert titles(doc, "Add premise", "A1)) D1 ?‸out")[:2] == ["Add premise f D2 D1 D", "Add premise f D3 D1 D"]
    follow(doc, *["Prove"] * 4)


def test_split_keeps_the_proof_that_a_finished_clause_has_for_parameters(editor):
    doc = editor.open("a.elf", TYPING + theorem("of M A -> of M A", "+D -E", "- : f ‸D D.\n"))
    act(doc, "Split D")
    assert "(of/app D1 D2).\n% The case where D is a parameter of var.\n- : f D D.\n%worlds (var)" in doc.text
    follow(doc)


def test_a_variable_that_can_only_be_a_parameter_is_not_split(editor):
    doc = editor.open("a.elf", SEQUENTS + "- : f ([h] init ‸H) ?out.\n" + SEQUENT_WORLD)
    assert titles(doc, "Split") == []


@pytest.mark.parametrize(
    ("title", "clauses", "place"),
    [("Add missing cases", "- : f ([h] init h) ?out.\n", "%total"), ("Split D", "- : f ‸D ?out.\n", None)],
)
def test_the_bound_hypothesis_is_told_from_those_of_the_world(editor, title, clauses, place):
    lines = edited(editor, title, SEQUENTS, clauses, SEQUENT_WORLD, place=place).splitlines()
    endings = ["init h)", "init H)", "fst (D h) h)", "fst (D h) H)"]
    assert lines == [f"- : f ([h] {ending} ?out." for ending in endings]
