"""One declaration checked again with everything kept, for the editor's questions. Types are printed on demand."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from typing import Final, final

from mlctt.check.declaration import run
from mlctt.check.occurrences import Occurrence, by_span, occurrences_of
from mlctt.check.outcome import Outcome
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab import reporting
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import Implicit, Local, NamedVariable
from mlctt.elab.site import HoleSite, Site
from mlctt.printing.figures import figure_of
from mlctt.printing.printer import READABLE, Printer
from mlctt.raised.lifting import type_of
from mlctt.raised.reduction import expose, force, occurs
from mlctt.raised.terms import (
    EMPTY,
    NEVER_OCCURS,
    TYPE,
    UNKNOWN,
    Context,
    Entry,
    Lam,
    Meta,
    Pi,
    Root,
    Term,
    Var,
)
from mlctt.report.declarations import Assumption, Options, Report
from mlctt.report.figures import Figure
from mlctt.signature.entries import BlockEntry
from mlctt.signature.scope import Scope
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Fixity, Hat, Node

MAX_PARAMETERS: Final = 200


@final
class Parameters:
    """A type in pieces: the `entries` of its context, each argument with what joins it to the rest, and the result."""

    def __init__(self, entries: list[str], arguments: list[tuple[str, str]], result: str) -> None:
        self.entries = entries
        self.arguments = arguments
        self.result = result


@final
class Meaning:
    """A constant's `entry` or a `variable`, with all that is known of it where it stands.

    A constant has a `type` unless that is broken, and its `instance` is the type that it has there. The `instance` of
    a variable is what a branch has refined it to. `note` is a sentence. A rule of LF has a `figure`.
    """

    def __init__(self, entry: Entry | None, variable: Assumption | None) -> None:
        self.entry = entry
        self.variable = variable
        self.binds = False
        self.type: str | None = None
        self.instance: str | None = None
        self.fixity: Fixity | None = None
        self.figure: Figure | None = None
        self.note = ""


@final
class Subterm:
    """If it `is_wrong`, `type` is the one that was expected. `solution` is what reconstruction made of it."""

    def __init__(self, start: int, end: int, type: str) -> None:
        self.start = start
        self.end = end
        self.type = type
        self.is_wrong = False
        self.solution = "_"


class Inspection:
    """What the editor may ask of a declaration in any notation."""

    parsed: Parsed
    report: Report

    @abstractmethod
    def meaning_at(self, start: int) -> Meaning | None:
        """Of the name that starts there."""

    @abstractmethod
    def subterm_at(self, node: Node, start: int, end: int) -> Subterm | None:
        """The smallest one around a span of `node`."""

    @abstractmethod
    def parameters_at(self, start: int) -> Parameters | None:
        """What the name that starts there takes, so without implicit arguments. `None` if its type is broken."""

    @abstractmethod
    def lf_parts(self) -> list[Analysis]:
        """The declarations of LF that it is, or holds."""

    def implicit_arguments(self) -> list[tuple[int, list[tuple[str, str]]]]:
        """In programs: where each head ends, and the name and value of each argument that was inferred for it."""
        return []

    def blanks(self, text: str) -> list[tuple[int, str]]:
        """In programs: where each `_` of `text` ends that stands for more than a variable, and what that is."""
        return []


@final
class Analysis(Inspection):
    """`work` is the live state of reconstruction: whoever unifies in it must undo that afterwards.

    The entries that it declares are made afresh, so they are not the ones that later declarations see.
    """

    def __init__(self, parsed: Parsed, outcome: Outcome, report: Report) -> None:
        """`outcome` is finished, and has kept its sites and occurrences."""
        self.parsed = parsed
        self.report = report
        self.work = work = outcome.work
        self.sites: list[Site] = work.state.sites or []
        noted = work.resolver.occurrences or []
        work.state.sites = None
        self.captions = outcome.captions
        self.holes: list[HoleSite] = work.state.holes
        self.occurrences = occurrences_of(outcome.entries, noted)
        self._printers: dict[Context, Printer] = {}
        self._sites_by_span: dict[tuple[int, int], Site] = {}

    def lf_parts(self) -> list[Analysis]:
        return [self]

    def meaning_at(self, start: int) -> Meaning | None:
        found = self.occurrence_at(start)
        if found is None or found.start != start:
            return None
        entry, variable, symbol = found.entry, found.variable, found.symbol
        meaning = Meaning(entry, None if variable is None else self.variable(variable))
        meaning.binds, meaning.fixity = found.binds, None if symbol is None else symbol.fixity
        if entry is not None:
            meaning.type = None if isinstance(entry, BlockEntry) else self.constant_type(entry)
            meaning.instance = self.instance_at(found)
            meaning.figure = figure_of(entry, self.work.scope, self.work.notation, self.work.options)
        elif variable is not None:
            meaning.note = self.caption(variable)
        return None if entry is None and meaning.variable is None else meaning

    def instance_at(self, occurrence: Occurrence) -> str | None:
        """The type that a constant has there, given its implicit arguments."""
        if occurrence.entry is None or occurrence.entry.implicit == 0:
            return None
        if len(self._sites_by_span) == 0:
            self._sites_by_span = by_span(self.sites)
        site = self._sites_by_span.get((occurrence.start, occurrence.end))
        return None if site is None or site.term is UNKNOWN else self.type_at(site)

    def caption(self, variable: NamedVariable) -> str:
        return self.captions.get(variable, "An implicit variable.") if isinstance(variable, Implicit) else ""

    def _printer_in(self, context: Context) -> Printer:
        """Kept, since making one names every variable in scope."""
        printer = self._printers.get(context)
        if printer is None:
            printer = self._printers[context] = self.work.printer(context)
        return printer

    def subterm_at(self, node: Node, start: int, end: int) -> Subterm | None:
        site = self.site_at(start, end)
        type = None if site is None else self.type_at(site)
        if site is None or type is None:
            return None
        if isinstance(node, Hat):
            type = self.work.printer(site.context).contextual(site.type, len(node.binders))
        subterm = Subterm(site.start, site.end, type)
        subterm.is_wrong = site.term is UNKNOWN
        subterm.solution = "_" if subterm.is_wrong else self.term_at(site)
        return subterm

    def occurrence_at(self, offset: int) -> Occurrence | None:
        """The name under the cursor, or else the one that ends there."""
        touching = [found for found in self.occurrences if found.start <= offset <= found.end]
        return touching[-1] if touching else None

    def site_at(self, start: int, end: int) -> Site | None:
        """The smallest subterm around a span. A head that has arguments is a subterm too, at its instance here."""
        best: Site | None = None
        for site in self.sites:
            if (
                site.start <= start
                and end <= site.end
                and (best is None or site.end - site.start < best.end - best.start)
            ):
                best = site
        return best

    def variable(self, variable: NamedVariable) -> Assumption | None:
        """Its name, level and `A[Ψ]`, unless it was never given a type."""
        if isinstance(variable, Local) and variable.binding is not EMPTY:
            return reporting.assumption(self._printer_in(variable.binding), variable.binding)
        if isinstance(variable, Implicit) and variable.free is not None:
            return reporting.assumption(self._printer_in(EMPTY), variable.free)
        return None

    def constant_type(self, entry: Entry) -> str | None:
        """`None` if its type is broken."""
        return None if type_of(entry) is UNKNOWN else self.work.printer(EMPTY, READABLE, False).entry(entry)

    def type_at(self, site: Site) -> str | None:
        return None if site.type is UNKNOWN else self._printer_in(site.context).type(site.type)

    def term_at(self, site: Site, size: int = READABLE) -> str:
        """What reconstruction made of a subterm, such as the solution of a `_`."""
        return self.work.printer(site.context, size).term(site.term, site.type)

    def sees(self, site: Site, variable: NamedVariable) -> bool:
        """Whether the chops above a subterm leave a variable in scope."""
        if isinstance(variable, Local):
            return any(entry.var is variable.binding.var for entry in site.context.entries())
        return isinstance(variable, Implicit) and variable.free is not None and variable.free.level >= site.floor()

    def level_mark(self, level: int) -> str:
        """What follows a name to give its level, such as `^1`."""
        return self.work.printer(EMPTY, READABLE, False).variable("", level)

    def solution_at(self, site: Site) -> str | None:
        """What a `_` stands for, unless that is only another unknown."""
        budget = Budget()
        try:
            term = force(site.term, budget)
            while isinstance(term, Lam):
                term = force(term.body, budget)
        except LimitError:
            return None
        if term is UNKNOWN or (isinstance(term, Root) and isinstance(term.head, Meta)):
            return None
        return self.term_at(site)

    def parameters_at(self, start: int) -> Parameters | None:
        occurrence = self.occurrence_at(start)
        if occurrence is None:
            return None
        entry, variable = occurrence.entry, occurrence.variable
        try:
            if entry is not None:
                return parameters_of(self.work, type_of(entry), EMPTY, entry.implicit, 0, False)
            if isinstance(variable, Local):
                binding = variable.binding
                return parameters_of(self.work, binding.type, binding, 0, binding.var.arity, True)
            if isinstance(variable, Implicit) and variable.free is not None:
                return parameters_of(self.work, variable.free.type, EMPTY, 0, variable.free.arity, True)
        except LimitError:
            pass
        return None


def parameters_of(
    work: Reconstruction, type: Term, context: Context, hidden: int, arity: int, inside: bool
) -> Parameters | None:
    """The first `hidden` arguments are left out, and the next `arity` are the entries of its context."""
    if type is UNKNOWN:
        return None
    budget = Budget()
    notation = work.notation
    written = hidden + (arity if notation.has_levels else 0)
    pis: list[Pi] = []
    named: list[bool] = []
    pi = expose(type, budget)
    while isinstance(pi, Pi) and len(pis) < MAX_PARAMETERS:
        var = pi.var
        keeps_name = len(pis) < written or (var.name != "" and notation.keeps_unused_names)
        named.append(keeps_name or occurs(var, pi.body, budget))
        context = Context(var, pi.domain, context) if named[-1] else context
        pis.append(pi)
        type = pi.body
        pi = expose(type, budget)
    printer = work.printer(context, READABLE, inside)
    entries: list[str] = []
    arguments: list[tuple[str, str]] = []
    for position in range(hidden, len(pis)):
        var, domain = pis[position].var, pis[position].domain
        if named[position]:
            name = printer.variable(printer.names.of(var), var.level)
            binder = f"{name}{notation.colon}{printer.contextual(domain, var.arity)}"
            if position < written:
                entries.append(binder)
            else:
                arguments.append((f"{{{binder}}}", " "))
        else:
            # The printer knows when the domain of an arrow needs parentheses, brackets or a level.
            text = printer.type(Pi(Var("", var.level, var.arity, NEVER_OCCURS), domain, TYPE))
            piece = text.removesuffix("type").removesuffix("…").rstrip().removesuffix("->").removesuffix("→")
            arguments.append((piece.rstrip(), text[len(piece.rstrip()) :].removesuffix("type")))
    return Parameters(entries, arguments, printer.type(type))


def analyse(parsed: Parsed, scope: Scope, options: Options, poll: Callable[[], None] | None = None) -> Analysis:
    outcome = Outcome(Reconstruction(scope, parsed.notation, options, Budget(poll)), parsed.declaration)
    outcome.work.state.sites, outcome.work.resolver.occurrences = [], []
    return Analysis(parsed, outcome, run(parsed, outcome).report)
