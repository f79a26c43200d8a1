import pytest

from mlctt.check.declaration import check_declaration
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.notations import MLF


def keeps_its_symbol(before, after):
    signature = Signature()
    for text in ["a : type.", "p : a -> type.", "c : a.", "d : a.", "f : a -> a -> a."]:
        signature.extend(check_declaration(MLF.parse(text), signature, Options()).exports)
    first = check_declaration(MLF.parse(before), signature, Options())
    second = check_declaration(MLF.parse(after), signature, Options(), None, first)
    return second.exports[0][1] is first.exports[0][1]


@pytest.mark.parametrize(
    ("before", "after", "kept"),
    [
        ("k : {x : a} p x.", "k : {x} (p x).", True),
        ("k : a = ?h.", "k : a = f ?h nope.", True),
        ("k : nope.", "k : still nope.", True),
        ("%infix left 5 f.", "%infix  left 5 f.", True),
        ("%block b : block {x : a}.", "%block b : block {x:a}.", True),
        ("%block b : block {x : a}.", "%block b : block {x^1 : a}.", False),
        ("%block b : block {x y : a}.", "%block b : some {x : a} block {y : a}.", False),
        ("k : {x : a} p x.", "k : {y : a} p y.", False),
        ("k : {X : a} p X.", "k : p X.", False),
        ("k : a = c.", "k : a = d.", False),
        ("k : a = c.", "k : a = ?h.", False),
        ("k : a.", "k : a = ?h.", False),
        ("%infix left 5 f.", "%infix left 6 f.", False),
    ],
)
def test_only_an_equal_result_keeps_its_identity(before, after, kept):
    assert keeps_its_symbol(before, after) is kept
