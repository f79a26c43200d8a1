"""A function reconstructed again for the tactics, which work at its holes. What they write is still to be checked."""

from __future__ import annotations

from typing import Final, final

from mlctt.check.beluga.attempts import classify
from mlctt.check.beluga.declaration import check_program
from mlctt.check.beluga.group import DeclarationGroup
from mlctt.check.beluga.orders import has_order, is_idle, measured_positions
from mlctt.check.beluga.totality import Totality
from mlctt.core.budget import Budget
from mlctt.core.programs.sizes import AT_MOST, LESS
from mlctt.programs.entries import FUNCTION, VALUE, ModuleEntry, ProgramEntry
from mlctt.programs.expressions import Expressions
from mlctt.programs.frames import ProgramSite, refined
from mlctt.programs.scopes import ModuleScope
from mlctt.programs.state import Failure, ProgramState
from mlctt.programs.terms import BOX, contextual
from mlctt.programs.tree import Expression
from mlctt.prover.forward import LIKELY
from mlctt.prover.programs.lemmas import Demand, FunctionLibrary
from mlctt.prover.programs.missing import missing_cases
from mlctt.prover.programs.sequents import History
from mlctt.prover.programs.tactics import Tactics
from mlctt.raised.terms import UNKNOWN, Entry
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax import tree
from mlctt.syntax.beluga import tree as beluga
from mlctt.syntax.notation import Parsed

_RECENT: Final = 3
_NEARBY: Final = 12
_UNPROVED: Final = 3
"""The surcharge on a lemma that is trusted or unfinished, as what calls it is then too."""


@final
class OpenFunction:
    """`member`, with the `group` that it is one of, each with its entry."""

    def __init__(
        self, member: beluga.Recursive, group: list[tuple[beluga.Recursive, ProgramEntry]], state: ProgramState
    ) -> None:
        self.member = member
        self.group = group
        self.state = state
        self.entry = next(entry for each, entry in group if each is member)
        self.body: Expression | None = None
        self.holes: list[ProgramSite] = []

    def missing(self) -> list[tuple[tree.Node, list[str]]]:
        """Each `case`, `let`, `impossible` or `fun` that lacks some, with their patterns."""
        return [] if self.body is None or self.state.broken else missing_cases(self.body, self.state)

    def tactics(self, offset: int, earlier: list[str], words: set[str], keeps_trust: bool = False) -> Tactics | None:
        """At the hole that starts there. `earlier` names the lemmas, oldest first. `words` are the group's own.

        If it `keeps_trust`, a function that has cases may call no lemma that would make it trust more than it does.
        """
        site = next((each for each in self.holes if each.start == offset), None)
        if site is None or self.body is None or (site.binders is None and site.term is not None):
            return None
        history = History(self.state.budget)
        history.descend(self.body, offset)
        goal = site.type if site.binders is None else contextual(BOX, site.binders.psi, site.type)
        with refined(site.frame):
            tactics = Tactics(
                self.state, site.frame, goal, history, self._hints(), site.binders is not None, self._measured()
            )
        lemmas = self._lemmas(earlier, words) if len(words) > 0 else []
        if keeps_trust and len(history.split) > 0 and not self._is_trusted():
            trusted = {name for entry, _, _ in lemmas if entry.name in words for name in _trusts(entry)}
            lemmas = [each for each in lemmas if trusted.issuperset(_trusts(each[0]))]
        is_checked = any(has_order(it.totality) and not is_idle(own, it.totality) for it, own in self.group)
        for order in self._orders(history):
            library = FunctionLibrary(self.state.scope, self.state.budget)
            library.is_order_checked = is_checked
            for entry, weight, demands in sorted(self._hypotheses(order) + lemmas, key=lambda each: each[1]):
                library.add(entry, weight, demands)
            tactics.inductions.append((order, library))
        return tactics

    def _is_trusted(self) -> bool:
        """Or it claims nothing."""
        return self.member.totality is None or self.member.totality.is_trusted

    def _hints(self) -> dict[int, str]:
        claim = self.member.totality
        return {} if claim is None else {at: name.text for at, name in enumerate(claim.call[1:])}

    def _measured(self) -> dict[Entry, int]:
        ordered = [(member, entry) for member, entry in self.group if has_order(member.totality)]
        return {entry: max([-1, *measured_positions(entry, member.totality)]) for member, entry in ordered}

    def _orders(self, history: History) -> list[list[int]]:
        """A function that states none may descend on any argument: on one that it has split, if there is one."""
        claim = self.member.totality
        if claim is not None and not claim.is_trusted and not is_idle(self.entry, claim):
            return [measured_positions(self.entry, claim) if has_order(claim) else []]
        split = {at for bounds in history.bounds.values() for at, relation in bounds.items() if relation == LESS}
        return [[position] for position in sorted(split) or measured_positions(self.entry, None)] or [[]]

    def _hypotheses(self, mine: list[int]) -> list[tuple[ProgramEntry, int, list[Demand]]]:
        """One for each way in which a call can be smaller. An earlier member may be called on an equal argument."""
        found: list[tuple[ProgramEntry, int, list[Demand]]] = []
        for member, entry in self.group:
            claim = member.totality
            if entry.type is UNKNOWN or (claim is not None and not claim.is_trusted and not has_order(claim)):
                continue
            if entry is self.entry:
                orders = [mine]
            else:
                is_stated = has_order(claim) and not is_idle(entry, claim)
                positions = measured_positions(entry, claim if is_stated else None)
                orders = [positions] if is_stated else [[each] for each in positions]
            for theirs in orders:
                equal: list[Demand] = []
                for callee, caller in zip(theirs, mine, strict=False):
                    found.append((entry, LIKELY, [*equal, (callee, caller, LESS)]))
                    equal.append((callee, caller, AT_MOST))
                if len(equal) > 0 and member.start < self.member.start:
                    found.append((entry, LIKELY + 1, equal))
        return found

    def _lemmas(self, earlier: list[str], words: set[str]) -> list[tuple[ProgramEntry, int, list[Demand]]]:
        """People state a lemma just before they need it, and a function's branches use the same ones."""
        scope = self.state.scope
        waiting: list[Entry] = [symbol.entry for name in earlier if (symbol := scope.lookup(name)) is not None]
        inner: Scope = scope
        count = len(waiting)
        while isinstance(inner, ModuleScope):
            waiting[count:count] = [symbol.entry for symbol in inner.own.values()]
            inner = inner.outer
        seen: set[Entry] = {entry for _, entry in self.group}
        found: list[tuple[ProgramEntry, int, list[Demand]]] = []
        while len(waiting) > 0:
            entry = waiting.pop()
            if entry not in seen and isinstance(entry, ModuleEntry):
                waiting.extend([symbol.entry for symbol in entry.symbols.values()])
            elif entry not in seen and isinstance(entry, ProgramEntry) and entry.role in (FUNCTION, VALUE):
                weight = self._weight(entry, len(found), entry.name in words)
                found.extend([(entry, weight, [])] if weight > 0 and entry.type is not UNKNOWN else [])
            seen.add(entry)
        return found

    def _weight(self, entry: ProgramEntry, age: int, is_used: bool) -> int:
        """0 for one that claims nothing and is not total, unless the caller claims nothing either and uses it."""
        totality = entry.totality
        weight = LIKELY + (0 if is_used or age < _RECENT else 1 if age < _NEARBY else 2)
        if not isinstance(totality, Totality) or totality.trusts == () or is_used:
            return weight
        return weight + _UNPROVED if totality.is_claimed or totality.trusts is not None else 0


def _trusts(entry: ProgramEntry) -> tuple[str, ...]:
    totality = entry.totality
    return (totality.trusts or ()) if isinstance(totality, Totality) else ()


def open_function(parsed: Parsed, scope: Scope, offset: int, budget: Budget) -> OpenFunction | None:
    """The one around an offset. Of a module, the members before it are checked."""
    group = DeclarationGroup(ModuleScope(scope), parsed.notation, Options(), budget.poll, None)
    declaration = parsed.declaration
    while isinstance(declaration, (beluga.Module, beluga.Prefixed)):
        if isinstance(declaration, beluga.Prefixed):
            group.operators = {operator.name.text: operator for operator in declaration.operators}
            declaration = declaration.declaration
            continue
        members = [member for member in declaration.members if member.declaration.start <= offset]
        if len(members) == 0:
            return None
        group, declaration = group.within(), members[-1].declaration
        for earlier in members[:-1]:
            for name, symbol in check_program(earlier, group.scope, group.options, budget.poll).exports:
                group.export(name, symbol)
    functions = declaration.members if isinstance(declaration, beluga.Functions) else []
    member = next((each for each in reversed(functions) if each.start <= offset), None)
    if member is None or member.body is None:
        return None
    pairs = [(each, ProgramEntry(each.name.text, FUNCTION)) for each in functions]
    for each, entry in pairs:
        classify(entry, each.name, each.type, group)
    for each, entry in pairs:
        group.declare(each.name, entry)
    function = OpenFunction(member, pairs, ProgramState(group.scope, group.options, budget))
    return function if function.entry.type is not UNKNOWN and _reconstruct(function, member.body) else None


def _reconstruct(function: OpenFunction, body: tree.Term) -> bool:
    state = function.state
    state.sites = []
    try:
        function.body = Expressions(state).check(body, function.entry.type)
        state.settle()
    except Failure:
        return False
    function.holes = [site for _, site in state.holes]
    return True
