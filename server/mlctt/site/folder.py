"""The folder that receives a site. No file in it is replaced or removed unless an export wrote it just as it is.

Each file ends in a seal, the digest of its name and content. So one that was edited, copied or renamed is the user's.
"""

import hashlib
import os
import shutil
import stat
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from typing import Final, Self

_COMMENTS: Final = {".html": ("<!--", "-->"), ".js": ("/*", "*/"), ".css": ("/*", "*/")}
_MAX_SEAL: Final = 200


class Occupied(Exception):
    """`names` are needed for the site, and are someone else's."""

    def __init__(self, names: list[str]) -> None:
        self.names = names


class Folder:
    """Files are written aside, by any process, and move in once all are there."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._aside = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """After an interrupt, other threads and processes may still be writing. The new name stops them."""
        if self._aside:
            with suppress(OSError):
                os.rename(self._aside, f"{self._aside}~")
                shutil.rmtree(f"{self._aside}~")
            shutil.rmtree(self._aside, ignore_errors=True)

    def begin(self, names: Iterable[str]) -> None:
        """With the names that are known already, so that a refusal comes before the work."""
        self._require_free(names)
        os.makedirs(self._path, exist_ok=True)
        self._aside = tempfile.mkdtemp(prefix=".mlctt-", dir=self._path)

    def _require_free(self, names: Iterable[str]) -> None:
        taken = [name for name in names if os.path.lexists(os.path.join(self._path, name)) and not self._is_ours(name)]
        if taken:
            raise Occupied(sorted(taken))

    def write(self, name: str, text: str) -> None:
        content = text.encode("utf-8", "replace")
        with open(os.path.join(self._aside, name), "wb") as file:
            file.write(content)
            file.write(_seal(name, content))

    def commit(self) -> None:
        """Also removes what is left of an earlier export."""
        names = set(os.listdir(self._aside))
        self._require_free(names)
        for name in os.listdir(self._path):
            if name not in names and self._is_ours(name):
                os.unlink(os.path.join(self._path, name))
        for name in names:
            os.replace(os.path.join(self._aside, name), os.path.join(self._path, name))

    def _is_ours(self, name: str) -> bool:
        path = os.path.join(self._path, name)
        try:
            status = os.lstat(path)
            if os.path.splitext(name)[1] not in _COMMENTS or not stat.S_ISREG(status.st_mode):
                return False
            size = status.st_size - len(_seal(name, b""))
            with open(path, "rb") as file:
                file.seek(max(size, 0))
                seal = file.read(_MAX_SEAL)
                if b" mlctt " not in seal:
                    return False
                file.seek(0)
                return size >= 0 and seal == _seal(name, file.read(size))
        except OSError:
            return False


def _seal(name: str, content: bytes) -> bytes:
    opening, closing = _COMMENTS[os.path.splitext(name)[1]]
    digest = hashlib.sha256(os.fsencode(name) + b"\0")
    digest.update(content)
    return f"\n{opening} mlctt {digest.hexdigest()} {closing}\n".encode()
