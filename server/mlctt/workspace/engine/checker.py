"""Checks declarations on demand, and again only when something that they looked up has changed.

Past the frontier, a declaration is settled by repeating its look-ups, which settles the declarations that they reach,
and is checked again only if an answer differs.

Only a value that is run depends on the bodies of functions. An entry that is kept gets its new body.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Final, final

from mlctt.check.notations import check_parsed, declare_again
from mlctt.metatheory.history.keys import NO_FACTS, Facts
from mlctt.report.declarations import WARNING, Diagnostic, Options, Report
from mlctt.signature.entries import listed_under
from mlctt.signature.scope import Entry, Scope, Symbol
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Import
from mlctt.workspace.engine.facts import facts_of
from mlctt.workspace.engine.frontier import Frontier
from mlctt.workspace.engine.index import in_scope_order
from mlctt.workspace.engine.results import agrees, renew_bodies, replace_result
from mlctt.workspace.engine.units import NO_REPORT, Binding, Item, Result, Unit
from mlctt.workspace.runtime import Needs, SearchDeclined, never

MAX_NESTING: Final = 4
"""How many declarations may be suspended on the call stack, each waiting for the next. Deeper ones start over."""
_NEVER_SHADOWED: Final = ("-", "_")
# What is wanted of a declaration.
_REPORT: Final = 0
_TERMS: Final = 1
_BODIES: Final = 2


@final
class ProjectChecker(Frontier):
    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self.checked_count = 0
        self.repeated_count = 0
        self.may_search = True
        self._nesting = 0

    def is_between_declarations(self) -> bool:
        return self._nesting == 0

    def settle(self, item: Item, poll: Callable[[], None]) -> Result:
        if not self.is_settled(item):
            self._demand([item], _REPORT, poll)
        assert item.result is not None
        return item.result

    def settle_with_terms(self, item: Item, poll: Callable[[], None]) -> Result:
        result = self.settle(item, poll)
        if result.checked is None and not item.unit.is_gap:
            self._demand([item], _TERMS, poll)
        return self.settle(item, poll)

    def facts(self, item: Item, poll: Callable[[], None]) -> Facts:
        self.first_dirty()
        facts = self.settle(item, poll).facts
        return facts if facts is not None else self._set_facts(item, self.settle_with_terms(item, poll))

    def _set_facts(self, item: Item, result: Result) -> Facts:
        checked = result.checked  # An import has none.
        item.unit.has_news = True
        facts = NO_FACTS if checked is None else facts_of(item, checked, result.bindings, self.index)
        return self.index.set_facts(item, result, facts)

    def settle_before(self, rank: int, index: int, poll: Callable[[], None]) -> None:
        while True:
            item = self.first_dirty()
            if item is None or not item.precedes(rank, index):
                return
            if self._nesting < MAX_NESTING:
                self._demand([item], _REPORT, poll)
            else:
                units = self.units[item.unit.rank : rank + 1]
                dirty = [other for unit in units for other in unit.items if other.dirty and other.precedes(rank, index)]
                self._demand(dirty, _REPORT, poll)

    def resolve(self, unit: Unit, index: int, name: str, poll: Callable[[], None]) -> Binding | None:
        declarer = self.index.latest(unit, index, name, None)
        while declarer is not None:
            binding = self.settle(declarer, poll).binding(name, unit)
            if binding is not None:
                return binding
            declarer = self.index.latest(unit, index, name, declarer)
        return None

    def resolve_all(self, item: Item, names: list[str]) -> dict[str, Binding | None]:
        return {name: self.resolve(item.unit, item.index, name, never) for name in names}

    def resolve_with_symbol(self, unit: Unit, index: int, name: str, poll: Callable[[], None]) -> Binding | None:
        binding = self.resolve(unit, index, name, poll)
        while binding is not None and binding.symbol is None:
            self._demand([binding.item], _TERMS, poll)
            binding = self.resolve(unit, index, name, poll)
        return binding

    def clauses(self, unit: Unit, index: int, family: Entry, poll: Callable[[], None]) -> list[Entry]:
        if not self.may_search and not unit.notation.has_programs:
            raise SearchDeclined
        self._settle_clauses_before(unit, index, poll)
        items = in_scope_order(unit, index, list(self.index.clauses.get(family.name, ())))
        second_hand = [item for item in items if item.result is None or item.result.checked is None]
        if second_hand:
            self._demand(second_hand, _TERMS, poll)
        entries = []
        for item in items:
            for binding in self.settle(item, poll).bindings:
                symbol = binding.symbol
                if binding.family and symbol is not None and listed_under(symbol.entry) is family:
                    entries.append(symbol.entry)
        return entries

    def _settle_clauses_before(self, unit: Unit, index: int, poll: Callable[[], None]) -> None:
        """Among programs, clauses are few and cheap, so the rest is left alone."""
        if not unit.notation.has_programs:
            self.settle_before(unit.rank, index, poll)
            return
        self.first_dirty()
        rank, position = max((self._clauses_rank, self._clauses_index), (self._frontier_rank, self._frontier_index))
        if (rank, position) < (unit.rank, index):
            passed: list[Item] = []
            for each in self.units[rank : unit.rank + 1]:
                passed += each.items[position : index if each is unit else len(each.items)]
                position = 0
            waiting = [item for item in passed if not self.is_settled(item) and item.may_be_clause()]
            if waiting:
                self._demand(waiting, _REPORT, poll)
            self._clauses_rank, self._clauses_index = unit.rank, index

    def provide_body(self, entry: Entry, poll: Callable[[], None]) -> None:
        """The entry is one that a settled declaration rests on."""
        binding = self.index.meanings.get(entry)
        result = None if binding is None else binding.item.result
        if binding is not None and result is not None:
            binding.item.is_run = True
            if result.without_bodies:
                self._demand([binding.item], _BODIES, poll)

    def adopt(self, item: Item, result: Result) -> None:
        """Takes a second-hand result for a declaration that has none, and whose look-ups are settled."""
        self.index.set_result(item, result)
        self.confirm(item)
        if result.report.diagnostics:
            self.changed.add(item.unit.key)

    def drop_terms(self) -> None:
        """Makes every result second-hand. It has to be all, since terms know each other by identity."""
        for unit in self.units:
            if not unit.has_terms:
                continue
            unit.has_terms = False
            for item in unit.items:
                result = item.result
                if result is not None and result.checked is not None:
                    result.checked, result.clauses, result.reads, item.last_clean = None, (), (), None
                    result.without_bodies = False
                    for binding in result.bindings:
                        binding.symbol = None
        self.index.meanings.clear()
        self.index.forget_families()

    def _demand(self, items: list[Item], wanted: int, poll: Callable[[], None]) -> None:
        if self._nesting >= MAX_NESTING:
            raise Needs(items, wanted)
        stack = [(item, wanted) for item in reversed(items)]
        self._nesting += 1
        try:
            while stack:
                item, wanted = stack[-1]
                try:
                    self._bring_up_to_date(item, wanted, poll)
                    stack.pop()
                except Needs as needs:
                    needed: list[Item] = needs.items
                    for other in reversed(needed):
                        stack.append((other, needs.wanted))
        finally:
            self._nesting -= 1

    def _bring_up_to_date(self, item: Item, wanted: int, poll: Callable[[], None]) -> None:
        if not self.is_settled(item):
            poll()
            old = item.result
            if old is None:
                self._evaluate(item, item.text, False, poll)
            elif old.text != item.text:
                # Only the old terms can show that the edit changed nothing for the users of this declaration.
                if old.checked is None and old.bindings and self._still_holds(item, old, poll):
                    self._make_terms(item, old, poll)
                self._evaluate(item, item.text, False, poll)
            elif not self._still_holds(item, old, poll):
                self._evaluate(item, item.text, False, poll)
            self.confirm(item)
        result = item.result
        if result is not None and wanted == _BODIES and result.without_bodies:
            poll()
            self._evaluate(item, item.text, True, poll)
            self.confirm(item)
        elif result is not None and wanted != _REPORT and result.checked is None:
            poll()
            self._make_terms(item, result, poll)
            self.confirm(item)

    def _still_holds(self, item: Item, result: Result, poll: Callable[[], None]) -> bool:
        for name, binding in result.lookups.items():
            if self.resolve(item.unit, item.index, name, poll) is not binding:
                return False
        if (result.searched and not result.clauses) or (result.ran and not result.reads):
            if result.searched:
                self._settle_clauses_before(item.unit, item.index, poll)
            return not item.dirty
        for entry, body in result.reads:
            if entry.runs() is not body:
                return False
        for family, entries in result.clauses:  # noqa: SIM110
            if self.clauses(item.unit, item.index, family, poll) != entries:
                return False
        return True

    def _make_terms(self, item: Item, result: Result, poll: Callable[[], None]) -> None:
        """For a second-hand result that holds."""
        if result.summaries is not None:
            parsed, scope = item.parse(result.text), RecordingScope(self, item.unit, item.index, poll)
            checked = declare_again(parsed, result.summaries, scope, self.options, poll)
            for binding, (_, symbol) in zip(result.bindings, checked.exports, strict=True):
                binding.symbol = symbol
            result.checked, result.without_bodies, item.unit.has_terms = checked, True, True
            self.index.set_result(item, result)
        else:
            self._evaluate(item, result.text, True, poll)

    def _demand_names_in(self, item: Item, text: str, poll: Callable[[], None]) -> None:
        """All at once, where each look-up of one that is not ready would have a long body start over.

        Not its own names, which would lead to their last declarations, and so on through every load of the file.
        """
        names = [name for name in dict.fromkeys(item.unit.notation.tokenize(text).texts) if name not in item.names]
        declarers = [self.index.latest(item.unit, item.index, name, None) for name in names]
        waiting = [it for it in declarers if it is not None and not (self.is_settled(it) and it.has_terms())]
        if waiting:
            self._demand(waiting, _TERMS, poll)

    def _evaluate(self, item: Item, text: str, repeats: bool, poll: Callable[[], None]) -> None:
        """`repeats`: the item has a valid second-hand result for this text, which this one should only complete."""
        old = item.result
        if self._nesting >= MAX_NESTING and item.unit.notation.has_programs:
            self._demand_names_in(item, text, poll)
        parsed = item.parse(text)
        if isinstance(parsed.declaration, Import):
            replace_result(self, item, Result(text, NO_REPORT, {}), [], False)
            return
        scope = RecordingScope(self, item.unit, item.index, poll)
        checked = check_parsed(parsed, scope, self.options, poll, None if old is None else old.checked)
        result = Result(text, _warn_of_shadowing(checked.report, parsed, scope), scope.lookups)
        result.checked = checked
        item.unit.has_terms = True
        result.searched = bool(scope.searches)
        result.clauses = tuple(scope.searches.items())
        result.program = tuple([family.name for family in scope.searches])
        result.summaries, result.ran, result.reads = checked.summaries, bool(scope.reads), tuple(scope.reads.items())
        self.checked_count += 1
        self.repeated_count += repeats
        if repeats and old is not None and not agrees(old, result, checked.exports):
            self.invalidate_from(item.unit.rank, item.index)
            repeats = False
        if repeats and old is not None and old.checked is not None:
            checked.exports = old.checked.exports  # Only their bodies were missing, and others may hold them.
        replace_result(self, item, result, checked.exports, repeats)
        if checked.summaries is not None and not (item.is_run or item.unit.has_values):
            result.without_bodies = True  # They take most of the memory, and few are ever run.
            for _, symbol in checked.made + checked.exports:
                symbol.entry.drop_body()
        is_renewed = renew_bodies(checked)
        if old is not None and not repeats and (is_renewed or old.without_bodies or result.without_bodies):
            self.mark_runners(item.unit.rank, item.index + 1)
        if repeats and old is not None and old.facts is not None:
            self.index.set_facts(item, result, old.facts)
        elif checked.claim is not None and self.options.metatheory:
            self._set_facts(item, result)  # Those of other declarations can wait until their type errors are out.


@final
class RecordingScope(Scope):
    """The scope just before one declaration. It remembers what it was asked."""

    def __init__(self, checker: ProjectChecker, unit: Unit, index: int, poll: Callable[[], None]) -> None:
        self.checker = checker
        self.unit = unit
        self.index = index
        self.poll = poll
        self.lookups: dict[str, Binding | None] = {}
        self.searches: dict[Entry, list[Entry]] = {}
        self.reads: dict[Entry, object] = {}

    def lookup(self, name: str) -> Symbol | None:
        binding = self.checker.resolve_with_symbol(self.unit, self.index, name, self.poll)
        self.lookups[name] = binding
        return None if binding is None else binding.symbol

    def clauses(self, family: Entry) -> list[Entry]:
        entries = self.searches.get(family)
        if entries is None:
            entries = self.checker.clauses(self.unit, self.index, family, self.poll)
            self.searches[family] = entries
        return entries

    def read_body(self, entry: Entry) -> None:
        self.checker.provide_body(entry, self.poll)
        self.reads[entry] = entry.runs()

    def is_declared(self, name: str) -> bool:
        binding = self.checker.resolve(self.unit, self.index, name, self.poll)
        self.lookups[name] = binding
        return binding is not None


def _warn_of_shadowing(report: Report, parsed: Parsed, scope: RecordingScope) -> Report:
    if not parsed.notation.has_cautions:
        return report
    warnings = [
        Diagnostic(
            name.start, name.end, WARNING, "shadowed", f"`{name.text}` hides an earlier declaration of that name"
        )
        for name in parsed.notation.declared_names(parsed.declaration)
        if name.text not in _NEVER_SHADOWED and scope.is_declared(name.text)
    ]
    return replace(report, diagnostics=(*warnings, *report.diagnostics)) if warnings else report
