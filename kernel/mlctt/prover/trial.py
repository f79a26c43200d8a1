"""Questions about a clause that is being written: which case it is for, and what is given in it."""

from collections.abc import Iterator
from dataclasses import replace

from mlctt.core.budget import Budget
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.reporting import assumption
from mlctt.elab.site import HoleSite, Site
from mlctt.inductive.cases import Case
from mlctt.inductive.matching import Pattern, pattern_of
from mlctt.metatheory.claims import MODE
from mlctt.metatheory.theory import Theory
from mlctt.prover.clause import Line, OpenClause
from mlctt.prover.induction.aliases import is_visible
from mlctt.prover.induction.copying import TrailCopier
from mlctt.prover.induction.layouts import Layouts
from mlctt.prover.induction.splits import Splits
from mlctt.prover.questions import head_at
from mlctt.prover.shapes import body_of, floating_in
from mlctt.prover.stubs import specificity
from mlctt.raised.lifting import type_of
from mlctt.raised.terms import Context, Entry, Floating, Free, Meta, Root, root
from mlctt.report.declarations import Assumption
from mlctt.signature.entries import BrokenEntry
from mlctt.signature.resolution import Clause
from mlctt.signature.scope import Scope


def pattern_of_clause(entry: Entry, budget: Budget) -> Pattern:
    with_holes = entry.provisional_type if isinstance(entry, BrokenEntry) else None
    return pattern_of(Clause(entry, with_holes or type_of(entry), budget))


def covers(entry: Entry, case: Case, splits: Splits) -> bool:
    return splits.matches(pattern_of_clause(entry, splits.budget), case)


def clause_in(work: Reconstruction, theory: Theory, budget: Budget) -> OpenClause:
    def signs(family: Entry) -> list[str] | None:
        mode = theory.known(MODE, family)
        return None if mode is None else mode.signs

    return OpenClause(work, signs, budget)


def too_dependent(work: Reconstruction, theory: Theory, budget: Budget) -> Iterator[tuple[Meta, Context]]:
    """Each hidden index that may depend on a binder that cannot occur in it, with the binders that can.

    Reconstruction knows no subordination.
    """
    layouts = Layouts(theory, budget)
    for meta in work.telescope.implicit:
        if isinstance(meta, Meta) and (kept := layouts.strengthen(meta.context, meta.type)).size < meta.context.size:
            yield meta, kept


def says_just(work: Reconstruction, case: Case, budget: Budget) -> bool:
    """Reconstruction makes a hidden argument as general as it can, and lets it depend on every binder above it."""
    args = OpenClause(work, lambda _: None, budget).conclusion.args
    written = TrailCopier(budget, freezes=True).terms([args[position] for position in case.positions])
    return specificity(written, budget) == specificity([case.args[position] for position in case.positions], budget)


def name_too_dependent(work: Reconstruction, theory: Theory, budget: Budget) -> set[str]:
    """Makes each such index a variable that depends only on what it can, and gives their names. It uses up `work`."""
    names: set[str] = set()
    for meta, kept in too_dependent(work, theory, budget):
        meta.solution = root(Free(meta.name, kept.pis(meta.type), 0, meta.origin), kept.arguments())
        names.add(meta.name)
    return names


def pattern_sites(sites: list[Site], clause: OpenClause, line: Line) -> list[Site]:
    """The first use of each named variable that is given at `line`, and then the whole inputs."""
    sites = sorted(sites, key=lambda site: (site.start, -site.end))
    found: list[Site] = []
    for variable in clause.given(line):
        found += [site for site in sites if head_at(site) is variable and not isinstance(variable, Meta)][:1]
    arguments = [clause.conclusion.args[position] for position in clause.conclusion.inputs()]
    bodies = [body_of(argument, clause.budget) for argument in arguments[clause.conclusion.implicit :]]
    return found + [site for site in sites if any(site.term is body for body in bodies)]


def typed_patterns(sites: list[Site], clause: OpenClause, line: Line) -> Iterator[tuple[Site, str, set[str]]]:
    """Those whose type can be written in full, with that type and the names that it gives to hidden indices."""
    universal = clause.universal()
    for site in pattern_sites(sites, clause, line):
        printer, variables = clause.work.printer(site.context), floating_in([site.type], clause.budget)
        type = printer.type(site.type)
        names = {printer.names.plain(it) for it in variables if isinstance(it, Meta)}
        if printer.left >= 0 and all(variable in universal for variable in variables):
            yield site, type, names


def parameter_inputs(case: Case) -> list[int]:
    """The positions of the explicit inputs that are parameters."""
    heads = [arg.head if isinstance(arg, Root) else None for arg in case.args]
    return [at for at in case.positions if at >= case.family.implicit and heads[at] in case.blocks]


def shadowed_in(case: Case, scope: Scope, budget: Budget) -> list[Entry]:
    """The constructors that would be written, or if there are none, those of its implicit arguments."""
    for with_implicit in (False, True):
        found: dict[Entry, None] = {}
        waiting = [case.args[at] for at in case.positions if with_implicit or at >= case.family.implicit]
        while waiting:
            budget.spend(1)
            term = body_of(waiting.pop(), budget)
            if isinstance(term, Root):
                head = term.head
                if isinstance(head, Entry) and not is_visible(head, scope) and scope.lookup(head.name) is not None:
                    found[head] = None
                waiting += term.args[head.implicit if isinstance(head, Entry) and not with_implicit else 0 :]
        if found:
            return list(found)
    return []


def given_at(clause: OpenClause, hole: HoleSite) -> tuple[Assumption, ...]:
    site = hole.site
    printer = clause.work.printer(site.context)
    clause.budget.spend(10 * (site.context.size + len(clause.work.telescope.implicit)))
    bound = {entry.var: entry for entry in site.context.entries()}
    given = []
    for head in clause.given(clause.line_of(hole)):
        if isinstance(head, Floating) and head.level >= site.floor():
            shown = assumption(printer, head)
            given.append(replace(shown, name="_") if isinstance(head, Meta) else shown)
        given += [assumption(printer, entry) for var, entry in bound.items() if var is head]
    quantified = {entry.var for entry in clause.quantified.entries()}
    return (*given, *(assumption(printer, entry) for var, entry in bound.items() if var not in quantified))
