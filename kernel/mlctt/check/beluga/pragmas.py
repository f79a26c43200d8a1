"""Pragmas about names and modules. Each exports a symbol, under its name or under one that no text can write."""

from mlctt.check.beluga.group import DeclarationGroup
from mlctt.programs.entries import ModuleEntry
from mlctt.programs.scopes import ASSOCIATIVITY, COVERAGE, NO_STRENGTHENING, OPENED
from mlctt.raised.terms import Entry
from mlctt.signature.scope import OPEN_SCOPE, Symbol, open_scope_symbol
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga


def operator(pragma: beluga.Operator, group: DeclarationGroup) -> None:
    amended = _amended(pragma.name, group)
    if amended is not None:
        amended.fixity = group.fixity(pragma)
        group.export(pragma.name.text, amended)


def preferred_names(pragma: tree.NameDirective, group: DeclarationGroup) -> None:
    amended = _amended(pragma.family, group)
    if amended is not None:
        amended.implicit_name, amended.bound_name = pragma.implicit[0].text, pragma.bound
        group.export(pragma.family.text, amended)


def open_module(pragma: beluga.Open, group: DeclarationGroup) -> None:
    amended = _amended(pragma.module, group)
    if amended is None:
        return
    if isinstance(amended.entry, ModuleEntry):
        group.export(OPENED if pragma.alias is None else pragma.alias.text, amended)
    elif amended.entry.constant is None and not amended.entry.complete:
        group.export(OPEN_SCOPE, open_scope_symbol())
    else:
        group.refuse(pragma.module, "type-mismatch", f"`{pragma.module.text}` is no module")


def associativity(pragma: beluga.DefaultAssociativity, group: DeclarationGroup) -> None:
    symbol = Symbol(Entry(ASSOCIATIVITY, None, {}))
    symbol.fixity = tree.Fixity(pragma.associativity, 0)
    group.export(ASSOCIATIVITY, symbol)


def flag(pragma: beluga.Flag, group: DeclarationGroup) -> None:
    if pragma.name in ("nostrengthen", "coverage"):
        name = COVERAGE if pragma.name == "coverage" else NO_STRENGTHENING
        group.export(name, Symbol(Entry(name, None, {})))


def _amended(name: tree.Name, group: DeclarationGroup) -> Symbol | None:
    symbol = group.scope.lookup(name.text)
    if symbol is None and group.scope.lookup(OPEN_SCOPE) is None:
        group.refuse(name, "unbound-name", f"`{name.text}` is not declared")
    if symbol is not None and group.recording is not None:
        group.recording.mentioned.append((name, symbol))
    return None if symbol is None else symbol.amended()
