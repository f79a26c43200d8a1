"""Early cutoff: a result equal to the previous one keeps its identity, so nothing that uses it is checked again."""

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.metatheory.claims import Claim, Order, Subject
from mlctt.raised.signature import Symbol
from mlctt.raised.terms import Entry, Free, Head, Lam, Pi, Root, Term, Var
from mlctt.syntax.tree import Fixity


def reuse(exports: list[tuple[str, Symbol]], previous: list[tuple[str, Symbol]]) -> list[tuple[str, Symbol]]:
    """All or nothing, since one export may mention another."""
    if len(exports) != len(previous):
        return exports
    try:
        for (name, symbol), (old_name, old) in zip(exports, previous, strict=True):
            if name != old_name or not _same_symbol(symbol, old, Budget()):
                return exports
    except LimitError:
        return exports
    return previous


def reuse_claim(claim: Claim | None, previous: Claim | None, exports: list[tuple[str, Symbol]]) -> Claim | None:
    """Call it after `reuse`: a `%theorem` speaks of the entry that it exports."""
    if claim is not None and claim.keyword == "%theorem":
        for subject in claim.subjects:
            subject.family = exports[0][1].entry
    return previous if claim is not None and previous is not None and _same_claim(claim, previous) else claim


def _same_claim(new: Claim, old: Claim) -> bool:
    return (
        (new.keyword, new.start, new.end, new.relation) == (old.keyword, old.start, old.end, old.relation)
        and (new.trusted, new.broken, new.is_stray, new.blocks) == (old.trusted, old.broken, old.is_stray, old.blocks)
        and len(new.subjects) == len(old.subjects)
        and all(_same_subject(new.subjects[i], old.subjects[i]) for i in range(len(new.subjects)))
    )


def _same_subject(new: Subject, old: Subject) -> bool:
    return (
        new.family is old.family
        and (new.start, new.end, new.signs, new.names) == (old.start, old.end, old.signs, old.names)
        and _same_order(new.order, old.order)
        and _same_order(new.bound, old.bound)
    )


def _same_order(new: Order | None, old: Order | None) -> bool:
    if new is None or old is None:
        return new is old
    return (
        (new.kind, new.position, new.name, new.start, new.end) == (old.kind, old.position, old.name, old.start, old.end)
        and len(new.parts) == len(old.parts)
        and all(_same_order(new.parts[i], old.parts[i]) for i in range(len(new.parts)))
    )


def _same_symbol(new: Symbol, old: Symbol, budget: Budget) -> bool:
    return (
        _same_fixity(new.fixity, old.fixity)
        and (new.implicit_name, new.bound_name) == (old.implicit_name, old.bound_name)
        and new.earlier is old.earlier
        and new.is_directive == old.is_directive
        and (new.entry is old.entry or (not new.is_directive and _same_entry(new.entry, old.entry, budget)))
    )


def _same_fixity(new: Fixity | None, old: Fixity | None) -> bool:
    if new is None or old is None:
        return new is old
    return new.associativity is old.associativity and new.precedence == old.precedence


def _same_entry(new: Entry, old: Entry, budget: Budget) -> bool:
    if new.name != old.name or new.implicit != old.implicit or new.family is not old.family:
        return False
    if _flags(new) != _flags(old) or new.uses != old.uses:
        return False
    if new.may_belong != old.may_belong or new.may_mean != old.may_mean:
        return False
    if not _same_draft(new.draft, old.draft, {}, budget):
        return False
    if new.is_block and not _same_block(new, old, budget):
        return False
    if new.constant is None or old.constant is None:
        return new.constant is old.constant
    if not _same(new.constant.classifier, old.constant.classifier, budget):
        return False
    if new.constant.definition is None or old.constant.definition is None:
        return new.constant.definition is old.constant.definition
    return _same(new.constant.definition, old.constant.definition, budget)


def _same_block(new: Entry, old: Entry, budget: Budget) -> bool:
    if new.some != old.some or [old if member is new else member for member in new.members] != list(old.members):
        return False
    if new.schema is None or old.schema is None:
        return new.schema is old.schema
    return _same_entry(new.schema, old.schema, budget)


def _same_draft(new: Term | None, old: Term | None, heads: dict[Head, Head], budget: Budget) -> bool:
    """To the letter, too. `heads` pairs the variables and holes that were met."""
    if new is None or old is None:
        return new is old
    budget.enter()
    if isinstance(new, Root) and isinstance(old, Root):
        same = _same_head(new.head, old.head, heads, budget) and len(new.args) == len(old.args)
        same = same and all(_same_draft(new.args[i], old.args[i], heads, budget) for i in range(len(new.args)))
    elif isinstance(new, Lam) and isinstance(old, Lam):
        same = _pair(new.var, old.var, heads) and _same_draft(new.body, old.body, heads, budget)
    elif isinstance(new, Pi) and isinstance(old, Pi):
        same = _same_draft(new.domain, old.domain, heads, budget) and _pair(new.var, old.var, heads)
        same = same and _same_draft(new.body, old.body, heads, budget)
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
        return new.name == old.name and new.level == old.level and _same_draft(new.type, old.type, heads, budget)
    return heads.get(new, new) is old


def _flags(entry: Entry) -> list[bool]:
    return [
        entry.complete,
        entry.unfinished,
        entry.strict,
        entry.leveled,
        entry.is_block,
        entry.is_clause,
        entry.is_orphan,
        entry.is_opaque,
        entry.is_abbreviation,
    ]


def _same(new: core.Term, old: core.Term, budget: Budget) -> bool:
    """Equal to the letter: the names of binders show in what users print."""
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
