"""The types and objects of programs as Beluga writes them."""

from __future__ import annotations

from typing import Final, final

from mlctt.core.errors import LimitError
from mlctt.printing.printer import ATOM, LOOSEST, Phrase, applied, operand_count, operation
from mlctt.programs.box_printer import SIGILS, BoxPrinter, joined
from mlctt.programs.entries import OBSERVATION, ProgramEntry
from mlctt.programs.terms import (
    ARROW,
    BOX,
    CONTEXT,
    PARAMETER,
    PRODUCT,
    RENAMING,
    SUBSTITUTION,
    MetaVariable,
    at,
    domain_of,
    inside,
    is_form,
    is_implicit,
    part,
    schema_of,
    sort_of,
)
from mlctt.raised.reduction import force, instantiate, occurs
from mlctt.raised.terms import (
    NOWHERE,
    TYPE,
    Pi,
    Root,
    Term,
)

_PRODUCT: Final = LOOSEST + 1


@final
class ProgramPrinter(BoxPrinter):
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
            return self._box(SIGILS.get(sort, ""), part(type, 0), "", body, TYPE)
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
        text = joined(self._enter(psi, self._dots)[0])
        self._unbind(outer)
        self._base = base
        return text

    def _box(self, sigil: str, psi: Term, is_record: str, body: Term, type: Term) -> Phrase:
        outer = self.context
        entries, record = self._enter(psi, self._dots)
        body = at(body, record, self.budget)
        text = (", ".join(self._record(body, part(type, 0))) or "^") if is_record else self._term(body, type).text
        self._unbind(outer)
        return Phrase(f"{sigil}[{self._turned(joined(entries), '', text)}]", ATOM)


def _tighter_than(strength: int, text: Phrase) -> Phrase:
    return text.enclosed() if text.open or text.strength <= strength else text
