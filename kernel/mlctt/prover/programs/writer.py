"""The text of a value that was found, after the `let`s that it needs."""

from __future__ import annotations

from typing import final

from mlctt.programs.terms import BOX, CONTEXT, E, MetaVariable, is_form, part, variable_in
from mlctt.programs.tree import LocalVariable
from mlctt.prover.fingerprint import Fingerprint, fingerprint_of
from mlctt.prover.programs.drafts import Binding
from mlctt.prover.programs.phrases import Phrases
from mlctt.prover.programs.sequents import Sequent
from mlctt.prover.programs.values import OpenCall, Value, terms_of
from mlctt.prover.shapes import body_of
from mlctt.raised.terms import UNKNOWN, Lam, Term


@final
class ValueWriter:
    """`calls` are those whose results the value may mention. If it `spells_out`, it first names each variable that it
    would leave to reconstruction, and gives each call its type. What `is_in_box` is written as a box.
    """

    def __init__(
        self, phrases: Phrases, sequent: Sequent, calls: list[OpenCall], spells_out: bool, is_in_box: bool = False
    ) -> None:
        self.is_in_box = is_in_box
        self.phrases = phrases
        self.sequent = sequent
        self.budget = phrases.budget
        self.spells_out = spells_out
        self.bindings: list[Binding] = []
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
        is_constructor = contexts is None and value.head.lstrip("(")[:1].isupper()
        inner: set[Fingerprint | None] | None = None if is_constructor else set()
        text = " ".join([value.head, *[self._value(each, inner, False) for each in value.arguments]])
        return text if is_last or len(value.arguments) == 0 else f"({text})"

    def _object(self, value: Value, term: Term, contexts: set[Fingerprint | None] | None, is_last: bool) -> str:
        head = variable_in(body_of(term, self.budget))
        call = None if head is None else self._calls.get(head)
        if call is not None and self._is_same(call.result, value.type):
            return self._value(call.value(), set(), is_last)
        for fact in self.sequent.facts if head is not None else []:
            source = fact.source
            if fact.variable is head and source is not None and self._is_same(source.type, value.type):
                is_whole = source.local is not None or (is_last and fact.depth == 0)
                if is_whole and not self.sequent.is_mentioned(head, self.budget):
                    return source.text
        self._prepare([term])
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
            if variable in self._calls and not self.phrases.is_named(variable):
                self._bind(self._calls[variable])
            elif self.spells_out:
                self.name(variable)

    def _bind(self, call: OpenCall) -> None:
        phrases = self.phrases
        subject = self._value(call.value(), set(), True)
        if self.spells_out:
            self._prepare([call.result, *terms_of([call.value()])])
            subject = f"({subject} : {phrases.type(call.result)})"
        assert call.variable is not None
        name = phrases.name(call.variable, "", True)
        binding = Binding(phrases.box(Lam(E, call.pattern), call.result, 0), subject)
        binding.names.append(name)
        self.bindings.append(binding)

    def name(self, variable: MetaVariable) -> bool:
        """By a pattern for something whose type mentions it. The rest of that type is left out."""
        phrases = self.phrases
        for fact in self.sequent.boxes + self.sequent.facts:
            if variable.sort is BOX and is_form(fact.type, BOX) and variable in phrases.unnamed([fact.type]):
                own = fact.variable
                subject = fact.name if isinstance(own, LocalVariable) else phrases.box(own.as_object(), fact.type, 0)
                name = phrases.name(variable)
                blank = Phrases(phrases.scope, None, phrases.unifier)
                blank.printer.labels[variable] = name
                for other in blank.unnamed([part(fact.type, 0)]):
                    if other.sort is CONTEXT:
                        blank.printer.labels[other] = phrases.printer.labels.get(other, "_")
                binding = Binding(f"{blank.box(Lam(E, UNKNOWN), fact.type, 0)} : {blank.type(fact.type)}", subject)
                binding.names.append(name)
                self.bindings.append(binding)
                return True
        return False
