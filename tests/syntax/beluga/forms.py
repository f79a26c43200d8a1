"""Beluga's surface trees as short strings, with every grouping explicit."""

from mlctt.syntax import tree as common
from mlctt.syntax.beluga import tree
from mlctt.syntax.beluga.scanner import split
from mlctt.syntax.beluga.walk import all_problems
from mlctt.syntax.notation import Parsed
from mlctt.syntax.notations import BELUGA
from tests.syntax import trees


def show(node):
    match node:
        case str() | int():
            return str(node)
        case list():
            return "[" + ", ".join(map(show, node)) + "]"
        case Parsed():
            return show(node.declaration)
        case common.Group():
            return show(node.inner)
        case common.Sequence():
            return "(" + " ".join(map(show, node.items)) + ")"
        case common.Arrow():
            return f"({show(node.domain)} -> {show(node.codomain)})"
        case common.Binder():
            return show(node.name) + (f":{show(node.type)}" if node.type else "")
        case tree.Element():
            return (f"{show(node.name)}:" if node.name else "") + show(node.term)
        case tree.Elements():
            return "<" + ", ".join([".."] * bool(node.dots) + list(map(show, node.items))) + ">"
        case None | common.Name() | common.Hole() | common.Omitted() | common.TypeKeyword() | common.Fixity():
            return trees.show(node)
        case common.Associativity():
            return node.value
    fields = [getattr(node, name) for name in _field_names(node)]
    return f"{type(node).__name__}({', '.join(show(field) for field in fields if field != '')})"


def _field_names(node):
    """In the order of the constructor. A compiled class has neither `__dict__` nor a signature that can be read."""
    for kind, names in _FIELDS.items():
        if type(node).__name__ in kind.split():
            return names.split()
    raise AssertionError(node)


_FIELDS = {
    "Node": "",
    "Pi Lambda": "binders body",
    "Ascription": "term type",
    "FieldSelection": "term field",
    "Tuple Product": "items",
    "BlockType": "fields",
    "Substituted": "head substitution",
    "Box": "sigil context body is_renaming",
    "Quantifier": "binder is_implicit body",
    "Abstraction": "is_meta names body",
    "Observation": "field",
    "Branch": "patterns body",
    "Case": "keyword scrutinee branches is_partial",
    "Fun": "branches",
    "Hypothetical": "metas variables body",
    "Intros": "hypothetical",
    "SplitCase": "label hypothetical",
    "ScriptSplit": "scrutinee cases",
    "By": "value name modifier body",
    "Suffices": "lemma premises",
    "Constant": "name type",
    "Family": "head constants",
    "Constructor": "name source type",
    "Datatype": "keyword name kind constructors",
    "TotalityAnnotation": "is_trusted order call",
    "Recursive": "name type totality body",
    "FamilyGroup Datatypes Functions": "members",
    "Alternative": "some type",
    "Schema": "name alternatives",
    "Typedef": "name kind body",
    "Value": "name type body",
    "Module": "name members",
    "Open": "module alias",
    "Operator": "name fixity has_associativity",
    "DefaultAssociativity": "associativity",
    "Flag": "name",
    "Prefixed": "operators negation declaration",
    "NameDirective": "family implicit bound",
    "Query": "expected tries proof goal",
    "Import": "path",
    "Unparsed": "names",
}


def sound(text):
    """The one declaration of `text`."""
    [chunk] = split(text)
    parsed = BELUGA.parse(chunk.text)
    assert [problem.message for problem in all_problems(parsed)] == []
    return parsed.declaration


def problems(text):
    """Each with the text that it marks."""
    return [
        (chunk.text[problem.start : problem.end], problem.message)
        for chunk in split(text)
        for problem in all_problems(BELUGA.parse(chunk.text))
    ]
