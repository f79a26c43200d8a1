import pytest

from mlctt.syntax.limits import MAX_DECLARATION_LENGTH, MAX_LEVEL, MAX_NESTING
from mlctt.syntax.notations import MLF, TWELF
from mlctt.syntax.splitter import split
from tests.syntax.trees import problems

SHAPES = {
    "parentheses": lambda size: "(s " * size + "z" + ")" * size,
    "arrows": lambda size: "t -> " * size + "t",
    "back arrows": lambda size: "t <- " * size + "t",
    "binders": lambda size: "{x} " * size + "t",
    "application": lambda size: "t " * size,
}


def codes(source, notation):
    return [[problem.code for problem in notation.parse(chunk.text).problems] for chunk in split(source, notation)]


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_bound_is_exact_and_spares_the_rest(shape, notation):
    source = f"a : {SHAPES[shape](MAX_NESTING)}.\nb : {SHAPES[shape](MAX_NESTING + 1)}.\nc : t."
    assert codes(source, notation) == [[], ["limit"], []]


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_half_a_million_parentheses(notation):
    assert codes(f"a : {'(' * 500_000}t{')' * 500_000}.\nb : t.", notation) == [["limit"], []]


def test_binders_that_share_a_type_are_measured_once():
    assert codes(f"a : {'{x y : ' * 3000}t{'} t' * 3000}.", MLF) == [[]]


def test_an_overlong_declaration_keeps_its_name_and_type():
    parsed = MLF.parse(f"a : t = {'x' * MAX_DECLARATION_LENGTH}.")
    assert [problem.code for problem in parsed.problems] == ["limit"]
    assert parsed.declaration.salvaged.name.text == "a"


@pytest.mark.parametrize("digits", [str(MAX_LEVEL + 1), "9" * 5000])
def test_level_numbers(digits):
    assert problems(f"a : {{x^{MAX_LEVEL}}} t.", MLF) == []
    assert [problem[:2] for problem in problems(f"a : {{x^{digits}}} t.", MLF)] == [("limit", f"^{digits}")]
