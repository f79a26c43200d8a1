"""Attempts to have a false theorem proved, each with the errors that stop it. Its last theorem is the false one."""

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
