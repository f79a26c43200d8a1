"""The order in which checking gets done: the last edit, loading, types, the metatheory, and then the cache."""

import time
from collections.abc import Iterator
from typing import Final

from mlctt.workspace.engine import pausing
from mlctt.workspace.engine.findings import errors_of
from mlctt.workspace.engine.project import STEPS_AT_ONCE, project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.engine.warming import Warming
from mlctt.workspace.projects import Projects
from mlctt.workspace.runtime import Poll, never

STEP_SECONDS: Final = 0.01


class Scheduler:
    """`cold` has the files that were opened and not warmed up yet."""

    def __init__(self, projects: Projects) -> None:
        self.projects = projects
        self.cold: list[str] = []
        self._warming: Warming | None = None

    def step(self, poll: Poll = never) -> bool:
        """Does a little of what is most urgent. False when there was nothing to do."""
        edit, saver = self.projects.last_edit, self.projects.saver
        if edit.items and not project_of(edit.items[0].unit).needs_plan:
            while edit.items:
                report = project_of(edit.items[0].unit).check(edit.items[0], poll)
                edit.has_error |= bool(errors_of(report))
                del edit.items[0]
            return True
        self.projects.reclaimer.collect(list(self.projects))
        root = self.projects.unloaded_root()
        if root is not None:
            self.projects.load(root, poll)
            return True
        deadline = time.monotonic() + STEP_SECONDS
        worked = False
        for item in self._unchecked():
            project_of(item.unit).checker.settle(item, poll)
            worked = True
            if time.monotonic() >= deadline:
                break
        # Type errors go out before any check of the metatheory starts.
        worked = worked or self._verify_some(deadline, poll)
        if worked:
            self.projects.reclaimer.exempt_if_large(saver.unsaved)
        if not worked and saver.unsaved:
            saver.save_some(deadline)
            return True
        return worked

    def _unchecked(self) -> Iterator[Item]:
        for key, root in reversed(self.projects.roots.items()):
            project = self.projects.by_root[root]
            unit = project.by_key.get(key)
            while unit is not None and (item := project.first_unchecked(unit)) is not None:
                yield item
        for project in self.projects:
            while (item := project.checker.first_dirty()) is not None:
                yield item

    def _verify_some(self, deadline: float, poll: Poll) -> bool:
        """It stops early when an open file becomes final, so that its verdicts do not wait for later files."""
        for root in [*reversed(self.projects.roots.values()), *self.projects.by_root]:
            project = self.projects.by_root[root]
            verifier = project.verifier
            if not verifier.is_complete():
                opened = [project.by_key[key] for key in self.projects.roots if key in project.by_key]
                awaited = [unit for unit in opened if not verifier.is_final(unit)]
                verifier.judge_some(STEPS_AT_ONCE, poll)
                while not (
                    verifier.is_complete() or time.monotonic() >= deadline or any(map(verifier.is_final, awaited))
                ):
                    verifier.judge_some(STEPS_AT_ONCE, poll)
                return True
        return False

    def warm_up(self, poll: Poll = never) -> bool:
        """For when `step` has nothing to do: makes some terms that an edit will need. False if there were none."""
        deadline, headway = time.monotonic() + STEP_SECONDS, self.projects.headway
        while self.cold:
            unit = self.projects.loaded_unit(self.cold[-1])
            if unit is not None and self._warm(unit, deadline, poll):
                return True
            self.cold.pop()
            self._warming = None
        return self.projects.headway != headway

    def _warm(self, unit: Unit, deadline: float, poll: Poll) -> bool:
        if self._warming is None or not self._warming.is_for(unit):
            self._warming = Warming(unit)
        checker = self._warming.checker
        count = checker.checked_count
        try:
            return self._warming.make_some(deadline, poll)
        finally:
            self.projects.warming_checks += checker.checked_count - count

    def running_check(self) -> pausing.RunningCheck | None:
        """To be asked in a `poll`: the check of the metatheory that polls, if it can be paused here."""
        for project in self.projects.by_root.values():
            if pausing.can_pause(project):
                return pausing.RunningCheck(project)
        return None

    @property
    def is_in_hard_check(self) -> bool:
        return any(map(pausing.is_in_hard_check, self.projects))

    @property
    def edits_checked(self) -> bool:
        edit = self.projects.last_edit
        return not edit.items and (edit.before_load is None or self.projects.unloaded_root() is None)

    @property
    def type_error_waits(self) -> bool:
        """Whether the last edit made an error, and all that is left to do is the metatheory."""
        projects = self.projects
        return projects.last_edit.has_error and all(project.checker.first_dirty() is None for project in projects)

    def progress(self) -> tuple[int, int]:
        units = [unit for project in self.projects for unit in project.checker.units if not unit.is_gap]
        total = sum(len(unit.items) for unit in units)
        untyped = sum(unit.dirty_count for unit in units)
        unjudged = sum(
            len(unit.items) - project.verifier.judged_in(unit)
            for project in self.projects
            if not project.needs_plan and not project.verifier.is_complete()
            for unit in project.files
        )
        # Where there is metatheory, typing a declaration is half of its work.
        return total - (untyped if not unjudged else (untyped + unjudged + 1) // 2), total
