import itertools

import pytest

from mlctt.check.locate import locate
from mlctt.metatheory.verdict import WHOLE, ClausePart
from mlctt.syntax.notations import MLF, TWELF
from tests.check.claiming import last

NOTATIONS = """
%infix none 5 ge.
%abbrev swapped : nat -> nat -> type = FUNCTION le y x.
%abbrev rule = le z z -> le z z.
"""


def marked(text, path, argument, variable, notation):
    function = "\\x y." if notation is MLF else "[x] [y]"
    result = last(NOTATIONS.replace("FUNCTION", function) + text.replace("«", "").replace("»", ""), notation)
    start, end = locate(ClausePart(result.entry, path, argument, variable), result.parsed, result.signature)
    return f"{result.text[:start]}«{result.text[start:end]}»{result.text[end:]}"


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize(
    ("text", "path", "argument", "variable"),
    [
        ("«k» : le M N.", (), WHOLE, ""),
        ("k : le N (s «N»).", (), 1, "N"),
        ("k : le N («s z»).", (), 1, "N"),
        ("k : le M N <- le N M <- «le M M».", (2,), WHOLE, ""),
        ("k : le M N <- le N «M» <- le M M.", (3,), 1, "M"),
        ("k : le z z <- ({x : nat} «le x x» -> le z x).", (0, 1), WHOLE, ""),
        ("k : le z z <- ({x : nat} le x x -> le z «x»).", (0,), 1, "x"),
        ("k : «s M» ge z.", (), 0, ""),
        ("k : (plus z) «M» z.", (), 1, ""),
        ("k : swapped z «M».", (), 0, ""),
        ("k : trans A «B» C.", (), 4, ""),
        ("«k» : trans A B C.", (), 0, "M"),
        ("k : le z z <- «trans A B C».", (6,), 0, "M"),
        ("k : le z «M».", (0,), WHOLE, "M"),
        ("k : le z z <- «rule».", (0, 0), 1, ""),
        ("k : le M «?h».", (), 1, ""),
        ("%block b : some {n : nat} block {d : le z «n»}.", (1,), 1, "n"),
    ],
)
def test_places(text, path, argument, variable, notation):
    assert marked(text, path, argument, variable, notation) == text


def test_a_context_has_binders_too():
    text = "k : (le x y)[x : nat, y : «nat»] -> le z z."
    assert marked(text, (0, 1), WHOLE, "", MLF) == text


@pytest.mark.parametrize("text", ["k : le M N <- rule.", "k : ge ge.", "k : (.", "k = z.", "%clause k : rule = (."])
def test_any_place_lies_in_the_text(text):
    result = last(NOTATIONS.replace("FUNCTION", "[x] [y]") + text, TWELF)
    for path, argument in itertools.product([(), (0,), (2, 0), (9, 9, 9)], [WHOLE, 0, 7]):
        start, end = locate(ClausePart(result.entry, path, argument, "M"), result.parsed, result.signature)
        assert 0 <= start < end <= len(text)
