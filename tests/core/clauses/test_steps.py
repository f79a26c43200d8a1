"""Each kind of step proves a true statement. A near miss, most often of a false one, is refused."""

import pytest

from mlctt.core.clauses.certificates import Call, Conclude
from mlctt.core.goals.terms import GoalVariable, Split
from tests.core.clauses.scripts import accepts, refuses, setting

SIGNATURE = r"""
plus : nat -> nat -> nat -> type;
plus_z : {b : nat} plus z b b;
plus_s : {a : nat} {b : nat} {c : nat} {e : plus a b c} plus (s a) b (s c);
zero : nat = z;
is_zero : nat -> type; by_name : is_zero zero;
family : nat -> type = \a. {k : nat} eq a k;
guarded : nat -> type; hidden : nat -> type = \a. {u : unit} guarded a; guard : hidden z;
tagged : tm -> type; only : nat -> type; only_z : only z;
constant : (nat -> nat) -> type; always : constant (\a. z);
"""
PLUS = """
claim add forall {m : nat} {k : nat} exists {p : nat} {d : plus m k p} by m
  split m
  conclude k (plus_z k)
  call add on n k by 0
  conclude (s p) (plus_s n k p d)
"""
EITHER = """
claim either forall {m : nat} exists {k : nat} {l : nat} where k = m, l = m or k < m
  split m
  conclude z z
  conclude n z case 1 by 0
"""

TRUE = {
    "a conclusion": r"""claim c forall {M : tm} exists {F : tm -> tm} {d : same M M}
        conclude (\x. app x M) (one M)""",
    "an induction": PLUS,
    "a lemma": f"""{PLUS} claim c forall {{m : nat}} exists {{q : nat}} {{e : plus m m q}}
        call add on m m
        conclude p d""",
    "an inversion": """claim c forall {m : nat} {k : nat} {d : plus z m k} where m = k
        split d
        conclude""",
    "an empty family": """claim c forall {v : void} exists {d : eq z (s z)}
        split v""",
    "a clash that a definition hides": """claim c forall {m : nat} {d : is_zero (s m)} where false
        split d""",
    "a family that unfolds to a Π": """claim c forall {m : nat} {f : family m} exists {d : eq m z}
        conclude (f z)""",
    "a split of a function": r"""claim c forall {f : nat -> nat} exists {k : nat}
        split f
        conclude z
        conclude z
        conclude (n z)""",
    "a bound variable as a case": """claim c forall {f : void -> void} {v : void} exists {w : void} where w = v
        split f
        conclude (f v)""",
    "a variable that only a type has": """claim c forall {f : {a : tm} {b : tm} tagged b -> tagged a} {M : tm}
        conclude""",
    "a variable before one that stays": """claim c forall {f : tm -> nat -> nat} exists {k : nat}
        conclude (f z)""",
    "a variable that only the type of another has": r"""
        claim c forall {f : {a : tm} {e : tagged a} {g : {b : tagged a} tagged a -> void} void} {M : tm}
          split f
          conclude""",
    "a function whose family cannot occur": """claim c forall {f : (tm -> tp) -> tm -> nat} exists {k : nat}
        conclude f""",
    "a variable that cannot occur": """claim c forall {f : tm -> nat} exists {k : nat}
        split f
        conclude z
        conclude n""",
    "alternatives": f"""{EITHER} claim c forall {{m : nat}} exists {{j : nat}} where j <= m
        call either on m
        conclude k
        conclude k by -1""",
    "a lemma without alternatives": """claim absurd forall {v : void} where false
          split v
        claim c forall {f : unit -> void} exists {d : eq z (s z)}
          call absurd on f""",
    "a mutual induction": """claim even forall {m : nat} exists {u : unit} by m
          split m
          conclude it
          call odd on n by 0
          conclude u
        and odd forall {m : nat} exists {u : unit} by m
          call even on m by .
          conclude u""",
}

NEAR_MISSES = {
    "no step": ("left without a step", "claim c exists {v : void}"),
    "no step for the last case": ("left without a step", PLUS[: PLUS.index("  call")]),
    "no step for the last alternative": (
        "left without a step",
        f"""{EITHER} claim c forall {{m : nat}} exists {{j : nat}}
        call either on m
        conclude k""",
    ),
    "an output too few": ("each output", "claim c exists {k : nat} {v : void}\nconclude z"),
    "an output too many": ("not a function", "claim c exists {k : nat}\nconclude z z"),
    "an output of another type": ("expected one", PLUS.replace("(s p)", "p")),
    "an input of another type": ("expected one", PLUS.replace("on n k", "on n it")),
    "an input too few": ("the lemma's inputs", PLUS.replace("on n k", "on n")),
    "an input too many": ("the lemma's inputs", PLUS.replace("on n k", "on n k z")),
    "a negative level": ("a call has a level", PLUS.replace("call add", "call add at -1")),
    "an ill-typed assumption": ("type", PLUS.replace("call add", "call add under {x : eq it it}")),
    "an alternative after the last": ("one alternative", EITHER.replace("case 1", "case 2")),
    "an alternative before the first": ("one alternative", EITHER.replace("case 1", "case -1")),
    "no alternative": ("one alternative", "claim c where false\nconclude"),
    "a relation without a path": ("one alternative", EITHER.replace("z z", "z (s z) by .")),
    "an equation that does not hold": ("does not hold", EITHER.replace("z z", "z (s z)")),
    "a variable of another case": (
        "no variable of the goal",
        """claim c forall {d : either_void} exists {v : void}
        split d
        conclude w
        conclude w""",
    ),
    "a split of a variable of another case": (
        "a split is of",
        """claim c forall {d : either_void} where false
        split d
        split w
        split w""",
    ),
    "a split of a variable that is solved": (
        "a split is of",
        """claim c forall {m : nat} exists {k : nat}
        split m
        split m""",
    ),
    "a solution of another case": (
        "expected one",
        """claim c forall {m : nat} exists {d : eq m z}
        split m
        conclude (refl z)
        conclude (refl z)""",
    ),
    "a solution of another alternative": (
        "expected one",
        f"""{EITHER} claim c forall {{m : nat}} exists {{j : nat}} {{d : eq j m}}
        call either on m
        conclude k (refl m)
        conclude k (refl m)""",
    ),
    "an equation that waits in another case": (
        "left without a step",
        """assume maybe forall {a : nat} {b : nat} where a = b or a <= a
        assume equal forall {f : nat -> nat} {g : nat -> nat} where f = g
        claim c forall {f : nat -> nat} where false
          call maybe on (f z) (s z)
          call equal on (\\x. f x) (\\x. x)
          call equal on (\\x. f x) (\\x. x)""",
    ),
    "a clash of another case": (
        "left without a step",
        """assume maybe forall {a : nat} {b : nat} where a = b or a <= a
        claim c where false
          call maybe on z (s z)""",
    ),
    "a constant whose index is a definition": ("left without", "claim c forall {d : is_zero z} where false\nsplit d"),
    "an index that is a definition": ("left without", "claim c forall {d : plus zero z z} where false\nsplit d"),
    "a constant whose type is a definition": ("left without", "claim c forall {d : guarded z} where false\nsplit d"),
    "an index that is a function": ("left without", "claim c forall {d : constant (\\a. z)} where false\nsplit d"),
    "an index that is open": ("left without", "claim c forall {m : nat} {d : only m} where false\nsplit d"),
    "a bound variable as a case": ("left without", "claim c forall {f : void -> void} where false\nsplit f"),
    "a bound function as a case": ("left without", "claim c forall {f : (unit -> void) -> void} where false\nsplit f"),
    "a bound variable with a dependent type": (
        "left without",
        "claim c forall {f : {a : nat} {e : eq a z} {b : nat} eq a z} where false\nsplit f",
    ),
}
EITHER_VOID = "either_void : type; left : {w : void} either_void; right : either_void;"


@pytest.mark.parametrize("name", TRUE)
def test_a_true_statement_is_accepted(name):
    assert accepts(TRUE[name], SIGNATURE).trusts == frozenset()


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_refused(name):
    refuses(*NEAR_MISSES[name], SIGNATURE + EITHER_VOID)


def test_a_call_has_instances_for_each_block():
    refuses("instances of its blocks", PLUS, SIGNATURE, setting(Call, instances=[]))


def test_a_split_is_of_no_stranger():
    refuses("a split is of", PLUS, SIGNATURE, setting(Split, variable=GoalVariable()))


def test_a_term_that_was_well_typed_in_another_case_is_checked_again():
    """It is one object in both, and closed, so the checker has kept its type."""
    steps = []

    def forge(step):
        if isinstance(step, Conclude):
            steps.append(step)
            step.outputs = steps[0].outputs

    text = """claim c forall {m : nat} exists {v : proof m}
        split m
        conclude (by_equation m (refl z))
        conclude it"""
    refuses("expected one", text, "proof : nat -> type; by_equation : {a : nat} eq a z -> proof a;", forge)
