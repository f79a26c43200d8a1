"""Attempts to have a false theorem proved, each with the errors that stop it. Its last theorem is the false one."""

import pytest

from tests.metatheory.source import Source

PRELUDE = """\
nat : type.  z : nat.  s : nat -> nat.
tm : type.  lam : (tm -> tm) -> tm.  app : tm -> tm -> tm.
void : type.
eq : nat -> nat -> type.  refl : eq N N.
"""
LOOP = """
f : a -> nat -> void -> type.  %mode f +A +N -V.
- : f A N V <- outer A N M <- f A M V.
%worlds (b) (f _ _ _).  %total N (f _ N _).
"""
SAME = """
same : f M -> f N -> eq M N -> type.  %mode same +D +E -Q.
- : same D E refl.
%worlds () (same _ _ _).  %total {} (same _ _ _).
"""

GROWING = (
    "{g : hi -> hi} {o : {y} ok y -> ok (g y)} ({y} {d} {v} loop (g y) (o y d) v <- loop y d v) "
    "-> loop (g (c [f] [x] f x)) (o _ ok/c) V"
)
DROPPING = "{e : fun [x] z} {d : of z} lem e d V"
DROPPED = f"""
fun : (void -> nat) -> type.  of : nat -> type.
%block b : some {{F : void -> nat}} {{v : void}} block {{e : fun F}} {{d : of (F v)}}.
lem : fun F -> of M -> void -> type.  %mode lem +E +D -V.
%worlds (b) (lem _ _ _).  %total {{}} (lem _ _ _).
false : void -> type.  %mode false -V.  - : false V <- {DROPPING}.
%worlds () (false _).  %total {{}} (false _).
"""
MATCHED = """
foo : nat -> type.  seen : eq X z -> type.  %mode seen +D.
true : type.  %mode true.  - : true.  %subord (seen true).
%block c : some {X} {D : eq X z} block {u : seen D}.
%worlds (c) (true).  %total {} (true).
lem : foo M -> type.  %mode lem +E.
%block b : some {F : nat -> nat}
block {d : foo (F (s z))} {h : {X} {D : eq X z} {E : foo (F X)} (seen D -> true) -> lem E}.
%worlds (b) (lem _).  %total {} (lem _).
"""

BOTH_NOTATIONS = {
    "two parameters, told apart by a some variable of an empty type": (
        """
        t : tm -> tm -> type.  %mode t +X +Y.
        - : t (lam _) _.  - : t (app _ _) _.  - : t _ (lam _).  - : t _ (app _ _).
        %block b : some {v : void} block {x : tm} {d : t x x}.
        %worlds (b) (t _ _).  %total {} (t _ _).
        """,
        [("coverage", "t")],
    ),
    "a hypothesis that matches an output, where the lemma has another block": (
        """
        a : type.  is : a -> type.  no : void -> is X.
        get : {X : a} is X -> type.  %mode get +X -D.
        %block small : block {y : a} {e : is y} {g : get y e}.
        %worlds (small) (get _ _).  %total {} (get _ _).
        thm : a -> void -> type.  %mode thm +X -V.
        %block large : block {y : a} {e : is y} {g : get y e} {h : {V} thm y V <- get y (no V)}.
        %worlds (large) (thm _ _).  %total {} (thm _ _).
        false : void -> type.  %mode false -V.
        - : false V <- ({y : a} {e : is y} get y e -> ({V} thm y V <- get y (no V)) -> thm y V).
        %worlds () (false _).  %total {} (false _).
        """,
        [("output", "thm")],
    ),
    "a variable of an empty type that only an assumption mentions": (
        """
        h : void -> type.  %mode h +V.
        g : type.  %mode g.  - : g.  %subord (h g).
        %block b : some {v : void} block {d : h v}.
        %worlds (b) (g).  %total {} (g).
        f : type.  %mode f.  - : {v : void} f <- (h v -> g).
        %worlds () (f).  %total {} (f).
        """,
        [("mode", "v")],
    ),
    "a hypothesis that breaks the reduction of a lemma's lemma": (
        """
        a : type.
        inner : a -> nat -> nat -> type.  %mode inner +A +N -M.
        %block b : block {x : a} {d : {n} inner x n n}.
        %worlds (b) (inner _ _ _).  %reduces M < N (inner _ N M).  %total {} (inner _ _ _).
        outer : a -> nat -> nat -> type.  %mode outer +A +N -M.
        - : outer A N M <- inner A N M.
        %worlds (b) (outer _ _ _).  %reduces M < N (outer _ N M).  %total {} (outer _ _ _).
        %reduces M <= N (inner _ N M).
        """
        + LOOP,
        [],
    ),
    "uniqueness, where a free variable decides which hypothesis applies": (
        """
        a : type.  h : a -> nat -> nat -> type.
        %block b : some {k : nat} block {x : a} {d : h x k z} {e : h x (s k) (s z)}.
        %worlds (b) (h _ _ _).  %unique h +A +K -1M.
        f : nat -> type.
        - : f M <- ({x : a} h x K z -> h x (s K) (s z) -> h x (s z) M).
        %worlds () (f _).  %unique f -1M.
        """
        + SAME,
        [("unique", "M")],
    ),
    "uniqueness, where a named hypothesis gives any output": (
        """
        a : type.  h : a -> nat -> type.  u : type.  k : h X N -> u.
        %block b : some {n : nat} block {x : a} {d : h x n}.
        %worlds (b) (h _ _).  %unique h +A -1M.
        g : a -> u -> nat -> type.  - : g X U N <- h X N.
        %worlds (b) (g _ _ _).  %unique g +X *U -1N.
        f : nat -> type.  - : f N <- ({x} {d : h x K} g x (k d) N).
        %worlds () (f _).  %unique f -1N.
        """
        + SAME,
        [("unique", "K")],
    ),
    "uniqueness, where a hypothesis calls a lemma outside that lemma's world": (
        """
        a : type.  h : a -> nat -> type.  g : a -> nat -> type.
        %block b : block {x : a} {d : h x z} {e : h x (s z)} {k : {n} g x n <- h x n}.
        %worlds () (h _ _).  %unique h +A -1N.
        %worlds (b) (g _ _).  %unique g +A -1N.
        same : g X M -> g X N -> eq M N -> type.  %mode same +D +E -Q.
        - : same D E refl.
        %worlds (b) (same _ _ _).  %total {} (same _ _ _).
        false : eq z (s z) -> type.  %mode false -Q.
        - : false Q <- ({x} {d : h x z} {e : h x (s z)} {k : {n} g x n <- h x n} same (k z d) (k (s z) e) Q).
        %worlds () (false _).  %total {} (false _).
        """,
        [("world", "g")],
    ),
    "uniqueness, where a some variable drops its argument": (
        """
        a : type.  g : a -> nat -> nat -> type.
        %block b : some {f : nat -> nat} block {x : a} {k : {n} g x (f n) n}.
        %worlds (b) (g _ _ _).  %unique g +A +K -1N.
        same : g X K M -> g X K N -> eq M N -> type.  %mode same +D +E -Q.
        - : same D E refl.
        %worlds (b) (same _ _ _).  %total {} (same _ _ _).
        false : eq z (s z) -> type.  %mode false -Q.
        - : false Q <- ({x} {k : {n} g x z n} same (k z) (k (s z)) Q).
        %worlds () (false _).  %total {} (false _).
        """,
        [("unique", "g")],
    ),
    "uniqueness, where an assumption is read with other signs than a lemma used": (
        """
        a : type.  h : a -> nat -> type.
        %block b : some {n : nat} block {x : a} {d : h x n}.
        g : a -> nat -> type.  - : g X N <- h X N.
        %worlds (b) (h _ _) (g _ _).  %unique h +A -1M.  %unique g +X -1N.  %unique h +A *M.
        f : nat -> type.  - : f N <- ({x} h x K -> g x N).
        %worlds () (f _).  %unique f -1N.
        """
        + SAME,
        [("unique", "N")],
    ),
    "uniqueness, of two derivations whose inputs differ": (
        """
        id : nat -> nat -> type.  - : id N N.
        %worlds () (id _ _).  %unique id +M -1N.
        swap : id A B -> id C D -> id A D -> type.  %mode swap +P +Q -R.
        - : swap P Q P.
        %worlds () (swap _ _ _).  %total {} (swap _ _ _).
        """,
        [("coverage", "swap")],
    ),
    "a lemma whose mode is replaced": (
        """
        f : nat -> void -> type.  %mode f +N -V.
        g : void -> type.  %mode g -V.  - : g V <- f z V.
        %mode f +N +V.  %worlds () (f _ _).  %total {} (f _ _).
        %worlds () (g _).  %total {} (g _).
        """,
        [("mode", "V")],
    ),
    "each of two partners on its own": (
        """
        f : void -> type.  g : void -> type.  %mode f -V.  %mode g -V.
        - : f V <- g V.  - : g V <- f V.
        %worlds () (f _) (g _).  %total {} (f _).  %total {} (g _).
        """,
        [("prerequisite", "g V")],
    ),
    "outputs that would contradict uniqueness, in a case that is not empty": (
        """
        id : nat -> nat -> type.  - : id z z.  - : id (s M) (s N) <- id M N.
        %worlds () (id _ _).  %unique id +M -1N.
        positive : id M N -> id M (s P) -> type.  %mode positive +D -E.
        - : positive D D.
        %worlds () (positive _ _).  %total {} (positive _ _).
        """,
        [("coverage", "positive")],
    ),
    "a constructor under another name for its family": (
        "v : type = nat -> void.  c : v.  f : void -> type.  %mode f +V.  %worlds () (f _).  %total {} (f _).",
        [("coverage", "f")],
    ),
}

ELF = {
    "a parameter for a bound variable of another type": (
        """
        lo : type.  hi : type.  c : ((lo -> hi) -> lo -> hi) -> hi.
        ok : hi -> type.  ok/c : ok (c [f] [x] f x).
        loop : {M} ok M -> void -> type.  %mode loop +M +D -V.
        - : loop (c [f] [x] f x) ok/c V <- GROWING.
        %block b : block {g : hi -> hi} {o : {y} ok y -> ok (g y)} {h : {y} {d} {v} loop (g y) (o y d) v <- loop y d v}.
        %worlds (b) (ok _) (loop _ _ _).  %total M (loop M _ _).
        """.replace("GROWING", GROWING),
        [("termination", GROWING)],
    ),
    "an equation between terms that only look alike": (
        """
        lo : type.  hi : type.  c : ((lo -> lo) -> lo -> lo) -> lo.
        w : ((lo -> lo) -> lo -> lo) -> ((lo -> hi) -> lo -> hi) -> type.  w/ : w ([f] [x] f x) ([f] [x] f x).
        v/ : w ([f] [x] f (c [f] [x] f x)) ([g] [x] g (c [f] [x] f x)).
        same : {F} {G} w F G -> type.  %mode same +F +G +W.  up : same _ _ w/.  down : same _ _ v/.
        %worlds () (same _ _ _).  %reduces G = F (same F G _).  %total {} (same _ _ _).
        p : ((lo -> lo) -> lo -> lo) -> type.  q : ((lo -> hi) -> lo -> hi) -> type.  %mode (p +F) (q +G).
        - : p ([f] [x] f x) <- same _ _ w/ <- q ([g] [x] g (c [f] [x] f x)).  - : p F.
        - : q ([g] [x] g (c [f] [x] f x)) <- same _ _ v/ <- p ([f] [x] f x).  - : q G.
        %worlds () (p _) (q _).  %total (G F) (q G) (p F).
        """,
        [("termination", "up"), ("termination", "down")],
    ),
    "a block with no value for a some variable that another drops": (
        DROPPED,
        [("coverage", "lem"), ("world", DROPPING)],
    ),
    **{
        f"a dropped some variable that takes its value from the premise's own output, as `{name}`": (
            f"""
            fun : (void -> nat) -> type.  of : nat -> type.  junk : void -> type.  %mode junk +V.
            %block b : some {{w : void}} {{F : void -> nat}} {{v : void}}
            block {{e : fun F}} {{d : of (F v)}} {{u : junk {name}}}.
            lem : fun F -> of M -> void -> type.  %mode lem +E +D -V.  %subord (junk lem).
            %worlds (b) (lem _ _ _).  %total {{}} (lem _ _ _).
            false : void -> type.  %mode false -V.
            - : false V <- {{e : fun [x] z}} {{d : of z}} junk V -> lem e d V.
            %worlds () (false _).  %total {{}} (false _).
            """,
            [("coverage", "lem")],
        )
        for name in ("v", "w")
    },
    "a block that serves as another, with no value for a some variable": (
        DROPPED.split("false :")[0]
        + """
        false : of M -> fun F -> void -> type.  %mode false +D +E -V.  - : false D E V <- lem E D V.
        %block c : block {e : fun [x] z} {d : of z}.
        %worlds (c) (false _ _ _).  %total {} (false _ _ _).
        """,
        [("coverage", "lem"), ("world", "lem E D V")],
    ),
    "a variable that matching chooses, under a some variable": (MATCHED, []),
    "a variable of an empty type that a definition drops": (
        """
        %abbrev k : void -> nat = [v] z.
        f : nat -> type.  %mode f -N.  - : {v : void} f (k v).
        %worlds () (f _).  %total {} (f _).
        """,
        [("mode", "v")],
    ),
    "a variable of an empty type that a function may drop": (
        """
        k : (void -> nat) -> nat -> type.  k0 : k ([v] z) z.
        f : {F} {N} k F N -> type.  %mode f +F +N +K.
        - : {v : void} {D : k F (F v)} f F (F v) D.
        - : f ([v] s z) N D.
        %worlds () (f _ _ _).  %total {} (f _ _ _).
        """,
        [("mode", "v")],
    ),
    "a defined type that binds both a parameter and a variable of the clause": (
        """
        f : nat -> type.  %mode f +N.
        %abbrev all = [F : nat -> nat] {x : nat} f (F x).
        - : all ([x] s x) <- all ([x] x).
        - : f z.
        %block b : block {x : nat}.
        %worlds (b) (f _).  %total N (f N).
        """,
        [("termination", "all ([x] x)"), ("coverage", "f")],
    ),
}

COVERS = "%mode t +M.  %worlds () (t _).  %total {} (t _)."
MLF = {
    "hats that bind variables of different types": (
        """
        lo : type.  hi : type.  c : hi[f : lo -> hi, x : lo] -> hi.
        small : hi[f : lo -> hi, x : lo] -> type.  small/ : small (f x. f x).
        large : hi[g : hi -> hi] -> type.  large/ : large (g. g (c (f x. f x))).
        p : {M^1 : hi[f : lo -> hi, x : lo]} small (f x. M[f, x]) -> void -> type.  %mode p +M +D -V.
        q : {N^1 : hi[g : hi -> hi]} large (g. N[g]) -> void -> type.  %mode q +N +D -V.
        - : p (f x. f x) small/ V <- q (g. g (c (f x. f x))) large/ V.
        - : q (g. g (c (f x. f x))) large/ V <- p (f x. f x) small/ V.
        %worlds () (p _ _ _) (q _ _ _).  %total (N M) (q N _ _) (p M _ _).
        false : void -> type.  %mode false -V.  - : false V <- p (f x. f x) small/ V.
        %worlds () (false _).  %total {} (false _).
        """,
        [("termination", "q (g. g (c (f x. f x))) large/ V")],
    ),
    "an expansion that asks more of a variable's argument": (
        r"t : ((tm -> tm) -> tm) -> type.  - : {F : ({y^1 : tm} tm) -> tm} t (\g. F (\y. g y))." + COVERS,
        [("coverage", "t")],
    ),
    **{
        f"an expansion that promises less of a bound variable, under level {level}": (
            r"box : tm[] -> tm.  t : ((({y^1 : tm} tm) -> tm) -> tm) -> type."
            rf"  - : {{F^{level} : ((tm -> tm) -> tm) -> tm}} t (\g. F (\k. g (\y. k y)))." + COVERS,
            [("coverage", "t")],
        )
        for level in (0, 1)
    },
}
ATTEMPTS = {"elf": BOTH_NOTATIONS | ELF, "mlf": BOTH_NOTATIONS | MLF}


def unindented(text):
    return "".join(line.strip() + "\n" for line in text.splitlines())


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
