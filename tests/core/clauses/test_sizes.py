"""The subterm order: in relations, in the measure of a call, and in the cases of a fact."""

import pytest

from tests.core.clauses.scripts import accepts, refuses

SIGNATURE = r"""
ty : type; base : ty; all : {B : ty -> ty} ty;
ex : type; leaf : ex; pair : {E1 : ex} {E2 : ex} ex; typed : {T : ty} {E : ex} ex; poly : {C : ty -> ex} ex;
count : {k : nat} ex; bind : {D : ex -> ex} ex;
first : nat -> nat -> nat = \a. \b. a;
"""
LESS = "assume less forall {a : nat} exists {b : nat} where b < a\n"
AT_MOST = "assume most forall {a : nat} exists {b : nat} where b <= a\n"
EQUAL = "assume equal forall {a : nat} {b : nat} where a = b\n"
BELOW = "assume below forall {a : nat} {b : ex} where a < b\n"
LOOP = "claim c forall {m : nat} exists {v : void} by m\n"
TWO = "claim c forall {m : nat} {k : nat} exists {u : unit} by m k\n"
EXPRESSIONS = """block var has {x : ex}
claim c in var forall {M : ex} exists {u : unit} by M
  split M
  conclude it
  conclude it
  conclude it
  conclude it
  {poly}
  conclude it
  conclude it
  {bind}
  conclude it
"""


def expressions(poly=r"call c on (C (all (\t. t))) by 0", bind="call c under {y : ex} on (D y) as var 0 by 0"):
    return EXPRESSIONS.replace("{poly}", poly).replace("{bind}", bind)


def relation(variables, lower, sign, upper, path):
    """Each side is a term and its type."""
    outputs = f"{{a : {lower[1]}}} {{b : {upper[1]}}}"
    return f"""claim c forall {variables} exists {outputs} where a {sign} b
        conclude ({lower[0]}) ({upper[0]}) by {path}"""


TRUE = {
    "a part": relation("{m : nat}", ("m", "nat"), "<", ("s (s m)", "nat"), "0 0"),
    "a term and itself": relation("{m : nat}", ("s m", "nat"), "<=", ("s m", "nat"), "."),
    "a part of a definition's value": relation("{m : nat}", ("m", "nat"), "<", ("first (s m) z", "nat"), "0"),
    "a body": relation("{F : tm -> tm}", (r"\x. F x", "tm -> tm"), "<", (r"lam (\y. F y)", "tm"), "0"),
    "a part under a chop": relation("{V^1 : tm}", ("V", "tm"), "<", ("box V", "tm"), "0"),
    "an argument of a variable": relation("{M : tm}", ("M", "tm"), "<", (r"\g. g M", "(tm -> tm) -> tm"), "0"),
    "a function for a function": relation(
        "{H : (tm -> tm) -> tm}", (r"\g. H ▷g", "(tm -> tm) -> tm"), "<=", (r"\h. H (\x. h x)", "(tm -> tm) -> tm"), "."
    ),
    "one skeleton": relation("", (r"lam (\x. lam (\y. x))", "tm"), "<=", (r"lam (\x. lam (\y. y))", "tm"), "."),
    "one function twice": relation("{H : (tm -> tm) -> tm}", (r"H (\x. x)", "tm"), "<=", (r"H (\x. x)", "tm"), "."),
    "a chain of facts": f"""{LESS}{AT_MOST} claim c forall {{m : nat}} exists {{k : nat}} where k < m
        call less on m
        call most on b
        conclude b' by -1 -2""",
    "an equation that waits, in both directions": f"""{EQUAL}
        claim c forall {{f : nat -> nat}} {{m : nat}} exists {{k : nat}} {{l : nat}} where k <= l, l <= k
          call equal on (f m) (f z)
          conclude (f m) (f z) by -1, -2""",
    "a call by a fact": f"{LESS}{LOOP} call less on m\n call c on b by -1\n conclude v",
    "a lexicographic descent": f"""{TWO}
        split m
        conclude it
        split k
        call c on n (s z) by 0
        conclude u
        call c on (s n) n' by ., 0
        conclude u""",
    "a call under a binder, and one with a type for a variable": expressions(),
    "a call with a function that has no expression": r"""
        claim c forall {f : ty -> ex} exists {u : unit} by f
          conclude it
        and d forall {H : (ty -> ty) -> ex} exists {u : unit} by H
          call c on (\t. H (\a. t)) by .
          conclude u""",
    "a call on a part of another family": """claim numbers forall {m : nat} by m
          conclude
        and c forall {f : ex} by f
          split f
          conclude
          conclude
          conclude
          conclude
          call numbers on k by 0
          conclude
          conclude""",
    "nothing is below a constant": f"{LESS} claim c where false\n call less on z\n descend 0",
    "the cases of a fact": f"""{LESS} claim c forall {{m : nat}} exists {{k : nat}} where k <= m
        call less on (s m)
        descend 0
        conclude b by -2""",
    "no case for a part that cannot hold it": f"""{BELOW}
        claim c forall {{m : nat}} {{M : ex}} exists {{k : nat}} where k <= M
          call below on m (typed base M)
          descend 0
          conclude m by -2""",
    "the cases of a fact under a chop": """assume inside forall {a : tm} exists {b : tm} where b < a
        claim c forall {V^1 : tm} exists {N^1 : tm} where N <= V
          call inside at 1 on (box V)
          descend 0
          conclude b by -2""",
}

ENDS, GOES, SMALLER = "ends at the smaller term", "goes into a part", "not smaller"
HIGHER = "{H : (tm -> tm) -> tm} {M : tm}"
NEAR_MISSES = {
    "a term below itself": ("does not hold", relation("{m : nat}", ("m", "nat"), "<", ("m", "nat"), ".")),
    "another variable": (ENDS, relation("{m : nat} {k : nat}", ("k", "nat"), "<", ("s m", "nat"), "0")),
    "another constant": (ENDS, relation("", ("leaf", "ex"), "<=", ("count z", "ex"), ".")),
    "another part": (ENDS, relation("", ("s (s z)", "nat"), "<=", ("s z", "nat"), ".")),
    "another last part": (ENDS, relation("", ("typed base (count z)", "ex"), "<=", ("typed base leaf", "ex"), ".")),
    "another type, in a relation": (
        ENDS,
        relation("{T : ty}", ("typed T leaf", "ex"), "<=", ("typed base leaf", "ex"), "."),
    ),
    "a variable of another family": (ENDS, relation("", (r"\x. x", "tm -> tm"), "<=", (r"\x. x", "ex -> ex"), ".")),
    "a variable for a constant": (ENDS, relation("", (r"\x. x", "nat -> nat"), "<=", ("z", "nat"), ".")),
    "a constant for a variable": (ENDS, relation("", ("z", "nat"), "<=", (r"\x. x", "nat -> nat"), ".")),
    "a variable of the goal for a bound one": (
        ENDS,
        relation("{m : nat}", ("m", "nat"), "<=", (r"\x. x", "nat -> nat"), "."),
    ),
    "a variable with fewer arguments": (
        ENDS,
        relation("", (r"\x. x", "nat -> nat"), "<=", (r"\g. g z", "(nat -> nat) -> nat"), "."),
    ),
    "a part after the last": (GOES, relation("{m : nat}", ("m", "nat"), "<", ("s m", "nat"), "1")),
    "a fact that is not there": (GOES, relation("{m : nat}", ("m", "nat"), "<", ("s m", "nat"), "-1")),
    "an argument that may be dropped": (GOES, relation("{f : nat -> nat}", ("z", "nat"), "<", ("f z", "nat"), "0")),
    "an argument that a definition drops": (GOES, relation("{m : nat}", ("m", "nat"), "<", ("first z m", "nat"), "1")),
    "another argument": (ENDS, relation("{f : nat -> nat}", ("f (s z)", "nat"), "<=", ("f z", "nat"), ".")),
    "functions of one skeleton": (
        ENDS,
        relation("{L : (tm -> tm -> tm) -> tm}", (r"L (\x. \y. x)", "tm"), "<=", (r"L (\x. \y. y)", "tm"), "."),
    ),
    "a function for a variable": (
        ENDS,
        relation(HIGHER, (r"H (\x. app x x)", "tm"), "<=", (r"\g. H ▷g", "(tm -> tm) -> tm"), "."),
    ),
    "a variable for a function": (
        ENDS,
        relation(HIGHER, (r"\g. H ▷g", "(tm -> tm) -> tm"), "<=", (r"H (\x. x)", "tm"), "."),
    ),
    "a variable that drops its argument": (
        ENDS,
        relation(HIGHER, (r"\g. H (\x. g M)", "(tm -> tm) -> tm"), "<=", (r"\g. H ▷g", "(tm -> tm) -> tm"), "."),
    ),
    "a constant function for a variable": (
        ENDS,
        relation("{H : (nat -> nat) -> nat}", (r"H (\x. s x)", "nat"), "<=", (r"\g. H ▷g", "(nat -> nat) -> nat"), "."),
    ),
    "a fact about another term": (GOES, f"{LESS}{LOOP} call less on (s m)\n call c on b by -1"),
    "a fact that is not strict": (SMALLER, f"{AT_MOST}{LOOP} call most on m\n call c on b by -1"),
    **{
        f"an equation that waits is not strict, as fact {-1 - step}": (
            "does not hold",
            f"""{EQUAL} claim c forall {{f : nat -> nat}} {{m : nat}} exists {{k : nat}} {{l : nat}} where k < l
              call equal on (f m) (f z)
              conclude {outputs} by {step}""",
        )
        for step, outputs in [(-1, "(f m) (f z)"), (-2, "(f z) (f m)")]
    },
    "a fact the other way round": (
        GOES,
        f"{LESS} claim c forall {{m : nat}} exists {{k : nat}} where m <= k\n call less on m\n conclude b by -2",
    ),
    "a fact of another alternative": (
        GOES,
        f"""assume maybe forall {{a : nat}} exists {{b : nat}} where b < a or b = a
        {LOOP} call maybe on m
        call c on b by -1
        conclude v
        call c on b by -1""",
    ),
    "a call on the same input": (SMALLER, f"{LOOP} call c on m by ."),
    "a call without a path": (SMALLER, f"{LOOP} call c on m"),
    "a call without a measure": (SMALLER, "claim c exists {v : void}\n call c"),
    "a call on a larger input": (ENDS, f"{LOOP} call c on (s m) by ."),
    "a later component that shrinks, while an earlier grows": (
        ENDS,
        f"{TWO} split k\n conclude it\n call c on (s m) n by ., 0",
    ),
    "a later statement": (SMALLER, f"{LOOP} call d on m by .\n and d forall {{m : nat}} exists {{v : void}} by m"),
    "an earlier statement, without a path": (
        SMALLER,
        "claim c forall {m : nat} by m\n conclude\n and d forall {m : nat} by m\n call c on (s m)",
    ),
    "another place in the callee's measure": (
        ENDS,
        """claim c forall {m : nat} {k : nat} by k
          conclude
        and d forall {m : nat} {k : nat} by m
          call c on m (s m) by .""",
    ),
    "an expression for a variable": (ENDS, expressions(bind="call c on (D M) by 0")),
    "a type that a parameter makes of an expression": (
        ENDS,
        expressions()
        .replace("has {x : ex}", "has {x : ex}\nblock of has {t : ex -> ty}")
        .replace("in var", "in var of"),
    ),
    "a type that a parameter of another statement makes of an expression": (
        ENDS,
        "block of has {t : ex -> ty}\n" + expressions() + "and d in of forall {M : ex} by M\n conclude",
    ),
    "a type that a variable of an input makes of an expression": (
        ENDS,
        expressions() + "and d forall {M : (ex -> ty) -> ex} by M\n conclude",
    ),
    "a function that has an expression": (
        ENDS,
        r"""claim c forall {f : ex -> ex} by f
          conclude
        and d forall {H : (ex -> ex) -> ex} by H
          call c on (\t. H (\a. pair a a)) by .""",
    ),
    "the cases of no fact": ("a strict fact", f"{LESS} claim c where false\n call less on z\n descend 1"),
    "the cases of a fact before the first": ("a strict fact", f"{LESS} claim c\n call less on z\n descend -1"),
    "the cases of a fact that is not strict": ("a strict fact", f"{AT_MOST} claim c\n call most on z\n descend 0"),
    "the cases of a fact about a variable": ("a strict fact", f"{LESS}{LOOP} call less on m\n descend 0"),
    "a case of a fact is not strict": (
        SMALLER,
        f"{LESS}{LOOP} call less on (s m)\n descend 0\n call c on b by -2",
    ),
    "a case of a fact in a part of another family": (
        "left without a step",
        f"{BELOW} claim c where false\n call below on z (typed base (count z))\n descend 0",
    ),
    "a case of a fact under an assumption": (
        "left without a step",
        r"""block of has {t : nat -> ty}
        assume below in of forall {a : nat} {b : ty} where a < b
        claim c where false
          call below under {t : nat -> ty} on z (all (\x. t z)) as of 0
          descend 0""",
    ),
    "a case of a fact under a variable of the lemma's": (
        "left without a step",
        r"""assume below forall {a : nat} {b : (nat -> ty) -> ty} where a < b
        assume first forall {a : ex} {b : ex} where a < b
        claim c where false
          call first on leaf (typed base leaf)
          descend 0
          call below on z (\t. all (\x. t z))
          descend 2""",
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_statement_is_accepted(name):
    accepts(TRUE[name], SIGNATURE)


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_refused(name):
    refuses(*NEAR_MISSES[name], SIGNATURE)
