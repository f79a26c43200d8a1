"""From the paths on a command line to the projects that must be loaded."""

import os
from dataclasses import dataclass
from typing import Final

from mlctt.syntax.names import SOURCE_SUFFIXES
from mlctt.workspace.files.discovery import USUAL_CONFIG, Discovery
from mlctt.workspace.files.documents import CONFIG_SUFFIX, Documents, key_of

_EXECUTABLE_MARK: Final = b"\x7fELF"


class UnreadablePath(Exception):
    pass


@dataclass(frozen=True)
class Target:
    """A project, to be loaded as far as the last file of `until`, or whole if there is none."""

    root: str
    until: frozenset[str] = frozenset()


def find_targets(paths: list[str], documents: Documents, override: str = "") -> list[Target]:
    if override:
        _require_readable(override, documents)
    discovery = Discovery(documents, override)
    whole: set[str] = set()
    wanted: dict[str, set[str]] = {}
    for path in paths:
        if os.path.isdir(path):
            keys = _keys_in_folder(path, documents, discovery)
        else:
            _require_readable(path, documents)
            keys = [key_of(path)]
        for key in keys:
            root = key if key.lower().endswith(CONFIG_SUFFIX) else discovery.root_of(key)
            wanted.setdefault(root, set()).add(key)
            if root == key:
                whole.add(root)
    return [Target(root, frozenset(() if root in whole else keys)) for root, keys in wanted.items()]


def _require_readable(path: str, documents: Documents) -> None:
    reason = documents.get(key_of(path)).unreadable
    if reason:
        raise UnreadablePath(f"cannot read {path}: {reason}")


def _keys_in_folder(folder: str, documents: Documents, discovery: Discovery) -> list[str]:
    """Projects, then `.mlf` files, then the rest: a file that one of those loads need not be checked alone."""
    configs, sources = [], []

    def refuse(error: OSError) -> None:
        raise UnreadablePath(f"cannot read {error.filename}: {error.strerror}")

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != "node_modules")
        for name in sorted(names):
            path = os.path.join(parent, name)
            if name.startswith(".") or not os.path.isfile(path):
                continue
            if name.lower().endswith(CONFIG_SUFFIX):
                configs.append(key_of(path))
            elif name.lower().endswith(SOURCE_SUFFIXES) and not _is_executable(path):
                _require_readable(path, documents)
                sources.append(key_of(path))
    configs.sort(key=lambda key: os.path.basename(key) != USUAL_CONFIG)
    sources.sort(key=lambda key: not key.lower().endswith(".mlf"))
    keys = [key for key in configs if discovery.root_of(key) == key and _is_project(key, discovery)] + sources
    if not keys:
        raise UnreadablePath(f"{folder} has no {', '.join(SOURCE_SUFFIXES)} or {USUAL_CONFIG} file to check")
    return keys


def _is_project(config: str, discovery: Discovery) -> bool:
    """Other programs have `.cfg` files too, such as `setup.cfg`."""
    if os.path.basename(config) == USUAL_CONFIG:
        return True
    return any(key.lower().endswith(SOURCE_SUFFIXES) and os.path.isfile(key) for key in discovery.reach(config))


def _is_executable(path: str) -> bool:
    """`.elf` is also the suffix of compiled programs."""
    try:
        with open(path, "rb") as file:
            return file.read(len(_EXECUTABLE_MARK)) == _EXECUTABLE_MARK
    except OSError:
        return False
