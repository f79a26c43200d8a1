"""The goals of a program's holes, as they stand under the equations of their branches."""

from typing import Final

from mlctt.programs.frames import ProgramSite, ScopeLink, refined, visible
from mlctt.programs.printer import ProgramPrinter
from mlctt.programs.state import ProgramState
from mlctt.programs.terms import CONTEXT, MetaVariable
from mlctt.programs.tree import LocalVariable
from mlctt.raised.generalise import Collector
from mlctt.raised.reduction import goal_in
from mlctt.raised.terms import TYPE, Term
from mlctt.report.declarations import NO_LEVEL, Assumption, Goal

UNNAMED: Final = "not in scope"
"""Why the text cannot mention a variable that reconstruction brought in. A pattern can give it a name."""


def goal(state: ProgramState, name: str, site: ProgramSite, declaration: str) -> Goal:
    with refined(site.frame):
        printer = ProgramPrinter(state.scope, state.options, site.frame)
        binders, term = site.binders, site.term
        meta = None if term is None else goal_in(term, state.budget)
        is_solved = term is not None and (not isinstance(meta, MetaVariable) or meta.rigid)
        context = assumptions(state, printer, site.frame, [site.type] if binders is None else [binders.psi, site.type])
        if binders is None:
            type = printer.program_type(site.type)
            solution = printer.meta_object(term, site.type) if term is not None and is_solved else None
        else:
            assert term is not None
            entries, texts = printer.in_context(binders.psi, [(site.type, TYPE), (term, site.type)])
            context.extend([Assumption(entry, 0, text) for entry, text in entries if text])
            type, solution = texts[0], texts[1] if is_solved else None
    level = NO_LEVEL if binders is None else 1
    return Goal(site.start, site.end, name, level, type, tuple(context), (), solution, (), declaration)


def assumptions(
    state: ProgramState, printer: ProgramPrinter, frame: ScopeLink | None, shown: list[Term]
) -> list[Assumption]:
    """The meta-variables that are named or mentioned, each after those in its type, and then the program's own."""
    collector = Collector(False, state.budget)
    meanings = visible(frame)
    for meaning in meanings.values():
        collector.visit(meaning.type if isinstance(meaning, LocalVariable) else meaning.occurrence())
    for term in shown:
        collector.visit(term)
    variables = [variable for variable in collector.found if isinstance(variable, MetaVariable) and variable.rigid]
    variables.sort(key=lambda variable: (0, variable.serial) if variable.sort is CONTEXT else (1, 0))
    found: list[Assumption] = []
    for each in variables:
        label = printer.label(each)
        found.append(Assumption(label, 1, printer.program_type(each.meta_type()), "" if label in meanings else UNNAMED))
    for name, meaning in meanings.items():
        if isinstance(meaning, LocalVariable):
            found.append(Assumption(name, NO_LEVEL, printer.program_type(meaning.type)))
    return found
