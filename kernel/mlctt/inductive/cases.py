"""A goal that no pattern covers, as data that outlives the splits that made it."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.budget import Budget
from mlctt.inductive.matching import NearMiss
from mlctt.inductive.splitting import Instance, Splitter
from mlctt.raised.reduction import force, identical
from mlctt.raised.terms import (
    EMPTY,
    FLOATING,
    HOLE,
    NOWHERE,
    UNKNOWN,
    Context,
    Entry,
    Free,
    Head,
    Lam,
    Meta,
    Root,
    Term,
    raised_type,
    root,
)
from mlctt.raised.traversal import Copier, eta_contract

_STEPS_PER_NODE: Final = 10
"""A case is kept, and printed. Charging for that lets the step limit bound time and memory."""


@final
class Case:
    """`family args`, under `context`, for all `variables`. Each has its floor as its level, and follows those that its
    type mentions.

    The arguments at `positions` are those that had to be covered. `blocks` has the block of each variable that is a
    parameter of the world. `named` are those that the user has named. `near_miss` tells why a pattern of its shape
    does not cover it. It `hinges_on_implicit` arguments if one of those had to be split. It `cuts_list` if
    coverage did not look for the cases after it.
    """

    def __init__(self, family: Entry, positions: list[int]) -> None:
        self.family = family
        self.positions = positions
        self.args: list[Term] = []
        self.context = EMPTY
        self.variables: list[Free] = []
        self.blocks: dict[Free, Entry] = {}
        self.named: list[Free] = []
        self.near_miss: NearMiss | None = None
        self.hinges_on_implicit = False
        self.cuts_list = False

    def holes(self, name: str) -> dict[int, Term]:
        """One for each explicit argument that did not have to be covered, by position."""
        outputs = [at for at in range(self.family.implicit, len(self.args)) if at not in self.positions]
        names = [name] if len(outputs) == 1 else [f"{name}{number + 1}" for number in range(len(outputs))]
        return {at: Meta(names[i], EMPTY, UNKNOWN, HOLE, NOWHERE).occurrence() for i, at in enumerate(outputs)}


def snapshot(
    family: Entry,
    args: list[Term],
    positions: list[int],
    context: Context,
    splitter: Splitter,
    near_miss: NearMiss | None = None,
) -> Case:
    case = Case(family, positions)
    copier = _Snapshot(case, splitter.instances, splitter.budget)
    for entry in context.entries():
        case.context = Context(entry.var, copier.term(entry.type), case.context)
    case.args = copier.terms(args)
    if near_miss is not None:
        near_miss.equal = copier.terms(near_miss.equal)
    case.near_miss = near_miss
    case.named = [copier.unknowns[unknown] for unknown in splitter.named if unknown in copier.unknowns]
    return case


@final
class _Snapshot(Copier):
    def __init__(self, case: Case, instances: Instance | None, budget: Budget) -> None:
        super().__init__(budget, FLOATING)
        self.case = case
        self.instances = instances
        self.unknowns: dict[Head, Free] = {}
        self.parameters: list[tuple[Root, Free]] = []

    def view(self, term: Term) -> Term:
        self.budget.spend(_STEPS_PER_NODE)
        return force(term, self.budget)

    def at_lambda(self, term: Lam) -> Term:
        return eta_contract(term.var, self.term(term.body), self.budget, unfolds=True)

    def at_root(self, term: Root) -> Term:
        head, args = term.head, term.args
        if isinstance(head, Meta):
            head = self._unknown(head)
        elif isinstance(head, Free) and head.hidden > 0:
            head, args = self._parameter(head, args[: head.hidden]), args[head.hidden :]
        return root(head, self.terms(args))

    def _unknown(self, meta: Meta) -> Free:
        variable = self.unknowns.get(meta)
        if variable is None:
            levels = [entry.var.level for entry in meta.context.entries()]
            is_context = levels == sorted(levels, reverse=True) and len(levels) > 0 and levels[0] < meta.level
            variable = self._add(meta.name, raised_type(meta), len(levels) if is_context else 0, meta.level)
            self.unknowns[meta] = variable
        return variable

    def _parameter(self, parameter: Free, hidden: list[Term]) -> Free:
        key = root(parameter, hidden)
        for known, variable in self.parameters:
            if identical(known, key, self.budget, unfolds=True):
                return variable
        instance = self.instances
        while instance is not None and parameter not in instance.block.parameters():
            instance = instance.rest
        assert instance is not None
        variable = self._add(
            parameter.name, instance.block.type_at(parameter, hidden), parameter.arity, parameter.level
        )
        variable.fixed = True
        self.case.blocks[variable] = instance.block.entry
        self.parameters.append((key, variable))
        return variable

    def _add(self, name: str, type: Term, arity: int, level: int) -> Free:
        variable = Free(name, self.term(type), arity, NOWHERE)
        variable.level = level
        self.case.variables.append(variable)
        return variable
