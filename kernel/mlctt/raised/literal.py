"""Equality of kernel terms to the letter, for the early cutoff: the names of binders show in what users print."""

from mlctt.core import terms as core
from mlctt.core.budget import Budget


def same_constant(new: core.Constant | None, old: core.Constant | None, budget: Budget) -> bool:
    if new is None or old is None:
        return new is old
    return _same(new.classifier, old.classifier, budget) and _same(new.definition, old.definition, budget)


def _same(new: core.Term | None, old: core.Term | None, budget: Budget) -> bool:
    budget.enter()
    if isinstance(new, core.Apply) and isinstance(old, core.Apply):
        same = new.constant is old.constant and _same_all(new.spine, old.spine, budget)
    elif isinstance(new, core.Variable) and isinstance(old, core.Variable):
        same = new.level == old.level and new.index == old.index
        same = (
            same and _same_all(new.substitution, old.substitution, budget) and _same_all(new.spine, old.spine, budget)
        )
    elif isinstance(new, core.Lambda) and isinstance(old, core.Lambda):
        same = new.name == old.name and new.level == old.level and _same(new.body, old.body, budget)
    elif isinstance(new, core.Pi) and isinstance(old, core.Pi):
        same = _same_declaration(new.declaration, old.declaration, budget) and _same(new.body, old.body, budget)
    elif isinstance(new, core.Hat) and isinstance(old, core.Hat):
        same = new.names == old.names and _same(new.body, old.body, budget)
    elif isinstance(new, core.Renaming) and isinstance(old, core.Renaming):
        same = new.level == old.level and new.index == old.index
    else:
        same = new is old
    budget.leave()
    return same


def _same_all(new: tuple[core.Term, ...], old: tuple[core.Term, ...], budget: Budget) -> bool:
    return len(new) == len(old) and all(_same(new[i], old[i], budget) for i in range(len(new)))


def _same_declaration(new: core.Declaration, old: core.Declaration, budget: Budget) -> bool:
    if new.name != old.name or new.level != old.level or len(new.context) != len(old.context):
        return False
    entries = all(_same_declaration(new.context[i], old.context[i], budget) for i in range(len(new.context)))
    return entries and _same(new.type, old.type, budget)
