"""The type and the normal form of a term, in the context at a position."""

from typing import Final

from mlctt.check.analysis import Analysis, analyse
from mlctt.core.budget import Budget
from mlctt.core.errors import LimitError
from mlctt.elab.reconstruction import Reconstruction
from mlctt.elab.site import Site
from mlctt.ide.source.comments import on_one_line
from mlctt.prover.evaluation import Evaluation, evaluate
from mlctt.syntax import tree
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.trial import try_text
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.runtime import Poll

_STEPS: Final = 2_000_000


def evaluate_at(unit: Unit, offset: int, text: str, poll: Poll) -> Evaluation:
    """Between declarations, or at the end of one, all that stands before the position is in scope."""
    term = unit.notation.parse_term(text)
    if isinstance(term, tree.SyntaxProblem):
        return Evaluation(None, None, f"That is not a term: {term.message}")
    if unit.notation.has_programs:
        return _run(unit, offset, text, poll)
    project, item = project_of(unit), unit.item_at(offset)
    site = None
    if item is not None and offset < item.end:
        analysis = analyse(project.parsed(item), project.scope(unit, item.index, poll), project.options, poll)
        work, site = analysis.work, _site_at(analysis, offset - item.start)
        work.budget.max_steps, work.budget.depth = work.budget.steps + _STEPS, 0
    else:
        scope = project.scope(unit, sum(other.end <= offset for other in unit.items), poll)
        work = Reconstruction(scope, unit.notation, project.options, Budget(poll, _STEPS))
    try:
        return evaluate(work, site, term)
    except (LimitError, RecursionError):
        return Evaluation(None, None, "This term takes too much work to evaluate")


def _run(unit: Unit, offset: int, text: str, poll: Poll) -> Evaluation:
    """As a `let` would be, before the declaration at the position. Only a closed program has a value."""
    project = project_of(unit)
    scope = project.scope(unit, sum(other.end <= offset for other in unit.items), poll)
    report = try_text(f"let it = {on_one_line(text, unit.notation)};", unit.notation, scope, project.options, poll)
    if report.values and report.values[0].value is not None and not errors_of(report):
        return Evaluation(report.values[0].type, report.values[0].value, None)
    faults = [*errors_of(report), *report.diagnostics]
    return Evaluation(None, None, faults[0].message if faults else "It rests on a declaration that has an error")


def _site_at(analysis: Analysis, offset: int) -> Site | None:
    holes = (hole.site for hole in analysis.holes if hole.site.start <= offset <= hole.site.end)
    return next(holes, None) or analysis.site_at(offset, offset)
