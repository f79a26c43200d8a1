"""Boxes, patterns and values as text, over the names that a place has. A variable without one is written `_`."""

from __future__ import annotations

from typing import Final, final

from mlctt.printing.naming import hints, unused
from mlctt.programs.constants import classifier
from mlctt.programs.entries import ProgramEntry
from mlctt.programs.frames import NO_EQUATIONS, ScopeLink
from mlctt.programs.inversion import has_only_paths, start_of
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.terms import (
    BOX,
    CONTEXT,
    PARAMETER,
    STACK,
    E,
    MetaVariable,
    inside,
    is_form,
    part,
    sort_of,
    variable_in,
)
from mlctt.programs.totality.goals import CoverageGoal
from mlctt.programs.tree import Boxed, Elimination, Instance, LocalVariable, Observe, Tuple, Use, parts_of
from mlctt.programs.unify import RecordUnifier
from mlctt.prover.programs.lemmas import is_function
from mlctt.prover.shapes import Shape
from mlctt.raised.reduction import force
from mlctt.raised.terms import FLOATING, NEVER_OCCURS, NOWHERE, UNKNOWN, Entry, Lam, Pi, Projection, Root, Term, root
from mlctt.raised.traversal import Copier, Walk
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope

_SIZE: Final = 20_000
_ALL: Final = 1 << 20


def is_portable(pattern: str) -> bool:
    """Where a field of a parameter takes arguments, Beluga may want their types too. So Prove writes no such case."""
    return not pattern.startswith("{#")


@final
class Phrases:
    """`frame` grows by the names that it gives."""

    def __init__(self, scope: Scope, frame: ScopeLink | None, unifier: RecordUnifier) -> None:
        self.scope = scope
        self.frame = frame
        self.unifier = unifier
        self.budget = unifier.budget
        self.printer = ProgramPrinter(scope, Options(), frame, _SIZE)
        self._applied: list[MetaVariable] = []
        self._bound: set[MetaVariable] = set()

    def is_named(self, variable: MetaVariable) -> bool:
        return self.printer.labels.get(variable, "_") != "_"

    def unnamed(self, terms: list[Term]) -> list[MetaVariable]:
        """Those that the text of the terms would have to mention."""
        heads = [each.head for each in Walk(terms, self.budget, FLOATING, explicit=True).roots()]
        variables = [head for head in dict.fromkeys(heads) if isinstance(head, MetaVariable) and head.rigid]
        return [variable for variable in variables if not self.is_named(variable)]

    def name(self, variable: MetaVariable | LocalVariable, hint: str = "", is_numbered: bool = False) -> str:
        """Gives it a new one: the `hint`, its binder's, or one for its type."""
        taken = self.printer.names.taken
        base = self._stem(variable, hint.lstrip("#$") or variable.name.lstrip("#$"))
        name = unused(base.rstrip("0123456789'") + "1" if is_numbered and base[0] != "#" else base, taken, self.scope)
        taken.add(name)
        self.frame = ScopeLink(name, variable, None, NO_EQUATIONS, self.frame)
        if isinstance(variable, MetaVariable):
            self.printer.labels[variable] = name
            self._bound.add(variable)
        return name

    def _stem(self, variable: MetaVariable | LocalVariable, own: str) -> str:
        own = own if own[:1].isalpha() else ""
        if isinstance(variable, LocalVariable):
            type = force(variable.type, self.budget)
            head = type.head if isinstance(type, Root) else None
            if is_form(type, BOX):
                family = inside(part(type, 1), self.budget)
                usual, entry = self._for_type(family).lower(), Shape(family, self.budget).family
                is_taken = usual in self.printer.names.taken and entry is not None and entry.name[0].isalpha()
                return own or (entry.name[0].lower() if is_taken and entry is not None else usual)
            initial = head.name[0].lower() if isinstance(head, Entry) and head.name[0].isalpha() else "x"
            return own or ("f" if is_function(type) else initial)
        if variable.sort is CONTEXT or variable.sort is PARAMETER:
            return (own or "g") if variable.sort is CONTEXT else "#" + (own.lower() or "p")
        if variable.is_record():
            return "$" + (own or "S")
        return own[0].upper() + own[1:] if own else self._for_type(variable.type)

    def _for_type(self, type: Term) -> str:
        shape, symbol = Shape(type, self.budget), hints(self.scope, force(type, self.budget))
        if symbol is not None and symbol.implicit_name:
            return symbol.implicit_name
        if shape.family is None or len(shape.indices) > 0:
            return "D"
        return shape.family.name[0].upper() if shape.family.name[0].isalpha() else "X"

    def box(self, term: Term, type: Term, known: int = _ALL) -> str:
        """A meta-object. The last `known` entries of its context need no type."""
        sort, printer = sort_of(type), self.printer
        term = term if sort is CONTEXT else _Abridger(self).term(term)
        for variable in self.unnamed([term] if sort is CONTEXT else [term, part(type, 0)]):
            printer.labels[variable] = "_"
        if sort is not BOX and sort is not PARAMETER:
            return printer.meta_object(term, type)
        body = inside(term, self.budget), inside(part(type, 1), self.budget)
        entries, texts = printer.in_context(part(type, 0), [body])
        typed = max(len(entries) - known, 1)  # A first entry without a type would be a context variable.
        typed = len(entries) if is_form(force(part(type, 0), self.budget), STACK) else typed
        context = [f"{name} : {own}" if own and at < typed else name for at, (name, own) in enumerate(entries)]
        return f"[{', '.join(context)} |- {texts[0]}]" if context else f"[|- {texts[0]}]"

    def type(self, type: Term) -> str:
        for variable in self.unnamed([type]):
            self.printer.labels[variable] = "_"
        return self.printer.program_type(type)

    def box_pattern(self, term: Term, type: Term, hint: str = "", is_numbered: bool = False) -> str:
        """It names its new variables, and leaves out what only repeats those that have a name."""
        is_context = is_form(type, CONTEXT)
        term = term if is_context else _Blanker(self).term(term)
        for variable in self.unnamed([term if is_context else part(type, 0)]):
            if variable.sort is CONTEXT or is_context:
                self.name(variable)
        for variable in self._parameters([term]):
            if variable not in self._bound:
                self.printer.labels.pop(variable, None)  # Beluga may fail on an old name for it.
        family = None if is_context else Shape(inside(part(type, 1), self.budget), self.budget).family
        for variable in self.unnamed([term]):
            is_alike = variable.sort is BOX and Shape(variable.type, self.budget).family is family
            self.name(variable, hint if is_alike else "", is_numbered)
        for each in Walk([term], self.budget, FLOATING, explicit=True).roots():
            head = variable_in(start_of(each)) if isinstance(each.head, Projection) and len(each.args) > 1 else None
            self._applied.extend([] if head is None or head in self._applied else [head])
        return self.box(term, type, 0)

    def _parameters(self, terms: list[Term]) -> list[MetaVariable]:
        heads = [each.head for each in Walk(terms, self.budget, FLOATING, explicit=True).roots()]
        return [head for head in heads if isinstance(head, MetaVariable) and head.sort is PARAMETER]

    def quantified(self, pattern: str) -> str:
        """A whole pattern, after the type of each parameter that takes arguments in it, which Beluga cannot infer."""
        binders = [f"{{{self.printer.labels[each]} : {self.type(each.meta_type())}}} " for each in self._applied]
        return "".join(binders) + pattern

    def unboxing(self, type: Term, hint: str = "", is_numbered: bool = False) -> str:
        """A pattern with one variable, without the entries that it cannot mention."""
        if is_form(type, BOX):
            term = self.unifier.omitted("", part(type, 0), inside(part(type, 1), self.budget), NOWHERE)
            term = Lam(E, term)
        else:
            term = self.unifier.omitted_object("", type, NOWHERE).as_object()
        for each in Walk([term], self.budget, FLOATING).roots():
            if isinstance(each.head, MetaVariable) and not each.head.rigid:
                each.head.bind()
        return self.box_pattern(term, type, hint, is_numbered)

    def pattern(self, item: Elimination, goal: CoverageGoal, is_argument: bool, unboxes: bool = True) -> str:
        """Of a goal of coverage. An implicit argument is empty.

        Beluga's coverage check may fail on two boxes side by side, so there each is a variable of the program.
        """
        if isinstance(item, LocalVariable):
            if item in goal.patterns:
                return self.pattern(goal.patterns[item], goal, is_argument)
            is_box = unboxes and is_form(force(item.type, self.budget), BOX)
            return self.unboxing(force(item.type, self.budget), "", True) if is_box else self.name(item, "", True)
        if isinstance(item, (Boxed, Instance)):
            return self.box_pattern(item.term, goal.types[item], "", True) if item in goal.types else ""
        if isinstance(item, Observe):
            return "." + self.printer.names.of(item.observation)
        types = [force(each.type, self.budget) for each in parts_of(item) if isinstance(each, LocalVariable)]
        unboxes = sum([int(is_form(type, BOX)) for type in types]) == 1
        if isinstance(item, Tuple):
            return f"({', '.join([self.pattern(each, goal, False, unboxes) for each in item.items])})"
        assert isinstance(item, Use) and isinstance(item.head, ProgramEntry)
        name = self.printer.names.of(item.head)
        words = [name if self.printer.names.fixity(item.head) is None else f"({name})"]
        words.extend([text for each in item.spine if (text := self.pattern(each, goal, True, unboxes))])
        return f"({' '.join(words)})" if is_argument and len(words) > 1 else " ".join(words)


@final
class _Blanker(Copier):
    """A variable that has a name, or that stands under more than a renaming, is left to unification."""

    def __init__(self, phrases: Phrases) -> None:
        super().__init__(phrases.budget, FLOATING)
        self.phrases = phrases

    def at_root(self, term: Root) -> Term:
        head = term.head
        if isinstance(head, Projection):
            return root(head, [term.args[0], *self.terms(term.args[1:])])
        if isinstance(head, MetaVariable) and head.sort is PARAMETER and self.phrases.is_named(head):
            return UNKNOWN
        if not isinstance(head, MetaVariable) or head.sort is not BOX:
            return term if len(term.args) == 0 else root(head, self.terms(term.args))
        return UNKNOWN if self.phrases.is_named(head) or not has_only_paths(term.args[0], self.budget) else term


@final
class _Abridger(Copier):
    """A term that is no derivation is `_` as a whole if a part of it is, and so is a variable if its substitution is.

    An unnamed assumption about `x` is `u`.
    """

    def __init__(self, phrases: Phrases) -> None:
        super().__init__(phrases.budget, FLOATING)
        self.phrases = phrases

    def at_lambda(self, term: Lam) -> Term:
        body = self.term(term.body)
        if isinstance(body, Lam) and body.var.name == "" and body.var.bit != NEVER_OCCURS and term.var.name != "":
            body.var.name = "u"
        return Lam(term.var, body)

    def at_root(self, term: Root) -> Term:
        head = term.head
        family = head.family if isinstance(head, Entry) else None
        if family is not None and not isinstance(classifier(family), Pi) and len(self.phrases.unnamed([term])) > 0:
            return UNKNOWN
        if isinstance(head, MetaVariable) and any(it.is_record() for it in self.phrases.unnamed(term.args)):
            return UNKNOWN
        return super().at_root(term)
