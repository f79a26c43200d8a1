"""What the quick fixes work with: an error or a warning in a declaration, and the edits that might mend it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mlctt.check.analysis import Analysis
from mlctt.check.occurrences import LOCAL, Occurrence
from mlctt.ide.source.mentions import binders_at
from mlctt.ide.source.spans import Edit, path_to
from mlctt.report.declarations import Diagnostic
from mlctt.syntax.tree import Node
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import Poll


class Remedy(NamedTuple):
    """The edits are in order, and do not overlap. One that `is_sure` is right even if other errors then show."""

    title: str
    edits: list[Edit]
    is_sure: bool = False


@dataclass(frozen=True)
class Slip:
    item: Item
    error: Diagnostic
    poll: Poll

    @cached_property
    def analysis(self) -> Analysis:
        return project_of(self.item.unit).analysis(self.item, self.poll)

    def path(self, start: int, end: int) -> list[Node]:
        """The nodes around a stretch, outermost first."""
        return path_to(self.item.unit, self.item.index, project_of(self.item.unit).parsed(self.item), start, end)

    def text(self, node: Node) -> str:
        return self.item.text[node.start : node.end]

    def occurrence(self, start: int) -> Occurrence | None:
        found = self.analysis.occurrence_at(start)
        return found if found is not None and found.start == start else None

    def locals_at(self, leaf: Node) -> list[Occurrence]:
        """The binders that a name could refer to, were it in the place of `leaf`. Outermost first."""
        site = self.analysis.site_at(leaf.start, leaf.end)
        starts = {binder.start for binder in binders_at(self.analysis.parsed, leaf.start).values()}
        return [
            found
            for found in self.analysis.occurrences
            if found.start in starts and found.kind == LOCAL and found.variable is not None
            if site is None or self.analysis.sees(site, found.variable)
        ]
