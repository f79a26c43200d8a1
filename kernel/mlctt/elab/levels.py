"""The levels and contexts that the text leaves out, where only the uses of a variable can tell them.

In `M[N]`, the entry of M's context takes the level of N, so that M may use it wherever N could stand. With `M[x]` as
well, it takes the lower of the two. All uses are gathered before any level is chosen, so their order does not matter.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.elab.resolved import Application, Expr, Hatted, Implicit, Local, NamedVariable
from mlctt.elab.simple import UNSET, LevelVar, Simple, arity_of, current, level_of, merge


@final
class _Use:
    """An argument for a parameter whose level is open. It `mentions` variables, and may be one of them, `bare`."""

    def __init__(
        self,
        level_var: LevelVar,
        domain: Simple,
        bare: NamedVariable | None,
        is_entry: bool,
        mentions: list[NamedVariable],
    ) -> None:
        self.level_var = level_var
        self.domain = domain
        self.bare = bare
        self.is_entry = is_entry
        self.mentions = mentions


@final
class LevelInference:
    """`mentioned` receives each occurrence of a variable, in order."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.mentioned: list[NamedVariable] = []
        self.is_open = False
        self._uses: list[_Use] = []
        self._owners: list[tuple[LevelVar, NamedVariable]] = []

    def argument(
        self, level_var: LevelVar, domain: Simple, argument: Expr, owner: NamedVariable | None, since: int
    ) -> None:
        """`owner` is the variable in whose substitution it stands. Its own variables are `mentioned[since:]`."""
        if isinstance(argument, Hatted):
            merge(level_var, LevelVar(UNSET, len(argument.locals)))
        bare = _bare_variable(argument)
        known = current(level_var)
        if known.level != UNSET and known.arity != UNSET:
            if isinstance(bare, Implicit):
                _share_arity(known, bare, False)
            return
        self.budget.spend(len(self.mentioned) - since)
        mentions = [variable for variable in self.mentioned[since:] if not _is_bound_in(variable, argument)]
        self._uses.append(_Use(level_var, domain, bare, owner is not None, mentions))
        if owner is not None:
            self._owners.append((level_var, owner))
        if bare is not None:
            _share_arity(known, bare, owner is not None)
        self.is_open = True

    def settle(self) -> None:
        """Each parameter that a variable stands for gets the highest level that all its arguments allow."""
        self._settle_arities()
        chosen: dict[LevelVar, int] = {}
        uses = [use for use in self._uses if current(use.level_var).level == UNSET]
        for use in uses:
            bare = use.bare
            if isinstance(bare, Local) and (use.is_entry or arity_of(bare.level_var) > 0):
                chosen.setdefault(current(use.level_var), self._level(bare, chosen))
        is_changed = len(chosen) > 0
        while is_changed:
            is_changed = self._lower(uses, chosen)
        for level_var, level in chosen.items():
            level_var.level = level
        self._uses, self._owners, self.is_open = [], [], False

    def _settle_arities(self) -> None:
        is_changed = True
        while is_changed:
            is_changed = False
            self.budget.spend(len(self._uses))
            for use in self._uses:
                if use.bare is not None and _share_arity(current(use.level_var), use.bare, use.is_entry):
                    is_changed = True

    def _lower(self, uses: list[_Use], chosen: dict[LevelVar, int]) -> bool:
        """One round. No level sinks below what its own context needs: there the exact pass reports the clash."""
        bounds: list[tuple[LevelVar, int]] = []
        for level_var, owner in self._owners:
            level = _given_level(owner)
            if level != UNSET:
                bounds.append((current(level_var), level - 1))
        least: dict[LevelVar, int] = {}
        for use in uses:
            level_var = current(use.level_var)
            least[level_var] = level_of(level_var, use.domain, self.budget)
            for variable in use.mentions:
                if isinstance(variable, Local) or _given_level(variable) != UNSET:
                    bounds.append((level_var, self._level(variable, chosen)))
        self.budget.spend(len(bounds))
        is_changed = False
        for level_var, bound in bounds:
            if level_var in chosen and max(bound, least[level_var]) < chosen[level_var]:
                chosen[level_var] = max(bound, least[level_var])
                is_changed = True
        return is_changed

    def _level(self, variable: NamedVariable, chosen: dict[LevelVar, int]) -> int:
        if _given_level(variable) != UNSET:
            return _given_level(variable)
        level = chosen.get(current(variable.level_var))
        return level_of(variable.level_var, variable.simple, self.budget) if level is None else level


def _given_level(variable: NamedVariable) -> int:
    if isinstance(variable, Implicit):
        return UNSET if variable.marked is None else variable.marked.level
    return current(variable.level_var).level


def _bare_variable(argument: Expr) -> NamedVariable | None:
    if isinstance(argument, Application) and len(argument.arguments) == 0 and argument.entries == UNSET:
        head = argument.head
        if isinstance(head, NamedVariable):
            return head
    return None


def _is_bound_in(variable: NamedVariable, argument: Expr) -> bool:
    return isinstance(variable, Local) and argument.start <= variable.name.start < argument.end


def _share_arity(parameter: LevelVar, bare: NamedVariable, is_entry: bool) -> bool:
    """A bound variable tells of the parameter's context, and the parameter of an implicit variable's."""
    own = current(bare.level_var)
    if isinstance(bare, Implicit) and own.arity == UNSET and parameter.arity > 0:
        own.arity = parameter.arity
    elif isinstance(bare, Local) and parameter.arity == UNSET and own.arity >= (0 if is_entry else 1):
        parameter.arity = own.arity
    else:
        return False
    return True
