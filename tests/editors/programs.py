"""The Beluga program that the tests of the editors open, and the picture in the manual shows."""

TERMS = """LF nat : type =
| z : nat
| s : nat → nat
;
LF tm : type =
| app : tm → tm → tm
| lam : (tm → tm) → tm
;
schema ctx = tm;

"""
DEPTH = """% The binders above the leftmost variable.
rec depth : (g : ctx) [g ⊢ tm] → [⊢ nat] =
/ total t (depth _ t) /
fn t ⇒ case t of
| [g ⊢ #p] ⇒ [⊢ z]
| [g ⊢ app M _] ⇒ depth [g ⊢ M]
| [g ⊢ lam \\x. M] ⇒
  let [⊢ N] = depth [g, x : tm ⊢ M] in
  ?deeper
;

"""
USES = """rec close : [x : tm ⊢ tm] → [⊢ tm] =
fn t ⇒ let [x : tm ⊢ M] = t in [⊢ lam \\y. ?body];

rec next : [⊢ nat] → [⊢ nat] =
fn n ⇒ let [⊢ N] = n in [⊢ s N];

let two = next [⊢ s z];
"""
PROGRAM = TERMS + DEPTH + USES
TRANSITIVITY = """LF nat : type = | z : nat | s : nat → nat;
LF le : nat → nat → type =
| le_z : le z N
| le_s : le M N → le (s M) (s N)
;
rec trans : [⊢ le K M] → [⊢ le M N] → [⊢ le K N] =
/ total 1 /
?;
"""
PROVED = TRANSITIVITY.replace(
    "?;",
    """fn d, l ⇒ case d of
| [⊢ le_z] ⇒ [⊢ le_z]
| [⊢ le_s D1] ⇒
  let [⊢ le_s L1] = l in
  let [⊢ D2] = trans [⊢ D1] [⊢ L1] in
  [⊢ le_s D2];""",
)
# Each key, what is chosen then, and what the text has after it.
STEPS = [
    ("i", None, "fn d, l ⇒ ?"),
    ("d", "Split d", "| [⊢ le_z] ⇒ ?"),
    ("r", "le_z", "| [⊢ le_z] ⇒ [⊢ le_z]"),
    ("d", "Split l", "let [⊢ le_s L1] = l in"),
    ("h", "Call trans", "= trans [⊢ D1] [⊢ L1] in"),
    ("r", "le_s", "[⊢ le_s ?]"),
    ("r", "Refine with D2", "[⊢ le_s D2]"),
]
# What is typed without any indentation, and comes out as `mlctt format` would leave it.
LAID_OUT = """LF t : type =
| a : t
| b : t -> t
;
rec f : [|- t] -> [|- t] =
fn x => case x of
| [|- a] => x
| [|- b X] =>
  let y = f [|- X] in
  y
;
let v =
  f [|- a];
c : t
  -> t.
d : t.
"""
