"""One declaration checked again with everything kept, for the editor's questions. Types are printed on demand."""

from collections.abc import Callable
from typing import Final, final

from mlctt.check.declaration import run
from mlctt.check.outcome import Outcome
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab import reporting
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.resolved import Implicit, Local, NamedVariable
from mlctt.elab.site import HoleSite, Site
from mlctt.printing.printer import READABLE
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
from mlctt.report.declarations import Assumption, Options
from mlctt.signature.scope import Scope, Symbol
from mlctt.syntax.notation import Parsed
from mlctt.syntax.tree import Name

CONSTANT: Final = "constant"
LOCAL: Final = "local"
IMPLICIT: Final = "implicit"
UNBOUND: Final = "unbound"
MAX_PARAMETERS: Final = 200


@final
class Occurrence:
    """A name in the text. Occurrences of one variable share `variable`, and those of one constant `entry`.

    `binds`: it is a binder, the declared name, or the first occurrence of an implicit variable.
    """

    def __init__(self, name: Name, entry: Entry | None, variable: NamedVariable | None, binds: bool) -> None:
        self.name = name
        self.start = name.start
        self.end = name.end
        self.entry = entry
        self.variable = variable
        self.binds = binds
        self.symbol: Symbol | None = None

    @property
    def kind(self) -> str:
        if self.entry is not None:
            return CONSTANT
        if self.variable is None:
            return UNBOUND
        return LOCAL if isinstance(self.variable, Local) else IMPLICIT

    @property
    def level(self) -> int:
        variable = self.variable
        if isinstance(variable, Local):
            return variable.binding.var.level
        if isinstance(variable, Implicit) and variable.free is not None:
            return variable.free.level
        return 0


@final
class Parameters:
    """A type in pieces: the `entries` of its context, each argument with what joins it to the rest, and the result."""

    def __init__(self, entries: list[str], arguments: list[tuple[str, str]], result: str) -> None:
        self.entries = entries
        self.arguments = arguments
        self.result = result


@final
class Analysis:
    """`work` is the live state of reconstruction: whoever unifies in it must undo that afterwards.

    The entries that it declares are made afresh, so they are not the ones that later declarations see.
    """

    def __init__(self, parsed: Parsed, scope: Scope, options: Options, poll: Callable[[], None] | None) -> None:
        self.parsed = parsed
        self.work = work = Reconstruction(scope, parsed.notation, options, Budget(poll))
        self.sites: list[Site] = []
        noted: list[tuple[Name, Symbol | NamedVariable | None]] = []
        work.state.sites = self.sites
        work.resolver.occurrences = noted
        outcome = Outcome(work, parsed.declaration)
        self.report = run(parsed, outcome).report
        work.state.sites = None
        self.captions = outcome.captions
        self.holes: list[HoleSite] = work.state.holes
        self.occurrences = [Occurrence(name, entry, None, True) for name, entry in outcome.entries]
        self.occurrences.extend([_occurrence(name, meaning) for name, meaning in noted])
        self.occurrences.sort(key=lambda occurrence: occurrence.start)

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
            return reporting.assumption(self.work.printer(variable.binding), variable.binding)
        if isinstance(variable, Implicit) and variable.free is not None:
            return reporting.assumption(self.work.printer(), variable.free)
        return None

    def constant_type(self, entry: Entry) -> str | None:
        """`None` if its type is broken."""
        return None if type_of(entry) is UNKNOWN else self.work.printer(EMPTY, READABLE, False).entry(entry)

    def type_at(self, site: Site) -> str | None:
        return None if site.type is UNKNOWN else self.work.printer(site.context).type(site.type)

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

    def parameters(self, occurrence: Occurrence) -> Parameters | None:
        """What the name takes where it is used, so without implicit arguments. `None` if its type is broken."""
        entry, variable = occurrence.entry, occurrence.variable
        try:
            if entry is not None:
                return self._parameters(type_of(entry), EMPTY, entry.implicit, 0, False)
            if isinstance(variable, Local):
                binding = variable.binding
                return self._parameters(binding.type, binding, 0, binding.var.arity, True)
            if isinstance(variable, Implicit) and variable.free is not None:
                return self._parameters(variable.free.type, EMPTY, 0, variable.free.arity, True)
        except LimitError:
            pass
        return None

    def _parameters(self, type: Term, context: Context, hidden: int, arity: int, inside: bool) -> Parameters | None:
        if type is UNKNOWN:
            return None
        budget = Budget()
        notation = self.work.notation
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
        printer = self.work.printer(context, READABLE, inside)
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
    return Analysis(parsed, scope, options, poll)


def _occurrence(name: Name, meaning: Symbol | NamedVariable | None) -> Occurrence:
    if isinstance(meaning, Symbol):
        occurrence = Occurrence(name, meaning.entry, None, False)
        occurrence.symbol = meaning
        return occurrence
    return Occurrence(name, None, meaning, meaning is not None and meaning.name is name)
