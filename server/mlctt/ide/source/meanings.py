"""What each name of a declaration stands for, found from the syntax of the project alone."""

from collections.abc import Callable, Iterator

from mlctt.ide.source.cursor import tree_of
from mlctt.ide.source.mentions import REFERENCES, Mention, Role, mentions
from mlctt.ide.source.programs import program_uses
from mlctt.ide.source.uses import NameKind, Use
from mlctt.syntax.beluga.tree import Prefixed
from mlctt.syntax.notation import Notation
from mlctt.syntax.results import Kind
from mlctt.syntax.tree import Fixity, FixityDirective, Name
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item, Unit


def uses_in(item: Item) -> list[Use]:
    return program_uses(item) if item.unit.notation.has_programs else resolve(item, mentions(tree_of(item)))


def use_at(unit: Unit, offset: int) -> tuple[Item, Use] | None:
    """The name under the cursor, or else the one that ends there."""
    item = unit.item_at(offset)
    if item is None:
        return None
    touching = [use for use in uses_in(item) if use.name.start <= offset - item.start <= use.name.end]
    return (item, touching[-1]) if touching else None


def resolve(item: Item, found: list[Mention], lookup: Callable[[str], Item | None] | None = None) -> list[Use]:
    """`lookup` stands in for the scope of `item`."""
    unit = item.unit
    constants: dict[str, Item | None] = {}
    firsts: dict[tuple[int, str], Name] = {}
    uses = []
    for name, role, binder, region in found:
        text = name.text
        if role is Role.BOUND:
            uses.append(Use(name, NameKind.LOCAL, binder, binder is name))
            continue
        if role is Role.ARGUMENT:
            uses.append(Use(name, NameKind.UNBOUND if binder is None else NameKind.IMPLICIT, binder, binder is name))
            continue
        if role is Role.DECLARED:
            uses.append(Use(name, NameKind.CONSTANT, item, True))
            continue
        if role is not Role.HOLE and text not in constants:
            constants[text] = declaration_of(unit, item.index, text) if lookup is None else lookup(text)
        if role is not Role.HOLE and constants[text] is not None:
            uses.append(Use(name, NameKind.CONSTANT, constants[text]))
            continue
        sort = _undeclared(text, role, unit.notation)
        first = None if sort is NameKind.UNBOUND else name if text == "?" else firsts.setdefault((region, text), name)
        uses.append(Use(name, sort, first, first is name))
    return uses


def _undeclared(text: str, role: Role, notation: Notation) -> NameKind:
    if role in REFERENCES:
        return NameKind.UNBOUND
    if role is Role.HOLE or (notation.holes_are_names and text.startswith("?")):
        return NameKind.HOLE
    return NameKind.IMPLICIT if notation.is_implicit(text) else NameKind.UNBOUND


def declaration_of(unit: Unit, index: int, name: str) -> Item | None:
    """The declaration that `name` means just before declaration `index`."""
    for item in _exporters(unit, index, name):
        if item.kind is not Kind.ATTRIBUTE:
            return item
    return None


def fixity_of(unit: Unit, index: int, name: str) -> Fixity | None:
    for item in _exporters(unit, index, name):
        if item.kind is Kind.ATTRIBUTE or item.text.startswith("--"):
            node = project_of(unit).parsed(item).declaration
            for directive in node.operators if isinstance(node, Prefixed) else [node]:
                if isinstance(directive, FixityDirective) and directive.name.text == name:
                    return directive.fixity
        if item.kind is not Kind.ATTRIBUTE:
            break
    return None


def _exporters(unit: Unit, index: int, name: str) -> Iterator[Item]:
    """Latest first."""
    item = None
    while (item := project_of(unit).checker.index.latest(unit, index, name, item)) is not None:
        if unit.notation.has_programs or not item.is_program():
            yield item
