"""A path as the disk spells it, in whatever encoding, case and composition of accents it was written.

Whether the last two are ignored is asked of each folder, not of the platform: macOS can be case-sensitive, and Linux
can mount a Windows drive.
"""

import os
import sys
import unicodedata
from contextlib import suppress
from functools import lru_cache, reduce
from typing import Final

from mlctt.syntax.encoding import UTF8, WESTERN
from mlctt.workspace.files.stamps import stamp_of

_REMEMBERED_FOLDERS: Final = 64


def native_path(folder: str, written: str) -> str:
    """Joins a path that came as text. On Unix a name is bytes, which need not be in the locale's encoding."""
    if written.isascii():
        return os.path.join(folder, written)
    paths = []
    for codec in (UTF8, sys.getfilesystemencoding(), WESTERN):
        with suppress(UnicodeError):
            paths.append(os.path.join(folder, os.fsdecode(written.encode(codec, "surrogatepass"))))
    return next(filter(os.path.lexists, paths), paths[0])


def as_on_disk(path: str, folders: dict[str, str] | None = None) -> str:
    """`path` is absolute and normalised. What does not exist stays as it is written.

    `folders` remembers the answer for its folder, which the files of one list mostly share.
    """
    parent, name = os.path.split(path)
    if folders is not None and name:
        if parent not in folders:
            folders[parent] = as_on_disk(parent)
        return _inside(folders[parent], name)
    names = []
    while (parts := os.path.split(path))[1]:
        path = parts[0]
        names.append(parts[1])
    return reduce(_inside, reversed(names), path)


def _inside(folder: str, name: str) -> str:
    return os.path.join(folder, _stored_name(folder, name) if _has_other_spellings(folder, name) else name)


def _has_other_spellings(folder: str, name: str) -> bool:
    """Spares a file system that takes names literally the listing of every folder."""
    others = {name.swapcase()}
    if not name.isascii():
        others.add("".join(letter.swapcase() if letter.isascii() else letter for letter in name))
        others.update((unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name)))
    return any(os.path.lexists(os.path.join(folder, other)) for other in others - {name})


def _stored_name(folder: str, name: str) -> str:
    with suppress(OSError):
        stamp = stamp_of(folder)
        listing = _names_by_fold(folder) if stamp.recent else _remembered_names(folder, stamp.status)
        candidates = listing.get(_fold(name), [])
        if name not in candidates:
            wanted = os.lstat(os.path.join(folder, name))
            return next((it for it in candidates if os.path.samestat(wanted, os.lstat(os.path.join(folder, it)))), name)
    return name


@lru_cache(maxsize=_REMEMBERED_FOLDERS)
def _remembered_names(folder: str, _status: tuple[int, ...]) -> dict[str, list[str]]:
    return _names_by_fold(folder)


def _names_by_fold(folder: str) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name in os.listdir(folder):
        names.setdefault(_fold(name), []).append(name)
    return names


def _fold(name: str) -> str:
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).casefold())
