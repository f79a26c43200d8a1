"""Statuses, where the metatheory's errors stand, and what an edit has verified again."""

import pytest

from mlctt.metatheory.claims import MODE, TOTAL
from mlctt.workspace.engine.project import project_of
from tests.workspace.desk import Cancelled, cancel_after
from tests.workspace.proofs import CHAIN, COPY, COPY_TOTAL, COPY_WORLDS, LEMMA, NAT, caller

ZERO = "copy/z : copy z z.\n"
ALL_PROVED = {"copy": "proved", "once": "proved", "twice": "proved"}


@pytest.fixture
def chain(desk):
    desk.open("a.elf", CHAIN)
    assert (desk.found("a.elf"), desk.theorems("a.elf")) == ([], ALL_PROVED)
    return desk


@pytest.mark.parametrize(
    ("old", "new", "status", "codes"),
    [
        (ZERO, "", "failed", ["coverage"]),
        (ZERO, "copy/z : copy z B.\n", "failed", ["mode"]),
        ("<- copy A B", "<- copy (s A) B", "failed", ["termination"]),
        ("<- copy A B", "<- copy A B <- ({x : nat} copy A (F x))", "failed", ["world"]),
        (ZERO, "copy/z : copy z nope.\n", "incomplete", ["unbound-name"]),
        (ZERO, "copy/z : copy z ( z.\n", "incomplete", ["syntax"]),
        ("%mode copy +A -B.", "%mode copy +A.", "incomplete", ["arity"]),
        (COPY_WORLDS, "%worlds (nope) (copy _ _).\n", "incomplete", ["unbound-name"]),
        ("on : bit.", "on : bit.\n%use equality/rationals.", "incomplete", ["unsupported"]),
    ],
)
def test_one_fault_gives_one_error_and_leaves_its_callers_incomplete(chain, old, new, status, codes):
    chain.edit("a.elf", old, new)
    assert [code for code, _ in chain.found("a.elf")] == codes
    assert chain.theorems("a.elf") == {"copy": status, "once": "incomplete", "twice": "incomplete"}
    chain.edit("a.elf", chain.workspace.text(chain.key("a.elf")).string, CHAIN)
    assert (chain.found("a.elf"), chain.theorems("a.elf")) == ([], ALL_PROVED)


def reason(desk, name="a.elf"):
    unit = desk.workspace.unit(desk.key(name))
    return project_of(unit).theorems(unit)[0].reason


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ("copy/z : copy z ?n.", "its clause `copy/z` has a hole"),
        ("copy/z : copy z nope.", "its clause `copy/z` has an error"),
        ("- : copy z ?n.", "its clause on line {line} has a hole"),
        ("n : nat = ?n. m : nat = s n. copy/z : copy z m.", "its clause `copy/z` rests on `n`, which has a hole"),
        ("n : nat = nope. - : copy z n.", "its clause on line {line} rests on `n`, which has an error"),
        ("copy/z : copy z z. two : nope -> nat.", "it rests on `two`, which has an error"),
        ("copy/z : cpy z z.", "it rests on `copy/z`, which has an error"),
    ],
)
def test_the_reason_names_the_declaration_and_its_flaw(desk, new, expected):
    desk.open("a.mlf", CHAIN.replace(ZERO, new + "\n"))
    assert desk.theorems("a.mlf")["copy"] == "incomplete"
    assert reason(desk, "a.mlf") == expected.format(line=CHAIN[: CHAIN.index(ZERO)].count("\n") + 1)


def test_the_reason_follows_a_flaw_that_changes_beneath_a_clause(desk):
    desk.open("a.mlf", CHAIN.replace(ZERO, "n : nat = ?n. m : nat = n. copy/z : copy z m.\n"))
    assert desk.theorems("a.mlf")["copy"] == "incomplete"
    desk.edit("a.mlf", "?n", "nope")
    assert desk.theorems("a.mlf")["copy"] == "incomplete"
    assert reason(desk, "a.mlf") == "its clause `copy/z` rests on `n`, which has an error"


@pytest.mark.parametrize("trusted", [COPY_TOTAL, COPY_WORLDS, "%mode copy", ZERO])
def test_trust_is_passed_on_by_name(chain, trusted):
    chain.edit("a.elf", trusted, "%trustme " + trusted)
    assert chain.theorems("a.elf") == dict.fromkeys(ALL_PROVED, "trusted copy")


def test_a_caller_only_trusts_what_has_no_clauses(desk):
    lemma = "%theorem copy : forall {A : nat} exists {B : nat} true.\n%prove 3 A (copy A _).\n" + COPY_WORLDS
    desk.open("a.elf", NAT + lemma + caller("once", "copy"))
    assert (desk.found("a.elf"), desk.theorems("a.elf")) == ([], {"copy": "proved", "once": "trusted copy"})


PLUS = """plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s K) <- plus M N K.
%theorem comm : forall* {M} {N} {K} forall {D : plus M N K} exists {E : plus N M K} true.
%establish 5 D (comm D _).
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("{E : plus N M K}", "{E : plus N N K}"),
        ("plus/z : plus z N N.", "plus/z : plus z N z."),
        ("forall*", "forallG (pi {x : nat}) forall*"),
        ("%establish", "%trustme %establish"),
        ("(comm D _).\n", "(comm D _).\nomega : nat.\n"),
    ],
)
def test_the_prover_establishes_a_theorem_only_while_it_has_a_proof(desk, old, new):
    desk.open("a.elf", NAT + PLUS)
    assert (desk.found("a.elf"), desk.theorems("a.elf")) == ([], {"comm": "proved"})
    desk.edit("a.elf", old, new)
    assert desk.theorems("a.elf") == {"comm": "trusted comm"}
    assert [code for code, _ in desk.found("a.elf")] == ["not-verified"]


def test_mutual_theorems_need_each_other(desk):
    families = "e : nat -> type.\no : nat -> type.\n%mode (e +A) (o +A).\n- : e z.\n- : o z.\n"
    clauses = "- : e (s A) <- o A.\n- : o (s A) <- e A.\n%worlds () (e _) (o _).\n%total (A B) (e A) (o B).\n"
    desk.open("a.elf", NAT + families + clauses)
    assert desk.theorems("a.elf") == {"e": "proved", "o": "proved"}
    desk.edit("a.elf", "- : o z.\n", "")
    assert desk.theorems("a.elf") == {"e": "incomplete", "o": "failed"}
    assert [len(it.missing) for it in desk.workspace.theorems(desk.key("a.elf"))] == [0, 1]


def test_a_fault_that_two_directives_find_is_shown_once(desk):
    looping = COPY.replace("<- copy A B", "<- copy (s A) B")
    desk.open("a.elf", NAT + looping + COPY_WORLDS + "%terminates A (copy A _).\n" + COPY_TOTAL)
    assert [code for code, _ in desk.found("a.elf")] == ["termination"]


def test_an_error_stands_in_another_file_until_its_directive_goes(desk):
    looping = COPY.replace("<- copy A B", "<- copy (s A) B")
    desk.write({"sources.cfg": "a.elf\nb.elf\n", "a.elf": NAT + looping, "b.elf": COPY_WORLDS + COPY_TOTAL})
    desk.open("b.elf")
    desk.workspace.projects.take_changed()
    desk.type("b.elf", COPY_WORLDS, "% moved\n" + COPY_WORLDS)
    assert desk.key("a.elf") in desk.workspace.projects.take_changed()
    [error] = desk.workspace.diagnostics(desk.key("a.elf"))
    assert (error.code, error.related.key) == ("termination", desk.key("b.elf"))
    assert error.related.start == len("% moved\n" + COPY_WORLDS)
    desk.type("b.elf", "%total A", "%total  A")
    assert not desk.workspace.is_checked(desk.key("a.elf"))
    desk.edit("b.elf", "%total  A (copy A _).", "")
    assert desk.found("a.elf") == []


def test_an_error_follows_its_clause_when_that_is_laid_out_anew(chain):
    chain.edit("a.elf", "<- copy A B", "<- copy (s A) B")
    found = chain.found("a.elf")
    assert chain.verifications("a.elf", "copy/s : ", "copy/s :\n    ") == 0
    assert chain.found("a.elf") == found


def test_a_clause_edit_verifies_only_its_own_theorem(chain):
    assert chain.verifications("a.elf", ZERO, "copy/z : copy z (s z).\n") == 3  # It, %worlds and %total.
    assert chain.verifications("a.elf", "copy/z : copy z (s z).\n", "") == 2
    assert chain.theorems("a.elf")["twice"] == "incomplete"


def test_an_edit_that_changes_no_meaning_verifies_nothing(chain):
    for old in (ZERO, "%mode copy", COPY_TOTAL, "nat : type"):
        assert chain.verifications("a.elf", old, old.replace(" ", "  ")) == 0
    assert chain.verifications("a.elf", "on : bit.", "on : bit.\noff : bit.\nnew : type.") == 0


def test_a_new_constant_verifies_the_theorems_that_split_its_family(chain):
    assert chain.verifications("a.elf", "z : nat.", "z : nat.\nomega : nat.") == 1
    assert chain.found("a.elf") == [("coverage", "copy")]


def test_a_type_error_is_final_before_anything_is_verified(chain):
    workspace, key = chain.workspace, chain.key("a.elf")
    before = workspace.projects.verified_count
    chain.type("a.elf", ZERO, "copy/z : copy z nope.\n")
    while not workspace.is_typed(key):
        workspace.scheduler.step()
    assert (chain.found("a.elf"), workspace.projects.verified_count) == ([("unbound-name", "nope")], before)
    assert workspace.theorems(key) == [] and workspace.pending(key) and not workspace.is_checked(key)


def test_an_open_file_is_final_before_a_later_one_is_verified(desk, monkeypatch):
    monkeypatch.setattr("mlctt.workspace.scheduler.STEP_SECONDS", 1000)
    desk.write({"sources.cfg": "a.elf\nb.elf\n", "a.elf": CHAIN, "b.elf": caller("late", "twice")})
    desk.open("a.elf")
    desk.type("a.elf", ZERO, "")
    while not desk.workspace.is_checked(desk.key("a.elf")):
        desk.workspace.scheduler.step()
    assert desk.theorems("a.elf")["copy"] == "failed"
    assert not desk.workspace.is_checked(desk.key("b.elf"))


def test_verifying_can_be_cancelled_anywhere(chain):
    chain.type("a.elf", ZERO, "")
    for polls in range(1000):
        try:
            chain.workspace.check_all(cancel_after(polls))
            break
        except Cancelled:
            assert "proved" not in chain.theorems("a.elf").values()
    assert polls > 1 and chain.found("a.elf") == [("coverage", "copy")]


def test_a_check_that_crashes_proves_nothing(desk):
    desk.open("a.elf", NAT + COPY + COPY_WORLDS)
    unit = desk.unit("a.elf")
    project_of(unit).checker.index.meanings.pop(project_of(unit).symbol(unit.items[0], "nat").entry)
    desk.edit("a.elf", COPY_WORLDS, COPY_WORLDS + COPY_TOTAL)
    assert (desk.found("a.elf"), desk.theorems("a.elf")) == ([("internal", "%total")], {"copy": "incomplete"})


def test_the_theory_at_a_place_and_the_theorem_of_a_family(chain):
    unit, family, total = chain.unit("a.elf"), chain.item("a.elf", "copy :"), chain.item("a.elf", "%total")
    project = project_of(unit)
    copy = project.symbol(family, "copy").entry
    early, late = project.theory(unit, family.index + 3), project.theory(unit, total.index + 1)
    assert [[it.name for it in theory.constants(copy)] for theory in (early, late)] == [
        ["copy/z"],
        ["copy/z", "copy/s"],
    ]
    assert early.known(MODE, copy) and not early.known(TOTAL, copy)
    assert late.known(TOTAL, copy).claim is project.claim(total)
    chain.type("a.elf", ZERO, "")
    assert {theorem.name: theorem.status for theorem in project.theorems(unit)}["copy"] == "failed"


def test_a_warm_start_reads_no_terms_and_still_notices_changes(desk):
    def reopen(files):
        desk.write(files)
        desk.restart()
        return desk.open("b.elf"), desk.workspace.projects.verified_count

    reopen({"sources.cfg": "a.elf\nb.elf\n", "a.elf": NAT, "b.elf": LEMMA + caller("once", "copy")})
    assert reopen({}) == (0, 0)
    assert desk.theorems("b.elf") == {"copy": "proved", "once": "proved"}
    assert desk.verifications("b.elf", ZERO, "copy/z : copy z (s z).\n") == 3
    assert reopen({"a.elf": NAT + "omega : nat.\n"})[1] == 1
    assert desk.theorems("b.elf") == {"copy": "failed", "once": "incomplete"}
    reopen({"a.elf": NAT})
    assert reopen({}) == (0, 0)
    assert desk.theorems("b.elf") == {"copy": "proved", "once": "proved"}


def test_a_theorem_that_is_mended_is_the_one_that_its_users_know(desk):
    desk.open("a.elf", NAT + "%theorem t : forall {A : nat} exists {B : nat} true.\n%assert (t _ _).\n")
    desk.edit("a.elf", "exists {B : nat}", "exists {B : nope}")
    desk.edit("a.elf", "nope", "nat")
    desk.edit("a.elf", "(t _ _).\n", "(t _ _).\n%worlds () (t _ _).\n" + caller("once", "t"))
    assert (desk.found("a.elf"), desk.theorems("a.elf")) == ([], {"once": "trusted t"})
