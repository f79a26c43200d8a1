"""What a name of a program means, and how operators group."""

from mlctt.programs.entries import ModuleEntry, is_lf
from mlctt.programs.frames import Binders
from mlctt.programs.scopes import member_of
from mlctt.programs.state import Failure, ProgramState, failure
from mlctt.signature.scope import Symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga.tree import FieldSelection
from mlctt.syntax.operators import FixityError, resolve_with


def ungrouped(term: tree.Term) -> tree.Term:
    while isinstance(term, tree.Group):
        term = term.inner
    return term


def constant_named(term: tree.Term, binders: Binders | None, state: ProgramState) -> Symbol | None:
    """The constant that `c` or `M.c` is, unless a variable hides it."""
    if isinstance(term, tree.Name):
        text = term.text
        if state.names.get(text) is not None or text in state.free:
            return None
        if binders is not None and binders.rest is not None and binders.find(text)[0] is not None:
            return None
        return state.scope.lookup(text)
    if not isinstance(term, FieldSelection):
        return None
    state.budget.enter()
    module = constant_named(term.term, binders, state)
    state.budget.leave()
    if module is None or not isinstance(module.entry, ModuleEntry):
        return None
    member = member_of(module, term.field.text)
    if member is None:
        message = f"The module `{module.entry.name}` has no member `{term.field.text}`"
        raise failure(term.field, "unbound-name", message)
    return state.scope.lookup(_path(term)) or member  # A pragma may have spoken of it under that name.


def _path(term: tree.Term) -> str:
    if isinstance(term, FieldSelection):
        return f"{_path(term.term)}.{term.field.text}"
    return term.text if isinstance(term, tree.Name) else ""


def use_constant(term: tree.Term, symbol: Symbol, state: ProgramState) -> None:
    """Notes the use of what `constant_named` found."""
    if isinstance(term, FieldSelection):
        state.use(term.field, symbol)
        module = constant_named(term.term, None, state)
        while module is not None and isinstance(term, FieldSelection):
            term = term.term
            name = term.field if isinstance(term, FieldSelection) else term
            assert isinstance(name, tree.Name)
            state.note(name, module)
            module = constant_named(term.term, None, state) if isinstance(term, FieldSelection) else None
    elif isinstance(term, tree.Name):
        state.use(term, symbol)


def application(term: tree.Term, binders: Binders | None, state: ProgramState) -> tuple[tree.Term, list[tree.Term]]:
    """A term as its head and arguments. An operator in parentheses is an ordinary head."""
    arguments: list[tree.Term] = []
    while True:
        node = ungrouped(term)
        if isinstance(node, tree.Apply):
            term, arguments = node.head, node.arguments + arguments
        elif not isinstance(node, tree.Sequence):
            return node, arguments
        else:
            fixities = [_fixity(item, binders, state) for item in node.items]
            if all(fixity is None for fixity in fixities):
                term, arguments = node.items[0], node.items[1:] + arguments
            else:
                term = _grouped(node.items, fixities)


def _fixity(item: tree.Term, binders: Binders | None, state: ProgramState) -> tree.Fixity | None:
    symbol = constant_named(item, binders, state)
    return None if symbol is None else symbol.fixity


def _grouped(items: list[tree.Term], fixities: list[tree.Fixity | None]) -> tree.Term:
    fault: Failure
    try:
        return resolve_with(items, fixities)
    except FixityError as error:
        fault = failure(tree.Node(error.start, error.end), "syntax", error.message)
    raise fault


def not_a(node: tree.Node, symbol: Symbol | None, message: str) -> Failure:
    """A name of the wrong kind, unless its declaration is so broken that the kind is not known."""
    is_broken = symbol is not None and is_lf(symbol.entry) and symbol.entry.constant is None
    return Failure(None) if is_broken else failure(node, "type-mismatch", message)
