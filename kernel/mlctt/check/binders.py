"""`%block` and `%theorem`. Each is checked as the kind that its binders make, and may have no free variable."""

from mlctt.check.outcome import Outcome
from mlctt.metatheory.claims import INPUT, OUTPUT
from mlctt.raised.generalise import Collector
from mlctt.raised.terms import HOLE, Entry, Floating, Free, Meta
from mlctt.signature.entries import BlockEntry, BrokenEntry
from mlctt.syntax import tree


def block(directive: tree.Block, outcome: Outcome) -> None:
    work = outcome.work
    entry = BlockEntry(directive.name.text)
    if directive.some == tree.UNION:
        members = blocks_named(directive.members, outcome)
        entry.complete = work.is_complete()
        if entry.complete:
            entry.members = tuple(members)
    else:
        work.elaborate(_kind(directive.binders, directive), None)
        schema = work.conclude(entry.name, directive.name, False)
        if schema.constant is not None:
            _refuse_free(work.telescope.implicit, "`some` or `block`", outcome)
        if schema.constant is not None and len(work.problems) == 0:
            entry.schema, entry.some, entry.complete = schema, directive.some, schema.complete
    outcome.declare(directive.name, entry)


def blocks_named(names: list[tree.Name], outcome: Outcome) -> list[Entry]:
    """With unions taken apart, and each once."""
    resolver = outcome.work.resolver
    found: list[Entry] = []
    for name in names:
        symbol = resolver.reference(name)
        if symbol is None:
            continue
        entry = symbol.entry
        if entry.constant is not None:
            outcome.refuse(name, "type-mismatch", f"`{name.text}` is not a block; declare one with %block")
        elif not entry.complete:
            resolver.complete = False
        found.extend(entry.members if isinstance(entry, BlockEntry) else ())
    return list(dict.fromkeys(found))


def theorem(directive: tree.Theorem, outcome: Outcome) -> None:
    work, claim, name = outcome.work, outcome.claim, directive.name
    assert claim is not None
    for binders in directive.contexts:
        _context(_kind(binders, directive), outcome)
    work.elaborate(_kind(directive.binders, directive), None)
    entry = work.conclude(name.text, name, False)
    if entry.constant is not None and entry.implicit > 0:
        _refuse_free(work.telescope.implicit, "`forall*`", outcome)
        entry = BrokenEntry(name.text)
    subject = claim.add(entry, name.start, name.end)
    if entry.constant is not None:
        entry.implicit = directive.implicit
        subject.signs = [INPUT] * (len(directive.binders) - directive.outputs) + [OUTPUT] * directive.outputs
        subject.names = [variable_name(binder.name) for binder in directive.binders]
    claim.broken = not entry.complete
    outcome.declare(name, entry)


def variable_name(name: tree.Name) -> str:
    return "" if name.text == "_" else name.text


def _context(kind: tree.Term, outcome: Outcome) -> None:
    """One of `forallG`. It serves Twelf's prover only, so nothing of it is kept."""
    work = outcome.work
    work.elaborate(kind, None)
    if work.is_sound():
        collector = Collector(work.expands, work.budget)
        collector.visit(work.type)
        _refuse_free(collector.found, "`some` or `pi`", outcome)
    work.resolver.implicits.clear()


def _refuse_free(variables: list[Floating], binder: str, outcome: Outcome) -> None:
    named = [variable for variable in variables if isinstance(variable, Free)]
    for free in named:
        outcome.refuse(free.origin, "unbound-name", f"`{free.name}` is free here; bind it with {binder}")
    unnamed = [variable for variable in variables if isinstance(variable, Meta) and variable.rank != HOLE]
    if len(named) == 0 and len(unnamed) > 0:
        message = f"A term that is left out here cannot be inferred; write it, and bind its variables with {binder}"
        outcome.refuse(unnamed[0].origin, "ambiguous", message)


def _kind(binders: list[tree.Binder], where: tree.Node) -> tree.Term:
    end = tree.TypeKeyword(where.end, where.end)
    return tree.Pi(binders[0].start, binders[-1].end, binders, end) if binders else end
