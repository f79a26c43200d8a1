"""What is known of a constant that the kernel did not accept. No theorem that it may concern can be `proved`."""

from mlctt.elab.reconstruction import Reconstruction
from mlctt.raised.lifting import family_of
from mlctt.raised.provisional import provisional_type
from mlctt.raised.terms import Entry, bare
from mlctt.signature.entries import BrokenEntry
from mlctt.syntax import tree


def describe(entry: BrokenEntry, declaration: tree.Declaration, work: Reconstruction) -> None:
    """From the text alone. Call it after the declaration's names were resolved, if it parses."""
    conclusion: list[tree.Name] | None = None
    if isinstance(declaration, tree.Unparsed):
        for name in declaration.mentions:
            work.resolver.symbol(name.text)
        conclusion = declaration.conclusion
        if conclusion is None and declaration.is_definition:
            entry.may_mean = _named(work)
    elif isinstance(declaration, tree.Constant):
        if declaration.body is not None and declaration.keyword != "%clause":
            entry.may_mean = _named(work)
        else:
            conclusion = [] if declaration.type is None else _conclusion(declaration.type)
    if conclusion is not None:
        entry.is_clause = True
        candidates = _candidates(conclusion, work)
        entry.is_orphan = candidates is None
        entry.may_belong = _named(work) if candidates is None else candidates


def add_provisional_type(entry: BrokenEntry, work: Reconstruction) -> None:
    """After `describe` and a reconstruction that ran to its end, which knows better than the text."""
    family = family_of(work.type) if entry.is_clause else None
    if family is None:
        return
    entry.may_belong, entry.is_orphan = (family,), False
    state = work.state
    if len(work.problems) == 0 and not state.broken and state.unifier.pending is None and not state.unifier.doubtful:
        entry.provisional_type = provisional_type(work.type, work.telescope, work.expands, work.budget)
        entry.implicit = len(work.telescope.implicit)
        entry.leveled = work.resolver.leveled


def _conclusion(type: tree.Term) -> list[tree.Name] | None:
    """The names at the top of a type's conclusion, or `None` for a kind."""
    while True:
        if isinstance(type, tree.Arrow):
            type = type.codomain
        elif isinstance(type, tree.Pi):
            type = type.body
        elif isinstance(type, tree.Group):
            type = type.inner
        elif isinstance(type, tree.Ascription):
            type = type.term
        elif isinstance(type, tree.TypeKeyword):
            return None
        else:
            items = type.items if isinstance(type, tree.Sequence) else [type]
            return [item for item in items if isinstance(item, tree.Name)]


def _candidates(conclusion: list[tree.Name], work: Reconstruction) -> tuple[Entry, ...] | None:
    symbols = [work.resolver.symbol(name.text) for name in conclusion]
    entries = [symbol.entry for symbol in symbols if symbol is not None]
    # A broken family's clauses are its own, and leave the lemmas that they call alone.
    broken = [entry for entry in entries if isinstance(entry, BrokenEntry) and not entry.is_clause]
    return _families(entries) if len(broken) > 0 or any(entry.is_family for entry in entries) else None


def _named(work: Reconstruction) -> tuple[Entry, ...]:
    return _families([symbol.entry for symbol in work.resolver.symbols.values() if symbol is not None])


def _families(entries: list[Entry]) -> tuple[Entry, ...]:
    found: list[Entry] = []
    for entry in entries:
        if isinstance(entry, BrokenEntry):
            found.extend(entry.may_mean)
        elif entry.is_family:
            found.append(family_of(bare(entry)) or entry)
    return tuple(dict.fromkeys(found))
