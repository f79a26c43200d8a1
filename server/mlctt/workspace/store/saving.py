"""Saves a project once, after its first full check and a little at a time, and again when it is dropped."""

import time
from collections.abc import Iterator

from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.store import reuse
from mlctt.workspace.store.cache import DiskCache


class Saver:
    def __init__(self, cache: DiskCache | None) -> None:
        self.cache = cache
        self.unsaved: list[Project] = []
        self._saving: tuple[object, Iterator[Unit]] | None = None

    def save(self, *projects: Project) -> None:
        for project in projects:
            if self.cache is not None and not project.needs_plan:
                reuse.save(project, self.cache)

    def save_some(self, deadline: float) -> None:
        project = self.unsaved[-1]
        if self.cache is not None:
            state = (project, project.checker.revision, self.cache)
            if self._saving is None or self._saving[0] != state:
                self._saving = state, reuse.save_by_files(project, self.cache)
            for count, _ in enumerate(self._saving[1]):
                if count and time.monotonic() >= deadline:
                    return
        self.forget(project)

    def forget(self, project: Project) -> None:
        if project in self.unsaved:
            self.unsaved.remove(project)
            self._saving = None
