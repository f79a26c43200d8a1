"""From the paths on a command line to the projects that must be loaded."""

import os
from dataclasses import dataclass

from mlctt.syntax.notation import Notation
from mlctt.syntax.notations import BELUGA, SOURCE_SUFFIXES, notation_of
from mlctt.workspace.files.discovery import USUAL_CONFIG, Discovery
from mlctt.workspace.files.documents import CONFIG_SUFFIX, Documents, key_of
from mlctt.workspace.files.plan import make_plan
from mlctt.workspace.files.search import EVERYTHING, Selection, search
from mlctt.workspace.runtime import never


class UnreadablePath(Exception):
    pass


@dataclass(frozen=True)
class Target:
    """A project, to be loaded as far as the last file of `until`, or whole if there is none.

    `unlisted` is a Twelf file that a search found among projects and that belongs to none: often a fragment.
    """

    root: str
    until: frozenset[str] = frozenset()
    unlisted: bool = False


def find_targets(
    paths: list[str], documents: Documents, override: str = "", selection: Selection = EVERYTHING
) -> list[Target]:
    """The unlisted come last, since one that another target loads need not be checked alone."""
    if override:
        _require_readable(override, documents)
    discovery = Discovery(documents, (override,) if override else ())
    named: set[str] = set()
    wanted: dict[str, set[str]] = {}
    for path in paths:
        if os.path.isdir(path):
            keys = _keys_in_folder(path, documents, discovery, selection)
        else:
            _require_readable(path, documents)
            keys = [key_of(path)]
            named.update(keys)
        for key in keys:
            wanted.setdefault(key if _is_config(key) else discovery.root_of(key), set()).add(key)
    if not wanted:
        raise UnreadablePath(f"no {CONFIG_SUFFIX} lists a file in {', '.join(paths)}, so --listed-only leaves nothing")
    has_projects = any(map(_is_config, wanted))

    def is_unlisted(root: str) -> bool:
        return has_projects and root not in named and not _is_config(root) and not notation_of(root).has_imports

    targets = [
        Target(root, frozenset(() if root in keys else keys), is_unlisted(root)) for root, keys in wanted.items()
    ]
    return sorted(targets, key=lambda target: target.unlisted)


class Notations:
    """How each file is read by the project that it belongs to."""

    def __init__(self) -> None:
        self._documents = Documents()
        self._discovery = Discovery(self._documents, ())
        self._has_programs: dict[str, bool] = {}

    def of(self, path: str | os.PathLike[str]) -> Notation:
        notation = notation_of(path)
        if notation.has_programs or notation.has_imports:
            return notation
        root = self._discovery.root_of(key_of(path))
        if root not in self._has_programs:
            plan = make_plan(self._documents.get(root), self._documents, never, frozenset())
            self._has_programs[root] = plan.has_programs
        return BELUGA if self._has_programs[root] else notation


def _is_config(path: str) -> bool:
    return path.lower().endswith(CONFIG_SUFFIX)


def _require_readable(path: str, documents: Documents) -> None:
    reason = documents.get(key_of(path)).unreadable
    if reason:
        raise UnreadablePath(f"cannot read {path}: {reason}")


def _keys_in_folder(folder: str, documents: Documents, discovery: Discovery, selection: Selection) -> list[str]:
    """Projects, then `.mlf` files, then the rest: a file that one of those loads need not be checked alone."""
    try:
        paths = {key_of(path): path for path in search(folder, selection)}
    except OSError as error:
        raise UnreadablePath(f"cannot read {error.filename}: {error.strerror}") from None
    configs = [
        key for key in paths if _is_config(key) and discovery.root_of(key) == key and _is_project(key, discovery)
    ]
    sources = [key for key in paths if not _is_config(key)]
    if not configs and not sources:
        left = " that --exclude leaves" if selection.excluded else ""
        raise UnreadablePath(f"{folder} has no {', '.join(SOURCE_SUFFIXES)} or {USUAL_CONFIG} file{left} to check")
    if selection.listed_only:
        sources = [key for key in sources if discovery.root_of(key) != key]
    for key in sources:
        _require_readable(paths[key], documents)
    configs.sort(key=lambda key: os.path.basename(key) != USUAL_CONFIG)
    sources.sort(key=lambda key: not notation_of(key).has_imports)
    return configs + sources


def _is_project(config: str, discovery: Discovery) -> bool:
    """Other programs have `.cfg` files too, such as `setup.cfg`."""
    if os.path.basename(config) == USUAL_CONFIG:
        return True
    return any(key.lower().endswith(SOURCE_SUFFIXES) and os.path.isfile(key) for key in discovery.reach(config))
