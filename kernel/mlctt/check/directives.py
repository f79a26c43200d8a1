"""Directives about names: fixity, preferred names and determinism."""

from mlctt.check.outcome import Outcome
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.problems import Problem, counted
from mlctt.raised.signature import OPEN_SCOPE, Symbol, deterministic_key, open_scope_symbol
from mlctt.raised.terms import Entry, Pi
from mlctt.syntax import tree


def fixity(directive: tree.FixityDirective, outcome: Outcome) -> None:
    symbol = outcome.work.resolver.reference(directive.name)
    if symbol is None:
        return
    unary = directive.fixity.associativity in (tree.Associativity.PREFIX, tree.Associativity.POSTFIX)
    needed = 1 if unary else 2
    if symbol.entry.constant is not None and _explicit_arguments(symbol.entry) < needed:
        message = f"`{directive.name.text}` must take {counted(needed, 'explicit argument')} to be such an operator"
        outcome.work.problems.append(Problem(directive.name, "arity", [message]))
        return
    amended = symbol.amended()
    amended.fixity = directive.fixity
    outcome.exports.append((directive.name.text, amended))


def preferred_names(directive: tree.NameDirective, outcome: Outcome) -> None:
    amended = _family(directive.family, outcome)
    if amended is not None:
        amended.implicit_name = directive.implicit
        amended.bound_name = directive.bound


def deterministic(directive: tree.Deterministic, outcome: Outcome) -> None:
    for name in directive.families:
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


def _explicit_arguments(entry: Entry) -> int:
    count = -entry.implicit
    type = shape_of(type_of(entry))
    while isinstance(type, Pi):
        count += 1
        type = shape_of(type.body)
    return count
