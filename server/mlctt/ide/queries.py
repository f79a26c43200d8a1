"""Running a `%query` on request."""

from dataclasses import replace

from mlctt.syntax.tree import Query
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.trial import try_text
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.runtime import Poll


def is_runnable(item: Item) -> bool:
    return (query := _query_of(item)) is not None and not query.tabled


def run_query(unit: Unit, offset: int, most_lines: int, poll: Poll) -> str:
    """Its answers and diagnostics, one a line."""
    item = unit.item_at(offset)
    if item is None or _query_of(item) is None:
        return f"There is no {'--' if unit.notation.has_programs else '%'}query here."
    options = replace(project_of(unit).options, run_queries=True)
    report = try_text(item.text, unit.notation, project_of(unit).scope(unit, item.index, poll), options, poll)
    lines = list(report.answers)
    if len(lines) > most_lines:
        lines[most_lines - 1 : -1] = ["…"]
    return "\n".join(lines + [found.message for found in report.diagnostics])


def _query_of(item: Item) -> Query | None:
    if "query" not in item.text:
        return None
    declaration = project_of(item.unit).parsed(item).declaration
    return declaration if isinstance(declaration, Query) else None
