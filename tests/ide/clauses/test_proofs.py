"""A theorem goes from its statement to `proved` by actions alone."""

import pytest

from tests.ide.holes.acting import LE, TRANS, act, statuses, titles, twelf_accepts
from tests.lsp.editor import capabilities_of

DIRECTIVES = "%worlds () (trans _ _ _).\n%total D (trans D _ _).\n"
TERMS = """
tm : type.  %name tm M x.
lam : (tm -> tm) -> tm.
app : tm -> tm -> tm.
eq : tm -> tm -> type.  %name eq E.
eq/lam : ({x : tm} eq x x -> eq (M x) (N x)) -> eq (lam M) (lam N).
eq/app : eq M M' -> eq N N' -> eq (app M N) (app M' N').
"""
REFL = """refl : {M : tm} eq M M -> type.
%mode refl +M -E.
%block var : block {x : tm} {e : eq x x}CASE.
%worlds (var) (refl _ _).
%total M (refl M _).
"""
both_notations = pytest.mark.parametrize("suffix", ["mlf", "elf"])


def follow(doc, *steps):
    """Each is at the first hole, or at the `%total` if there is none."""
    for step in steps:
        act(doc, step, "?" if "?" in doc.text else "%total")
    assert doc.diagnostics() == []
    assert set(statuses(doc).values()) == {"proved"}
    assert doc.uri.endswith(".mlf") or twelf_accepts(doc)


@both_notations
def test_transitivity_by_steps(editor, suffix):
    doc = editor.open(f"a.{suffix}", LE + TRANS + DIRECTIVES)
    assert doc.problems() == [("coverage", "trans")]
    follow(doc, "Add missing cases", "Split D1", "Search", "Split D2", "Add premise trans D1 D2", "Search")
    assert "- : trans le/z D2 le/z.\n- : trans (le/s D1) (le/s D2) (le/s D" in doc.text


@both_notations
@pytest.mark.parametrize(
    "steps",
    [
        ["Prove trans"],
        ["Add missing cases", "Prove this case"],
        ["Add missing cases", "Split D1", "Prove this case", "Prove this case"],
    ],
    ids=["whole", "stub", "cases"],
)
def test_transitivity_by_prove(editor, suffix, steps):
    follow(editor.open(f"a.{suffix}", LE + TRANS + DIRECTIVES), *steps)


def test_a_client_that_knows_only_commands_can_take_every_step(start_editor):
    editor = start_editor(capabilities_of(None, workspace__applyEdit=True))
    doc = editor.open("a.elf", LE + TRANS + DIRECTIVES)
    for step in ["Add missing cases", "Split D1", "Search", "Split D2", "Add premise", "Extract", "Prove this case"]:
        offered = doc.actions("?" if "?" in doc.text else "%total")
        command = next(it for it in offered if it["title"].startswith(step))
        del command["title"]
        assert editor.request("workspace/executeCommand", command)["applied"]
    assert statuses(doc) == {"trans-out": "proved", "trans": "proved"}


def test_prove_at_the_theorem_completes_its_clauses_too(editor):
    doc = editor.open("a.elf", LE + TRANS + "- : trans le/z D ?out.\n" + DIRECTIVES)
    act(doc, "Prove trans", "%total")
    follow(doc)
    assert titles(doc, "Prove", "%total") == []


@both_notations
def test_a_proof_under_a_binder_gets_its_variable_case_in_the_block(editor, suffix):
    doc = editor.open(f"a.{suffix}", TERMS + REFL.replace("CASE", ""))
    under_binder = ["Add premise ({x", "Search"]
    pair = ["Add premise refl M1", "Add premise refl M2", "Search"]
    follow(doc, "Add missing cases", "Split M", *under_binder, *pair)
    assert "refl x e}." in doc.text
    assert "refl x e -> refl (M x)" in doc.text


@both_notations
def test_a_proof_under_a_binder_by_prove(editor, suffix):
    follow(editor.open(f"a.{suffix}", TERMS + REFL.replace("CASE", " {_ : refl x e}")), "Prove")


def test_a_proof_at_level_one(editor):
    statement = """
nat : type.  %name nat N.
z : nat.
s : nat -> nat.
le : nat -> nat -> type.  %name le D.
le/z : le z N.
le/s : le N M -> le (s N) (s M).
refl : {N : nat[x : nat]} (le N[x] N[x])[x : nat, d : le x x] -> type.
%mode refl +N -D.
%worlds () (refl _ _).
%total N (refl N _).
"""
    doc = editor.open("a.mlf", statement)
    follow(doc, "Add missing cases", "Split N", "Search", "Search", "Add premise refl", "Search")
    assert "refl (x. x) (x d. d)" in doc.text
    follow(editor.open("b.mlf", statement), "Prove")


def test_a_proof_at_level_two(editor):
    statement = """
tm : type.  %name tm M x.
c : tm.
pair : tm -> tm -> tm.
same : tm[F : tm[x : tm]] -> tm[F : tm[x : tm]] -> type.  %name same S.
same/c : same (F. c) (F. c).
same/pair : same (F. pair M[F] N[F]) (F. pair M'[F] N'[F]) <- same M M' <- same N N'.
same/F : same (F. F[M[F]]) (F. F[N[F]]) <- same M N.
refl : {M : tm[F : tm[x : tm]]} same M M -> type.
%mode refl +M -S.
%worlds () (refl _ _).
%total M (refl M _).
"""
    doc = editor.open("a.mlf", statement)
    pair = ["Add premise refl M1", "Add premise refl M2", "Search"]
    follow(doc, "Add missing cases", "Split M", "Add premise", "Search", "Search", *pair)
    assert "refl (F. F[M[F]]) (same/F S)" in doc.text


def test_mutual_theorems_whose_clauses_are_in_another_file(editor):
    signature = """even : nat -> type.  odd : nat -> type.
even/z : even z.  even/s : odd N -> even (s N).  odd/s : even N -> odd (s N).
down : odd N -> le N N -> type.  %mode down +D -E.
again : even N -> le N N -> type.  %mode again +D -E.
again/z : again even/z le/z.
"""
    editor.write("sources.cfg", "a.elf\nb.elf\n")
    editor.write("a.elf", LE + signature)
    editor.write("b.elf", "%worlds () (down _ _) (again _ _).\n%total (D E) (down D _) (again E _).\n")
    clauses, directives = editor.open("a.elf"), editor.open("b.elf")
    assert editor.apply(directives.actions("again E", ["quickfix.cases"])[0]["edit"])
    assert clauses.text.endswith("again/s : again (even/s D) ?out.\n")
    act(clauses, "Add premise down D", "?out")
    act(clauses, "Search", "?out")
    act(directives, "Prove down", "down D")
    assert statuses(directives) == {"down": "proved", "again": "proved"}
