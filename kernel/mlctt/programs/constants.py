"""The type of a constant of LF as programs see it: with a stack for each context, and a λ for each hat."""

from typing import final

from mlctt.core import terms as core
from mlctt.core.budget import Budget
from mlctt.core.substitution import unfold
from mlctt.programs.inversion import as_path
from mlctt.programs.terms import ENV, NIL, SNOC, STACK, UNIT, Label, field, level
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import apply, head_normal, occurs
from mlctt.raised.terms import (
    LEVELS,
    NEVER_OCCURS,
    PAIR,
    TYPE,
    Entry,
    Lam,
    Pi,
    Root,
    Term,
    Var,
    bare,
    root,
    signature_bit,
)
from mlctt.raised.traversal import Copier

Scope = list[tuple[int, Term]]
"""The paper's variables, innermost first: the level of each, and what stands for it."""
_Hat = tuple[Term, Scope, int]
"""Its record, the fields of that, and its level."""


def classifier(entry: Entry) -> Term:
    """It mentions no definition, which only an imported file can have."""
    lifted = entry.program_type
    if lifted is None:
        constant, budget = entry.constant, Budget()
        if constant is None or not constant.has_levels:
            lifted = type_of(entry)
        else:
            lifted = _Stacker(_reached(entry), budget).term(constant.classifier, [])
        if any(each.defined for each in entry.uses.values()):
            lifted = unfolded(lifted, budget)
        entry.program_type = lifted
    return lifted


def unfolded(term: Term, budget: Budget) -> Term:
    return _Unfolder(budget).term(term)


@final
class _Unfolder(Copier):
    def view(self, term: Term) -> Term:
        return head_normal(term, self.budget)


def _reached(entry: Entry) -> dict[core.Constant, Entry]:
    """What it uses, and what the definitions among those do."""
    found = dict(entry.uses)
    waiting = [each for each in found.values() if each.defined]
    while len(waiting) > 0:
        uses = waiting.pop().uses
        waiting.extend([each for constant, each in uses.items() if each.defined and constant not in found])
        found.update(uses)
    return found


@final
class _Stacker:
    def __init__(self, entries: dict[core.Constant, Entry], budget: Budget) -> None:
        self.entries = entries
        self.budget = budget

    def _fresh(self, name: str, height: int = 0) -> Var:
        return Var(name, 0, height, signature_bit(self.budget.depth))

    def term(self, term: core.Term, scope: Scope, hat: _Hat | None = None) -> Term:
        """`hat` is the one whose whole body this is."""
        budget = self.budget
        budget.enter()
        result: Term = TYPE
        if isinstance(term, core.Apply) and term.constant.has_levels and term.constant.definition is not None:
            result = self.term(unfold(term, budget), scope, hat)
        elif isinstance(term, core.Apply):
            result = root(self.entries[term.constant], [self.term(each, scope) for each in term.spine])
        elif isinstance(term, (core.Variable, core.Renaming)):
            result = [path for number, path in scope if number == term.level][term.index]
            if isinstance(term, core.Variable):
                records = [self._record(term, number, scope, hat) for number in range(term.level)]
                spine = [self.term(each, scope) for each in term.spine]
                result = apply(result, [root(LEVELS, records), *spine] if term.level > 0 else spine, budget)
        elif isinstance(term, core.Lambda):
            var = self._fresh(term.name)
            result = Lam(var, self.term(term.body, [(term.level, bare(var)), *scope]))
        elif isinstance(term, core.Pi):
            var = self._fresh(term.declaration.name)
            body = self.term(term.body, [(term.declaration.level, bare(var)), *scope])
            result = self._pi(var, self._type(term.declaration, scope), body)
        elif isinstance(term, core.Hat):
            var = self._fresh("r")
            fields = self._fields(bare(var), term.levels, term.level)
            result = Lam(var, self.term(term.body, fields + scope, (bare(var), fields, term.level)))
        budget.leave()
        return result

    def _pi(self, var: Var, domain: Term, body: Term) -> Term:
        return Pi(var if occurs(var, body, self.budget) else Var(var.name, 0, var.arity, NEVER_OCCURS), domain, body)

    def _record(self, term: core.Variable, number: int, scope: Scope, hat: _Hat | None) -> Term:
        """A level of σ that just passes on that of its hat is written so, which keeps η-expansions patterns."""
        budget = self.budget
        fields = [self.term(each, scope) for each in term.substitution if _level(each) == number]
        if hat is not None and hat[2] == term.level:
            own = [path for at, path in hat[1][::-1] if at == number]
            paths = [as_path(each, budget) for each in fields]
            if len(own) == len(paths) and all(_is_path(paths[i], own[i]) for i in range(len(own))):
                return level(hat[0], number, hat[2], budget)
        record: Term = UNIT
        for each in fields:
            record = root(PAIR, [record, each])
        return record

    def _type(self, declaration: core.Declaration, scope: Scope) -> Term:
        budget, height = self.budget, declaration.level
        if height == 0:
            return self.term(declaration.type, scope)
        budget.enter()
        budget.spend(height)
        var, outer = self._fresh("r", height), self._fresh("e")
        budget.enter()
        contexts: list[Term] = [NIL for _ in range(height)]
        levels = tuple([entry.level for entry in declaration.context])
        for position, entry in enumerate(declaration.context):
            higher, before = tuple([each for each in levels if each > entry.level]), self._fresh(entry.name)
            own = [(entry.level, field(bare(before), drop, budget)) for drop in range(position - len(higher))]
            type = self._type(entry, own + self._fields(bare(outer), higher, height) + scope)
            contexts[entry.level] = root(SNOC, [contexts[entry.level], Lam(before, type), Label(entry.name)])
        body = self.term(declaration.type, self._fields(bare(var), levels, height) + scope)
        budget.leave()
        budget.leave()
        return self._pi(var, root(ENV, [root(STACK, [Lam(outer, each) for each in contexts])]), body)

    def _fields(self, record: Term, levels: tuple[int, ...], height: int) -> Scope:
        """Those of the record of a stack whose entries have these levels."""
        budget = self.budget
        return [
            (number, field(level(record, number, height, budget), levels[position + 1 :].count(number), budget))
            for position, number in enumerate(levels)
        ][::-1]


def _level(entry: core.Term) -> int:
    return entry.level if isinstance(entry, (core.Hat, core.Renaming)) else 0


def _is_path(found: Root | None, path: Term) -> bool:
    return found is not None and isinstance(path, Root) and found.head is path.head and found.args == path.args
