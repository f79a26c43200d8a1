"""The projects that load a file, whether or not any of their files is open."""

import os
from collections.abc import Iterable, Iterator
from typing import Final

from mlctt.syntax.notations import notation_of
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import CONFIG_SUFFIX, Documents, key_of
from mlctt.workspace.runtime import Poll
from mlctt.workspace.workspace import Workspace

MAX_FOLDER_ENTRIES: Final = 50_000
"""An editor may be opened on a whole home folder."""


class Survey:
    """Looks for `.cfg` files and importers under `folders`. What it loads is never checked, and ends with it."""

    def __init__(self, workspace: Workspace, folders: list[str], poll: Poll) -> None:
        self._workspace = workspace
        self._poll = poll
        self._projects = [project for project in workspace.projects if not project.needs_plan]
        self._documents = Documents()
        for project in self._projects:
            for document in project.plan.documents.values():
                if document.is_open:
                    self._documents.open(document.key, document.text, document.notation)
        self._loaders: dict[str, set[str]] = {}
        for key in {*self._documents.open_keys(), *_possible_loaders(folders, poll)}:
            poll()
            document = self._documents.get(key)
            if document.is_config or "%import" in document.text.string:
                for reference in document.references():
                    self._loaders.setdefault(reference.key, set()).add(key)

    def projects_with(self, keys: Iterable[str]) -> list[Project]:
        """Those in use come first."""
        keys = set(keys)
        for root in sorted(self._loaders_of(keys), key=lambda key: (key in self._loaders, key)):
            if not any(root in project.plan.documents for project in self._projects):
                project = Project(root, self._documents, self._workspace.projects.options)
                project.load(self._poll)
                self._projects.append(project)
        return [project for project in self._projects if not keys.isdisjoint(project.by_key)]

    def _loaders_of(self, keys: set[str]) -> set[str]:
        found: set[str] = set()
        waiting = list(keys)
        while waiting:
            new = self._loaders.get(waiting.pop(), set()) - found
            found |= new
            waiting += new
        return found


def _possible_loaders(folders: list[str], poll: Poll) -> Iterator[str]:
    """Breadth first, so that what the bound cuts off is what lies deepest."""
    waiting = list(folders)
    seen = 0
    for folder in waiting:
        poll()
        try:
            with os.scandir(folder) as listing:
                for entry in listing:
                    seen += 1
                    if seen > MAX_FOLDER_ENTRIES:
                        return
                    if entry.name.startswith(".") or entry.name == "node_modules":
                        continue
                    if entry.is_dir(follow_symlinks=False):
                        waiting.append(entry.path)
                    elif entry.name.lower().endswith(CONFIG_SUFFIX) or notation_of(entry.name).has_imports:
                        yield key_of(entry.path)
        except OSError:
            continue
