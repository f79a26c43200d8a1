"""Parameters as cases, and the context of a call as one of the lemma's world."""

import pytest

from mlctt.core.clauses.certificates import BlockInstance
from mlctt.core.terms import Variable
from tests.core.clauses.scripts import accepts, refuses, setting

SIGNATURE = r"""
of : tm -> tp -> type;
marked : type; wrap : type; wrapped : {w : void} wrap;
opening : type; open : {f : (void -> unit) -> unit} opening;
holder : type; hold : {u : unit} holder;
"""
BLOCKS = """
block absurd has {x : void}
block var has {x : tm}
block typed some {A : tp} has {x : tm} {d : of x A}
block twins has {x : tm} {y : tm}
block high has {x^1 : tm}
block about some {M : tm} has {e : same M M}
block guarded some {v : void} has {x : tm}
block marking some {M : tm} has {x : tm} {k : marked}
block turn has {t : void -> unit}
assume empty forall {v : void} where false
assume closed forall {M : tm}
assume vars in var forall {M : tm}
assume types in typed forall {M : tm}
assume pairs in twins forall {M : tm}
assume highs in high forall {M : tm}
assume abouts in about forall {M : tm} {e : same M M}
assume numbers forall {m : nat} exists {M : tm}
"""


def calling(call, world=""):
    return f"claim c {f'in {world}' if world else ''} forall {{N : tm}}\n call {call}\n conclude"


TRUE = {
    "a parameter as a case": r"""claim c in typed forall {M : tm} exists {B : tp} {e : unit}
        split M
        conclude A it
        conclude o it
        conclude o it
        conclude o it""",
    "the rest of a parameter's block": r"""
        claim c in typed forall {M : tm} {B : tp} {e : of M B} exists {N : tm} {f : of N B} where N = M
          split e
          conclude (x B i) (d B i)""",
    "no parameter of another family": "claim c in var forall {v : void} where false\n split v",
    "a value is older than its parameter": """assume equal in marking forall {a : tm} {b : tm} where a = b
        claim c in marking forall {D : marked} where false
          split D
          call equal on M (app (x M i) M)""",
    "a value is outside the λs": """claim c in marking forall {f : tm -> tm} exists {N : tm}
        split f
        conclude (lam (\\y. y))
        conclude M
        conclude (P (lam (\\y. y)))
        conclude (lam (\\y. y))
        conclude U""",
    "a parameter is rigid": r"""assume equal in turn forall {a : void -> unit} {b : void -> unit} where a = b
        claim c in turn forall {u : unit} {w : unit} exists {e : unit}
          split u
          call equal on (\v. w) (\v. t i v)
          conclude it""",
    "an assumption of the world": calling("vars under {y : tm} on y as var 0"),
    "an assumption as ▷": calling("vars under {y : tm} on ▷y as var 0"),
    "a value for `some`": calling("types under {y : tm} {e : of y (arrow o o)} on y as typed 0 1 : (arrow o o)"),
    "interleaved instances": calling(
        "types under {y : tm} {w : tm} {e : of y o} {f : of w o} on (app y w) as typed 0 2 : o; typed 1 3 : o"
    ),
    "a value that is an assumption": "assume both in var about forall {M : tm}\n"
    + calling("both under {y : tm} {u : unit} {e : same y y} on y as var 0; about 2 : y"),
    "an assumption that cannot occur": calling("closed under {k : nat} on N"),
    "an assumption that only an output can have": calling("numbers under {y : tm} on z"),
    "a world that cannot occur": calling("numbers on z", "typed"),
    "the same world": calling("types on N", "typed"),
    "a part of a block": calling("vars on N as typed = var 1", "typed"),
    "a block as two": calling("vars on N as twins = var 0; twins = var 1", "twins"),
    "a block with the caller's value": "block other some {B : tp} has {y : tm} {e : of y B}\n"
    + calling("types on N as other = typed 1 2 : B", "other"),
    "a second call of a lemma": calling("vars on N as typed = var 1\n call vars on N", "typed"),
    "an output without the assumption": """assume number in var forall {M : tm} exists {k : nat} {u : unit}
        claim c exists {m : nat}
          call number under {y : tm} on y as var 0
          conclude k""",
}

NO_BLOCK, PLACE = "is in no block", "level and type of its place"
NEAR_MISSES = {
    "a parameter is a case": ("left without a step", "claim c in absurd forall {v : void} where false\n split v"),
    "two parameters may be one": (
        "left without a step",
        """assume equal in absurd forall {a : void} {b : void} where a = b
        claim c in absurd forall {v : void} {w : void} where false
          split v
          split w
          call equal on v w""",
    ),
    "two parameters may be two": (
        "does not hold",
        """claim c in absurd forall {v : void} {w : void} where v = w
          split v
          split w
          conclude""",
    ),
    "a split of a parameter": ("a split is of", "claim c in absurd where false\n split x"),
    "a split of an instance": ("has cases", "claim c in absurd forall {v : void} where false\n split v\n split i"),
    "a parameter without an instance": ("expected one", "claim c in absurd exists {v : void}\n conclude x"),
    "an instance that is assumed": (
        "never assumed",
        """claim echo in absurd forall {v : void} exists {w : void}
          conclude v
        claim c in absurd exists {u : void}
          call echo under {j : absurd} on (x j)
          conclude w""",
    ),
    "an instance that an assumption gives": (
        "never assumed",
        "claim c in absurd\n call closed under {j : unit -> absurd} on (lam (\\y. y))",
    ),
    "a value is no part of its parameter": (
        "goes into a part",
        """claim c in guarded forall {M : tm} exists {w : void} where w < M
          split M
          conclude v by 0""",
    ),
    "an assumption outside the world": (NO_BLOCK, "claim c where false\n call empty under {v : void} on v"),
    "an assumption inside a constant": (
        NO_BLOCK,
        "assume unwrap forall {r : wrap} where false\n" + calling("unwrap under {v : void} on (wrapped v)"),
    ),
    "an assumption inside a bound function": (
        NO_BLOCK,
        "assume l forall {f : (void -> unit) -> unit}\n" + calling(r"l under {v : void} on (\g. g v)"),
    ),
    "an assumption inside a function that a constant binds": (
        NO_BLOCK,
        "assume l forall {p : opening}\n" + calling(r"l under {v : void} on (open (\g. g v))"),
    ),
    "an assumption inside a parameter": (
        NO_BLOCK,
        "assume l in turn forall {h : holder}\n" + calling("l under {v : void} on (hold it)", "turn"),
    ),
    "a parameter inside an assumption": (
        NO_BLOCK,
        "assume l in turn forall {h : holder}\n"
        + calling("l under {t : void -> unit} on (hold it) as turn 0", "absurd"),
    ),
    "an assumption in a later input": (
        NO_BLOCK,
        "assume l forall {m : nat} {M : tm}\n" + calling("l under {y : tm} on z y"),
    ),
    "an assumption in a value": (
        NO_BLOCK,
        "assume l in guarded forall {M : tm}\n" + calling("l under {v : void} {y : tm} on y as guarded 1 : v"),
    ),
    "a larger world": (NO_BLOCK, calling("closed on N", "var")),
    "a second block": (NO_BLOCK, calling("vars on N", "var typed")),
    "a block of which a part is left": (NO_BLOCK, calling("vars on N as twins = var 0", "twins")),
    "the world of another lemma": (NO_BLOCK, calling("vars on N\n call closed on N", "var")),
    "an assumption after the world has served": (NO_BLOCK, calling("vars on N\n call vars under {y : tm} on y", "var")),
    "the world of a statement of the induction": (
        NO_BLOCK,
        "claim c forall {v : void} where false\n split v\n and d in absurd forall {v : void} where false\n call c on v",
    ),
    "an entry in two instances": ("one instance at most", calling("vars under {y : tm} on y as var 0; var 0")),
    "an entry twice": ("one instance at most", calling("pairs under {y : tm} on y as twins 0 0")),
    "an entry that is not there": ("one instance at most", calling("vars on N as var 0")),
    "a `some` variable as an entry": ("one instance at most", calling("vars on N as about = var 0", "about")),
    "a part of a block": ("all the parameters", calling("types under {y : tm} on y as typed 0 : o")),
    "no value": ("a value for each", calling("types under {y : tm} {e : of y o} on y as typed 0 1")),
    "an ill-typed value": (
        "expected one",
        "assume l in guarded forall {M : tm}\n" + calling("l under {y : tm} on y as guarded 0 : it"),
    ),
    "a value of the goal in the world": (
        "no variable of the goal",
        "block own has {y : tm}\nblock any some {M : tm} has {x : tm}\nassume l in any forall {M : tm}\n"
        + calling("l on N as own = any 0 : N", "own"),
    ),
    "another type": (PLACE, calling("vars under {k : nat} on N as var 0")),
    "another value": (PLACE, calling("types under {y : tm} {e : of y o} on y as typed 0 1 : (arrow o o)")),
    "another parameter": (PLACE, calling("types under {y : tm} {e : of N o} on y as typed 0 1 : o")),
    "a lower level": (PLACE, calling("highs under {y : tm} on y as high 0")),
    "a higher level": (PLACE, calling("vars under {y^1 : tm} on y as var 0")),
    "an output with the assumption": (
        "expected one",
        """claim echo in absurd forall {v : void} exists {w : void} {e : unit}
          conclude v it
        claim c exists {u : void}
          call echo under {y : void} on y as absurd 0
          conclude w""",
    ),
    "an output with the assumption inside a parameter": (
        "expected one",
        """assume l in turn absurd exists {h : holder} {u : unit}
        claim c in turn exists {g : holder}
          call l under {y : void} as absurd 0
          conclude h""",
    ),
    "an output with the assumption inside another": (
        "only against Π",
        """assume l in turn absurd exists {h : holder} {u : unit}
        claim c exists {g : holder}
          call l under {y : void} {t : void -> unit} as absurd 0; turn 1
          conclude (h (\\v. it))""",
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_statement_is_accepted(name):
    accepts(BLOCKS + TRUE[name], SIGNATURE)


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_refused(name):
    message, text = NEAR_MISSES[name]
    refuses(message, BLOCKS + text, SIGNATURE)


@pytest.mark.parametrize("block", [-1, 1])
def test_an_instance_is_of_a_block_of_the_lemma(block):
    text = BLOCKS + TRUE["an assumption of the world"]
    refuses("a block of the lemma", text, SIGNATURE, setting(BlockInstance, block=block))


def test_a_value_has_no_entry_of_its_own_instance():
    def forge(node):
        if isinstance(node, BlockInstance):
            node.values = [Variable(0, 0)]

    text = "block loop some {v : void} has {x : void}\nassume l in loop\n" + calling(
        "l under {y : void} as loop 0 : it"
    )
    refuses("in scope", text, forge=forge)
