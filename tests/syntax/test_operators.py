"""Twelf gives each of these readings and refusals too."""

import pytest

from mlctt.syntax.notations import TWELF
from mlctt.syntax.operators import FixityError, resolve
from mlctt.syntax.tree import Associativity, Fixity
from tests.syntax.trees import show

FIXITIES = {
    "+": Fixity(Associativity.LEFT, 5),
    "*": Fixity(Associativity.LEFT, 9999),
    "^": Fixity(Associativity.RIGHT, 5),
    "==": Fixity(Associativity.NONE, 3),
    "~": Fixity(Associativity.PREFIX, 5),
    "not": Fixity(Associativity.PREFIX, 2),
    "!": Fixity(Associativity.POSTFIX, 5),
}


def resolved(text):
    return resolve(TWELF.parse_term(text), lambda name: FIXITIES.get(name.text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f a b", "f(a, b)"),
        ("a + b + c", "+(+(a, b), c)"),
        ("a ^ b ^ c", "^(a, ^(b, c))"),
        ("f a * g b + c == d", "==(+(*(f(a), g(b)), c), d)"),
        ("~ ~ f a", "~(~(f(a)))"),
        ("a + ~ b", "+(a, ~(b))"),
        ("f ~ a == b", "==(f(~(a)), b)"),
        ("f a not b + c", "f(a, not(+(b, c)))"),
        ("f a ! ! == b", "==(!(!(f(a))), b)"),
        ("a ! b", "!(a, b)"),
        ("a + [x] x + x", "+(a, Lambda([x], (x + x)))"),
    ],
)
def test_readings(text, expected):
    assert show(resolved(text)) == expected


@pytest.mark.parametrize(
    ("text", "start", "message"),
    [
        ("+ a", 0, "expected a term before the infix operator `+`"),
        ("a + * b", 4, "expected a term before the infix operator `*`"),
        ("! a", 0, "expected a term before the postfix operator `!`"),
        ("f ~", 2, "expected a term after the prefix operator `~`"),
        ("a == b == c", 7, "`==` does not associate: add parentheses"),
        ("a + b ^ c", 6, "`+` and `^` both have precedence 5"),
        ("~ a + b", 4, "`~` and `+` both have precedence 5"),
        ("~ a !", 4, "`~` and `!` both have precedence 5"),
    ],
)
def test_refusals(text, start, message):
    with pytest.raises(FixityError) as refusal:
        resolved(text)
    assert refusal.value.start == start
    assert refusal.value.message.startswith(message)
