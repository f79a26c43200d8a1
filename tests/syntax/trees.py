"""Surface trees as short strings, with every grouping explicit."""

from mlctt.syntax import tree
from mlctt.syntax.splitter import split


def show(node):
    match node:
        case None:
            return "-"
        case list():
            return "[" + ", ".join(map(show, node)) + "]"
        case tree.Name():
            return node.text if node.level == tree.NO_LEVEL else f"{node.text}^{node.level}"
        case tree.Hole():
            return f"hole({node.name})"
        case tree.Omitted():
            return "_"
        case tree.TypeKeyword():
            return "type"
        case tree.Group():
            return show(node.inner)
        case tree.Sequence():
            return "(" + " ".join(map(show, node.items)) + ")"
        case tree.Apply():
            return f"{show(node.head)}({', '.join(map(show, node.arguments))})"
        case tree.Arrow():
            return f"({show(node.domain)} -> {show(node.codomain)})"
        case tree.Binder():
            return show(node.name) + (f":{show(node.type)}" if node.type else "")
        case tree.Fixity():
            return f"{node.associativity.value} {node.precedence}"
        case tree.Call():
            signs = node.signs or [""] * len(node.arguments)
            return (
                f"({' '.join([show(node.family), *[s + show(a) for s, a in zip(signs, node.arguments, strict=True)]])})"
            )
        case tree.Order():
            inside = " ".join(map(show, node.parts or node.variables))
            return {"": "({})", "{": "{{{}}}", "[": "[{}]"}[node.bracket].format(inside)
        case tree.Metatheory():
            parts = [node.blocks, node.orders, node.relation, node.calls, node.signs, node.full]
            return " ".join([node.keyword, *[show(part) for part in parts if part]])
        case tree.Node():
            fields = [name for cls in type(node).__mro__ for name in FIELDS.get(cls, "").split()]
            return f"{type(node).__name__}({', '.join(show(getattr(node, field)) for field in fields)})"
    return repr(node)


FIELDS = {
    tree.Abstraction: "binders body",
    tree.Closure: "head entries",
    tree.Boxed: "type context",
    tree.Ascription: "term type",
    tree.Constant: "keyword name type body",
    tree.FixityDirective: "name fixity",
    tree.NameDirective: "family implicit bound",
    tree.Deterministic: "families",
    tree.Import: "path",
    tree.Block: "name binders some members",
    tree.Theorem: "name binders implicit outputs contexts",
    tree.Solve: "defines name goal",
    tree.Query: "expected tries proof goal tabled",
    tree.Unsupported: "feature",
    tree.Unparsed: "names salvaged",
}


def problems(text, notation):
    """Each problem of a document, as its code, the text that it marks, and its message."""
    return [
        (problem.code, chunk.text[problem.start : problem.end], problem.message)
        for chunk in split(text, notation)
        for problem in notation.parse(chunk.text).problems
    ]
