"""Missing cases can be pasted, and messages speak of levels when levels are the cause."""

import pytest

from mlctt.workspace.runtime import run_deep
from tests.metatheory.oracle.hunting import CORRECT_PROOFS
from tests.metatheory.source import Source

PROOFS = {path.stem: path.read_text(encoding="utf-8") for path in CORRECT_PROOFS}
PLUS = """\
nat : type.  %name nat N.
z : nat.
s : nat -> nat.
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N.
%worlds () (plus _ _ _).
%total M (plus M _ _).
"""


def changed(name, old, new):
    assert old in PROOFS[name]
    return Source(PROOFS[name].replace(old, new))


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
def test_a_missing_case_is_a_clause_with_holes(suffix):
    source = Source(PLUS, suffix)
    assert source.theorems["plus"].missing == ("- : plus (s N) N1 ?out.",)
    source.change(PLUS.replace("%worlds", "- : plus (s N) N1 ?out.\n%worlds"))
    assert (source.found, source.statuses) == ([], {"plus": "incomplete"})


def test_a_hole_in_an_input_covers_nothing():
    source = Source(PLUS.replace("%worlds", "- : plus ?in N N.\n%worlds"))
    assert source.found == [("coverage", "plus")]


@pytest.mark.parametrize("name", PROOFS)
def test_the_missing_cases_cover_what_was_cut(name):
    lines = PROOFS[name].replace("\n  ", "  ").split("\n")
    lines[:] = [line for line in lines if not line.startswith("% ")]
    tried = 0
    for number, line in enumerate(lines):
        source = Source("\n".join(lines[:number] + lines[number + 1 :])) if " : " in line else None
        if source is not None and [code for code, _ in source.found] == ["coverage"]:
            cases = [case for theorem in source.theorems.values() for case in theorem.missing]
            source.change("\n".join(lines[:number] + cases + lines[number + 1 :]))
            assert source.found == [], cases
            tried += 1
    assert tried > 0 or name in ("closed", "quote-in-the-closed-world")


def test_a_variable_of_a_higher_level_has_no_case():
    [error] = changed("closed-lemma-among-metavariables", "plain : block {x : tm}", "plain : block {x^1 : tm}").errors
    assert error.message.startswith("The world of `leaf` is too small")
    [error] = changed("closed-lemma-among-metavariables", "%worlds () (leaf", "%worlds (hole) (leaf").errors
    assert "The case for a variable of level 1 is missing" in error.message


def test_a_chop_cuts_a_block():
    source = changed("premise-keeps-a-whole-block", "{d^1 : walk U}", "{d : walk U}")
    assert "This premise is chopped to level 1, which cuts the block `meta` in two" in source.errors[0].message


def test_a_pattern_variable_is_too_high():
    [error] = changed("quote-in-the-closed-world", "%worlds ()", "%worlds (var)").errors
    assert "`M` has level 1, so it matches no term with a variable below level 1" in error.message


def test_a_call_is_shown_with_what_it_was_compared_to():
    [error] = Source(PLUS.replace("%worlds", "- : plus (s M) N P <- plus (s M) z P.\n%worlds")).errors
    assert error.message == "This call may not end: in the order `M`, `s M` must be smaller than `s M`"


def test_all_faults_are_reported_and_each_once():
    faulty = "- : plus (s z) N P.\n- : plus (s (s M)) N P <- plus K N P.\n%worlds"
    assert Source(PLUS.replace("%worlds", faulty)).found == [("mode", "P"), ("mode", "K")]


SMALL = """\
nat : type.  z : nat.  s : nat -> nat.
tm : type.  lam : (tm -> tm) -> tm.
le : nat -> nat -> type.  le0 : le z N.  le1 : le N M -> le (s N) (s M).
%block b : block {x : tm}.
two : nat -> nat -> nat -> type.  %mode two +A -B -C.  - : two N N N.  %worlds () (two _ _ _).  %total {} (two _ _ _).
id : tm -> tm -> type.  %mode id +M -N.  - : id M M.  %worlds (b) (id _ _).  %total {} (id _ _).
f : nat -> type.  %mode f +N.
t : le N M -> type.  %mode t +D.
w : tm -> type.  %mode w +M.
"""
F_TOTAL = "  %worlds () (f _).  %total {} (f _)."
T_TOTAL = "  %worlds () (t _).  %total {} (t _)."


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("- : f Mine <- two Mine (s K) L." + F_TOTAL, "which may also answer:\ntwo Mine z N"),
        ("- : f N <- two N K K." + F_TOTAL, "The pattern covers `two N N1 N2` only if `N2` is `N1`"),
        (
            "- : w M.  - : w (lam M) <- ({x} id (M x) N).  %worlds (b) (w _).  %total {} (w _).",
            "`N` is not applied to `x`, so it matches no term that mentions it",
        ),
        (
            "- : t (le0 : le z z).  - : t (le1 D)." + T_TOTAL,
            "- : t le0.\nA clause fixes an implicit argument, and so misses `le0 : le z (s N)`",
        ),
        (
            "- : t le0.  - : t (le1 (D : le N N))." + T_TOTAL,
            "- : t (le1 D).\nA clause covers `le1 D : le (s N) (s M)` only if `N` is `M`",
        ),
        (
            "- : w ((F : tm -> tm) (lam G)).  %worlds () (w _).  %total {} (w _).",
            "`F` is applied to other terms than distinct bound variables, so matching cannot find it",
        ),
        ("- : f N <- f _.", "`_` is in an input of `f`, but nothing has determined it yet"),
        (
            "- : f N <- t le0.",
            "The implicit variable `M` is in an input of `t`, but nothing has determined it yet",
        ),
        ("- : w M <- ({x : tm} w M).", "`x` does not occur, so its binder counts as an arrow"),
        (
            "g : nat -> type.  %mode g +N.  - : f N <- g N.  %terminates (A B) (f A) (g B).",
            "It could stay the same if `g` were listed before `f`",
        ),
        ("r : tm -> tm -> type.  - : r X M.  %reduces B <= A (r A B).", "it takes `M <= X`"),
    ],
)
def test_a_message_names_the_cause_in_the_users_words(text, ending):
    [error] = Source(SMALL + text, "elf").errors
    assert error.message.endswith(ending)


def test_a_block_that_lacks_its_hypothesis_is_one_fault():
    source = Source(SMALL + "- : w (lam M) <- ({x} w x -> w (M x)).  %worlds (b) (w _).  %total M (w M).", "elf")
    assert (source.found, source.statuses["w"]) == ([("world", "{x} w x -> w (M x)")], "failed")


@pytest.mark.parametrize("orphan", ["- : pluss (s M) N z.", "- : ?clause.", "- : ."])
def test_a_clause_that_names_no_family_may_be_the_missing_case(orphan):
    source = Source(PLUS.replace("%worlds", orphan + "\n%worlds"))
    assert "coverage" not in [code for code, _ in source.found]
    assert source.statuses == {"plus": "incomplete"}


@pytest.mark.parametrize(
    ("before", "between", "status"),
    [("", "c : vod.", "incomplete"), ("c : vod.", "", "proved"), ("", "%freeze void.\nc : vod.", "proved")],
)
def test_a_constant_that_names_no_family_may_belong_to_any_that_is_open(before, between, status):
    theorem = "absurd : void -> type.\n%mode absurd +V.\n%worlds () (absurd _).\n%total {} (absurd _)."
    source = Source("void : type.\n" + theorem)
    source.change(f"{before}\nvoid : type.\n{between}\n{theorem}")
    assert source.statuses == {"absurd": status}
    source.change("void : type.\n" + theorem)
    assert source.statuses == {"absurd": "proved"}


def test_a_theorem_that_passes_its_budget_says_so():
    wide = "".join(f"t{n + 1} : type.  c{n + 1} : t{n} -> t{n} -> t{n + 1}.\n" for n in range(24))
    theorem = "f : t24 -> type.  %mode f +T.  %worlds () (f _).  %total {} (f _)."
    source = run_deep(lambda: Source("t0 : type.  yes : t0.  no : t0.\n" + wide + theorem, "elf"))
    assert (source.found, source.statuses) == ([("limit", "f")], {"f": "incomplete"})
    assert source.theorems["f"].reason == "a check of it took too much work"


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
@pytest.mark.parametrize("written", ["(odd +N)", "(odd _)", "(odd N)"])
def test_a_misspelt_family_of_a_mutual_directive_is_one_error(suffix, written):
    text = """\
nat : type.  z : nat.  s : nat -> nat.
even : nat -> type.  odd : nat -> type.  %mode (even +N) (odd +N).
- : even z.  - : even (s N) <- odd N.  - : odd z.  - : odd (s N) <- even N.
%worlds () (even _) (odd _).  %total (M N) (even M) (odd N).
user : nat -> type.  %mode user +N.  - : user N <- odd N.  %worlds () (user _).  %total {} (user _).
"""
    source = Source(text.replace(written, written.replace("odd", "od")), suffix)
    assert source.found == [("unbound-name", "od")]
    assert set(source.statuses.values()) == {"incomplete"}


def test_exponentially_many_missing_cases_are_a_coverage_error_and_no_limit():
    count = 14
    clauses = [f"- : f {'_ ' * at}o {'_ ' * (count - at - 1)}o." for at in range(count)]
    text = f"""bit : type.  o : bit.  i : bit.  j : bit.  k : bit.
        f : {"bit -> " * (count + 1)}type.  {" ".join(clauses)}  %worlds () (f {"_ " * (count + 1)}).
        %covers f {" ".join(f"+B{at}" for at in range(count + 1))}."""
    source = Source(text, "elf")
    assert source.found == [("coverage", "f")]
    assert source.errors[0].message.startswith("`f` is missing at least 200 cases:")


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
def test_a_shadowed_constant_in_a_case_is_explained(suffix):
    source = Source(PLUS.replace("plus/z : plus z N N.", "z : type.\nplus/s : plus (s M) N N."), suffix)
    assert source.errors[0].message.splitlines()[1:] == [
        "- : plus %z% N ?out.",
        "`%z%` is a constant `z` that has no name here, as when a later one shadows it",
    ]
    assert source.theorems["plus"].missing == ("- : plus %z% N ?out.",)
    assert "no name here" not in Source(PLUS, suffix).errors[0].message
