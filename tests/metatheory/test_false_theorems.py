"""The checks refuse each false theorem with an error of its own, and accept the true ones beside it."""

import pytest

from tests.metatheory.attempts import ATTEMPTS, BOTH_NOTATIONS, COVERS, DROPPED, MATCHED, PRELUDE, unindented
from tests.metatheory.source import Source


@pytest.mark.parametrize(("suffix", "name"), [(suffix, name) for suffix in ATTEMPTS for name in ATTEMPTS[suffix]])
def test_it_is_not_proved(suffix, name):
    text, errors = ATTEMPTS[suffix][name]
    source = Source(PRELUDE + unindented(text), suffix)
    assert source.found == errors
    assert list(source.statuses.values())[-1] in ("failed", "incomplete")


def test_a_hypothesis_that_breaks_a_reduction_is_a_warning_and_the_reason_of_its_users():
    text, _ = BOTH_NOTATIONS["a hypothesis that breaks the reduction of a lemma's lemma"]
    source = Source(PRELUDE + unindented(text), "elf")
    assert [(it.severity, it.code) for it in source.workspace.diagnostics(source.key)] == [("warning", "termination")]
    assert "`outer`" in source.theorems["f"].reason


def test_a_variable_that_nothing_determines_may_have_any_value():
    text, _ = BOTH_NOTATIONS["a variable of an empty type that only an assumption mentions"]
    source = Source(PRELUDE + unindented(text).replace("void", "nat"), "elf")
    assert (source.found, source.statuses["f"]) == ([], "proved")


def test_a_dropped_some_variable_may_have_any_value():
    text = DROPPED.replace("void", "tm").replace("%worlds (b)", "- : lem E D (lam [x] x).  %worlds (b)")
    source = Source(PRELUDE + text, "elf")
    assert (source.found, source.statuses["false"]) == ([], "proved")


def test_a_dropped_some_variable_without_a_value_is_named():
    assert "they give no value to `v` of `b`" in Source(PRELUDE + DROPPED, "elf").errors[-1].message


def test_a_variable_that_matching_chooses_may_have_dependents_that_always_exist():
    source = Source(PRELUDE + MATCHED.replace("eq X z", "eq X X"), "elf")
    assert (source.found, source.statuses["lem"]) == ([], "proved")


def test_a_case_whose_outputs_would_contradict_uniqueness_is_split_until_it_is_empty():
    text = """
        plus : nat -> nat -> nat -> type.  - : plus z N N.  - : plus (s M) N (s K) <- plus M N K.
        list : type.  nil : list.  cons : nat -> list -> list.
        mem : list -> nat -> type.  here : mem (cons N L) N.  there : mem L N -> mem (cons M L) N.
        weight : list -> nat -> type.  - : weight nil z.  - : weight (cons N L) V <- weight L W <- plus (s N) W V.
        %worlds () (plus _ _ _) (weight _ _).  %unique plus +M +N -1K.  %unique weight +L -1W.
        heavy : mem L N -> weight L W -> weight L (s P) -> type.  %mode heavy +A +B -C.
        - : heavy (A : mem (cons _ _) _) B B.
        %worlds () (heavy _ _ _).  %total {} (heavy _ _ _).
    """
    source = Source(PRELUDE + unindented(text), "elf")
    assert (source.found, source.statuses) == ([], {"heavy": "proved"})


def test_a_defined_clause_after_the_world_must_respect_it():
    text = """
        a : type.  a0 : a.  g : a -> type.  %mode g +A.  - : g a0.  %worlds () (g _).  %total {} (g _).
        f : a -> type.  %mode f +A.  k : f A <- g A.  %worlds () (f _).
        %clause c : f a0 <- ({x} g x) = [d] k (d a0).
        %total {} (f _).
    """
    assert Source(PRELUDE + unindented(text), "elf").found == [("world", "{x} g x")]


def test_a_reduction_says_nothing_of_worlds_that_it_does_not_see(tmp_path):
    files = {
        "families": PRELUDE
        + """
        a : type.  inner : a -> nat -> nat -> type.  %mode inner +A +N -M.
        u : type.  k : inner X N M -> u.
        %block b : block {x^1 : a} {d^1 : {n} inner x n n}.
        middle : a -> u -> nat -> nat -> type.  %mode middle +A +U +N -M.
        - : middle X U N M <- inner X N M.
        outer : nat -> nat -> type.  %mode outer +N -M.
        - : outer N M <- ({x^1 : a} {d^1 : {n} inner x n n} middle x (k (d z)) N M).
        """,
        "reductions": """
        %import "families.mlf".
        %reduces M < N (inner _ N M).  %reduces M < N (middle _ _ N M).  %reduces M < N (outer N M).
        """,
        "theorems": """
        %import "families.mlf".
        %worlds (b) (inner _ _ _) (middle _ _ _ _).  %worlds () (outer _ _).
        %total {} (inner _ _ _).  %total {} (middle _ _ _ _).  %total {} (outer _ _).
        """,
    }
    for name, text in files.items():
        (tmp_path / f"{name}.mlf").write_text(unindented(text))
    text = """
        %import "families.mlf".  %import "reductions.mlf".  %import "theorems.mlf".
        f : nat -> void -> type.  %mode f +N -V.
        - : f N V <- outer N M <- f M V.
        %worlds () (f _ _).  %total N (f N _).
    """
    source = Source(unindented(text), folder=tmp_path)
    assert (source.found, source.statuses) == ([], {"f": "incomplete"})
    assert source.theorems["f"].reason == "the %reduces of `outer` does not see its %worlds"


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        ("- : f N <- ((g <- f N) -> g).  %terminates {} (g).", "f N"),
        (
            "h : type.  %mode h.  - : h <- g.  - : f N <- ((g <- h) -> g).  %terminates {} (g).  %terminates {} (h).",
            "h",
        ),
        (
            "p : nat -> nat -> type.  %mode p +N -M.  - : f N <- (p N N -> p N M) <- f M."
            "  %reduces M < N (p N M).  %terminates {} (p _ _).",
            "p N N",
        ),
    ],
)
def test_an_assumption_cannot_make_a_terminating_family_loop(text, culprit):
    families = "f : nat -> type.  %mode f +N.  g : type.  %mode g."
    assert Source(f"{PRELUDE}{families}\n{text}\n%terminates N (f N).", "elf").found == [("termination", culprit)]


def test_a_mode_may_be_replaced_by_one_that_still_fits():
    text = """
        f : nat -> nat -> type.  %mode f -N +M.
        g : nat -> type.  %mode g +N.  - : g N <- f N N.
        %mode f +N +M.  - : f N M.  %worlds () (f _ _).  %total {} (f _ _).
        %worlds () (g _).  %total {} (g _).
    """
    assert Source(PRELUDE + unindented(text), "elf").statuses == {"f": "proved", "g": "proved"}


def test_an_asserted_family_has_no_order_to_compare_its_assumptions_by():
    text = """
        g : nat -> type.  %mode g +N.  %assert (g _).
        f : nat -> type.  %mode f +N.  - : f N <- ((g (s N) <- g N) -> g N).  %terminates {} (f _).
    """
    assert Source(PRELUDE + unindented(text), "elf").found == []


@pytest.mark.parametrize(
    "text",
    [
        r"t : (({y^1 : tm} tm) -> tm) -> type.  - : {F : ({y^1 : tm} tm) -> tm} t (\g. F (\y. g y)).",
        r"t : (({y^1 : tm} tm) -> tm) -> type.  - : t (\g. F g).",
        "t : tm[U : tm[F : tm[x : tm]]] -> type.  - : t (U. W[F. U[x. F[x]]]).",
        "t : tm[U : tm[F : tm[x : tm]]] -> type.  - : t (U. W[U]).",
    ],
)
def test_an_expansion_that_keeps_the_levels_covers(text):
    source = Source(f"{PRELUDE}box : tm[] -> tm.\n{text}\n{COVERS}")
    assert (source.found, source.statuses) == ([], {"t": "proved"})


def test_a_frozen_family_may_come_to_depend_on_itself_since_splitting_expects_it():
    text = """
        hyp : nat -> type.  %freeze hyp.
        f : (hyp z -> hyp z) -> void -> type.  %mode f +D -V.
        %worlds () (f _ _).  %total {} (f _ _).
    """
    assert Source(PRELUDE + unindented(text), "elf").found == [("coverage", "f")]
