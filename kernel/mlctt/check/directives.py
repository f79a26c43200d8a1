"""Directives about names: fixity, preferred names and determinism."""

from mlctt.check.outcome import Outcome
from mlctt.elab.problems import Problem
from mlctt.raised.lifting import definition_of, type_of
from mlctt.raised.terms import DefinedEntry, Entry, Lam, Pi, Root
from mlctt.report.declarations import counted
from mlctt.signature.scope import OPEN_SCOPE, Symbol, deterministic_key, open_scope_symbol
from mlctt.syntax import tree


def fixity(directive: tree.FixityDirective, outcome: Outcome) -> None:
    symbol = outcome.work.resolver.reference(directive.name)
    if symbol is None:
        return
    unary = directive.fixity.associativity in (tree.Associativity.PREFIX, tree.Associativity.POSTFIX)
    needed = 1 if unary else 2
    abbreviations_only = outcome.work.notation.marks_abbreviations
    if symbol.entry.constant is not None and _explicit_arguments(symbol.entry, abbreviations_only) < needed:
        message = f"`{directive.name.text}` must take {counted(needed, 'explicit argument')} to be such an operator"
        if _explicit_arguments(symbol.entry, False) >= needed:
            message += "; Twelf does not count those in a defined type, unless it is an %abbrev"
        outcome.work.problems.append(Problem(directive.name, "arity", [message]))
        return
    amended = symbol.amended()
    amended.fixity = directive.fixity
    outcome.exports.append((directive.name.text, amended))


def preferred_names(directive: tree.NameDirective, outcome: Outcome) -> None:
    work = outcome.work
    for name in directive.implicit:
        if work.notation.has_twelf_directives and not work.notation.is_implicit(name.text):
            message = f"`{name.text}` is to name free variables, so it must start with an upper-case letter"
            outcome.refuse(name, "syntax", message)
            work.resolver.reference(directive.family)
            return
    amended = _family(directive.family, outcome)
    if amended is not None:
        amended.implicit_name = directive.implicit[0].text
        amended.bound_name = directive.bound


def deterministic(directive: tree.Deterministic, outcome: Outcome) -> None:
    for name in directive.families:
        if outcome.work.notation.has_twelf_directives and outcome.passes_over([name], "%deterministic"):
            continue
        amended = _family(name, outcome)
        if amended is not None:
            key, marker = deterministic_key(name.text), amended.amended()
            marker.earlier = outcome.work.scope.lookup(key)
            outcome.exports.append((key, marker))


def unsupported(directive: tree.Unsupported, outcome: Outcome) -> None:
    message = f"mlctt does not support {directive.feature}. What rests on it is reported as incomplete"
    outcome.work.problems.append(Problem(directive, "unsupported", [message]))
    outcome.exports.append((OPEN_SCOPE, open_scope_symbol()))


def _family(name: tree.Name, outcome: Outcome) -> Symbol | None:
    """Exports the name of a family again, and returns the new symbol to be filled in."""
    symbol = outcome.work.resolver.reference(name)
    if symbol is None:
        return None
    if symbol.entry.constant is not None and not symbol.entry.is_family:
        outcome.work.problems.append(Problem(name, "type-mismatch", [f"`{name.text}` is not a type family"]))
        return None
    amended = symbol.amended()
    outcome.exports.append((name.text, amended))
    return amended


def _explicit_arguments(entry: Entry, abbreviations_only: bool) -> int:
    count = -entry.implicit
    type = type_of(entry)
    while True:
        head = type.head if isinstance(type, Root) else None
        if isinstance(type, Pi):
            count += 1
            type = type.body
        elif isinstance(type, Lam):
            type = type.body
        elif isinstance(head, DefinedEntry) and (head.is_abbreviation or not abbreviations_only):
            type = definition_of(head)
        else:
            return count
