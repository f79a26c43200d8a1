"""The types and objects of programs as Beluga writes them. LF's constants, operators and binders are `Printer`'s."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.errors import LimitError
from mlctt.printing.naming import hints, unused
from mlctt.printing.printer import ATOM, LOOSEST, READABLE, Phrase, Printer, applied, operand_count, operation
from mlctt.programs.entries import OBSERVATION, ProgramEntry
from mlctt.programs.frames import ScopeLink, visible
from mlctt.programs.inversion import as_path
from mlctt.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    ENV,
    NIL,
    PARAMETER,
    PRODUCT,
    RENAMING,
    SUBSTITUTION,
    UNIT,
    Entries,
    MetaVariable,
    at,
    domain_of,
    field,
    inside,
    is_form,
    is_implicit,
    part,
    rest,
    schema_of,
    sort_of,
    type_of_path,
    variable_in,
)
from mlctt.programs.unify import RecordUnifier
from mlctt.raised.reduction import apply, as_variable, force, fresh, instantiate, occurs
from mlctt.raised.terms import (
    HOLE,
    NEVER_OCCURS,
    NOWHERE,
    PAIR,
    TYPE,
    UNKNOWN,
    Pi,
    Projection,
    Root,
    Term,
    Var,
    bare,
    root,
)
from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notations import BELUGA

_PRODUCT: Final = LOOSEST + 1
_SIGILS: Final = {PARAMETER: "#", SUBSTITUTION: "$", RENAMING: "$"}


@final
class ProgramPrinter(Printer):
    """A meta-variable has the name by which `frame` knows it, and otherwise one that is free there.

    Inside a box, `E` is replaced by a record of named variables, whose base is `_dots`.
    """

    def __init__(self, scope: Scope, options: Options, frame: ScopeLink | None = None, size: int = READABLE) -> None:
        super().__init__(scope, BELUGA, options, size=size)
        self.labels: dict[MetaVariable, str] = {}
        self._dots = bare(fresh(Var("..", 0, 0, NEVER_OCCURS), self.budget))
        self._base: Term = NIL
        self._observes = False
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
            sigil = _SIGILS.get(variable.sort, "")
            name = variable.name.lstrip("#$")
            if name in ("", "_"):
                symbol = hints(self.scope, force(variable.type, self.budget))
                name = (symbol.implicit_name if symbol else "") or ("g" if variable.sort is CONTEXT else "X")
            self.labels[variable] = unused(sigil + name, self.names.taken, self.scope)
            self.names.taken.add(self.labels[variable])
        return self.labels[variable]

    def program_type(self, type: Term) -> str:
        """A type or a kind of programs, or a meta-type."""
        self._start()
        try:
            return self._program_type(type).text
        except LimitError:
            return "…"

    def signature(self, entry: ProgramEntry) -> str:
        """As it was declared: of the implicit quantifiers, only those over contexts, unless all are asked for."""
        self._start()
        self._observes = entry.role == OBSERVATION
        try:
            return self._program_type(entry.type, not self.show_implicit).text
        except LimitError:
            return "…"
        finally:
            self._observes = False

    def pieces(self, type: Term) -> tuple[list[tuple[str, str]], str]:
        """Each argument that is written, with what joins it to the rest; and the result."""
        self._start()
        arrow = " → " if self.unicode else " -> "
        arguments: list[tuple[str, str]] = []
        type = force(type, self.budget)
        while (isinstance(type, Pi) or is_form(type, ARROW)) and self.left > 0:
            if isinstance(type, Pi):
                variable = self._variable_of(type)
                if type.var.name == "":
                    arguments.append((self._meta_type(variable.meta_type()).text, arrow))
                elif not is_implicit(type):
                    arguments.append((f"{{{self._binder(variable)}}}", " "))
                type = instantiate(type.var, type.body, variable.as_object(), self.budget)
            else:
                arguments.append((_tighter_than(LOOSEST, self._program_type(part(type, 0))).text, arrow))
                type = part(type, 1)
            type = force(type, self.budget)
        return arguments, self._program_type(type).text

    def meta_object(self, term: Term, type: Term) -> str:
        self._start()
        try:
            return self._meta_object(term, type).text
        except LimitError:
            return "…"

    def unboxed(self, term: Term, type: Term) -> str:
        """A term without its box, for where the context goes without saying. Other meta-objects keep theirs."""
        if sort_of(type) is not BOX and sort_of(type) is not PARAMETER:
            return self.meta_object(term, type)
        body = inside(term, self.budget), inside(part(type, 1), self.budget)
        return self.in_context(part(type, 0), [body])[1][0]

    def in_context(self, psi: Term, terms: list[tuple[Term, Term]]) -> tuple[list[tuple[str, str]], list[str]]:
        """The entries of Ψ as names and types, of which its variable has none, and terms with their types in it."""
        self._start()
        outer = self.context
        try:
            entries, record = self._enter(psi, self._dots)
            return entries, [self._term(at(term, record, self.budget), type).text for term, type in terms]
        except LimitError:
            return [], ["…" for _ in terms]
        finally:
            self._unbind(outer)

    def context_text(self, psi: Term) -> str:
        return _joined(self.in_context(psi, [])[0])

    def _program_type(self, type: Term, hides: bool = False) -> Phrase:
        self.left -= 1
        if self.left < 0:
            return Phrase("…", ATOM)
        self.budget.enter()
        type = force(type, self.budget)
        if isinstance(type, Pi):
            text = self._quantifier(type, hides)
        elif not isinstance(type, Root):
            text = self._term(type, TYPE)
        elif type.head is ARROW and self._observes:
            self._observes = False
            text = Phrase(" :: ".join([self._program_type(side).text for side in type.args]), LOOSEST)
        elif type.head is ARROW:
            text = self._arrow(self._program_type(type.args[0]), self._program_type(type.args[1], hides))
        elif type.head is PRODUCT:
            items = [self._program_type(item) for item in type.args]
            text = Phrase(" * ".join([_tighter_than(_PRODUCT, item).text for item in items]), _PRODUCT)
        elif isinstance(type.head, ProgramEntry):
            text = self._datatype(type)
        else:
            text = self._meta_type(type)
        self.budget.leave()
        return text

    def _arrow(self, domain: Phrase, codomain: Phrase) -> Phrase:
        arrow = "→" if self.unicode else "->"
        return Phrase(f"{_tighter_than(LOOSEST, domain).text} {arrow} {codomain.text}", LOOSEST, codomain.open)

    def _quantifier(self, type: Pi, hides: bool) -> Phrase:
        domain = force(domain_of(type), self.budget)
        if type.var.name == "" and not occurs(type.var, type.body, self.budget):
            return self._arrow(self._meta_type(domain), self._program_type(type.body, hides))
        variable = self._variable_of(type)
        is_hidden = hides and is_implicit(type) and variable.sort is not CONTEXT
        binder = "" if is_hidden else self._binder(variable)
        body = self._program_type(instantiate(type.var, type.body, variable.as_object(), self.budget), hides)
        if is_hidden:
            return body
        self.names.taken.discard(self.labels.pop(variable))
        return Phrase(f"({binder}) {body.text}" if is_implicit(type) else f"{{{binder}}} {body.text}", ATOM, True)

    def _variable_of(self, type: Pi) -> MetaVariable:
        variable = self._unifier.omitted_object(type.var.name, force(domain_of(type), self.budget), NOWHERE)
        variable.bind()
        return variable

    def _binder(self, variable: MetaVariable) -> str:
        return f"{self.label(variable)} : {self._meta_type(variable.meta_type()).text}"

    def _datatype(self, type: Root) -> Phrase:
        entry = type.head
        assert isinstance(entry, ProgramEntry)
        kind = entry.type
        indices: list[Phrase] = []
        for index in type.args:
            if isinstance(kind, Pi):
                if self.show_implicit or not is_implicit(kind):
                    indices.append(self._meta_object(index, domain_of(kind)))
                kind = instantiate(kind.var, kind.body, index, self.budget)
        name, fixity = self.names.of(entry), self.names.fixity(entry)
        if fixity is not None and len(indices) == operand_count(fixity):
            return operation(name, fixity, indices)
        return applied(Phrase(name, ATOM), indices)

    def _meta_type(self, type: Term) -> Phrase:
        sort = sort_of(type)
        if sort is None or sort is CONTEXT:
            schema = schema_of(type)
            return Phrase("_" if schema is None else self.names.of(schema), ATOM)
        body = inside(part(type, 1), self.budget)
        if sort is BOX or sort is PARAMETER:
            return self._box(_SIGILS.get(sort, ""), part(type, 0), "", body, TYPE)
        domain = self._context(part(type, 0))
        return Phrase(f"$[{self._turned(domain, '#' * (sort is RENAMING), self._context(part(body, 0)))}]", ATOM)

    def _meta_object(self, term: Term, type: Term) -> Phrase:
        sort = sort_of(type)
        if sort is None or sort is CONTEXT:
            return Phrase(f"[{self._context(term)}]", ATOM)
        sigil = "$" if sort is SUBSTITUTION or sort is RENAMING else ""
        return self._box(sigil, part(type, 0), sigil, inside(term, self.budget), inside(part(type, 1), self.budget))

    def _context(self, psi: Term) -> str:
        outer, base = self.context, self._base
        text = _joined(self._enter(psi, self._dots)[0])
        self._unbind(outer)
        self._base = base
        return text

    def _box(self, sigil: str, psi: Term, is_record: str, body: Term, type: Term) -> Phrase:
        outer = self.context
        entries, record = self._enter(psi, self._dots)
        body = at(body, record, self.budget)
        text = (", ".join(self._record(body, part(type, 0))) or "^") if is_record else self._term(body, type).text
        self._unbind(outer)
        return Phrase(f"{sigil}[{self._turned(_joined(entries), '', text)}]", ATOM)

    def _turned(self, left: str, mark: str, right: str) -> str:
        return f"{left} {'⊢' if self.unicode else '|-'}{mark} {right}".strip()

    def _enter(self, psi: Term, dots: Term) -> tuple[list[tuple[str, str]], Term]:
        """Binds a variable for each entry. Returns the entries as text, and their record."""
        listed = Entries(psi, self.budget)
        base = variable_in(listed.base)
        entries = [] if base is None else [(self.label(base), "")]
        record = UNIT if base is None else dots
        if dots is not UNIT:
            self._base = listed.base
        for drop in range(len(listed.entries) - 1, -1, -1):
            type = force(apply(listed.entries[drop], [record], self.budget), self.budget)
            text = self._term(type, TYPE).text
            var = fresh(Var(listed.name_of(drop), 0, 0, NEVER_OCCURS), self.budget)
            self.names.may_shadow = False
            entries.append((self._bind(var, type, type), text))
            self.names.may_shadow = True
            record = root(PAIR, [record, bare(var)])
        return entries, record

    def _least_arguments(self, term: Root) -> int:
        return 0 if isinstance(term.head, MetaVariable) else super()._least_arguments(term)

    def _lambda(self, term: Term, shape: Term) -> Phrase:
        outer = self.context
        name, body, shape = self._open(term, shape)
        text = self._term(body, shape)
        self._unbind(outer)
        return Phrase(f"\\{name}. {text.text}", LOOSEST, True)

    def _root(self, term: Root) -> Phrase:
        head = term.head
        if isinstance(head, MetaVariable):
            return Phrase(self._occurrence(head, term, ""), ATOM)
        if isinstance(head, Projection):
            return applied(
                Phrase(self._projection(head, term), ATOM), self._arguments(term.args[1:], UNKNOWN, False)[0]
            )
        if head is PAIR:
            fields: list[str] = []
            record: Term = term
            while is_form(record, PAIR):
                fields.append(self._term(part(record, 1), UNKNOWN).text)
                record = force(part(record, 0), self.budget)
            return Phrase(f"<{'; '.join(reversed(fields))}>", ATOM)
        if head is ENV:
            outer = self.context
            text = _joined(self._enter(term.args[0], UNIT)[0])
            self._unbind(outer)
            return Phrase(f"block ({text})", ATOM, True)
        return super()._root(term)

    def _projection(self, head: Projection, term: Root) -> str:
        record = force(term.args[0], self.budget)
        variable = variable_in(record)
        type = self.context.find(record.head).type if isinstance(record, Root) and variable is None else None
        type = type_of_path(record, NIL, self.budget) if type is None else force(type, self.budget)
        count = len(Entries(part(type, 0), self.budget).entries) if type is not None and is_form(type, ENV) else 0
        suffix = f".{count - head.drop}" if count > head.drop else "._"
        if variable is not None and isinstance(record, Root):
            return self._occurrence(variable, record, suffix)
        return self._term(record, UNKNOWN).text + suffix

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
        if count != len(listed.entries) or (listed.base is NIL) != (self._base is NIL):
            return False
        if self._base is not NIL and rest(sigma, count, self.budget) is not self._dots:
            return False
        return all(as_variable(field(sigma, k, self.budget), self.budget) is around[-1 - k].var for k in range(count))

    def _record(self, sigma: Term, psi: Term) -> list[str]:
        """The entries of a substitution for Ψ. A variable that stands for several is one."""
        budget = self.budget
        listed = Entries(psi, budget)
        entries: list[str] = []
        sigma = force(sigma, budget)
        drop = 0
        while drop < len(listed.entries) and variable_in(sigma) is None and self.left >= 0:
            text = self._term(field(sigma, 0, budget), listed.type_of(sigma, 0, budget) if drop == 0 else UNKNOWN).text
            entries.append(text)
            sigma = rest(sigma, 1, budget)
            drop += 1
        if drop < len(listed.entries) or listed.base is not NIL:
            entries.append(".." if as_path(sigma, budget) is not None else self._term(sigma, UNKNOWN).text)
        entries.reverse()
        return entries


def _tighter_than(strength: int, text: Phrase) -> Phrase:
    return text.enclosed() if text.open or text.strength <= strength else text


def _joined(entries: list[tuple[str, str]]) -> str:
    return ", ".join([f"{name} : {type}" if type else name for name, type in entries])
