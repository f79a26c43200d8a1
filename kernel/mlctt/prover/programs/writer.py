"""The text of a value that was found, after the `let`s that it needs."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import Budget
from mlctt.programs.inversion import has_only_paths
from mlctt.programs.terms import BOX, CONTEXT, E, MetaVariable, contextual, inside, is_form, part, variable_in
from mlctt.programs.tree import LocalVariable
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.programs.drafts import Binding
from mlctt.prover.programs.phrases import Phrases
from mlctt.prover.programs.sequents import Sequent, variables_in
from mlctt.prover.programs.values import OpenCall, Value
from mlctt.prover.shapes import body_of
from mlctt.raised.reduction import force
from mlctt.raised.terms import UNKNOWN, Entry, Lam, Root, Term, root
from mlctt.raised.traversal import Copier


@final
class ValueWriter:
    """`calls` are those whose results the value may mention. What `is_in_box` is written as a box.

    If it `names`, a pattern binds each variable that would be left to reconstruction, but those `left_out`. It lists
    them in `named`. It writes no `(e : T)`, on which Beluga fails inside a branch.
    """

    def __init__(
        self, phrases: Phrases, sequent: Sequent, calls: list[OpenCall], names: bool, is_in_box: bool = False
    ) -> None:
        self.is_in_box = is_in_box
        self.phrases = phrases
        self.sequent = sequent
        self.budget = phrases.budget
        self.names = names
        self.bindings: list[Binding] = []
        self.named: list[MetaVariable] = []
        self.left_out: list[MetaVariable] = []
        self._result: Value | None = None
        self._calls = {call.variable: call for call in calls if call.variable is not None}

    def value(self, value: Value, is_result: bool = True) -> str:
        """Its type is known where it stands, if it `is_result`."""
        self._result = value
        if self.is_in_box and value.term is not None:
            self._prepare([value.term])
            return self.phrases.box(value.term, value.type)
        return self._value(value, None if is_result else set(), is_result)

    def _value(self, value: Value, contexts: set[Fingerprint | None] | None, is_last: bool) -> str:
        """`contexts` are those that earlier arguments have spelt out. Without it, none needs that."""
        term = value.term
        if term is not None:
            return self._object(value, term, contexts, is_last)
        for fact in self.sequent.facts if value is self._result and len(value.arguments) == 0 else []:
            if fact.name == value.head and fact.cost > 0 and fact.depth == 0 and fact.source is not None:
                return fact.source.text
        if value.head == "":
            return f"({', '.join([self._value(item, contexts, True) for item in value.arguments])})"
        inner: set[Fingerprint | None] = set()
        text = " ".join([value.head, *[self._value(each, inner, False) for each in value.arguments]])
        return text if is_last or len(value.arguments) == 0 else f"({text})"

    def _object(self, value: Value, term: Term, contexts: set[Fingerprint | None] | None, is_last: bool) -> str:
        head = None if value.is_index else variable_in(body_of(term, self.budget))
        call = None if head is None else self._calls.get(head)
        if call is not None and self._is_same(call.result, value.type):
            return self._value(call.value(), set(), is_last)
        for fact in self.sequent.facts if head is not None else []:
            source = fact.source
            if fact.variable is head and source is not None and self._is_same(source.type, value.type):
                is_whole = source.local is not None or (is_last and fact.depth == 0)
                if is_whole and not self.sequent.is_mentioned(head, self.budget):
                    return source.text
        self._prepare([term] if contexts is None or is_form(value.type, CONTEXT) else [term, part(value.type, 0)])
        if contexts is None:
            return self.phrases.box(term, value.type)
        key = fingerprint_of([term if is_form(value.type, CONTEXT) else part(value.type, 0)], self.budget)
        is_spelt = key in contexts
        contexts.add(key)
        return self.phrases.box(term, value.type) if is_spelt else self.phrases.box(term, value.type, value.known)

    def _is_same(self, left: Term, right: Term) -> bool:
        key = fingerprint_of([left], self.budget)
        return key is not None and key == fingerprint_of([right], self.budget)

    def _prepare(self, terms: list[Term]) -> None:
        for variable in self.phrases.unnamed(terms):
            if self.phrases.is_named(variable):
                continue
            if variable in self._calls:
                self._bind(self._calls[variable])
            elif self.names and variable not in self.left_out:
                self._name(variable)

    def _bind(self, call: OpenCall) -> None:
        phrases = self.phrases
        subject = self._value(call.value(), set(), True)
        assert call.variable is not None
        name = phrases.name(call.variable, "", True)
        binding = Binding(phrases.box(Lam(E, call.pattern), call.result, 0), subject)
        binding.names.append(name)
        self.bindings.append(binding)

    def _name(self, variable: MetaVariable) -> None:
        """By a pattern for something whose type mentions it. The rest of that type is left out."""
        phrases = self.phrases
        for fact in self.sequent.boxes + self.sequent.facts if variable.sort is BOX else []:
            family = force(inside(part(fact.type, 1), self.budget), self.budget) if is_form(fact.type, BOX) else None
            if not isinstance(family, Root) or variable not in variables_in(family, self.budget):
                continue
            own, psi = fact.variable, part(fact.type, 0)
            if isinstance(own, MetaVariable) and variable_in(force(own.occurrence(), self.budget)) is None:
                continue
            located = root(family.head, _Locator(variable, self.budget).terms(family.args))
            if variable in variables_in(located, self.budget):
                subject = fact.name if isinstance(own, LocalVariable) else phrases.box(own.as_object(), fact.type, 0)
                name, type = phrases.name(variable), contextual(BOX, psi, located)
                binding = Binding(f"{phrases.box(Lam(E, UNKNOWN), type, 0)} : {phrases.type(type)}", subject)
                binding.names.append(name)
                self.bindings.append(binding)
                self.named.append(variable)
                return


@final
class _Locator(Copier):
    """Keeps only the ways to where a variable stands under a renaming."""

    def __init__(self, variable: MetaVariable, budget: Budget) -> None:
        super().__init__(budget)
        self.variable = variable

    def at_root(self, term: Root) -> Term:
        if term.head is self.variable:
            return term if has_only_paths(term.args[0], self.budget) else UNKNOWN
        inner = super().at_root(term) if isinstance(term.head, Entry) else UNKNOWN
        return inner if self.variable in variables_in(inner, self.budget) else UNKNOWN
