"""Turns what reconstruction found into goals and diagnostics."""

from mlctt.elab.mismatch import Mismatch
from mlctt.elab.problems import Expectation, Problem
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.site import HoleSite, Site
from mlctt.printing.printer import Printer
from mlctt.raised.generalise import Collector
from mlctt.raised.telescope import HoleVariable
from mlctt.raised.terms import EMPTY, HOLE, UNKNOWN, Context, Floating, Free, Meta, Term, raised_type
from mlctt.raised.unify import Equation
from mlctt.report.declarations import ERROR, INFORMATION, Assumption, Diagnostic, Goal
from mlctt.syntax.tree import Node

MAX_PROBLEMS = 100


def diagnostics(work: Reconstruction, found: list[Goal]) -> list[Diagnostic]:
    errors: list[Diagnostic] = []
    faults: set[object] = set()
    for problem in work.problems[:MAX_PROBLEMS]:
        if problem.expectation is None:
            errors.append(_error(work, problem))
            continue
        mismatch = Mismatch(work, problem, problem.expectation)
        error = mismatch.diagnostic()
        if mismatch.fault is None or mismatch.fault not in faults:
            faults.add(mismatch.fault)
            errors.append(error)
    listed = list(dict.fromkeys(errors)) + [_announcement(goal) for goal in found]
    listed.sort(key=lambda diagnostic: diagnostic.start)
    return listed


def goals(work: Reconstruction, declaration: str) -> list[Goal]:
    """The holes, and in `.mlf` what a body leaves unsolved. After an error, much is unsolved, so that is left out."""
    found = [_hole_goal(work, hole, declaration) for hole in work.state.holes]
    if not work.notation.generalises_all and not work.state.broken and len(work.problems) == 0:
        for meta, variable in work.telescope.holes.items():
            if meta.rank != HOLE:
                found.append(_goal(work, "_", meta.origin, variable, meta, None, None, declaration))
    found.sort(key=lambda goal: goal.start)
    return found


def assumption(printer: Printer, entry: Floating | Context, reason: str = "") -> Assumption:
    if isinstance(entry, Context):
        var = entry.var
        return Assumption(printer.names.of(var), var.level, printer.contextual(entry.type, var.arity), reason)
    arity = entry.arity if isinstance(entry, Free) else 0
    return Assumption(printer.names.of(entry), entry.level, printer.contextual(raised_type(entry), arity), reason)


def hidden_assumptions(work: Reconstruction, site: Site) -> list[Assumption]:
    """What is bound around a site but chopped there, with the reason."""
    chop = site.chop
    if chop is None:
        return []
    hidden: list[Assumption] = []
    for variable in work.telescope.implicit:
        if variable.level < chop.highest:
            hidden.append(assumption(work.printer(), variable, chop.strictest().explanation()))
    for entry, culprit in site.hidden():
        hidden.append(assumption(work.printer(entry), entry, culprit.explanation()))
    return hidden


def _hole_goal(work: Reconstruction, hole: HoleSite, declaration: str) -> Goal:
    site = hole.site
    meta = hole.unknown()
    variable = None if meta is None else work.telescope.holes.get(meta)
    if variable is None:
        variable = HoleVariable(work.telescope.visible(site.floor()), site.context, site.type, site.floor())
    return _goal(work, hole.name, site, variable, meta, site, site.term if meta is None else None, declaration)


def _goal(
    work: Reconstruction,
    name: str,
    where: Node,
    variable: HoleVariable,
    meta: Meta | None,
    site: Site | None,
    solution: Term | None,
    declaration: str,
) -> Goal:
    printer = work.printer(variable.context)
    work.budget.spend(10 * (variable.context.size + len(variable.outer)))
    return Goal(
        where.start,
        where.end,
        name,
        variable.level,
        printer.type(variable.type),
        tuple([assumption(printer, entry) for entry in variable.merged()]),
        () if site is None else tuple(hidden_assumptions(work, site)),
        None if solution is None else printer.term(solution, variable.type),
        () if meta is None else tuple(_constraints(work, meta)),
        declaration,
    )


def _constraints(work: Reconstruction, meta: Meta) -> list[str]:
    """The equations that mention a goal. One that mentions no goal that is listed is shown beside all."""
    shown: list[str] = []
    for equation in work.state.unifier.equations():
        mentioned = Collector(False, work.budget)
        mentioned.visit(equation.left)
        mentioned.visit(equation.right)
        if meta in mentioned.found or not any(isinstance(v, Meta) and v.rank == HOLE for v in mentioned.found):
            shown.append(_equation(work, equation))
    return shown


def _equation(work: Reconstruction, equation: Equation) -> str:
    cause = equation.cause
    printer = work.printer(cause.context if isinstance(cause, Expectation) else EMPTY)
    left, right = printer.term(equation.left, UNKNOWN), printer.term(equation.right, UNKNOWN)
    if "_" in (left, right) and isinstance(cause, Expectation):
        left, right = printer.type(cause.found), printer.type(cause.expected)
    return f"{left} = {right}"


def _error(work: Reconstruction, problem: Problem) -> Diagnostic:
    printer = work.printer(problem.context)
    message = "".join([part if isinstance(part, str) else printer.type(part) for part in problem.parts])
    return Diagnostic(
        problem.start, problem.end, ERROR, problem.code, message, problem.related, problem.level, problem.names
    )


def _announcement(goal: Goal) -> Diagnostic:
    name = "_" if goal.name == "_" else "?" + goal.name
    message = f"{name} : {goal.type}" + ("" if goal.solution is None else f"\nsolved by {goal.solution}")
    return Diagnostic(goal.start, goal.end, INFORMATION, "hole", message)
