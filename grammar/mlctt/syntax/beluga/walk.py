"""The parts of each kind of node, those that the notations share included."""

from mlctt.syntax import walk
from mlctt.syntax.beluga import tree
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Ascription, Declaration, Name, Node, SyntaxProblem, Term


def children(node: Node) -> list[Node]:
    """The nodes directly below `node`, in the order of the text. They do not overlap, except in a `let`: its one
    branch runs from the pattern through the body, and so spans the scrutinee, which is why its parts stand for it.
    """
    if isinstance(node, Name):
        return []
    if isinstance(node, Term):
        return _term_parts(node)
    if isinstance(node, Declaration):
        return _declaration_parts(node)
    return _other_parts(node)


def declared_names(declaration: Declaration) -> list[Name]:
    """Of a module, only its own name."""
    if isinstance(declaration, tree.Prefixed):
        return declared_names(declaration.declaration)
    if isinstance(declaration, tree.Functions):
        return [function.name for function in declaration.members]
    if isinstance(declaration, tree.FamilyGroup):
        return [constant.name for family in declaration.members for constant in [family.head, *family.constants]]
    if isinstance(declaration, tree.Datatypes):
        names: list[Name] = []
        for datatype in declaration.members:
            names.append(datatype.name)
            names.extend([constructor.name for constructor in datatype.constructors])
        return names
    if isinstance(declaration, (tree.Schema, tree.Typedef, tree.Value, tree.Module)):
        return [declaration.name]
    if isinstance(declaration, tree.Open):
        return [] if declaration.alias is None else [declaration.alias]
    return walk.declared_names(declaration)


def all_problems(parsed: Parsed) -> list[SyntaxProblem]:
    """With those of a module's members, however deep."""
    declaration = parsed.declaration
    if isinstance(declaration, tree.Prefixed):
        declaration = declaration.declaration
    members = declaration.members if isinstance(declaration, tree.Module) else []
    return [*parsed.problems, *[problem for member in members for problem in all_problems(member)]]


def _term_parts(node: Term) -> list[Node]:
    if isinstance(node, tree.Box):
        return _present([node.context, node.body])
    if isinstance(node, tree.Substituted):
        return [node.head, node.substitution]
    if isinstance(node, tree.FieldSelection):
        return [node.term, node.field]
    if isinstance(node, tree.Case):
        if node.keyword == "let":
            return [*node.branches[0].patterns, node.scrutinee, node.branches[0].body]
        return [node.scrutinee, *node.branches]
    if isinstance(node, (tree.Tuple, tree.Product)):
        return [*node.items]
    if isinstance(node, tree.BlockType):
        return [*node.fields]
    if isinstance(node, tree.Quantifier):
        return [node.binder, node.body]
    if isinstance(node, tree.Abstraction):
        return [*node.names, node.body]
    if isinstance(node, tree.Fun):
        return [*node.branches]
    if isinstance(node, tree.Observation):
        return [node.field]
    if isinstance(node, tree.Intros):
        return [node.hypothetical]
    if isinstance(node, tree.ScriptSplit):
        return [node.scrutinee, *node.cases]
    if isinstance(node, tree.By):
        return [node.value, node.name, node.body]
    if isinstance(node, tree.Suffices):
        return [node.lemma, *node.premises]
    if isinstance(node, Ascription) and node.type.start < node.term.start:
        return [node.type, node.term]
    return walk.children(node)


def _declaration_parts(node: Declaration) -> list[Node]:
    if isinstance(node, tree.Functions):
        return [*node.members]
    if isinstance(node, tree.FamilyGroup):
        return [*node.members]
    if isinstance(node, tree.Datatypes):
        return [*node.members]
    if isinstance(node, tree.Schema):
        return [node.name, *node.alternatives]
    if isinstance(node, tree.Typedef):
        return [node.name, node.kind, node.body]
    if isinstance(node, tree.Value):
        return _present([node.name, node.type, node.body])
    if isinstance(node, tree.Module):
        return [node.name, *[member.declaration for member in node.members]]
    if isinstance(node, tree.Open):
        return _present([node.module, node.alias])
    if isinstance(node, tree.Prefixed):
        return _present([*node.operators, node.negation, node.declaration])
    return walk.children(node)


def _other_parts(node: Node) -> list[Node]:
    if isinstance(node, tree.Elements):
        return _present([node.dots, *node.items])
    if isinstance(node, tree.Element):
        return _present([node.name, node.term])
    if isinstance(node, tree.Branch):
        return [*node.patterns, node.body]
    if isinstance(node, tree.Hypothetical):
        return [*node.metas, *node.variables, node.body]
    if isinstance(node, tree.SplitCase):
        return [node.label, node.hypothetical]
    if isinstance(node, tree.Family):
        return [node.head, *node.constants]
    if isinstance(node, tree.Constructor):
        return _present([node.name, node.source, node.type])
    if isinstance(node, tree.Datatype):
        return [node.name, node.kind, *node.constructors]
    if isinstance(node, tree.TotalityAnnotation):
        return [*node.order, *node.call]
    if isinstance(node, tree.Recursive):
        return _present([node.name, node.type, node.totality, node.body])
    if isinstance(node, tree.Alternative):
        return [*node.some, node.type]
    return walk.children(node)


def _present(nodes: list[Node | None]) -> list[Node]:
    return [node for node in nodes if node is not None]
