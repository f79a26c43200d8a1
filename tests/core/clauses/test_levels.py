from tests.core.clauses.scripts import refuses

FUNCTIONS = r"""
two : type = {g : tm -> tm} {y^1 : tm} tm;
alike : two -> two -> type;
both : {T : two} alike (\g. \y^1. T (\a. g a) <1. y>) (\g. \y^1. T (\a. g a) <1. y>);
"""


def test_a_chop_in_a_function_of_other_floors_lowers_no_floor():
    r"""X and Y may both be `\g y. g y`, in which Y has y under a chop, and X has not."""
    high, low = "{g : {a^1 : tm} tm} {y^1 : tm} tm", "{g : {a^1 : tm} tm} {y : tm} tm"
    equation = r"{D : alike (\g. \y. X ▷g y) (\g. \y. Y ▷g y)}"
    claim = f"claim c forall {{Y : {high}}} {{X : {{g : tm -> tm}} {{y : tm}} tm}} {equation} exists {{Z : {low}}}"
    steps = r"""
          split D
          conclude (\g. \y. Y_ ▷g y)"""
    refuses("chop at level 1", f"{claim} where Z = Y{steps}", FUNCTIONS)
