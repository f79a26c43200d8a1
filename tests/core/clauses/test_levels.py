"""Floors: of the arguments that a certificate writes, of the cases of a split, and of the outputs of a call."""

import pytest

from tests.core.clauses.scripts import accepts, refuses

SIGNATURE = r"""
two : type = {g : tm -> tm} {y^1 : tm} tm;
alike : two -> two -> type;
both : {T : two} alike (\g. \y^1. T (\a. g a) <1. y>) (\g. \y^1. T (\a. g a) <1. y>);
code : type; quote : {w^1 : void} code;
deep : type; deeper : {w^2 : void} deep;
shell : type; around : {k : code} shell;
plain : type; bare : {w : void} plain;
beside : type; next : {w : void} {m^1 : nat} beside;
mixture : type; shallow : {k : code} mixture; profound : {w^2 : void} mixture;
needs : void -> type; need : {v : void} {w^1 : void} needs v;
closure : type; close : {C^1 : [x : void] void} closure;
apply : {F^1 : [x : tm] tm} tm -> tm = \F^1. \a. F[a];
twice : {F^1 : [x : tm] tm} tm -> tm = \F^1. \a. apply <1 y. F[▷y]> F[a];
"""
BLOCKS = """
block low has {x : void}
block high has {x^1 : void}
block var has {x : tm}
block meta has {x^1 : tm}
block mixed has {u^1 : tm} {x : tm}
block keyed some {v : void} has {x^1 : unit}
block wanting some {M^1 : tm} has {x : unit}
assume empty forall {v : void} where false
assume closed forall {M : tm} exists {N : tm}
assume vars in var forall {M : tm} exists {N : tm}
assume metas in meta forall {M : tm}
assume equal in low high forall {a : void} {b : void} where a = b
"""
HIGH_FUNCTION = "{g : {a^1 : tm} tm} {y^1 : tm} tm"

TRUE = {
    "a variable of the chop's level": "claim c in var forall {V^1 : tm} exists {N : tm}\n conclude (box V)",
    "a bound one": "claim c exists {F : {u^1 : tm} tm}\n conclude (\\u. box u)",
    "a variable bound under the chop": "claim c exists {N^1 : tm}\n conclude (lam (\\y. y))",
    "a low variable without low parameters": "claim c in meta forall {M : tm} exists {N^1 : tm}\n conclude M",
    "a low variable of another family": "claim c in var forall {m : nat} exists {k^1 : nat}\n conclude m",
    "a variable above the low parameters": "claim c in var forall {V^1 : tm} exists {N^2 : tm}\n conclude V",
    "a parameter that a chop keeps out": "claim c in low forall {k : code} exists {l^1 : code}\n conclude k",
    "a high parameter with a low value": """claim c in keyed forall {u : unit} exists {w^1 : unit}
        split u
        conclude (x v i)
        conclude it""",
    "definitions with contexts": r"""claim c exists {d : same (twice (\y. y) (lam (\y. y))) (lam (\y. y))}
        conclude (one (lam (\y. y)))""",
    "no low parameter as a case": "claim c in low forall {v^1 : void} where false\n split v",
    "no low parameter under a chop": "claim c in low forall {k : code} where false\n split k\n split w",
    "no low parameter in a part": "claim c in low forall {p^1 : plain} where false\n split p\n split w",
    "no low variable under a chop": "claim c forall {k : void -> code} where false\n split k\n split w",
    "no low variable under a chop that its type has": """claim c forall {k : {v : void} needs v} where false
        split k
        split w""",
    "a floor that rises": """claim c in low forall {v : void} {w^1 : void} where false
        call equal on v w
        split v_""",
    "a low parameter as a solution": """claim c in low forall {v : void} {w^1 : void} where false
        split v
        call equal on v w""",
    "a variable under no chop takes a low term": """
        claim c in low forall {p : {v^1 : void} plain} {y : void} exists {r : void}
        split p
        conclude (w y)""",
    "a variable beside a chop takes a low term": """
        claim c in low forall {p : {v^1 : void} beside} {y : void} exists {r : void}
          split p
          conclude (w y)""",
    "a floor that falls": r"""assume meet forall {a : {v^2 : void} mixture} {b : {v^2 : void} mixture} where a = b
        claim c forall {Y : {v^2 : void} mixture} {X : {v^1 : void} mixture} exists {u : unit}
          call meet on (\v. X v) (\v. Y v)
          split Y_
          conclude it
          split w""",
    "a floor that stays when a variable is pruned": r"""
        assume meet in var forall {a : tm -> tm} {b : tm -> tm} where a = b
        claim c in var forall {F^1 : tm -> tm} {M : tm} exists {N^1 : tm}
          call meet on (\y. M) (\y. F y)
          conclude M""",
    "a call under a chop": """claim c in var forall {V^1 : tm} exists {W^1 : tm}
        call closed at 1 on V
        conclude N""",
    "an assumption after the chop": """claim c in var forall {V^1 : tm} exists {W^1 : tm}
        call vars at 1 under {y : tm} on (app y V) as var 0
        conclude (lam (\\y. N y))""",
    "a block cut to a level": """claim c in mixed forall {V^1 : tm}
        call metas at 1 on V as mixed = meta 0
        conclude""",
    "an input that chops the world": """assume high_only forall {V^1 : tm}
        claim c in var forall {V^1 : tm}
          call high_only on V
          conclude""",
    "an output that chops the assumptions": """assume some_high in var exists {V^1 : tm}
        claim c exists {W^1 : tm}
          call some_high under {y : tm} as var 0
          conclude V""",
    "an induction under chops": """claim c in var forall {M : tm} exists {u : unit} by M
        split M
        conclude it
        conclude it
        conclude it
        call c at 1 on U by 0
        conclude u""",
}

CHOP, LEFT, NO_BLOCK = "under a chop at level", "left without a step", "is in no block"
NEAR_MISSES = {
    "a low variable of the goal": (CHOP, "claim c in var forall {M : tm} exists {N : tm}\n conclude (box M)"),
    "a low output": (CHOP, "claim c in var forall {M : tm} exists {N^1 : tm}\n conclude (app M (lam (\\y. y)))"),
    "a low bound variable": (CHOP, "claim c exists {F : tm -> tm}\n conclude (\\y. box y)"),
    "a low bound variable as ▷": (CHOP, "claim c exists {F : tm -> tm}\n conclude (\\y. box ▷y)"),
    "a low bound function": (CHOP, "claim c exists {F : (tm -> tm) -> tm}\n conclude (\\g. box (lam ▷g))"),
    "a low variable in a variable of the goal": (
        CHOP,
        "claim c forall {F^1 : tm -> tm} exists {G : tm -> tm}\n conclude (\\y. box (F y))",
    ),
    "a low parameter": (CHOP, "claim c in low forall {v : void} exists {k : code}\n split v\n conclude (quote v)"),
    "a parameter between two levels": (
        CHOP,
        "claim c in high forall {v^1 : void} exists {k : deep}\n conclude (deeper v)",
    ),
    "a parameter inside another family": (CHOP, "claim c in low forall {p : plain} exists {q^1 : plain}\n conclude p"),
    "a parameter under a chop at its level": (
        CHOP,
        "claim c in high forall {k : code} exists {l^2 : code}\n conclude k",
    ),
    "a low variable in a high type": (CHOP, "assume c forall {M : tm} {d^1 : same M M}"),
    "a low variable in a high function's domain": (CHOP, "assume c forall {M : tm} {d^1 : same M M -> unit}"),
    "a low variable in a high function's range": (CHOP, "assume c forall {M : tm} {d^1 : unit -> same M M}"),
    "a high parameter is a case": (LEFT, "claim c in high forall {v^1 : void} where false\n split v"),
    "a high parameter under a chop": (LEFT, "claim c in high forall {k : code} where false\n split k\n split w"),
    "a high variable under a chop": (LEFT, "claim c forall {k : {v^1 : void} code} where false\n split k\n split w"),
    "a high variable under a deep chop": (
        LEFT,
        "claim c forall {p : {v^1 : void} shell} where false\n split p\n split k\n split w",
    ),
    "a variable of a context": (LEFT, "claim c forall {k : closure} where false\n split k\n split C"),
    "a low value of a high parameter": (
        LEFT,
        "claim c in low keyed forall {u^1 : unit} exists {d : unit}\n split u\n split v\n conclude it",
    ),
    "a high parameter as a solution": (
        LEFT,
        "claim c in high forall {v : void} {w^1 : void} where false\n split v\n call equal on v w",
    ),
    "a variable under a chop takes no low term": (
        CHOP,
        "claim c in low forall {p : {v^1 : void} shell} {y : void} exists {r : code}\n split p\n conclude (k y)",
    ),
    "a variable under a bound function's chop takes no low term": (
        CHOP,
        r"""claim c in low forall {p : {v^1 : void} {g : {a^1 : void} void} plain} {y : void} exists {r : void}
          split p
          conclude (w y (\a. a))""",
    ),
    # X and Y may both be `\g y. g y`, in which Y has y under a chop, and X has not.
    "a chop in a function of other floors": (
        CHOP,
        f"claim c forall {{Y : {HIGH_FUNCTION}}} {{X : {{g : tm -> tm}} {{y : tm}} tm}}"
        r" {D : alike (\g. \y. X ▷g y) (\g. \y. Y ▷g y)} exists {Z : {g : {a^1 : tm} tm} {y : tm} tm} where Z = Y"
        "\n split D\n conclude (\\g. \\y. Y_ ▷g y)",
    ),
    "a low input of a call under a chop": (CHOP, "claim c in low forall {v : void} where false\n call empty at 1 on v"),
    "a low variable in an assumption": (
        CHOP,
        "claim c in var forall {M : tm} {V^1 : tm}\n call closed at 1 under {d : same M M} on V",
    ),
    "a low variable in a later assumption": (
        CHOP,
        "claim c in var forall {M : tm} {V^1 : tm}\n call closed at 1 under {u : unit} {d : same M M} on V",
    ),
    "a low value": (
        CHOP,
        """assume l in wanting
        claim c in var forall {M : tm}
          call l under {u : unit} as wanting 0 : M""",
    ),
    "a low value under a chop": (
        CHOP,
        """assume l in keyed
        claim c in low forall {w : void}
          call l at 1 under {u^1 : unit} as keyed 0 : w""",
    ),
    "a block whose value is chopped": (
        CHOP,
        "assume l in keyed forall {u : unit}\nclaim c in keyed\n call l at 1 on it as keyed = keyed 1 : v",
    ),
    "a block of which a part is chopped": (
        NO_BLOCK,
        "assume l in mixed forall {M : tm}\nclaim c in mixed forall {V^1 : tm}\n call l at 1 on V",
    ),
    "a high parameter stays": (NO_BLOCK, "claim c in high forall {v^1 : void} where false\n call empty at 1 on v"),
    "a world that served under a chop": (
        NO_BLOCK,
        "claim c in var forall {V^1 : tm} {M : tm}\n call closed at 1 on V\n call closed on M",
    ),
    "a parameter of an input's level": (
        NO_BLOCK,
        "assume l forall {V^1 : tm}\nclaim c in meta forall {V^1 : tm}\n call l on V",
    ),
    "a low output of a call": (
        CHOP,
        "claim c in var forall {V^1 : tm} exists {W^1 : tm}\n call vars on V\n conclude N",
    ),
}


@pytest.mark.parametrize("name", TRUE)
def test_a_true_statement_is_accepted(name):
    accepts(BLOCKS + TRUE[name], SIGNATURE)


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_a_near_miss_is_refused(name):
    message, text = NEAR_MISSES[name]
    refuses(message, BLOCKS + text, SIGNATURE)
