"""A check of the metatheory can take seconds, and would start over if abandoned. So requests run inside its `poll`.

That is safe between declarations: a check only reads the project, and may be abandoned at any poll. What it has read
is still true when it goes on, unless the project has changed.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from mlctt.workspace.engine.project import Project

HARD_PAUSES: Final = 8
"""A check polls every 4,096 steps, so these take about 40 ms. Few checks of a large library are longer."""


class RunningCheck:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._verifier = project.verifier
        self._revision = project.checker.revision
        self._runs = project.verifier.verified_count

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._verifier.pauses += 1
        self._verifier.is_paused = True
        try:
            yield
        finally:
            self._verifier.is_paused = False

    def can_go_on(self) -> bool:
        project = self._project
        is_same = project.verifier is self._verifier and project.checker.revision == self._revision
        return is_same and not project.needs_plan

    def is_over(self) -> bool:
        return self._project.verifier is not self._verifier or self._verifier.verified_count != self._runs


def can_pause(project: Project) -> bool:
    verifier = project.verifier
    return verifier.is_running and not verifier.is_paused and project.checker.is_between_declarations()


def is_in_hard_check(project: Project) -> bool:
    return project.verifier.is_running and project.verifier.pauses >= HARD_PAUSES
