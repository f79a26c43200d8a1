"""Outputs that are variables cover every answer only if they may mention all that can occur in one."""

import pytest

from tests.metatheory.attempts import PRELUDE
from tests.metatheory.source import Source

LEMMAS = """
of : tm -> nat -> type.  %block plain : block {x : tm}.  %block typed : some {N} block {x : tm} {d : of x N}.
two : tm -> tm -> (tm -> tm) -> type.  %mode two +M -N -F.  - : two M M ([y] app M y).
%worlds (plain) (two _ _ _).  %total {} (two _ _ _).
count : of M K -> nat -> type.  %mode count +D -N.  - : count D z.
%worlds (typed) (count _ _).  %total {} (count _ _).
f : tm -> type.  %mode f +M.  - : f M <- PREMISE.
%worlds () (f _).  %total {} (f _).
"""


def checked(premise):
    return Source(PRELUDE + LEMMAS.replace("PREMISE", premise), "elf")


@pytest.mark.parametrize(
    "premise",
    [
        "{x} two x (N x) (F x)",
        "{x} {w} two (app x w) (N w x) ([y] F y w x)",
        "{x} {d : of x z} count d N",
    ],
)
def test_they_cover(premise):
    source = checked(premise)
    assert (source.found, source.statuses["f"]) == ([], "proved")


@pytest.mark.parametrize(
    "premise",
    [
        "{x} two x N (F x)",
        "{x} two x (N x) F",
        "{x} two x (N x) ([y] F x)",
        "{x} two x (N x) ([y] N y)",
        "{x} two x (N x x) (F x)",
        "{x} two x (N x M) (F x)",
        "two M N ([y] F y y)",
    ],
)
def test_they_miss_an_answer(premise):
    source = checked(premise)
    assert ([code for code, _ in source.found], source.statuses["f"]) == (["output"], "failed")
