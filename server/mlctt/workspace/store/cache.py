"""A bounded store of JSON values in the user's cache folder, which any number of processes may share.

An entry is a checksum and compressed JSON, so reading one runs no code. The checksum covers the entry's name and the
program's version: whatever is damaged, or was written for another name or by another program, reads as absent.
"""

import contextlib
import hashlib
import json
import os
import re
import sys
import time
import zlib
from typing import Final

import mlctt

MAX_BYTES: Final = 256 << 20
MAX_ENTRY_BYTES: Final = 64 << 20
_CHECKSUM_BYTES: Final = 32
_BLOCK_BYTES: Final = 4096
_ABANDONED_SECONDS: Final = 3600
_NOT_THE_CHECKER: Final = ("__pycache__", "cli", "ide", "lsp")
_OURS: Final = re.compile(r"[0-9a-f]{40}(\.[0-9a-f]{16}\.part)?")


class DiskCache:
    """A cache that cannot be read or written is simply empty."""

    def __init__(self, folder: str, max_bytes: int = MAX_BYTES, version: str | None = None) -> None:
        self.folder = folder
        self._max_bytes = max_bytes
        self._version = program_fingerprint() if version is None else version

    @staticmethod
    def for_user() -> "DiskCache":
        return DiskCache(os.path.join(_user_cache_folder(), "mlctt"))

    def read(self, name: str) -> object:
        path = self._path(name)
        try:
            if not os.path.isfile(path):  # Opening a pipe would block.
                return None
            with open(path, "rb") as file:
                data = file.read(min(os.fstat(file.fileno()).st_size, MAX_ENTRY_BYTES))
            payload = data[_CHECKSUM_BYTES:]
            if data[:_CHECKSUM_BYTES] != self._checksum(name, payload):
                return None
            value = json.loads(zlib.decompressobj().decompress(payload, MAX_ENTRY_BYTES))
        except (OSError, ValueError, RecursionError, zlib.error):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)  # `trim` goes by the time of last use.
        return value

    def write(self, name: str, value: object) -> None:
        """Renaming is atomic, so a reader sees the old entry or the new one, whenever the writer is killed."""
        payload = zlib.compress(json.dumps(value, separators=(",", ":")).encode(), 1)
        path = self._path(name)
        partial = f"{path}.{os.urandom(8).hex()}.part"
        try:
            os.makedirs(self.folder, mode=0o700, exist_ok=True)
            with open(partial, "xb") as file:
                file.write(self._checksum(name, payload) + payload)
            os.replace(partial, path)
        except OSError:
            _remove(partial)

    def trim(self) -> None:
        """Removes the entries that were used longest ago until the rest fit, and what killed writers left."""
        entries = []
        with contextlib.suppress(OSError), os.scandir(self.folder) as listing:
            for entry in listing:
                if _OURS.fullmatch(entry.name):
                    with contextlib.suppress(OSError):
                        status = entry.stat(follow_symlinks=False)
                        entries.append((status.st_mtime, max(status.st_size, _BLOCK_BYTES), entry.path))
        room = self._max_bytes
        for used, size, path in sorted(entries, reverse=True):
            room -= size
            if room < 0 or (path.endswith(".part") and used < time.time() - _ABANDONED_SECONDS):
                _remove(path)

    def _path(self, name: str) -> str:
        return os.path.join(self.folder, hashlib.blake2b(self._label(name), digest_size=20).hexdigest())

    def _checksum(self, name: str, payload: bytes) -> bytes:
        return hashlib.blake2b(self._label(name) + payload, digest_size=_CHECKSUM_BYTES).digest()

    def _label(self, name: str) -> bytes:
        return f"{self._version}\0{name}\0".encode("utf-8", "surrogatepass")


def program_fingerprint(roots: list[str] | None = None) -> str:
    """Changes with every release, and also with every edit of the checker's source, which a version number misses."""
    parts = [sys.version]
    for root in dict.fromkeys(mlctt.__path__ if roots is None else roots):
        for folder, folders, names in os.walk(root):
            folders[:] = sorted(name for name in folders if name not in _NOT_THE_CHECKER)
            for name in sorted(names):
                status = os.stat(os.path.join(folder, name))
                parts.append(f"{folder} {name} {status.st_size} {status.st_mtime_ns}")
    return hashlib.blake2b("\n".join(parts).encode("utf-8", "surrogatepass"), digest_size=20).hexdigest()


def _user_cache_folder() -> str:
    chosen = os.environ.get("XDG_CACHE_HOME", "")
    if os.path.isabs(chosen):
        return chosen
    if sys.platform == "win32":
        return os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/AppData/Local")
    return os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")


def _remove(path: str) -> None:
    with contextlib.suppress(OSError):
        os.remove(path)
