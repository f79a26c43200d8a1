"""Text that is too deep or too long is refused, and text just short of that parses."""

import pytest

from mlctt.syntax.beluga.limits import MAX_MODULE_NESTING
from mlctt.syntax.beluga.parser import parse_expression
from mlctt.syntax.beluga.walk import all_problems
from mlctt.syntax.limits import MAX_DECLARATION_LENGTH, MAX_NESTING
from mlctt.syntax.notations import BELUGA
from mlctt.workspace.runtime import run_deep

SHAPES = {
    "parentheses": lambda n: "c : " + "(" * n + "a" + ")" * n + ".",
    "arrows": lambda n: "c : " + "a -> " * n + "a.",
    "backward arrows": lambda n: "c : (" + "a <- " * (n // 2) + "a)" + " <- a" * (n // 2) + ".",
    "arguments": lambda n: "c : " + "a " * n + ".",
    "lambdas": lambda n: "c : " + "\\x." * n + "x.",
    "substitutions": lambda n: "let x = [|- " + "M[" * n + "]" * n + "];",
    "entries": lambda n: "let x = [" + "x : a, " * n + "y : a];",
    "observations": lambda n: "let x = y" + ".d" * n + ";",
    "binders": lambda n: "let x : " + "{g : s} " * n + "T = y;",
    "parameters": lambda n: "let x = fn " + "y " * n + "=> y;",
    "cases": lambda n: "rec f : T = " + "case x of y => " * n + "y;",
    "patterns": lambda n: "rec f : T = let " + "(" * n + "y" + ")" * n + " = x in y;",
    "lets": lambda n: "rec f : T = " + "let y = x in " * n + "y;",
    "scripts": lambda n: "proof p : T = " + "intros { | ; " * n + "?" + "}" * n + ";",
}


def codes(text):
    return [problem.code for problem in all_problems(BELUGA.parse(text))]


@pytest.mark.parametrize("shape", SHAPES)
def test_nesting(shape):
    assert run_deep(lambda: codes(SHAPES[shape](MAX_NESTING - 4))) == []
    assert run_deep(lambda: codes(SHAPES[shape](MAX_NESTING + 4))) == ["limit"]


def test_a_chain_of_lets_takes_no_stack():
    assert codes("rec f : T = fn x => " + "let [|- Y] = f x in " * MAX_NESTING + "(y);") == []


def test_branches_are_not_counted():
    assert codes("rec f : T = case x of " + "| y => y " * (MAX_NESTING + 4) + ";") == []


def test_modules():
    nested = [n * "module M = struct " + n * "end " for n in (MAX_MODULE_NESTING, 50 * MAX_MODULE_NESTING)]
    assert [codes(text.strip()) for text in nested] == [[], ["limit"]]


def test_length():
    name = "x" * MAX_DECLARATION_LENGTH
    assert codes(f"c : {name}.") == ["limit"]
    assert parse_expression(f"f {name}").code == "limit"


def test_numbers():
    assert codes("--infix c " + "9" * 5000 + ".") == ["limit"]
