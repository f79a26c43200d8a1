"""What the tests of both plugins prove, and the picture in the manual shows."""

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
STEP_CASE = "- : trans (le/s D1) (le/s D2) (le/s D3)\n  <- trans D1 D2 D3.\n"
TWO_ANSWERS = "t : type. left : t. right : t. same : t -> t = [x] x.\nc : t = ?h.\n"
