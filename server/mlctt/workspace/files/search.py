"""The files that a folder on the command line stands for."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from typing import Final

from mlctt.syntax.notations import SOURCE_SUFFIXES
from mlctt.workspace.files.documents import CONFIG_SUFFIX

_EXECUTABLE_MARK: Final = b"\x7fELF"


@dataclass(frozen=True)
class Selection:
    """Narrows a search. A path that is named, and whatever a chosen file loads, is checked all the same."""

    listed_only: bool = False
    excluded: tuple[str, ...] = ()

    def excludes(self, path: str, folder: str) -> bool:
        """A glob is tried on the name, and on the path from `folder`, from the working folder and from the root."""
        if not self.excluded:
            return False
        spellings = [os.path.basename(path), os.path.relpath(path, folder), path, os.path.abspath(path)]
        spellings.append(spellings[-1].removeprefix(os.path.join(os.getcwd(), "")))
        globs = [form for glob in self.excluded for form in _forms(glob)]
        return any(fnmatch(os.path.normpath(spelling), glob) for spelling in spellings for glob in globs)


EVERYTHING: Final = Selection()


def _forms(glob: str) -> set[str]:
    """To `fnmatch`, `*` spans folders already, but `**/` cannot stand for none."""
    return {os.path.normpath(glob), os.path.normpath(glob.replace("**/", ""))}


def search(folder: str, selection: Selection) -> Iterator[str]:
    """The paths of the source and `.cfg` files in `folder` and below. Raises `OSError`."""

    def refuse(error: OSError) -> None:
        raise error

    def is_wanted(parent: str, name: str) -> bool:
        return not name.startswith(".") and not selection.excludes(os.path.join(parent, name), folder)

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if name != "node_modules" and is_wanted(parent, name))
        for name in sorted(names):
            path = os.path.join(parent, name)
            has_suffix = name.lower().endswith((CONFIG_SUFFIX, *SOURCE_SUFFIXES))
            if has_suffix and is_wanted(parent, name) and os.path.isfile(path) and not is_executable(path):
                yield path


def is_executable(path: str | os.PathLike[str]) -> bool:
    """`.elf` is also the suffix of compiled programs. Of a file that cannot be opened, reading it gives the reason."""
    try:
        with open(path, "rb") as file:
            return file.read(len(_EXECUTABLE_MARK)) == _EXECUTABLE_MARK
    except OSError:
        return False
