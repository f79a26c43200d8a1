"""Tells whether a file or folder may have changed, without reading it."""

import os
import time
from typing import Final, NamedTuple

_CLOCK_GRAIN_NS: Final = 2_000_000_000


class Stamp(NamedTuple):
    """A file that was `recent` may have changed again within the same tick of the file system's clock."""

    status: tuple[int, ...]
    recent: bool

    def may_differ(self, later: "Stamp") -> bool:
        return self.recent or self.status != later.status


def stamp_of(path: str) -> Stamp:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return Stamp((), False)
    recent = abs(time.time_ns() - max(status.st_mtime_ns, status.st_ctime_ns)) < _CLOCK_GRAIN_NS
    return Stamp((status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns), recent)
