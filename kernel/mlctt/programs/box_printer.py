"""What stands inside a box, as Beluga writes it. LF's constants, operators and binders are `Printer`'s."""

from __future__ import annotations

from typing import Final

from mlctt.core.errors import LimitError
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import ATOM, LOOSEST, READABLE, Phrase, Printer, applied
from mlctt.programs.constants import classifier
from mlctt.programs.frames import ScopeLink, visible
from mlctt.programs.inversion import Inverse, as_path
from mlctt.programs.levels import View, by_level, hat_level, height_of, layer_at, layers_of, level_of, shape
from mlctt.programs.terms import (
    CONTEXT,
    ENV,
    ENVIRONMENT,
    NIL,
    PARAMETER,
    RENAMING,
    STACK,
    SUBSTITUTION,
    UNIT,
    Entries,
    MetaVariable,
    at,
    field,
    is_form,
    level,
    part,
    rest,
    type_of_path,
    variable_in,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.programs.unknowns import MetaVariables
from mlctt.raised.reduction import apply, as_variable, force, fresh, instantiate
from mlctt.raised.terms import (
    ANONYMOUS,
    HOLE,
    LEVELS,
    NEVER_OCCURS,
    PAIR,
    TYPE,
    UNKNOWN,
    Context,
    Entry,
    Head,
    Lam,
    Pi,
    Projection,
    Root,
    Term,
    Var,
    bare,
    root,
)
from mlctt.report.declarations import Assumption, Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notations import BELUGA

SIGILS: Final = {PARAMETER: "#", SUBSTITUTION: "$", RENAMING: "$"}


class BoxPrinter(Printer):
    """A meta-variable has the name by which `frame` knows it, and otherwise one that is free there.

    Inside a box, `E` is replaced by a record of named variables, whose base is `_dots`. In a stack, each level has
    a base of its own, which is written as the context variable that `_tails` has for it.
    """

    def __init__(self, scope: Scope, options: Options, frame: ScopeLink | None = None, size: int = READABLE) -> None:
        super().__init__(scope, BELUGA, options, size=size)
        self.labels: dict[MetaVariable, str] = {}
        self._dots = bare(fresh(Var("..", 0, 0, NEVER_OCCURS), self.budget))
        self._base: Term = NIL
        self._observes = False
        self._own: tuple[Term, Term, Context] | None = None  # The box's stack and record, and the scope they fill.
        self._chopped: set[str] = set()
        self._tails: dict[Head, Term] = {}
        self.has_levels = False  # Here a level is in a type, and not on a variable.
        self._unifier = RecordUnifier(self.budget, None)
        for name, meaning in reversed(visible(frame).items()):
            self.names.taken.add(name)
            variable = self.stands_for(meaning) if isinstance(meaning, MetaVariable) else None
            if variable is not None:
                self.labels.setdefault(variable, name)

    def stands_for(self, variable: MetaVariable) -> MetaVariable | None:
        """The unsolved variable for which this one is just another name."""
        term = force(variable.occurrence(), self.budget)
        other = variable_in(term)
        if other is None or other.sort is not variable.sort:
            return None
        is_same = other.sort is CONTEXT or self._unifier.is_identity(part(term, 0), variable.psi, other.psi)
        return other if is_same else None

    def label(self, variable: MetaVariable) -> str:
        if not variable.rigid and variable not in self.labels:
            return "?" + variable.name if variable.rank == HOLE else "_"
        if variable not in self.labels:
            sigil = SIGILS.get(variable.sort, "")
            name = variable.name.lstrip("#$")
            if name in ("", "_"):
                symbol = hints(self.scope, force(variable.type, self.budget))
                name = (symbol.implicit_name if symbol else "") or ("g" if variable.sort is CONTEXT else "X")
            self.labels[variable] = unused(sigil + name, self.names.taken, self.scope)
            self.names.taken.add(self.labels[variable])
        return self.labels[variable]

    def in_context(self, psi: Term, terms: list[tuple[Term, Term]]) -> tuple[list[tuple[str, str]], list[str]]:
        """The entries of Ψ as names and types, of which its variable has none, and terms with their types in it."""
        self._start()
        outer = self.context
        try:
            psi, terms = self._in_view(psi, terms)
            entries, record = self._enter(psi, self._dots)
            return entries, [self._term(at(term, record, self.budget), type).text for term, type in terms]
        except LimitError:
            return [], ["…" for _ in terms]
        finally:
            self._unbind(outer)

    def _in_view(self, psi: Term, terms: list[tuple[Term, Term]]) -> tuple[Term, list[tuple[Term, Term]]]:
        """Sorted, and without what is chopped, if the terms can do without that."""
        view = View(psi, self.budget)
        if view.is_sorted:
            return psi, terms
        inverse = Inverse(MetaVariables([], self.budget), None)
        inverse.unknowns.is_exact = True
        phi, sigma = inverse.subcontext(psi, view.layers)
        inverse.psi = phi
        if phi is UNKNOWN or not inverse.invert(sigma):
            return psi, terms
        moved = [(inverse.admit(term, False) or UNKNOWN, type) for term, type in terms]
        return (psi, terms) if any(term is UNKNOWN for term, _ in moved) else (phi, moved)

    def hat_context(self, psi: Term, phi: Term) -> str:
        """A context that may mention the variables of Ψ."""
        self._start()
        outer = self.context
        try:
            record = self._enter(psi, self._dots)[1]
            return joined(self._enter(at(phi, record, self.budget), self._dots)[0])
        except LimitError:
            return "…"
        finally:
            self._unbind(outer)

    def open_goals(self, psi: Term) -> list[tuple[str, int, list[Assumption], str]]:
        """The name, level, hypotheses and type of each entry that has a context, in a Ψ with no variable."""
        self._start()
        outer = self.context
        goals: list[tuple[str, int, list[Assumption], str]] = []
        try:
            self._enter(psi, self._dots)
            whole = self.context
            for entry in whole.entries()[outer.size :]:
                type = entry.type
                if isinstance(type, Pi) and hat_level(type) > 0:
                    self._start()
                    texts: list[tuple[str, str]] = []
                    record = self._enter_stack(part(type.domain, 0), texts, True)
                    levels = [level_of(each.type) for each in self.context.entries()[whole.size :]]
                    given = [Assumption(name, own, text) for (name, text), own in zip(texts, levels, strict=True)]
                    text = self._term(instantiate(type.var, type.body, record, self.budget), TYPE).text
                    goals.append((self.names.of(entry.var), hat_level(type), given, text))
                    self._unbind(whole)
        except LimitError:
            pass
        finally:
            self._unbind(outer)
        return goals

    def context_text(self, psi: Term) -> str:
        return joined(self.in_context(psi, [])[0])

    def _turned(self, left: str, mark: str, right: str) -> str:
        return f"{left} {'⊢' if self.unicode else '|-'}{mark} {right}".strip()

    def _enter(self, psi: Term, dots: Term, has_types: bool = True) -> tuple[list[tuple[str, str]], Term]:
        """Binds a variable for each entry. Returns the entries as text, and their record."""
        listed = Entries(psi, self.budget)
        base = variable_in(listed.base)
        entries = [] if base is None else [(self.label(base), "")]
        record: Term = UNIT if base is None else dots
        if is_form(listed.base, STACK):
            record = self._enter_stack(listed.base, entries, has_types)
        if dots is self._dots:
            self._base = listed.base
            self._own = (listed.base, record, self.context) if is_form(listed.base, STACK) else None
        for drop in range(len(listed.entries) - 1, -1, -1):
            type = force(apply(listed.entries[drop], [record], self.budget), self.budget)
            if height_of(type) > 0:
                record = root(PAIR, [record, self._enter_stack(part(type, 0), entries, has_types)])
                continue
            text = self._term(type, TYPE).text if has_types else ""
            var = fresh(Var(listed.name_of(drop), 0, 0, NEVER_OCCURS), self.budget)
            self.names.may_shadow = var.name in self._chopped
            self._chopped.discard(var.name)
            entries.append((self._bind(var, type, type), text))
            self.names.may_shadow = True
            record = root(PAIR, [record, bare(var)])
        return entries, record

    def _enter_stack(self, stack: Term, entries: list[tuple[str, str]], has_types: bool) -> Term:
        """Its entries may take the names of the variables that it chops."""
        records: list[Term] = [UNIT for _ in layers_of(stack)]
        self._own = None
        levels = {self.names.plain(entry.var): level_of(entry.type) for entry in self.context.entries()}
        outer, self._chopped = self._chopped, {name for name, own in levels.items() if own < len(records)}
        for number in range(len(records) - 1, -1, -1):
            psi, tail = (
                layer_at(stack, root(LEVELS, records.copy()), number, self.budget),
                fresh(ANONYMOUS, self.budget),
            )
            self._tails[tail] = Entries(psi, self.budget).base
            own, records[number] = self._enter(psi, bare(tail), has_types)
            entries.extend(own)
        self._chopped = outer
        return root(LEVELS, records)

    def _classifier(self, entry: Entry) -> Term:
        return classifier(entry)

    def _term(self, term: Term, type: Term) -> Phrase:
        """With a contextual type, it is a hat, or a variable that stands for one."""
        if not isinstance(type, Pi) or hat_level(type) == 0 or self.left <= 0:
            return super()._term(term, type)
        path = as_path(term, self.budget)
        if path is not None or not isinstance(force(term, self.budget), Lam):
            return super()._term(path or term, UNKNOWN)
        outer, own = self.context, self._own
        entries: list[tuple[str, str]] = []
        self.budget.enter()
        record = self._enter_stack(part(type.domain, 0), entries, False)
        text = self._term(apply(force(term, self.budget), [record], self.budget), type.body)
        self.budget.leave()
        self._unbind(outer)
        self._own = own
        return Phrase(f"({self._turned(joined(entries), '', text.text)})", ATOM) if len(entries) > 0 else text

    def _pi(self, term: Pi) -> Phrase:
        height = hat_level(term)
        if height == 0:
            return super()._pi(term)
        outer, phi = self.context, part(term.domain, 0)
        entries: list[tuple[str, str]] = []
        record = self._enter_stack(phi, entries, True)
        text = self._term(instantiate(term.var, term.body, record, self.budget), TYPE).text
        self._unbind(outer)
        is_least = height == 1 or not by_level(phi, ENVIRONMENT, self.budget)[-1].is_empty()
        return Phrase(f"({self._turned(joined(entries), '' if is_least else f'^{height}', text)})", ATOM)

    def _eliminated(self, head: str, type: Term, args: list[Term]) -> Phrase:
        """A variable with the substitution for its own context, if it has one, and its arguments."""
        type = force(type, self.budget)
        if isinstance(type, Pi) and hat_level(type) > 0 and len(args) > 0:
            entries = self._record(args[0], part(type.domain, 0))
            head, type, args = head + (f"[{', '.join(entries)}]" if entries else ""), type.body, args[1:]
        return applied(Phrase(head, ATOM), self._arguments(args, type, False)[0])

    def _least_arguments(self, term: Root) -> int:
        return 0 if isinstance(term.head, MetaVariable) else super()._least_arguments(term)

    def _lambda(self, term: Term, type: Term) -> Phrase:
        outer = self.context
        name, body, type = self._open(term, type)
        text = self._term(body, type)
        self._unbind(outer)
        return Phrase(f"\\{name}. {text.text}", LOOSEST, True)

    def _root(self, term: Root) -> Phrase:
        head = term.head
        if isinstance(head, MetaVariable):
            return self._eliminated(self._occurrence(head, term, ""), head.type, term.args[1:])
        if isinstance(head, Projection):
            text, type = self._projection(head, term)
            return self._eliminated(text, type, term.args[1:])
        if isinstance(head, Var) and hat_level(self.context.find(head).type) > 0:
            return self._eliminated(self.names.of(head), self.context.find(head).type, term.args)
        if head is PAIR:
            fields: list[str] = []
            record: Term = term
            while is_form(record, PAIR):
                fields.append(self._term(part(record, 1), UNKNOWN).text)
                record = force(part(record, 0), self.budget)
            return Phrase(f"<{'; '.join(reversed(fields))}>", ATOM)
        if head is ENV:
            outer = self.context
            text = joined(self._enter(term.args[0], UNIT)[0])
            self._unbind(outer)
            return Phrase(f"block ({text})", ATOM, True)
        return super()._root(term)

    def _projection(self, head: Projection, term: Root) -> tuple[str, Term]:
        """With the shape of its type."""
        record = force(term.args[0], self.budget)
        variable = variable_in(record)
        type = self.context.find(record.head).type if isinstance(record, Root) and variable is None else None
        type = type_of_path(record, NIL, self.budget) if type is None else force(type, self.budget)
        fields = Entries(part(type, 0), self.budget).entries if type is not None and is_form(type, ENV) else []
        suffix, own = (
            (f".{len(fields) - head.drop}", shape(fields[head.drop])) if len(fields) > head.drop else ("._", UNKNOWN)
        )
        suffix = "" if head.height > 0 else suffix
        if variable is not None and isinstance(record, Root):
            return self._occurrence(variable, record, suffix), own
        return self._term(record, UNKNOWN).text + suffix, own

    def _occurrence(self, variable: MetaVariable, term: Root, suffix: str) -> str:
        label = self.label(variable)
        if label == "_" or variable.sort is CONTEXT:
            return label
        if self._is_identity(term.args[0], variable.psi):
            return label + suffix
        return f"{label}{suffix}[{', '.join(self._record(term.args[0], variable.psi))}]"

    def _is_identity(self, sigma: Term, psi: Term) -> bool:
        listed = Entries(psi, self.budget)
        around = self.context.entries()
        count = len(around)
        own = self._own
        if is_form(listed.base, STACK):
            return own is not None and own[2] is self.context and self._unifier.is_identity(sigma, own[0], psi, own[1])
        if count != len(listed.entries) or (listed.base is NIL) != (self._base is NIL):
            return False
        if self._base is not NIL and rest(sigma, count, self.budget) is not self._dots:
            return False
        return all(as_variable(field(sigma, k, self.budget), self.budget) is around[-1 - k].var for k in range(count))

    def _record(self, sigma: Term, psi: Term, is_named: bool = False) -> list[str]:
        """The entries of a substitution for Ψ. A variable that stands for several is one.

        If it `is_named`, a context variable is not written `..`.
        """
        budget = self.budget
        listed = Entries(psi, budget)
        entries: list[str] = []
        sigma = force(sigma, budget)
        layers = layers_of(listed.base)
        if len(layers) > 0 and variable_in(sigma) is None:
            for number in range(len(layers) - 1, -1, -1):
                record = level(sigma, number, len(layers), budget)
                entries.extend(self._record(record, layer_at(listed.base, sigma, number, budget), len(layers) > 1))
            return entries
        drop = 0
        while drop < len(listed.entries) and variable_in(sigma) is None and self.left >= 0:
            text = self._term(field(sigma, 0, budget), shape(listed.entries[drop])).text
            entries.append(text)
            sigma = rest(sigma, 1, budget)
            drop += 1
        if drop < len(listed.entries) or listed.base is not NIL:
            entries.append(self._tail(sigma, is_named))
        entries.reverse()
        return entries

    def _tail(self, sigma: Term, is_named: bool) -> str:
        path = as_path(sigma, self.budget)
        if path is None:
            return self._term(sigma, UNKNOWN).text
        base = variable_in(self._tails.get(path.head, self._base if is_named else NIL))
        return ".." if base is None else self.label(base)


def joined(entries: list[tuple[str, str]]) -> str:
    return ", ".join([f"{name} : {type}" if type else name for name, type in entries])
