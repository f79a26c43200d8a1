"""Small cases of each check in Twelf's notation. With TWELF_SERVER set, Twelf confirms which of them are accepted."""

import os
import subprocess

import pytest

from tests.metatheory.source import Source

PRELUDE = """\
nat : type.  z : nat.  s : nat -> nat.
tm : type.  lam : (tm -> tm) -> tm.  app : tm -> tm -> tm.
void : type.
w : tm -> type.  u : tm -> type.
f : nat -> nat -> type.  g : nat -> nat -> type.
"""
COPY = "%mode f +N -M. f0 : f z z. f1 : f (s N) (s M) <- f N M. %worlds () (f _ _). %total N (f N _).\n"
WALK = "%mode w +M. - : w (app M N) <- w M <- w N. - : w (lam M) <- ({x} w x -> w (M x)).\n"
EQ = "eq : nat -> nat -> type. refl : eq N N.\n"
TOTAL_G = " %worlds () (g _ _). %total {} (g _ _)."
SAME = "same : f N M -> f N K -> eq M K -> type. %mode same +D +E -Q. - : same D E refl. %worlds () (same _ _ _)."

# Each case has the errors that it must give, with the text that they point at.
CASES = {
    # Modes
    "an input that nothing determines": ("%mode f +N -M. - : f N M <- f K M.", [("mode", "K")]),
    "an output that nothing determines": ("%mode f +N -M. - : f N (s M).", [("mode", "M")]),
    "premises run from the conclusion outward": ("%mode f +N -M. - : f K M -> f N K -> f N M.", []),
    "a mode checks the clauses before it": ("- : f N M. %mode f +N -M.", [("mode", "M")]),
    "the latest mode counts": ("%mode f +N -M. %mode f -N +M. - : f z N.", []),
    "an unrestricted argument gives nothing": ("%mode g +N *M. %mode f +N -M. - : f N M <- g N M.", [("mode", "M")]),
    "a premise needs a mode": ("%mode f +N -M. - : f N M <- g N M.", [("prerequisite", "g N M")]),
    "an assumption is a clause": (
        "of : tm -> nat -> type. %mode of +M -N. %mode w +M. - : w (lam M) <- ({x} of x N -> w (M x)).",
        [("mode", "N")],
    ),
    "only a pattern determines a function": (
        "h : tm -> (tm -> tm) -> type. %mode h +M -F. - : h (F (lam [x] x)) F.",
        [("mode", "F")],
    ),
    "an input's type is an input": (
        "h : {N:nat} f N N -> type. %mode h -N +D.",
        [("mode", "h")],
    ),
    "a defined family may have a mode of its own": (
        "h = [m] [n] g n m. %mode h +N -M. %mode f +N -M. - : f N M <- h N M. - : f N M <- h M N.",
        [("mode", "M")],
    ),
    "a variable that does not occur is an assumption": (
        "%mode w +M. - : w (lam M) <- ({x:tm} w (M (lam [y] y))).",
        [("prerequisite", "tm")],
    ),
    # Worlds
    "a regular world": (WALK + "%block b : block {x:tm} {d:w x}. %worlds (b) (w _). %total M (w M).", []),
    "assumptions outside the world": (WALK + "%worlds () (w _).", [("world", "{x} w x -> w (M x)")]),
    "no exchange inside a block": (
        "- : w (lam M) <- ({x} {y} w x -> w y -> w (M x)). %block b : block {x:tm} {d:w x}. %worlds (b) (w _).",
        [("world", "{x} {y} w x -> w y -> w (M x)")],
    ),
    "a lemma's world is too small": (
        "%worlds () (w _). - : u M <- w M. %block b : block {x:tm}. %worlds (b) (u _).",
        [("world", "w M")],
    ),
    "what cannot matter to a lemma is ignored": (
        "%worlds () (f _ _). - : u M <- f z z. %block b : block {x:tm}. %worlds (b) (u _).",
        [],
    ),
    "one block as two": (
        "%block b : block {x:tm}. %worlds (b) (w _). - : u M <- w M."
        " %block c : block {x:tm} {y:tm}. %worlds (c) (u _).",
        [],
    ),
    "a union of blocks": (
        WALK + "%block a : block {n:nat}. %block b : block {x:tm} {d:w x}. %block c = (a | b). %worlds (c) (w _).",
        [],
    ),
    "some stands for what comes before the block": (
        "h : tm -> tm -> type. - : h (lam M) N <- ({x} h x x -> h (M x) N)."
        " %block b : some {t:tm} block {x:tm} {d:h x t}. %worlds (b) (h _ _).",
        [("world", "{x} h x x -> h (M x) N")],
    ),
    # Termination
    "lexicographic": (
        "%mode f +N +M. - : f (s N) M <- f N (s M). - : f N (s M) <- f N M. %terminates {N M} (f N M).",
        [],
    ),
    "simultaneous": (
        "%mode f +N +M. - : f (s N) M <- f N (s M). %terminates [N M] (f N M).",
        [("termination", "f N (s M)")],
    ),
    "a later family may call an earlier at the same size": (
        "%mode w +M. %mode u +M. - : u M <- w M. - : w (app M N) <- u M. %terminates (M N) (w M) (u N).",
        [],
    ),
    "but not the reverse": (
        "%mode w +M. %mode u +M. - : w M <- u M. %terminates (M N) (w M) (u N).",
        [("termination", "u M")],
    ),
    "a term for a bound variable may grow": (
        "%mode w +M. - : w (app (lam M) N) <- w (M N). %terminates M (w M).",
        [("termination", "w (M N)")],
    ),
    "unless its family is strictly lower": (
        "all : (nat -> tm) -> tm. %mode w +M. - : w (all M) <- w (M (s z)). %terminates M (w M).",
        [],
    ),
    "the arguments of a variable are no subterms": (
        "h : (tm -> tm) -> tm -> tm -> type. %mode h +F +N +M. - : h F N (F N) <- h F N N. %terminates M (h _ _ M).",
        [("termination", "h F N N")],
    ),
    "no induction on an output": ("%mode f +N -M. %terminates M (f _ M).", [("termination", "M")]),
    "a lemma needs an order": (
        "%mode w +M. %mode u +M. - : u M <- w M. %terminates {} (u _).",
        [("prerequisite", "w M")],
    ),
    "recursion on a reduced output": (
        "%mode f +N -M. - : f (s N) N. %reduces M < N (f N M). %terminates {} (f _ _)."
        " %mode g +N -M. - : g N K <- f N M <- g M K. %terminates N (g N _).",
        [],
    ),
    "a reduction that is false": ("same : f N N. %reduces M < N (f N M).", [("termination", "same")]),
    "a reduction taken apart": (
        "- : f N N. %reduces M <= N (f N M). - : g N M <- f (s N) (s M). %reduces M <= N (g N M).",
        [],
    ),
    "equality is a congruence": (COPY + "%reduces M = N (f N M).", []),
    "the subterm order is none": (COPY + "%reduces M <= N (f N M).", [("termination", "f1")]),
    # Input coverage
    "a missing case": ("%mode g +N -M. - : g z z." + TOTAL_G, [("coverage", "g")]),
    "a repeated variable covers little": ("- : g N N. %worlds () (g _ _). %covers g +N +M.", [("coverage", "g")]),
    "a parameter needs a case": (
        "%mode w +M. - : w (lam M). - : w (app M N). %block b : block {x:tm}. %worlds (b) (w _). %total {} (w _).",
        [("coverage", "w")],
    ),
    "a bound variable needs a case": (
        "h : (tm -> tm) -> type. - : h [x] lam (M x). - : h [x] app (M x) (N x). %worlds () (h _). %covers h +F.",
        [("coverage", "h")],
    ),
    "what cannot occur needs none": (
        "n : nat -> tm. h : (tm -> tm) -> type. - : h [x] lam (M x). - : h [x] app (M x) (N x). - : h [x] x."
        " - : h [x] n N. %worlds () (h _). %covers h +F.",
        [],
    ),
    "two parameters may be one": (
        "e : tm -> tm -> type. h : w M -> u M -> type. %block b : block {x:tm} {d:w x} {e:u x}."
        " %worlds (b) (h _ _). %covers h +D +E.",
        [("coverage", "h")],
    ),
    "an empty input": (EQ + "h : eq z (s N) -> void -> type. %worlds () (h _ _). %covers h +E -V.", []),
    "an equation is split unasked": (
        EQ
        + "h : eq N M -> eq M K -> eq N K -> type. - : h D E (D : eq N N). %worlds () (h _ _ _). %covers h +D +E -F.",
        [],
    ),
    "coverage takes uniqueness": (COPY + EQ + "%unique f +N -1M. " + SAME + " %total {} (same _ _ _).", []),
    "also among other parameters": (
        COPY
        + EQ
        + "%unique f +N -1M. %block b : block {n:nat}. "
        + SAME.replace("()", "(b)")
        + " %total {} (same _ _ _).",
        [],
    ),
    "and needs it": (COPY + EQ + SAME + " %total {} (same _ _ _).", [("coverage", "same")]),
    # Totality
    "an output that is matched": (COPY + "%mode g +N -M. - : g N M <- f N (s M)." + TOTAL_G, [("output", "s M")]),
    "an output that is known": (COPY + "%mode g +N -M. - : g N z <- f N N." + TOTAL_G, [("output", "N")]),
    "an output that is inverted": (
        EQ + "r : {N:nat} eq N N -> type. %mode r +N -E. - : r N refl. %worlds () (r _ _). %total {} (r _ _)."
        " %mode g +N -M. - : g N z <- r N refl." + TOTAL_G,
        [],
    ),
    "an output may mention a parameter": (
        "c : tm -> tm -> type. %mode c +M -N. - : c M M. %block b : block {x:tm}. %worlds (b) (c _ _)."
        " %total {} (c _ _). %mode w +M. - : w (lam M) <- ({x} c (M x) N). - : w M."
        " %worlds (b) (w _). %total {} (w _).",
        [("output", "N")],
    ),
    "a lemma must be total": (
        "%mode f +N -M. %worlds () (f _ _). %mode g +N -M. - : g N M <- f N M." + TOTAL_G,
        [("prerequisite", "f N M")],
    ),
    "no argument is unrestricted": ("%mode g +N *M. - : g N M." + TOTAL_G, [("mode", "g")]),
    "totality needs a world": ("%mode g +N -M. - : g N N. %total {} (g _ _).", [("prerequisite", "g")]),
    # Uniqueness
    "overlapping clauses": ("a : f N z. b : f z z. %worlds () (f _ _). %unique f +N -1M.", [("unique", "b")]),
    "a unique output from one that is not": (
        "%worlds () (f _ _). %unique f +N -M. - : g N M <- f N M. %worlds () (g _ _). %unique g +N -1M.",
        [("unique", "M")],
    ),
    "a hypothesis for each parameter": (
        "h : tm -> nat -> type. %block b : some {n:nat} block {x:tm} {d:h x n}. %worlds (b) (h _ _). %unique h +M -1N.",
        [],
    ),
    "two hypotheses for one input": (
        "%block b : some {n:nat} block {d:f z n}. %worlds (b) (f _ _). %unique f +M -1N.",
        [("unique", "f")],
    ),
}

# Twelf accepts each of these, although the theorem is false.
STRICTER = {
    "a hypothesis that loops": (
        "%mode w +M. - : w (lam M). - : w (app M N). %block b : block {x:tm} {d:w x <- w x}."
        " %worlds (b) (w _). %total M (w M).",
        "termination",
    ),
    "a hypothesis that leaves its output open": (
        "h : tm -> nat -> type. %mode h +M -N. - : h (lam M) z. - : h (app M N) z."
        " %block b : block {x:tm} {d:{n:nat} h x n}. %worlds (b) (h _ _). %total {} (h _ _).",
        "mode",
    ),
    "uniqueness in another world": (
        COPY + EQ + "%unique f +N -1M. %block b : block {d:f z (s z)}. "
        + SAME.replace("%worlds ()", "%worlds (b)") + " %total {} (same _ _ _).",
        "coverage",
    ),
}  # fmt: skip


def twelf_accepts(text, folder):
    server = os.environ.get("TWELF_SERVER")
    if not server:
        pytest.skip("TWELF_SERVER is not set")
    (folder / "case.elf").write_text(text + "\n")
    script = b"set chatter 1\nloadFile case.elf\nquit\n"
    return b"ABORT" not in subprocess.run([server], input=script, cwd=folder, capture_output=True).stdout


@pytest.mark.parametrize("name", CASES)
def test_the_errors_and_where_they_stand(name):
    text, errors = CASES[name]
    source = Source(PRELUDE + text, "elf")
    assert source.found == errors
    assert errors or set(source.statuses.values()) <= {"proved"}


@pytest.mark.parametrize("name", STRICTER)
def test_a_false_theorem_is_refused(name):
    text, code = STRICTER[name]
    source = Source(PRELUDE + text, "elf")
    assert [found for found, _ in source.found] == [code]
    assert "failed" in source.statuses.values()


def test_twelf_agrees(tmp_path):
    assert [
        name for name, (text, errors) in CASES.items() if twelf_accepts(PRELUDE + text, tmp_path) == bool(errors)
    ] == []
    assert [name for name, (text, _) in STRICTER.items() if not twelf_accepts(PRELUDE + text, tmp_path)] == []
