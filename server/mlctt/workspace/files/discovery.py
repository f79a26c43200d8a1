"""Which `.cfg` a file belongs to."""

import os
from typing import Final

from mlctt.workspace.files.documents import CONFIG_SUFFIX, Documents, key_of
from mlctt.workspace.files.stamps import Stamp, stamp_of

USUAL_CONFIG: Final = "sources.cfg"


class Discovery:
    """Remembers what it saw, so it holds only until a `.cfg` changes or `is_outdated`."""

    def __init__(self, documents: Documents, overrides: tuple[str, ...]) -> None:
        """`overrides` are the `.cfg` files that the user chose: at most one for each folder of the workspace."""
        self._documents = documents
        self._overrides = [key_of(path) for path in overrides]
        self._listings: dict[str, tuple[Stamp, list[str]]] = {}
        self._reaches: dict[str, set[str]] = {}
        self.consulted: set[str] = set()

    def root_of(self, key: str) -> str:
        """The outermost `.cfg` in the file's folder or above that reaches it, or else the file itself."""
        if not os.path.isabs(key):
            return key
        chosen = [config for config in self._overrides if key == config or key in self.reach(config)]
        if chosen:
            return max(chosen, key=lambda config: len(set(_folders_above(config)) & set(_folders_above(key))))
        for folder in _folders_above(key):
            configs = self._configs_in(folder)
            for config in configs:
                if config != key and key in self.reach(config) and not self._outranks(key, config, configs):
                    return config
        return key

    def _outranks(self, key: str, config: str, configs: list[str]) -> bool:
        """Of the `.cfg` files of a folder that list each other, the first is the project."""
        return key in configs[: configs.index(config)] and config in self.reach(key)

    def reach(self, config: str) -> set[str]:
        """The files and configurations that `config` lists, directly or not."""
        if config not in self._reaches:
            found: set[str] = set()
            waiting = [(config, os.path.dirname(config))]
            while waiting:
                key, folder = waiting.pop()
                self.consulted.add(key)
                for reference in self._documents.get(key).references_from(folder):
                    if reference.key not in found:
                        found.add(reference.key)
                        if reference.key.lower().endswith(CONFIG_SUFFIX):
                            waiting.append((reference.key, reference.folder))
            self._reaches[config] = found
        return self._reaches[config]

    def is_outdated(self) -> bool:
        for folder, (stamp, configs) in self._listings.items():
            current = stamp_of(folder)
            if stamp.may_differ(current):
                if self._list(folder) != configs:
                    return True
                self._listings[folder] = current, configs
        return False

    def _configs_in(self, folder: str) -> list[str]:
        if folder not in self._listings:
            self._listings[folder] = stamp_of(folder), self._list(folder)
        return self._listings[folder][1]

    def _list(self, folder: str) -> list[str]:
        try:
            names = set(os.listdir(folder))
        except (OSError, ValueError):
            names = set()
        names.update(os.path.basename(key) for key in self._documents.open_keys() if os.path.dirname(key) == folder)
        configs = [name for name in names if name.lower().endswith(CONFIG_SUFFIX)]
        configs.sort(key=lambda name: (name != USUAL_CONFIG, name))
        return [key_of(os.path.join(folder, name)) for name in configs]


def _folders_above(path: str) -> list[str]:
    """Outermost first."""
    folders = []
    while (parent := os.path.dirname(path)) != path:
        folders.append(parent)
        path = parent
    return folders[::-1]
