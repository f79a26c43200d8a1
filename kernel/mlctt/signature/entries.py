"""The entries that are no constants of the kernel: blocks, and declarations that it did not accept."""

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.raised.terms import Entry, Free, Head, Lam, Pi, Root, Term, Var

BROKEN_CLAUSES: Final = Entry("%broken", None, {})
"""A scope lists each broken declaration that could be a clause as one of this family."""


@final
class BlockEntry(Entry):
    """`schema` is the kind that its binders make, of which the first `some` are not parameters.

    Its `members` are itself, or the blocks of a union, taken apart. It is broken until it has a schema or others.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name, None, {})
        self.schema: Entry | None = None
        self.some = 0
        self.members: tuple[Entry, ...] = (self,)
        # For certificates: what is left of it, by which of its parameters matter.
        self.restrictions: dict[tuple[bool, ...], object] = {}

    def same_as(self, old: Entry, budget: Budget) -> bool:
        if not isinstance(old, BlockEntry) or self.some != old.some or not super().same_as(old, budget):
            return False
        if [old if member is self else member for member in self.members] != list(old.members):
            return False
        if self.schema is None or old.schema is None:
            return self.schema is old.schema
        return self.schema.same_as(old.schema, budget)


@final
class BrokenEntry(Entry):
    """One that could be a clause lists the families to which it `may_belong`. It `is_orphan` if its conclusion names
    no family, so that it may have been meant for any. If holes are all that is wrong with it, `provisional_type` is
    its closed type, in which each hole is a `Free` whose name starts with `?`.

    A broken definition lists the families that it `may_mean`, for the sake of the clauses that conclude in it.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name, None, {})
        self.is_orphan = False
        self.may_belong: tuple[Entry, ...] = ()
        self.provisional_type: Term | None = None
        self.may_mean: tuple[Entry, ...] = ()

    def same_as(self, old: Entry, budget: Budget) -> bool:
        return (
            isinstance(old, BrokenEntry)
            and (self.is_orphan, self.may_belong, self.may_mean) == (old.is_orphan, old.may_belong, old.may_mean)
            and super().same_as(old, budget)
            and _same_term(self.provisional_type, old.provisional_type, {}, budget)
        )


def listed_under(entry: Entry) -> Entry | None:
    """The family among whose `clauses` a scope has it."""
    if isinstance(entry, BrokenEntry) and (entry.is_orphan or len(entry.may_belong) > 0):
        return BROKEN_CLAUSES
    return entry.family


def _same_term(new: Term | None, old: Term | None, heads: dict[Head, Head], budget: Budget) -> bool:
    """To the letter. `heads` pairs the variables and holes that were met."""
    if new is None or old is None:
        return new is old
    budget.enter()
    if isinstance(new, Root) and isinstance(old, Root):
        same = _same_head(new.head, old.head, heads, budget) and len(new.args) == len(old.args)
        same = same and all(_same_term(new.args[i], old.args[i], heads, budget) for i in range(len(new.args)))
    elif isinstance(new, Lam) and isinstance(old, Lam):
        same = _pair(new.var, old.var, heads) and _same_term(new.body, old.body, heads, budget)
    elif isinstance(new, Pi) and isinstance(old, Pi):
        same = _same_term(new.domain, old.domain, heads, budget) and _pair(new.var, old.var, heads)
        same = same and _same_term(new.body, old.body, heads, budget)
    else:
        same = new is old
    budget.leave()
    return same


def _pair(new: Var, old: Var, heads: dict[Head, Head]) -> bool:
    heads[new] = old
    return (new.name, new.level, new.arity) == (old.name, old.level, old.arity)


def _same_head(new: Head, old: Head, heads: dict[Head, Head], budget: Budget) -> bool:
    if isinstance(new, Free) and isinstance(old, Free) and new not in heads and old not in heads.values():
        heads[new] = old
        return new.name == old.name and new.level == old.level and _same_term(new.type, old.type, heads, budget)
    return heads.get(new, new) is old
