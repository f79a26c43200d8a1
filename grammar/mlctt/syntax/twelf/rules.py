"""What Twelf refuses although its grammar, as we write it, lets it through."""

from mlctt.syntax.comments import comment_spans, end_marker_in
from mlctt.syntax.tree import Binder, Declaration, Name, Node, SyntaxProblem
from mlctt.syntax.walk import children, declared_names


def comment_problem(text: str) -> SyntaxProblem | None:
    if "%." not in text:
        return None
    for start, end in comment_spans(text):
        at = end_marker_in(text, start, end) if text.startswith("%{", start) else -1
        if at >= 0:
            message = "Twelf stops reading at `%.`, which leaves this comment open; put a space between the two"
            return SyntaxProblem(at, at + 2, "syntax", message)
    return None


def name_problem(declaration: Declaration, words: list[str]) -> SyntaxProblem | None:
    """A name with a dot can only refer into a module. `words` are the declaration's tokens."""
    if not any("." in word and word != "." for word in words):
        return None
    names: list[Name] = [*declared_names(declaration)]
    waiting: list[Node] = [declaration]
    while len(waiting) > 0:
        node = waiting.pop()
        if isinstance(node, Binder):
            names.append(node.name)
        waiting.extend(reversed(children(node)))
    for name in names:
        if "." in name.text:
            return SyntaxProblem(name.start, name.end, "syntax", "a name cannot hold a dot, which ends a declaration")
    return None
