"""The parts of each kind of node."""

from mlctt.syntax import tree
from mlctt.syntax.tree import Node


def children(node: Node) -> list[Node]:
    """The nodes directly below `node`. Binders that share a type each give it."""
    if isinstance(node, tree.Term):
        return _term_parts(node)
    if isinstance(node, tree.Binder):
        return _present([node.name, node.type])
    return _declaration_parts(node)


def declared_names(declaration: tree.Declaration) -> list[tree.Name]:
    if isinstance(declaration, tree.Constant | tree.Block | tree.Theorem):
        return [declaration.name]
    if isinstance(declaration, tree.Solve):
        return [*[define.name for define in declaration.defines], declaration.name]
    return declaration.names if isinstance(declaration, tree.Unparsed) else []


def argument_binders(directive: tree.Metatheory) -> list[tuple[tree.Name, tree.Name | None]]:
    """Each variable of the calls and then of the orders, with where it first stands in a call. Modes share none."""
    found: list[tuple[tree.Name, tree.Name | None]] = []
    binders: dict[str, tree.Name] = {}
    for call in directive.calls:
        if len(call.signs) > 0:
            binders.clear()
        for name in call.arguments:
            if name.text != "_":
                found.append((name, binders.setdefault(name.text, name)))
    waiting = directive.orders.copy()
    while len(waiting) > 0:
        order = waiting.pop()
        found.extend([(name, binders.get(name.text)) for name in order.variables])
        waiting.extend(order.parts)
    return found


def _term_parts(node: tree.Term) -> list[Node]:
    if isinstance(node, tree.Sequence):
        return [*node.items]
    if isinstance(node, tree.Group):
        return [node.inner]
    if isinstance(node, tree.Arrow):
        forward = node.domain.start <= node.codomain.start
        return [node.domain, node.codomain] if forward else [node.codomain, node.domain]
    if isinstance(node, tree.Abstraction):
        return [*node.binders, node.body]
    if isinstance(node, tree.Closure):
        return [node.head, *node.entries]
    if isinstance(node, tree.Boxed):
        return [node.type, *node.context]
    if isinstance(node, tree.Ascription):
        return [node.term, node.type]
    if isinstance(node, tree.Apply):
        return [node.head, *node.arguments]
    return []


def _declaration_parts(node: Node) -> list[Node]:
    if isinstance(node, tree.Constant):
        return _present([node.name, node.type, node.body])
    if isinstance(node, tree.Metatheory):
        return _present([*node.blocks, *node.orders, *node.calls, node.full])
    if isinstance(node, tree.Call):
        return [node.family, *node.arguments]
    if isinstance(node, tree.Order):
        return [*node.variables, *node.parts]
    if isinstance(node, tree.Block):
        return [node.name, *node.binders, *node.members]
    if isinstance(node, tree.Theorem):
        return [node.name, *[binder for context in node.contexts for binder in context], *node.binders]
    if isinstance(node, tree.Solve):
        return [*node.defines, node.name, node.goal]
    if isinstance(node, tree.Query):
        return _present([node.proof, node.goal])
    if isinstance(node, tree.FixityDirective):
        return [node.name]
    if isinstance(node, tree.NameDirective):
        return [node.family]
    if isinstance(node, tree.Deterministic):
        return [*node.families]
    if isinstance(node, tree.Import):
        return [node.path]
    if isinstance(node, tree.Unparsed):
        return [*node.names] if node.salvaged is None else [node.salvaged]
    return []


def _present(nodes: list[Node | None]) -> list[Node]:
    return [node for node in nodes if node is not None]
