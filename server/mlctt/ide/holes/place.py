"""Puts a term in the place of a node of the syntax tree, in parentheses only if it would not stay whole without."""

from collections.abc import Callable, Iterator

from mlctt.syntax import tree
from mlctt.syntax.comments import blank_comments
from mlctt.syntax.notation import Notation, Parsed
from mlctt.syntax.operators import FixityError, resolve

FixityOf = Callable[[tree.Name], tree.Fixity | None]


def blank_at(parsed: Parsed, start: int, end: int) -> tree.Term | None:
    """The `_` that a range touches."""
    nodes = _touching(parsed.notation, parsed.declaration, start, end)
    return next((node for node in nodes if isinstance(node, tree.Omitted)), None)


def placed(text: str, start: int, end: int, term: str, notation: Notation, fixity_of: FixityOf) -> str:
    """What to write over `text[start:end]` so that `term` is one subterm there."""
    declaration = notation.parse(text[:start] + term + text[end:]).declaration
    tokens = blank_comments(term)
    first, last = start + len(tokens) - len(tokens.lstrip()), start + len(tokens.rstrip())
    around = _touching(notation, declaration, first, last)
    return term if any(_spans(notation, node, first, last, fixity_of) for node in around) else f"({term})"


def given_term(text: str, notation: Notation, line_end: str) -> str | tree.SyntaxProblem:
    """A user's term or hat, without the parentheses around it. A last comment is kept from swallowing what follows."""
    text = text.strip()
    if any(end == len(text) and not text.startswith("%{", start) for start, end in notation.comment_spans(text)):
        text += line_end
    enclosed = f"({text})"
    term = notation.parse_term(enclosed)
    if not isinstance(term, tree.Group):
        problem = notation.parse_term(text)
        return problem if isinstance(problem, tree.SyntaxProblem) else tree.SyntaxProblem(0, 0, "syntax", "not a term")
    while isinstance(term.inner, tree.Group) and not _has_comment_around(enclosed, term):
        term = term.inner
    inside = enclosed[term.start + 1 : term.end - 1]
    return inside if _has_comment_around(enclosed, term) else inside.strip()


def _has_comment_around(text: str, group: tree.Group) -> bool:
    return "%" in text[group.start : group.inner.start] + text[group.inner.end : group.end]


def _touching(
    notation: Notation, root: tree.Node, start: int, end: int, kind: type[tree.Node] = tree.Node
) -> Iterator[tree.Node]:
    """From the root down, through nodes of one `kind`."""
    stack = [root]
    while stack:
        node = stack.pop()
        yield node
        parts = reversed(notation.children(node))
        stack += [part for part in parts if isinstance(part, kind) and part.start <= end and start <= part.end]


def _spans(notation: Notation, node: tree.Node, start: int, end: int, fixity_of: FixityOf) -> bool:
    """Whether the range is this node, or a subterm that fixities make of its items."""
    if (node.start, node.end) == (start, end):
        return isinstance(node, tree.Term)
    if not isinstance(node, tree.Sequence):
        return False
    try:
        resolved = resolve(node, fixity_of)
    except FixityError:
        return False
    return any(
        isinstance(part, tree.Apply) and part.start == start and end in _ends(part, fixity_of)
        for part in _touching(notation, resolved, start, end, tree.Apply)
    )


def _ends(application: tree.Apply, fixity_of: FixityOf) -> list[int]:
    """`f a` is a subterm of `f a b`."""
    head = application.head
    if isinstance(head, tree.Name) and fixity_of(head) is not None:
        return [application.end]
    return [argument.end for argument in application.arguments]
