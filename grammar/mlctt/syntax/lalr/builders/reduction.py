"""What a builder is given."""

from collections.abc import Callable
from typing import Any, final

from mlctt.syntax.tree import Boxed, Name, Node, SyntaxProblem


class MalformedError(Exception):
    """Text that the grammar lets through, but that has no meaning."""

    def __init__(self, node: Node, message: str, code: str = "syntax") -> None:
        super().__init__(message)
        self.problem = SyntaxProblem(node.start, node.end, code, message)


@final
class Reduction:
    """The rule being reduced: its span, and its symbols' values, which are `values[base:top]`.

    A name's value is a `Name`, and any other token's is its text. One instance serves a whole parse.
    """

    def __init__(self, values: list[Any]) -> None:
        self.values = values
        self.base = 0
        self.top = 0
        self.start = 0
        self.end = 0
        # Each `A[Ψ]` waits here until a binder or an arrow takes it as its domain.
        self.loose_boxes: set[Boxed] = set()

    def at(self, index: int) -> Any:
        return self.values[self.base + index]

    def last(self) -> Any:
        return self.values[self.top - 1]


Builder = Callable[[Reduction], object]


def natural(word: Name, digits: str, what: str, maximum: int, code: str = "syntax") -> int:
    if not (digits.isascii() and digits.isdigit()):
        raise MalformedError(word, f"expected {what}")
    digits = digits.lstrip("0") or "0"
    if len(digits) > len(str(maximum)) or int(digits) > maximum:
        raise MalformedError(word, f"this number is too large: the most allowed here is {maximum:,}", code)
    return int(digits)
