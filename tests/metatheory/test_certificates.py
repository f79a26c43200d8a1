"""True theorems whose certificates take more than following the clauses."""

import pytest

from tests.metatheory.attempts import ATTEMPTS, PRELUDE, unindented
from tests.metatheory.source import Source

TYPED = """
of : tm -> nat -> type.  %block typed : some {N} block {x : tm} {d : of x N}.
size : tm -> nat -> type.  %mode size +M -N.  - : size M z.
"""
TRUE = {
    "an equation that unification cannot solve gives the descent": """
        same : {M} {N} eq M N -> type.  %mode same +M +N +Q.  - : same M M refl.
        %worlds () (same _ _ _).  %reduces M = N (same M N _).  %total {} (same _ _ _).
        grows : (nat -> nat) -> type.  grows/ : grows ([x] s (F x)).
        f : {N} {F} grows F -> eq N (F N) -> type.  %mode f +N +F +G +Q.
        g : nat -> type.  %mode g +N.
        - : f N ([x] s (F x)) grows/ Q <- same _ _ Q <- g (F N).  - : g N.
        %worlds () (f _ _ _ _) (g _).  %total (M N) (f M _ _ _) (g N).
    """,
    "a premise assumes a block whose type its own answer gives": """
        tag : nat -> type.  use : tag N -> tm.  %block tagged : some {N} block {d : tag N}.
        count : tm -> nat -> tm -> type.  %mode count +M -N -K.  - : count M (s z) M.
        %worlds (tagged) (count _ _ _).  %total {} (count _ _ _).
        f : tm -> nat -> type.  %mode f +M -N.  - : f M N <- ({d : tag N} count M N (K d)).
        %worlds () (f _ _).  %total {} (f _ _).
    """,
    "a function is split where it also stands applied to a term": """
        at : (nat -> nat) -> nat -> nat -> type.  at/ : at F N (F N).
        f : {F} at F M N -> type.  %mode f +F +D.
        - : f ([x] x) D.  - : f ([x] z) D.  - : f ([x] s (F x)) D.
        %worlds () (f _ _).  %total {} (f _ _).
    """,
    "a lemma is called without the parameters that cannot matter to it": TYPED
    + """
        %block plain : block {x : tm}.  %worlds (plain) (size _ _).  %total {} (size _ _).
        f : tm -> nat -> type.  %mode f +M -N.  - : f M N <- ({x} size (app M x) N).
        %worlds (typed) (f _ _).  %total {} (f _ _).
    """,
    "a block has a some variable that matching cannot find, and one that nothing mentions": """
        of : nat -> type.  f : of N -> type.  %mode f +D.
        %block b : some {F : nat -> nat} {v : void} block {d : of (F z)} {h : f d}.
        %worlds (b) (f _).  %total {} (f _).
    """,
    "a variable stands under a function before it stands alone": """
        fixed : (tm -> tm) -> tm -> type.  %block c : block {x : tm} {d : fixed ([y] x) x}.
        f : fixed F K -> tm -> type.  %mode f +D +M.
        - : f (D : fixed F (F M)) M.  - : f (D : fixed ([y] lam G) K) M.
        %worlds (c) (f _ _).  %total {} (f _ _).
    """,
    "a lexicographic reduction is taken by cases": """
        step : nat -> nat -> nat -> nat -> type.  %mode step +A +B -C -D.
        - : step z z z z.  - : step (s A) B A (s B).  - : step z (s B) z B.
        %worlds () (step _ _ _ _).  %reduces {C D} <= {A B} (step A B C D).  %total {} (step _ _ _ _).
        f : nat -> nat -> nat -> type.  %mode f +A +B +N.
        - : f A B z.  - : f A B (s N) <- step A B C D <- f C D N.
        %worlds () (f _ _ _).  %total {A B N} (f A B N).
    """,
    "what is less than a successor is at most its argument": """
        below : {N} {M} eq N (s M) -> nat -> type.  %mode below +N +M +Q -K.  - : below (s M) M refl M.
        %worlds () (below _ _ _ _).  %reduces K < N (below N _ _ K).  %total {} (below _ _ _ _).
        f : nat -> nat -> type.  %mode f +M +N.
        - : f M z.  - : f M (s N) <- below (s M) M refl K <- f K N.
        %worlds () (f _ _).  %total {M N} (f M N).
    """,
}


@pytest.mark.parametrize("name", TRUE)
def test_it_is_proved(name):
    source = Source(PRELUDE + unindented(TRUE[name]), "elf")
    assert source.workspace.diagnostics(source.key) == []
    assert set(source.statuses.values()) == {"proved"}


def test_an_assumption_that_needs_the_answer_of_its_own_premise_is_a_warning():
    name = "a dropped some variable that takes its value from the premise's own output, as `v`"
    source = Source(PRELUDE + unindented(ATTEMPTS["elf"][name][0]), "elf")
    [warning] = [it for it in source.workspace.diagnostics(source.key) if it.severity == "warning"]
    assert warning.code == "mode" and warning.message.startswith("`V` is in an assumption of a premise before")


def test_a_reduction_that_puts_a_term_for_a_bound_variable_is_a_warning():
    text = """
        o : type.  at : nat -> o.  all : (nat -> o) -> o.  not : o -> o.
        strip : o -> o -> type.  %mode strip +A -B.  - : strip (all F) (F z).  - : strip A A.
        %worlds () (strip _ _).  %reduces B <= A (strip A B).  %total {} (strip _ _).
        f : o -> type.  %mode f +A.  - : f (at N).  - : f (all F) <- f (F z).  - : f (not A) <- strip A B <- f B.
        %worlds () (f _).  %total A (f A).
    """
    source = Source(PRELUDE + unindented(text), "elf")
    [warning] = source.workspace.diagnostics(source.key)
    assert (warning.severity, warning.code) == ("warning", "termination") and "a bound variable" in warning.message
    assert source.statuses == {"strip": "proved", "f": "incomplete"}


def test_a_world_that_is_taken_on_trust_needs_no_certificate():
    text = """
        g : tm -> type.  %mode g +M.  - : g (lam _).  - : g (app _ _).  %worlds () (g _).  %total {} (g _).
        f : type.  %mode f.  - : f <- ({x} g x).  %trustme %worlds () (f).  %total {} (f).
    """
    source = Source(PRELUDE + unindented(text), "elf")
    assert (source.found, source.theorems["f"].status, list(source.theorems["f"].trusts)) == ([], "trusted", ["f"])
