"""Values as Beluga writes them."""

from __future__ import annotations

from typing import final

from mlctt.core.budget import MAX_DEPTH, Budget
from mlctt.core.errors import LimitError
from mlctt.printing.printer import ATOM, Phrase, applied, operand_count, operation
from mlctt.programs.entries import CODATATYPE, ProgramEntry
from mlctt.programs.evaluation.values import Constructed, FunctionClosure, Product, Value
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.terms import ARROW, CONTEXT, STACK, E, domain_of, is_form, is_implicit, part, sort_of
from mlctt.raised.reduction import Subst, force, substitute
from mlctt.raised.terms import Lam, Pi, Root, Term
from mlctt.report.declarations import Goal


def show(value: Value, type: Term, printer: ProgramPrinter) -> str:
    """Past the printer's `size`, the value is cut with `…`. Data that is not cut parses back. Needs a deep stack."""
    return show_with_goals(value, type, printer, "")[0]


def show_with_goals(value: Value, type: Term, printer: ProgramPrinter, owner: str) -> tuple[str, tuple[Goal, ...]]:
    """With the holes of its boxes and substitutions. Those of a context that several share are listed once."""
    writer = _Writer(printer)
    try:
        shown = writer.value(value, type, 0).text
    except LimitError:
        return "…", ()
    states = [
        tuple([Goal(0, 0, name, level, text, tuple(given), (), None, (), owner) for name, level, given, text in state])
        for state in [printer.open_goals(psi) for psi in writer.stacks]
    ]
    return shown, tuple([goal for state in dict.fromkeys(states) for goal in state])


@final
class _Writer:
    """A box does not know its context, so types are followed down the value. `left` counts the nodes yet to print.

    `stacks` has the context of each box that has levels.
    """

    def __init__(self, printer: ProgramPrinter) -> None:
        self.printer = printer
        self.left = printer.size
        self.budget = Budget()
        self.stacks: list[Term] = []

    def value(self, value: Value, type: Term, depth: int) -> Phrase:
        if self.left <= 0 or depth > MAX_DEPTH:
            return Phrase("…", ATOM)
        self.left -= 1
        if isinstance(value, Constructed):
            return self._constructed(value, depth + 1)
        if isinstance(value, Product):
            items = [self.value(item, part(type, k), depth + 1).text for k, item in enumerate(value.items)]
            return Phrase(f"({', '.join(items)})", ATOM)
        if isinstance(value, FunctionClosure):
            head = type.head if isinstance(type, Root) else None
            return Phrase(
                "<codata>" if isinstance(head, ProgramEntry) and head.role == CODATATYPE else "<function>", ATOM
            )
        printer = self.printer
        if sort_of(type) not in (None, CONTEXT) and is_form(force(part(type, 0), self.budget), STACK):
            self.stacks.append(part(type, 0))
        text = printer.meta_object(_as_object(value, type), type)
        self.left -= printer.size - printer.left
        return Phrase(text, ATOM)

    def _constructed(self, value: Constructed, depth: int) -> Phrase:
        printer, type = self.printer, value.entry.type
        sigma: Subst | None = None
        shown: list[Phrase] = []
        for argument in value.arguments:
            if isinstance(type, Pi) and isinstance(argument, Term):
                domain = domain_of(type)
                if printer.show_implicit or not is_implicit(type):
                    shown.append(self.value(argument, substitute(domain, sigma, self.budget), depth))
                sigma, type = Subst(type.var, _as_object(argument, domain), sigma), type.body
            elif is_form(type, ARROW):
                shown.append(self.value(argument, substitute(part(type, 0), sigma, self.budget), depth))
                type = part(type, 1)
            else:  # A call that no branch matches may go on with an observation.
                shown.append(Phrase(f".{argument.entry.name}" if isinstance(argument, Constructed) else "…", ATOM))
                break
        name, fixity = printer.names.of(value.entry), printer.names.fixity(value.entry)
        if fixity is not None and len(shown) == operand_count(fixity):
            return operation(name, fixity, shown)
        return applied(Phrase(name if fixity is None else f"({name})", ATOM), shown)


def _as_object(term: Term, type: Term) -> Term:
    return term if sort_of(type) is CONTEXT else Lam(E, term)
