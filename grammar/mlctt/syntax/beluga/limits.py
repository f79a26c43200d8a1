"""How deep and how wide a tree may be. The bounds are those of the other notations."""

from typing import Final

from mlctt.syntax.beluga import tree
from mlctt.syntax.beluga.walk import children
from mlctt.syntax.limits import MAX_NESTING, TOO_DEEP
from mlctt.syntax.tree import Name, Node, Sequence, SyntaxProblem, Term

MAX_MODULE_NESTING: Final = 100


def nesting_problem(root: Node) -> SyntaxProblem | None:
    """The first place at which a recursive user of the tree would go too deep.

    A `let` or a script's step is counted apart from what nests in other ways, and has the same bound.
    """
    pending: list[tuple[Node, int, int]] = [(root, 0, 0)]
    while len(pending) > 0:
        node, depth, steps = pending.pop()
        parts = children(node)
        if isinstance(node, tree.By) or (isinstance(node, tree.Case) and node.keyword == "let"):
            steps += 1
        elif isinstance(node, tree.Abstraction):
            depth += len(node.names)
        elif isinstance(node, Term) and len(parts) > 0 and not isinstance(node, Sequence):
            depth += 1
        if depth > MAX_NESTING:
            return SyntaxProblem(node.start, node.start + 1, "limit", TOO_DEEP)
        if steps > MAX_NESTING:
            message = f"there are more than {MAX_NESTING:,} `let`s or steps in a row here"
            return SyntaxProblem(node.start, node.start + 1, "limit", message)
        if len(parts) > MAX_NESTING and _is_list(node):
            what = "terms side by side" if isinstance(node, Sequence) else "entries"
            extra = parts[MAX_NESTING]
            return SyntaxProblem(extra.start, extra.end, "limit", f"there are more than {MAX_NESTING:,} {what} here")
        for index in range(len(parts) - 1, -1, -1):
            if not isinstance(parts[index], Name):
                pending.append((parts[index], depth, steps))
    return None


def _is_list(node: Node) -> bool:
    """Whether each part stands in the scope of those before it, or is applied to them. Branches and members do not."""
    if isinstance(node, (Sequence, tree.Elements, tree.Tuple, tree.Product, tree.BlockType)):
        return True
    return isinstance(node, (tree.Branch, tree.Hypothetical, tree.Alternative, tree.Suffices, tree.TotalityAnnotation))
