"""The levels and contexts that the text leaves out, where only the uses of a variable can tell them.

In `M[N]`, the entry of M's context takes the level of N, so that M may use it wherever N could stand. With `M[x]` as
well, it takes the lower of the two. All uses are gathered before any level is chosen, so their order does not matter.
"""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.elab.resolved import Application, Expr, Hatted, Implicit, Local, Variable
from mlctt.raised.simple import UNSET, Simple, Stratum, arity_of, current, level_of, merge


@final
class _Use:
    """An argument for a parameter whose level is open. It `mentions` variables, and may be one of them, `bare`."""

    def __init__(
        self, stratum: Stratum, domain: Simple, bare: Variable | None, is_entry: bool, mentions: list[Variable]
    ) -> None:
        self.stratum = stratum
        self.domain = domain
        self.bare = bare
        self.is_entry = is_entry
        self.mentions = mentions


@final
class LevelInference:
    """`mentioned` receives each occurrence of a variable, in order."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.mentioned: list[Variable] = []
        self.is_open = False
        self._uses: list[_Use] = []
        self._owners: list[tuple[Stratum, Variable]] = []

    def argument(self, stratum: Stratum, domain: Simple, argument: Expr, owner: Variable | None, since: int) -> None:
        """`owner` is the variable in whose substitution it stands. Its own variables are `mentioned[since:]`."""
        if isinstance(argument, Hatted):
            merge(stratum, Stratum(UNSET, len(argument.locals)))
        bare = _bare_variable(argument)
        known = current(stratum)
        if known.level != UNSET and known.arity != UNSET:
            if isinstance(bare, Implicit):
                _share_arity(known, bare, False)
            return
        self.budget.spend(len(self.mentioned) - since)
        mentions = [variable for variable in self.mentioned[since:] if not _is_bound_in(variable, argument)]
        self._uses.append(_Use(stratum, domain, bare, owner is not None, mentions))
        if owner is not None:
            self._owners.append((stratum, owner))
        if bare is not None:
            _share_arity(known, bare, owner is not None)
        self.is_open = True

    def settle(self) -> None:
        """Each parameter that a variable stands for gets the highest level that all its arguments allow."""
        self._settle_arities()
        chosen: dict[Stratum, int] = {}
        uses = [use for use in self._uses if current(use.stratum).level == UNSET]
        for use in uses:
            bare = use.bare
            if isinstance(bare, Local) and (use.is_entry or arity_of(bare.stratum) > 0):
                chosen.setdefault(current(use.stratum), self._level(bare, chosen))
        is_changed = len(chosen) > 0
        while is_changed:
            is_changed = self._lower(uses, chosen)
        for stratum, level in chosen.items():
            stratum.level = level
        self._uses, self._owners, self.is_open = [], [], False

    def _settle_arities(self) -> None:
        is_changed = True
        while is_changed:
            is_changed = False
            self.budget.spend(len(self._uses))
            for use in self._uses:
                if use.bare is not None and _share_arity(current(use.stratum), use.bare, use.is_entry):
                    is_changed = True

    def _lower(self, uses: list[_Use], chosen: dict[Stratum, int]) -> bool:
        """One round. No level sinks below what its own context needs: there the exact pass reports the clash."""
        bounds: list[tuple[Stratum, int]] = []
        for stratum, owner in self._owners:
            level = _given_level(owner)
            if level != UNSET:
                bounds.append((current(stratum), level - 1))
        least: dict[Stratum, int] = {}
        for use in uses:
            stratum = current(use.stratum)
            least[stratum] = level_of(stratum, use.domain, self.budget)
            for variable in use.mentions:
                if isinstance(variable, Local) or _given_level(variable) != UNSET:
                    bounds.append((stratum, self._level(variable, chosen)))
        self.budget.spend(len(bounds))
        is_changed = False
        for stratum, bound in bounds:
            if stratum in chosen and max(bound, least[stratum]) < chosen[stratum]:
                chosen[stratum] = max(bound, least[stratum])
                is_changed = True
        return is_changed

    def _level(self, variable: Variable, chosen: dict[Stratum, int]) -> int:
        if _given_level(variable) != UNSET:
            return _given_level(variable)
        level = chosen.get(current(variable.stratum))
        return level_of(variable.stratum, variable.simple, self.budget) if level is None else level


def _given_level(variable: Variable) -> int:
    if isinstance(variable, Implicit):
        return UNSET if variable.marked is None else variable.marked.level
    return current(variable.stratum).level


def _bare_variable(argument: Expr) -> Variable | None:
    if isinstance(argument, Application) and len(argument.arguments) == 0 and argument.entries == UNSET:
        head = argument.head
        if isinstance(head, Variable):
            return head
    return None


def _is_bound_in(variable: Variable, argument: Expr) -> bool:
    return isinstance(variable, Local) and argument.start <= variable.name.start < argument.end


def _share_arity(parameter: Stratum, bare: Variable, is_entry: bool) -> bool:
    """A bound variable tells of the parameter's context, and the parameter of an implicit variable's."""
    own = current(bare.stratum)
    if isinstance(bare, Implicit) and own.arity == UNSET and parameter.arity > 0:
        own.arity = parameter.arity
    elif isinstance(bare, Local) and parameter.arity == UNSET and own.arity >= (0 if is_entry else 1):
        parameter.arity = own.arity
    else:
        return False
    return True
