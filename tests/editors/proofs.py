"""What the tests of both plugins prove, and the picture in the manual shows."""

import re

ORDER = """nat : type.  %name nat N.
z : nat.
s : nat -> nat.

≤ : nat -> nat -> type.  %infix none 5 ≤.  %name ≤ D.
le/z : z ≤ N.
le/s : N ≤ M -> s N ≤ s M.

"""
STATEMENT = "trans : N ≤ M -> M ≤ K -> N ≤ K -> type.\n%mode trans +D1 +D2 -D3.\n\n"
CLAIM = "%worlds () (trans _ _ _).\n%total D (trans D _ _).\n"
TRANSITIVITY = ORDER + STATEMENT + CLAIM
BASE_CASE = "- : trans le/z D2 le/z.\n"
# The server names the variables.
BOTH_CASES = re.compile(
    r"- : trans le/z \S+ le/z\.\s+- : trans \(le/s (\S+)\) \(le/s (\S+)\) \(le/s (\S+)\)\s+<- trans \1 \2 \3\."
)
ANY_GOAL = re.compile(r"[A-Z]\S* ≤ [A-Z]\S*")
BASE_GOAL = re.compile(r"z ≤ [A-Z]\S*")
HALF_SPLIT_GOAL = re.compile(r"s [A-Z]\S* ≤ [A-Z]\S*")
STEP_GOAL = re.compile(r"s [A-Z]\S* ≤ s [A-Z]\S*")
LEMMA = "t : type. c : t.\nlemma : t -> type. %mode lemma -X. - : lemma c. %worlds () (lemma _). %total {} (lemma _).\n"
BROKEN_LEMMA = LEMMA.replace("lemma c.", "lemma X.")
USES_LEMMA = """%import "lemma.elf".
uses : t -> type. %mode uses -X. - : uses X <- lemma X. %worlds () (uses _). %total {} (uses _).
"""
TWO_ANSWERS = "t : type. left : t. right : t. same : t -> t = [x] x.\nc : t = ?h.\n"
BROKEN_CONSTRUCTOR = """nat : type. z : nat. s : nta -> nat.
t : type. a : nat -> t. b : t.
f : t -> t -> type. %mode f +A -B.
- : f (a N) ?out.
%worlds () (f _ _). %total {} (f _ _).
g : nat -> type. %mode g +M. - : g z. %worlds () (g _). %total {} (g _).
"""
# The place, the key, and what is said.
DECLINED = [("N)", "d", "Cannot split. Mend `s`"), ("f :", "a", "Mend `s`"), ("g :", "a", "it rests on `s`")]
