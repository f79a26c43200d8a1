"""Declarations other than constants and logic programs."""

from mlctt.check.outcome import Outcome
from mlctt.elab.reconstruction import Reconstruction
from mlctt.raised.lifting import shape_of, type_of
from mlctt.raised.problems import Problem, counted
from mlctt.raised.signature import NEW_MODES, OPEN_SCOPE, Symbol, open_scope_symbol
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
            amended.deterministic = True


def block(directive: tree.Block, outcome: Outcome) -> None:
    """A block is checked as the kind that its binders make, and is no constant."""
    work = outcome.work
    for member in directive.members:
        work.resolver.reference(member)
    work.elaborate(_kind(directive.binders, directive), None)
    entry = Entry(directive.name.text, None, {})
    entry.complete = work.conclude(entry.name, directive.name, False).complete
    entry.is_block = True
    outcome.declare(directive.name, entry)


def theorem(directive: tree.Theorem, outcome: Outcome) -> None:
    work = outcome.work
    for binders in directive.contexts:
        _resolve_only(work, _kind(binders, directive))
    work.elaborate(_kind(directive.binders, directive), None)
    entry = work.conclude(directive.name.text, directive.name, False)
    if entry.constant is not None:
        # Twelf allows no free variable here, so it has no mode for one.
        entry.inputs = len(directive.binders) - directive.outputs if entry.implicit == 0 else -1
        entry.implicit += directive.implicit
    outcome.declare(directive.name, entry)


def metatheory(directive: tree.Metatheory, outcome: Outcome) -> None:
    work = outcome.work
    for name in directive.references:
        work.resolver.reference(name)
    for term in directive.terms:
        _resolve_only(work, term)
    if directive.keyword == "%mode":
        for symbol in work.resolver.symbols.values():
            if symbol is not None and symbol.entry.inputs >= 0:
                outcome.exports = [(NEW_MODES, Symbol(Entry(NEW_MODES, None, {})))]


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


def _resolve_only(work: Reconstruction, term: tree.Term) -> None:
    work.resolver.classifier(term)
    work.resolver.implicits.clear()


def _kind(binders: list[tree.Binder], where: tree.Node) -> tree.Term:
    end = tree.TypeKeyword(where.end, where.end)
    return tree.Pi(binders[0].start, binders[-1].end, binders, end) if binders else end


def _explicit_arguments(entry: Entry) -> int:
    count = -entry.implicit
    type = shape_of(type_of(entry))
    while isinstance(type, Pi):
        count += 1
        type = shape_of(type.body)
    return count
