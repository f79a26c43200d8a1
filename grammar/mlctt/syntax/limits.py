"""How much text the front end takes on. Each bound is far above real use."""

from typing import Final

from mlctt.syntax.tree import (
    Abstraction,
    Arrow,
    Ascription,
    Binder,
    Boxed,
    Closure,
    Group,
    Node,
    Sequence,
    SyntaxProblem,
)
from mlctt.syntax.walk import children

MAX_FILE_BYTES: Final = 32 * 1024 * 1024
MAX_DECLARATION_LENGTH: Final = 2_000_000
MAX_NESTING: Final = 10_000
MAX_LEVEL: Final = 1_000
MAX_PRECEDENCE: Final = 9_999
MAX_QUERY_BOUND: Final = 999_999_999

TOO_DEEP: Final = f"this term is nested more than {MAX_NESTING:,} deep (brackets, binders and arrows all count)"


class FileTooLargeError(Exception):
    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


def nesting_problem(root: Node) -> SyntaxProblem | None:
    """The first place at which a recursive user of the tree would go too deep."""
    pending: list[tuple[Node, int]] = [(root, 0)]
    while pending:
        node, depth = pending.pop()
        parts = children(node)
        if isinstance(node, Abstraction):
            depth += len(node.binders)
        elif isinstance(node, Group | Arrow | Ascription | Closure | Boxed):
            depth += 1
        if depth > MAX_NESTING:
            return SyntaxProblem(node.start, node.start + 1, "limit", TOO_DEEP)
        if len(parts) > MAX_NESTING:
            what = "terms side by side" if isinstance(node, Sequence) else "entries"
            extra = parts[MAX_NESTING]
            return SyntaxProblem(extra.start, extra.end, "limit", f"there are more than {MAX_NESTING:,} {what} here")
        shared: Node | None = None
        for part in reversed(parts):
            # The binders of `{x y : A}` share their type: entering it for each would take exponential time.
            if isinstance(part, Binder):
                if part.type is shared:
                    continue
                shared = part.type
            pending.append((part, depth))
    return None
