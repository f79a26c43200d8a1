"""The documents that an editor has open, and what is known of each."""

from collections.abc import Iterable
from typing import Final

from mlctt.report.declarations import Diagnostic, Goal, Options
from mlctt.report.theorems import TheoremRow
from mlctt.syntax.notation import Notation
from mlctt.syntax.splitter import changed_span
from mlctt.workspace.engine import findings
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.text import Text
from mlctt.workspace.projects import Projects
from mlctt.workspace.runtime import Poll, never
from mlctt.workspace.scheduler import Scheduler
from mlctt.workspace.store.cache import DiskCache

URGENT_DECLARATIONS: Final = 4
"""Of an edit that touches more declarations, such as a paste, the rest wait their turn with the rest of the file."""


class Workspace:
    """One thread owns it. A method that takes `poll` may be abandoned from there at any time, and called again."""

    def __init__(self, cache: DiskCache | None = None) -> None:
        self.projects = Projects(Options(), cache)
        self.scheduler = Scheduler(self.projects)

    def configure(self, options: Options, cache: DiskCache | None, configs: tuple[str, ...]) -> None:
        self.projects.saver.cache = cache
        if options != self.projects.options:
            self.projects.options = options
            for loaded in self.projects:
                self.projects.drop(loaded)
        self.projects.configs = configs
        self.projects.rediscover()

    def open(self, key: str, text: Text, notation: Notation | None = None) -> None:
        known = self.projects.documents.find(key)
        if known is not None and notation not in (None, known.notation):
            for project in self.projects.containing(key):
                self.projects.drop(project)
            self.projects.documents.forget(key)
        elif key in self.projects.roots:
            self.change(key, text)
            return
        document = self.projects.documents.open(key, text, notation)
        self.projects.roots[key] = self.projects.discovery.root_of(key)
        self.scheduler.cold = [*(other for other in self.scheduler.cold if other != key), key]
        self.projects.text_changed(document)
        if self.projects.discovery.is_outdated():
            self.projects.rediscover()
        self.projects.tidy()

    def change(self, key: str, text: Text) -> None:
        if key not in self.projects.roots:
            self.open(key, text)
            return
        self.projects.roots[key] = self.projects.roots.pop(key)  # The last to be edited is the first to be checked.
        old = self.projects.documents.get(key).text
        edited = self.projects.text_changed(self.projects.documents.open(key, text, None))
        self.projects.last_edit.items = edited[:URGENT_DECLARATIONS]
        if self.projects.loaded_unit(key) is None:
            self.projects.last_edit.before_load = key, changed_span(old.string, text.string)[0]

    def lose(self, key: str, reason: str) -> None:
        """For an open file whose text is no longer known. A change may have half happened, so no result is kept."""
        for project in self.projects.containing(key):
            self.projects.drop(project)
        document = self.projects.documents.open(key, Text(""), None)
        document.withdraw(reason)
        self.projects.roots[key] = key
        self.projects.text_changed(document)
        self.projects.rediscover()

    def close(self, key: str) -> None:
        root = self.projects.roots.pop(key, None)
        if root is not None:
            if root in self.projects.by_root:
                self.projects.by_root[root] = self.projects.by_root.pop(root)
            self.projects.text_changed(self.projects.documents.close(key))
            self.projects.tidy()

    def refresh(self, keys: Iterable[str] = ()) -> bool:
        """Picks up changes on disk, and says whether there were any. `keys` are read again whatever their dates."""
        changed = self.projects.documents.refresh(set(keys))
        for document in changed:
            self.projects.text_changed(document)
        if self.projects.discovery.is_outdated():
            self.projects.rediscover()
            return True
        return bool(changed)

    def check_all(self, poll: Poll = never) -> None:
        while self.scheduler.step(poll):
            pass

    def unit(self, key: str, poll: Poll = never) -> Unit | None:
        """Loads the file's project if need be, and checks nothing."""
        while (root := self.projects.unloaded_root()) is not None:
            self.projects.load(root, poll)
        return self.projects.loaded_unit(key)

    def text(self, key: str) -> Text | None:
        document = self.projects.documents.find(key)
        return None if document is None else document.text

    def is_checked(self, key: str) -> bool:
        """Whether the file's diagnostics, goals and theorems are final."""
        unit = self.projects.loaded_unit(key)
        return self.is_typed(key) and (unit is None or project_of(unit).verifier.is_final(unit))

    def is_typed(self, key: str) -> bool:
        """Whether all but what the metatheory says of the file is final."""
        home = self.projects.home(key)
        if home is None:
            return key not in self.projects.roots
        unit = home.by_key.get(key)
        return not home.needs_plan and (unit is None or home.first_unchecked(unit) is None)

    def pending(self, key: str) -> list[tuple[int, int]]:
        """The stretches of the file that are not final yet. Its end stands for the later files that may blame it."""
        stretches, unit = self.untyped(key), self.projects.loaded_unit(key)
        if unit is None or not unit.items or project_of(unit).needs_plan or project_of(unit).verifier.is_final(unit):
            return stretches
        start = unit.items[min(project_of(unit).verifier.judged_in(unit), len(unit.items) - 1)].start
        return [(min([start, *(begin for begin, _ in stretches)]), unit.items[-1].end)]

    def untyped(self, key: str) -> list[tuple[int, int]]:
        if self.is_typed(key):
            return []
        unit = self.projects.loaded_unit(key)
        if unit is None or project_of(unit).needs_plan:
            return [(0, len(self.projects.documents.get(key).text.string))]
        return findings.untyped_in(unit, project_of(unit).checker)

    def diagnostics(self, key: str) -> list[Diagnostic]:
        """The latest known. A declaration that was edited and is not checked yet has none."""
        home = self.projects.home(key)
        return [] if home is None or key not in home.plan.documents else home.diagnostics(home.plan.documents[key])

    def theorems(self, key: str) -> list[TheoremRow]:
        """Those that are final."""
        unit = self.projects.loaded_unit(key)
        return [] if unit is None else project_of(unit).known_theorems(unit)

    def goals(self, key: str) -> list[Goal]:
        unit = self.projects.loaded_unit(key)
        return [] if unit is None else findings.goals_of(unit)
