"""Which project each open file belongs to, and which projects are loaded."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Final

from mlctt.report.declarations import Options
from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.units import Item, Unit
from mlctt.workspace.files.discovery import Discovery
from mlctt.workspace.files.documents import Document, Documents
from mlctt.workspace.memory import Reclaimer
from mlctt.workspace.runtime import Poll, gc_paused
from mlctt.workspace.store import reuse
from mlctt.workspace.store.cache import DiskCache
from mlctt.workspace.store.saving import Saver

IDLE_PROJECTS: Final = 2
"""How many `.cfg` projects stay loaded with no file open: editors often close one file before opening the next."""


@dataclass
class LastEdit:
    """Its declarations that are still to be checked, or its file and offset if the project is not loaded yet."""

    items: list[Item] = field(default_factory=list)
    before_load: tuple[str, int] | None = None
    has_error: bool = False


class Projects:
    def __init__(self, options: Options, cache: DiskCache | None) -> None:
        self.options = options
        self.configs: tuple[str, ...] = ()
        self.documents = Documents()
        self.discovery = Discovery(self.documents, self.configs)
        self.roots: dict[str, str] = {}
        self.by_root: dict[str, Project] = {}
        self.last_edit = LastEdit()
        self.saver = Saver(cache)
        self.reclaimer = Reclaimer()
        self._changed: set[str] = set()
        self.warming_checks = self._dropped_checks = self._dropped_verifications = self._other_headway = 0

    def __iter__(self) -> Iterator[Project]:
        return iter(list(self.by_root.values()))

    def text_changed(self, document: Document) -> list[Item]:
        self._changed.add(document.key)
        self.last_edit = LastEdit()
        home = self.home(document.key)
        edited = []
        for project in self:
            items = project.text_changed(document)
            if project is home:
                edited = items
        if document.is_config:
            self.rediscover()
        return edited

    def rediscover(self) -> None:
        self.discovery = Discovery(self.documents, self.configs)
        self.roots = {key: self.discovery.root_of(key) for key in self.roots}
        self._changed.update(self.roots)
        self.tidy()

    def tidy(self) -> None:
        """Frees what no open document needs."""
        needed = set(self.roots.values())
        idle = [project for project in self if project.root not in needed]
        kept = [project for project in idle if self._is_worth_keeping(project)][-IDLE_PROJECTS:]
        for project in idle:
            if project not in kept:
                self.saver.save(project)
                self.drop(project)
        if not self.roots and not kept:
            self.discovery = Discovery(self.documents, self.configs)
        if not any(project.needs_plan for project in self):
            used = [project.plan.documents for project in self]
            self.documents.keep_only(self.discovery.consulted.union(*used))

    def _is_worth_keeping(self, project: Project) -> bool:
        """Not once its open files have moved to another project, or its `.cfg` is gone."""
        root = self.documents.get(project.root)
        return root.is_config and not root.unreadable and self.roots.keys().isdisjoint(project.plan.documents)

    def drop(self, project: Project) -> None:
        del self.by_root[project.root]
        self.saver.forget(project)
        self.last_edit.items = []
        self._changed.update(project.plan.documents)
        self._dropped_checks += project.checker.checked_count
        self._dropped_verifications += project.verifier.verified_count
        self._other_headway += project.checker.headway
        self.reclaimer.dropped_work += project.checker.headway
        project.dispose()

    def load(self, root: str, poll: Poll) -> Project:
        project = self.by_root.get(root)
        if project is None:
            project = Project(root, self.documents, self.options)
            with gc_paused():
                project.load(poll)
                if self.saver.cache is not None:
                    reuse.restore(project, self.saver.cache)
                self.reclaimer.exempt_if_large([project])
            self._other_headway += 1
            self.by_root[root] = project
            self.saver.unsaved.append(project)
        elif project.needs_plan:
            project.load(poll)
            self.last_edit.items = [item for item in self.last_edit.items if item.dirty]
            self.tidy()
        if self.last_edit.before_load is not None and self.roots.get(self.last_edit.before_load[0]) == root:
            (key, offset), self.last_edit.before_load = self.last_edit.before_load, None
            if key in project.by_key:
                self.last_edit.items = project.by_key[key].items[project.by_key[key].index_at(offset) :][:1]
        return project

    def unloaded_root(self) -> str | None:
        for root in [*reversed(self.roots.values()), *self.by_root]:
            if root not in self.by_root or self.by_root[root].needs_plan:
                return root
        return None

    def containing(self, key: str) -> list[Project]:
        return [project for project in self if key in project.plan.documents]

    def home(self, key: str) -> Project | None:
        """The project that speaks for a file. One that is not open may be in several: one in use comes first."""
        if key in self.roots:
            return self.by_root.get(self.roots[key])
        in_use = set(self.roots.values())
        return min(self.containing(key), key=lambda it: (it.root not in in_use, it.root), default=None)

    def loaded_unit(self, key: str) -> Unit | None:
        home = self.home(key)
        return None if home is None else home.by_key.get(key)

    def take_changed(self) -> list[str]:
        """The files whose diagnostics may have changed since the last call."""
        changed, self._changed = self._changed, set()
        for project in self:
            changed |= project.checker.changed
            project.checker.changed.clear()
        return sorted(changed)

    @property
    def checked_count(self) -> int:
        """How many times a declaration was checked for a result."""
        checks = self._dropped_checks + sum(project.checker.checked_count for project in self)
        return checks - self.warming_checks

    @property
    def verified_count(self) -> int:
        """How many times a clause or a directive was verified."""
        return self._dropped_verifications + sum(project.verifier.verified_count for project in self)

    @property
    def headway(self) -> int:
        """Grows with all work that an interruption does not undo."""
        checked = sum(project.checker.headway for project in self)
        return checked + self._other_headway + self.documents.reads
