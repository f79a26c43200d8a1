"""Puts a declaration's new result in the place of its old one.

A binding whose meaning is the same is kept, so that its users notice nothing. Those that looked up any other become
dirty.
"""

from mlctt.check.cutoff import reuse, reuse_claim
from mlctt.check.declaration import Checked
from mlctt.signature.entries import listed_under
from mlctt.signature.scope import Symbol
from mlctt.syntax.results import Kind
from mlctt.workspace.engine.frontier import Frontier
from mlctt.workspace.engine.units import Binding, Item, Result


def replace_result(
    frontier: Frontier, item: Item, result: Result, exports: list[tuple[str, Symbol]], repeats: bool
) -> None:
    """`repeats`: the old result holds, and the new one only adds its terms."""
    old = item.result
    before: list[Binding] = [] if old is None else old.bindings
    reusable = before
    if old is not None and not result.is_clean():
        item.last_clean = old if old.is_clean() else item.last_clean
    elif item.last_clean is not None:
        earlier, item.last_clean = item.last_clean, None
        if earlier.checked is not None and result.checked is not None:
            exports = result.checked.exports = reuse(exports, earlier.checked.exports)
            result.checked.claim = reuse_claim(result.checked.claim, None, exports)
            reusable = earlier.bindings
    for position, (name, symbol) in enumerate(exports):
        kept = reusable[position] if position < len(reusable) else None
        if kept is not None and kept.name == name and (repeats or kept.symbol is symbol):
            kept.symbol = symbol
            result.bindings.append(kept)
        else:
            result.bindings.append(Binding(item, name, _family_of(item, symbol), symbol.entry.is_lf(), symbol))
    # Nothing can rest on a first result yet. Skipping it keeps a name that is declared very often cheap.
    if old is not None and result.bindings != before:
        for binding in before + result.bindings:
            frontier.mark_readers(binding.name, item.unit.rank, item.index + 1)
            if binding.family:
                frontier.mark_searchers(item.unit.rank, item.index + 1)
    if result.report.diagnostics or (old is not None and old.report.diagnostics):
        frontier.changed.add(item.unit.key)
    frontier.index.set_result(item, result)


def _family_of(item: Item, symbol: Symbol) -> str:
    """A fixity or a name hint exports an entry again, which does not make it a clause a second time."""
    family = listed_under(symbol.entry)
    return "" if family is None or symbol.is_directive or item.kind is Kind.ATTRIBUTE else family.name


def renew_bodies(checked: Checked) -> bool:
    """Gives the entries that were kept their new bodies, and says whether there were any."""
    made, checked.made = checked.made, checked.exports
    if made is checked.exports:
        return False
    renewed = [kept.entry.renew(new.entry) for (_, kept), (_, new) in zip(checked.exports, made, strict=True)]
    return any(renewed)


def agrees(old: Result, new: Result, exports: list[tuple[str, Symbol]]) -> bool:
    return old.report == new.report and [binding.name for binding in old.bindings] == [name for name, _ in exports]
