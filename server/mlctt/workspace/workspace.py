"""Open documents, the projects that they belong to, and the order in which checking gets done."""

import time
from collections.abc import Iterable, Iterator
from typing import Final

from mlctt.report.declarations import ERROR, Goal, Options
from mlctt.report.theorems import Theorem
from mlctt.syntax.splitter import changed_span
from mlctt.syntax.tree import Notation
from mlctt.workspace.engine import findings, pausing
from mlctt.workspace.engine.findings import Finding
from mlctt.workspace.engine.project import STEPS_AT_ONCE, Project, project_of
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.engine.warming import second_hand
from mlctt.workspace.files.discovery import Discovery
from mlctt.workspace.files.documents import Document, Documents, key_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.runtime import Poll, exempt_from_gc, give_memory_back, never
from mlctt.workspace.store import reuse
from mlctt.workspace.store.cache import DiskCache

STEP_SECONDS: Final = 0.01
URGENT_DECLARATIONS: Final = 4
"""Of an edit that touches more declarations, such as a paste, the rest wait their turn with the rest of the file."""
IDLE_PROJECTS: Final = 2
"""How many `.cfg` projects stay loaded with no file open: editors often close one file before opening the next."""
LARGE_PROJECT: Final = 2_000
"""Past this many declarations, what a project's first check builds is kept from the collector until it is dropped."""
DROPPED_SHARE: Final = 0.25
"""A collection walks all that is loaded, so it waits until the work dropped is this share of its declarations."""
_DEFAULTS: Final = Options()


class Workspace:
    """One thread owns it. A method that takes `poll` may be abandoned from there at any time, and called again."""

    def __init__(
        self, options: Options = _DEFAULTS, cache: DiskCache | None = None, configs: tuple[str, ...] = ()
    ) -> None:
        self.options = options
        self.cache = cache
        self._override = configs
        self._documents = Documents()
        self._discovery = Discovery(self._documents, configs)
        self._roots: dict[str, str] = {}
        self._projects: dict[str, Project] = {}
        self._visited: Project | None = None
        self._unsaved: list[Project] = []
        self._saving: tuple[object, Iterator[Unit]] | None = None
        self._has_exempted = False
        self._has_collected = False
        self._dropped_work = 0
        self._edited: list[Item] = []
        self._edit_before_load: tuple[str, int] | None = None
        self._edit_has_error = False
        self._changed: set[str] = set()
        self._cold: list[str] = []
        self._warming_checks = 0
        self._dropped_checks = 0
        self._dropped_verifications = 0
        self._other_headway = 0

    def configure(self, options: Options, cache: DiskCache | None, configs: tuple[str, ...]) -> None:
        self.cache = cache
        if options != self.options:
            self.options = options
            for loaded in self.projects:
                self._drop(loaded)
        self._override = configs
        self._rediscover()

    def open(self, key: str, text: Text, notation: Notation | None = None) -> None:
        known = self._documents.find(key)
        if known is not None and notation not in (None, known.notation):
            for project in self._projects_with(key):
                self._drop(project)
            self._documents.forget(key)
        elif key in self._roots:
            self.change(key, text)
            return
        document = self._documents.open(key, text, notation)
        self._roots[key] = self._discovery.root_of(key)
        self._cold = [*(other for other in self._cold if other != key), key]
        self._text_changed(document)
        if self._discovery.is_outdated():
            self._rediscover()
        self._tidy()

    def change(self, key: str, text: Text) -> None:
        if key not in self._roots:
            self.open(key, text)
            return
        self._roots[key] = self._roots.pop(key)  # The last to be edited is the first to be checked.
        old = self._documents.get(key).text
        self._edited = self._text_changed(self._documents.open(key, text, None))[:URGENT_DECLARATIONS]
        if self._loaded_unit(key) is None:
            self._edit_before_load = key, changed_span(old.string, text.string)[0]

    def lose(self, key: str, reason: str) -> None:
        """For an open file whose text is no longer known. A change may have half happened, so no result is kept."""
        for project in self._projects_with(key):
            self._drop(project)
        document = self._documents.open(key, Text(""), None)
        document.withdraw(reason)
        self._roots[key] = key
        self._text_changed(document)
        self._rediscover()

    def close(self, key: str) -> None:
        root = self._roots.pop(key, None)
        if root is not None:
            if root in self._projects:
                self._projects[root] = self._projects.pop(root)
            self._text_changed(self._documents.close(key))
            self._tidy()

    def refresh(self, keys: Iterable[str] = ()) -> bool:
        """Picks up changes on disk, and says whether there were any. `keys` are read again whatever their dates."""
        changed = self._documents.refresh(set(keys))
        for document in changed:
            self._text_changed(document)
        if self._discovery.is_outdated():
            self._rediscover()
            return True
        return bool(changed)

    def _text_changed(self, document: Document) -> list[Item]:
        self._changed.add(document.key)
        self._edited, self._edit_before_load, self._edit_has_error = [], None, False
        self._forget_visit()
        home = self._home(document.key)
        edited = []
        for project in self.projects:
            items = project.text_changed(document)
            if project is home:
                edited = items
        if document.is_config:
            self._rediscover()
        return edited

    def _rediscover(self) -> None:
        self._discovery = Discovery(self._documents, self._override)
        self._roots = {key: self._discovery.root_of(key) for key in self._roots}
        self._changed.update(self._roots)
        self._tidy()

    def _tidy(self) -> None:
        """Frees what no open document needs."""
        needed = set(self._roots.values())
        idle = [project for project in self.projects if project.root not in needed]
        kept = [project for project in idle if self._is_worth_keeping(project)][-IDLE_PROJECTS:]
        for project in idle:
            if project not in kept:
                self._save(project)
                self._drop(project)
        if not self._roots and not kept:
            self._discovery = Discovery(self._documents, self._override)
        if not any(project.needs_plan for project in self.projects):
            self._forget_visit()
            used = [project.plan.documents for project in self.projects]
            self._documents.keep_only(self._discovery.consulted.union(*used))

    def _is_worth_keeping(self, project: Project) -> bool:
        """Not once its open files have moved to another project, or its `.cfg` is gone."""
        root = self._documents.get(project.root)
        return root.is_config and not root.unreadable and self._roots.keys().isdisjoint(project.plan.documents)

    def _drop(self, project: Project) -> None:
        del self._projects[project.root]
        if project in self._unsaved:
            self._unsaved.remove(project)
            self._saving = None
        self._edited = []
        self._changed.update(project.plan.documents)
        self._dropped_checks += project.checker.checked_count
        self._dropped_verifications += project.verifier.verified_count
        self._other_headway += project.checker.headway
        self._dropped_work += project.checker.headway
        project.dispose()

    def _collect(self) -> None:
        """Not while dropping: its callers still hold the project, and more files may be closing."""
        loaded = (len(unit.items) for project in self.projects for unit in project.files)
        if self._dropped_work and self._dropped_work >= DROPPED_SHARE * sum(loaded):
            give_memory_back(self._has_exempted)
            self._has_collected = True
            self._dropped_work, self._has_exempted = 0, self._has_exempted and bool(self._projects)

    def finish_collecting(self) -> None:
        """For a quiet moment. The messages that were under way at a collection have kept their pages since."""
        if self._has_collected:
            self._has_collected = False
            give_memory_back(False)

    def _forget_visit(self) -> None:
        if self._visited is not None:
            self._dropped_work += self._visited.checker.headway
            self._visited.dispose()
            self._visited = None

    def _load(self, root: str, poll: Poll) -> Project:
        project = self._projects.get(root)
        if project is None:
            project = self._new_project(root, poll)
            self._projects[root] = project
            self._unsaved.append(project)
        elif project.needs_plan:
            project.load(poll)
            self._edited = [item for item in self._edited if item.dirty]
            self._tidy()
        if self._edit_before_load is not None and self._roots.get(self._edit_before_load[0]) == root:
            (key, offset), self._edit_before_load = self._edit_before_load, None
            if key in project.by_key:
                self._edited = project.by_key[key].items[project.by_key[key].index_at(offset) :][:1]
        return project

    def _new_project(self, root: str, poll: Poll) -> Project:
        project = Project(root, self._documents, self.options)
        project.load(poll)
        if self.cache is not None:
            reuse.restore(project, self.cache)
        self._other_headway += 1
        return project

    def _unloaded_root(self) -> str | None:
        for root in [*reversed(self._roots.values()), *self._projects]:
            if root not in self._projects or self._projects[root].needs_plan:
                return root
        return None

    def step(self, poll: Poll = never) -> bool:
        """Does a little of what is most urgent. False when there was nothing to do."""
        if self._edited and not project_of(self._edited[0].unit).needs_plan:
            while self._edited:
                report = project_of(self._edited[0].unit).check(self._edited[0], poll)
                self._edit_has_error |= any(diagnostic.severity == ERROR for diagnostic in report.diagnostics)
                del self._edited[0]
            return True
        self._collect()
        root = self._unloaded_root()
        if root is not None:
            self._load(root, poll)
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
        if worked and any(project.checker.checked_count > LARGE_PROJECT for project in self._unsaved):
            exempt_from_gc(collect_first=True)
            self._has_exempted = True
        if not worked and self._unsaved:
            self._save_some(self._unsaved[-1], deadline)
            return True
        return worked

    def _verify_some(self, deadline: float, poll: Poll) -> bool:
        for root in [*reversed(self._roots.values()), *self._projects]:
            verifier = self._projects[root].verifier
            if not verifier.is_complete():
                verifier.judge_some(STEPS_AT_ONCE, poll)
                while not verifier.is_complete() and time.monotonic() < deadline:
                    verifier.judge_some(STEPS_AT_ONCE, poll)
                return True
        return False

    def running_check(self) -> pausing.RunningCheck | None:
        """To be asked in a `poll`: the check of the metatheory that polls, if it can be paused here."""
        return next((pausing.RunningCheck(it) for it in self._projects.values() if pausing.can_pause(it)), None)

    @property
    def is_in_hard_check(self) -> bool:
        return any(map(pausing.is_in_hard_check, self._projects.values()))

    def _save_some(self, project: Project, deadline: float) -> None:
        if self.cache is not None:
            state = (project, project.checker.revision, self.cache)
            if self._saving is None or self._saving[0] != state:
                self._saving = state, reuse.save_by_files(project, self.cache)
            for count, _ in enumerate(self._saving[1]):
                if count and time.monotonic() >= deadline:
                    return
        self._saving = None
        self._unsaved.remove(project)

    def _unchecked(self) -> Iterator[Item]:
        for key, root in reversed(self._roots.items()):
            project = self._projects[root]
            unit = project.by_key.get(key)
            while unit is not None and (item := project.checker.first_unsettled(unit)) is not None:
                yield item
        for project in self.projects:
            while (item := project.checker.first_dirty()) is not None:
                yield item

    def warm_up(self, poll: Poll = never) -> bool:
        """For when `step` has nothing to do: makes some terms that an edit will need. False if there were none."""
        deadline, headway = time.monotonic() + STEP_SECONDS, self.headway
        while self._cold:
            unit = self._loaded_unit(self._cold[-1])
            for item in () if unit is None else second_hand(unit):
                checker = project_of(item.unit).checker
                count = checker.checked_count
                try:
                    checker.settle_with_terms(item, poll)
                finally:
                    self._warming_checks += checker.checked_count - count
                if time.monotonic() >= deadline:
                    return True
            self._cold.pop()
        return self.headway != headway

    def check_all(self, poll: Poll = never) -> None:
        while self.step(poll):
            pass

    def save_cache(self) -> None:
        """`step` saves a project once, after its first full check. This saves what has been checked since."""
        for project in self.projects:
            self._save(project)

    def _save(self, project: Project) -> None:
        if self.cache is not None and not project.needs_plan:
            reuse.save(project, self.cache)

    @property
    def projects(self) -> list[Project]:
        return list(self._projects.values())

    @property
    def checked_count(self) -> int:
        """How many times a declaration was checked for a result."""
        checks = self._dropped_checks + sum(project.checker.checked_count for project in self.projects)
        return checks - self._warming_checks

    @property
    def verified_count(self) -> int:
        """How many times a clause or a directive was verified."""
        return self._dropped_verifications + sum(project.verifier.verified_count for project in self.projects)

    @property
    def status_changes(self) -> int:
        """Changes whenever a theorem's status does."""
        return sum(project.verifier.status_changes for project in self.projects)

    @property
    def headway(self) -> int:
        """Grows with all work that an interruption does not undo."""
        checked = sum(project.checker.headway for project in self.projects)
        return checked + self._other_headway + self._documents.reads

    @property
    def edits_checked(self) -> bool:
        return not self._edited and (self._edit_before_load is None or self._unloaded_root() is None)

    @property
    def type_error_waits(self) -> bool:
        """Whether the last edit made an error, and all that is left to do is the metatheory."""
        return self._edit_has_error and all(project.checker.first_dirty() is None for project in self.projects)

    def progress(self) -> tuple[int, int]:
        units = [unit for project in self.projects for unit in project.files]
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

    def take_changed(self) -> list[str]:
        """The files whose diagnostics may have changed since the last call."""
        changed, self._changed = self._changed, set()
        for project in self.projects:
            changed |= project.checker.changed
            project.checker.changed.clear()
        return sorted(changed)

    def _projects_with(self, key: str) -> list[Project]:
        return [project for project in self.projects if key in project.plan.documents]

    def _home(self, key: str) -> Project | None:
        """The project that speaks for a file. One that is not open may be in several: one in use comes first."""
        if key in self._roots:
            return self._projects.get(self._roots[key])
        in_use = set(self._roots.values())
        return min(self._projects_with(key), key=lambda it: (it.root not in in_use, it.root), default=None)

    def _loaded_unit(self, key: str) -> Unit | None:
        home = self._home(key)
        return None if home is None else home.by_key.get(key)

    def unit(self, key: str, poll: Poll = never) -> Unit | None:
        """Loads the file's project if need be, and checks nothing."""
        while (root := self._unloaded_root()) is not None:
            self._load(root, poll)
        return self._loaded_unit(key)

    def visit(self, path: str, poll: Poll = never) -> Unit | None:
        """A file that need not be open, in its own project. That holds until the next visit or change."""
        key = key_of(path)
        root = self._discovery.root_of(key)
        if root in self._projects:
            return self._load(root, poll).by_key.get(key)
        if self._visited is None or self._visited.root != root:
            self._forget_visit()
            self._visited = self._new_project(root, poll)
        return self._visited.by_key.get(key)

    def text(self, key: str) -> Text | None:
        document = self._documents.find(key)
        return None if document is None else document.text

    def is_checked(self, key: str) -> bool:
        """Whether the file's diagnostics, goals and theorems are final."""
        unit = self._loaded_unit(key)
        return self.is_typed(key) and (unit is None or project_of(unit).verifier.is_final(unit))

    def is_typed(self, key: str) -> bool:
        """Whether all but what the metatheory says of the file is final."""
        home = self._home(key)
        if home is None:
            return key not in self._roots
        unit = home.by_key.get(key)
        return not home.needs_plan and (unit is None or home.checker.first_unsettled(unit) is None)

    def pending(self, key: str) -> list[tuple[int, int]]:
        """The stretches of the file that are not final yet. Its end stands for the later files that may blame it."""
        stretches, unit = self.untyped(key), self._loaded_unit(key)
        if unit is None or not unit.items or project_of(unit).needs_plan or project_of(unit).verifier.is_final(unit):
            return stretches
        start = unit.items[min(project_of(unit).verifier.judged_in(unit), len(unit.items) - 1)].start
        return [(min([start, *(begin for begin, _ in stretches)]), unit.items[-1].end)]

    def untyped(self, key: str) -> list[tuple[int, int]]:
        if self.is_typed(key):
            return []
        unit = self._loaded_unit(key)
        if unit is None or project_of(unit).needs_plan:
            return [(0, len(self._documents.get(key).text.string))]
        stretches: list[tuple[int, int]] = []
        continues = False
        for item in unit.items:
            waiting = not project_of(unit).checker.is_settled(item)
            if waiting:
                stretches.append((stretches.pop()[0] if continues else item.start, item.end))
            continues = waiting
        return stretches

    def diagnostics(self, key: str) -> list[Finding]:
        """The latest known. A declaration that was edited and is not checked yet has none."""
        home = self._home(key)
        return [] if home is None or key not in home.plan.documents else home.diagnostics(home.plan.documents[key])

    def theorems(self, key: str) -> list[Theorem]:
        """Those that are final."""
        unit = self._loaded_unit(key)
        return [] if unit is None else project_of(unit).known_theorems(unit)

    def goals(self, key: str) -> list[Goal]:
        unit = self._loaded_unit(key)
        return [] if unit is None else findings.goals_of(unit)
