"""When the garbage collector runs, and what is kept from it."""

from typing import Final

from mlctt.workspace.engine.project import Project
from mlctt.workspace.runtime import exempt_from_gc, give_memory_back

LARGE_PROJECT: Final = 2_000
"""Past this many declarations, what a project's first check builds is kept from the collector until it is dropped."""
DROPPED_SHARE: Final = 0.25
"""A collection walks all that is loaded, so it waits until the work dropped is this share of its declarations."""


class Reclaimer:
    def __init__(self) -> None:
        self.dropped_work = 0
        self._has_exempted = False
        self._has_collected = False

    def exempt_if_large(self, new: list[Project]) -> None:
        """A first check leaves no cycles behind, but an edit meanwhile may."""
        if any(project.checker.headway > LARGE_PROJECT for project in new):
            exempt_from_gc(collect_first=any(project.checker.is_edited() for project in new))
            self._has_exempted = True

    def collect(self, projects: list[Project]) -> None:
        """Not while dropping: its callers still hold the project, and more files may be closing."""
        loaded = (len(unit.items) for project in projects for unit in project.checker.units)
        if self.dropped_work and self.dropped_work >= DROPPED_SHARE * sum(loaded):
            give_memory_back(self._has_exempted)
            self._has_collected = True
            self.dropped_work, self._has_exempted = 0, self._has_exempted and bool(projects)

    def finish_collecting(self) -> None:
        """For a quiet moment. The messages that were under way at a collection have kept their pages since."""
        if self._has_collected:
            self._has_collected = False
            give_memory_back(False)
