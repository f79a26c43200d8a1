"""From a verdict's place in a reconstructed clause back to the clause's text."""

from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.metatheory.verdict import WHOLE, ClausePart
from mlctt.raised.lifting import definition_of
from mlctt.raised.reduction import as_variable
from mlctt.raised.terms import DefinedEntry, Entry, Lam, Root, Var
from mlctt.signature.scope import Scope
from mlctt.syntax import tree
from mlctt.syntax.notation import Parsed
from mlctt.syntax.operators import FixityError, resolve_with
from mlctt.syntax.walk import children


def locate(place: ClausePart, parsed: Parsed, scope: Scope) -> tuple[int, int]:
    """The variable if it is written there, else the explicit argument, else the premise, else the clause's name.

    `scope` is the one in which the clause was checked. It never fails, even if the text is no longer the clause's.
    """
    declaration = parsed.declaration
    names = parsed.notation.declared_names(declaration)
    names = [name for name in names if name.text == place.clause.name] or names
    whole: tree.Node = names[-1] if names else declaration
    type = None if parsed.notation.has_programs else _type_of(declaration)
    found = None if type is None else _find(place, type, scope)
    return (found or whole).start, (found or whole).end


def _type_of(declaration: tree.Declaration) -> tree.Term | None:
    if isinstance(declaration, tree.Unparsed) and declaration.salvaged is not None:
        return declaration.salvaged.type
    if isinstance(declaration, tree.Block | tree.Theorem):
        end = declaration.end
        return tree.Pi(declaration.start, end, declaration.binders, tree.TypeKeyword(end, end))
    return declaration.type if isinstance(declaration, tree.Constant) else None


def _find(place: ClausePart, type: tree.Term, scope: Scope) -> tree.Node | None:
    part: tree.Node = type
    bound: set[str] = set()
    for depth, step in enumerate(place.path):
        position = step - place.clause.implicit if depth == 0 else step
        domains, conclusion = _split(part, position, bound)
        if position < 0:
            return _variable(place.variable, type)
        if position >= len(domains):
            # The binder is inside an abbreviation, or in a type that was left out.
            return _variable(place.variable, conclusion) or (None if conclusion is type else conclusion)
        part = domains[position]
    premise = _bare(part) if len(place.path) > 0 else None
    conclusion = _split(part, -1, bound)[1]
    argument = None if place.argument == WHOLE else _argument(conclusion, place.argument, bound, scope)
    if argument is not None:
        return _variable(place.variable, argument) or _bare(argument)
    if place.argument == WHOLE:
        return _variable(place.variable, part) or premise
    return _variable(place.variable, conclusion) or premise


def _bare(node: tree.Node) -> tree.Node:
    while isinstance(node, tree.Group):
        node = node.inner
    return node


def _split(type: tree.Node, seen: int, bound: set[str]) -> tuple[list[tree.Node], tree.Node]:
    """The domains of a raised type, and its conclusion. `bound` gains the first `seen` binders, or all if negative."""
    domains: list[tree.Node] = []
    while True:
        type = _bare(type)
        binders: list[tree.Binder] = []
        if isinstance(type, tree.Arrow):
            domains.append(type.domain)
            type = type.codomain
        elif isinstance(type, tree.Pi):
            binders, type = type.binders, type.body
        elif isinstance(type, tree.Boxed):
            binders, type = type.context, type.type
        elif isinstance(type, tree.Ascription):
            type = type.term
        else:
            return domains, type
        for binder in binders:
            if seen < 0 or len(domains) < seen:
                bound.add(binder.name.text)
            domains.append(binder.type or binder.name)


def _argument(conclusion: tree.Node, position: int, bound: set[str], scope: Scope) -> tree.Node | None:
    head = conclusion
    arguments: list[tree.Term] = []
    while True:
        head = _bare(head)
        if isinstance(head, tree.Sequence):
            try:
                head = resolve_with(head.items, [_fixity(item, bound, scope) for item in head.items])
            except FixityError:
                return None
        elif isinstance(head, tree.Apply):
            arguments = head.arguments + arguments
            head = head.head
        else:
            break
    symbol = scope.lookup(head.text) if isinstance(head, tree.Name) else None
    if symbol is None:
        return None
    explicit = _through_definitions(symbol.entry, position) - symbol.entry.implicit
    return arguments[explicit] if 0 <= explicit < len(arguments) else None


def _fixity(item: tree.Term, bound: set[str], scope: Scope) -> tree.Fixity | None:
    symbol = scope.lookup(item.text) if isinstance(item, tree.Name) and item.text not in bound else None
    return None if symbol is None else symbol.fixity


def _through_definitions(family: Entry, position: int) -> int:
    """Which argument of `family` is the one at `position` once it is unfolded; -1 if none is."""
    chain: list[tuple[list[Var], Root]] = []
    while isinstance(family, DefinedEntry) and not family.is_opaque:
        parameters: list[Var] = []
        body = definition_of(family)
        while isinstance(body, Lam):
            parameters.append(body.var)
            body = body.body
        head = body.head if isinstance(body, Root) else None
        if not isinstance(body, Root) or not isinstance(head, Entry):
            return -1
        chain.append((parameters, body))
        family = head
    for parameters, root in reversed(chain):
        try:
            var = as_variable(root.args[position], Budget()) if 0 <= position < len(root.args) else None
        except LimitError:
            return -1
        position = parameters.index(var) if var is not None and var in parameters else -1
    return position


def _variable(text: str, within: tree.Node) -> tree.Node | None:
    """Its first occurrence. One under a λ that binds the same name is another variable."""
    waiting = [within] if text != "" else []
    # Binders share types, which would make this exponential.
    seen: set[tree.Node] = set()
    found: tree.Node | None = None
    while len(waiting) > 0:
        node = waiting.pop()
        if isinstance(node, tree.Name | tree.Hole):
            spelling = node.text if isinstance(node, tree.Name) else "?" + node.name
            if spelling == text and (found is None or node.start < found.start):
                found = node
        elif node not in seen and not _hides(node, text):
            seen.add(node)
            waiting.extend(children(node))
    return found


def _hides(node: tree.Node, text: str) -> bool:
    return isinstance(node, tree.Lambda | tree.Hat) and any(binder.name.text == text for binder in node.binders)
