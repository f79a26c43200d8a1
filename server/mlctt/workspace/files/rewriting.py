"""Edits a file on disk: wholly or not at all, and with no change to any byte outside the edits."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress

from mlctt.syntax.encoding import Edit, EncodingError, read_source
from mlctt.syntax.limits import FileTooLargeError
from mlctt.workspace.files.text import LINE_END, Text


class CannotRewrite(Exception):
    """The file is as it was. The message says why, and does not name it."""


def rewrite(path: str | os.PathLike[str], old: str, edits: Iterable[Edit]) -> None:
    """`old` is the text as it was read, in which the edits' offsets count. Their line ends become the file's.

    The encoding, byte-order mark, permissions and owner stay, and a symbolic link stays a link.
    """
    edits = with_line_ends_of(old, edits)
    if not edits:
        return
    try:
        real = os.path.realpath(path)
        version = _version(real)
        source = read_source(real)
        if source.text != old:
            raise _changed()
        _replace(real, source.encode(edits), version)
    except OSError as error:
        raise CannotRewrite(error.strerror or str(error)) from error
    except (EncodingError, FileTooLargeError) as error:
        raise CannotRewrite(error.message) from error


def composed(rounds: Iterable[Iterable[Edit]]) -> list[Edit]:
    """The edits of a text that do what these do, of which each round counts in the text that the last has left."""
    done: list[Edit] = []
    growth = 0
    for edits in rounds:
        for start, end, new in sorted(edits, key=lambda edit: edit[:2])[::-1]:
            # `shift` is what the edits in `done` add before the place that has been reached.
            later, shift, stop, total = [], growth, end, len(new) - (end - start)
            shift_at_end = growth
            while done and done[-1][1] + shift >= start:
                old_start, old_end, text = done.pop()
                shift -= len(text) - (old_end - old_start)
                at = old_start + shift
                if at > stop:
                    later.append((old_start, old_end, text))
                    shift_at_end = shift
                else:
                    new = text[: max(start - at, 0)] + new + text[end - at :]
                    start, end = min(start, at), max(end, at + len(text))
            done += [(start - shift, end - shift_at_end, new), *reversed(later)]
            growth += total
    return done


def with_line_ends_of(old: str | Text, edits: Iterable[Edit]) -> list[Edit]:
    """New lines end as the line of their edit does, or in the last line, as the one before."""
    text = Text(old) if isinstance(old, str) else old

    def line_end_at(offset: int) -> str:
        line = min(text.line_of(offset), text.line_count - 2)
        return "\n" if line < 0 else text.string[text.line_end(line) : text.line_start(line + 1)]

    return [(start, end, LINE_END.sub(line_end_at(start), new)) for start, end, new in edits]


def _changed() -> CannotRewrite:
    return CannotRewrite("it has changed since it was read")


def _version(path: str) -> tuple[int, ...]:
    status = os.stat(path)
    return status.st_ino, status.st_size, status.st_mtime_ns


def _replace(path: str, data: bytes, version: tuple[int, ...]) -> None:
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
    descriptor, temporary = tempfile.mkstemp(dir=os.path.dirname(path), prefix=".mlctt-", suffix=".tmp")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if hasattr(os, "chown"):
            status = os.stat(path)
            with suppress(PermissionError):
                os.chown(temporary, status.st_uid, status.st_gid)
        shutil.copymode(path, temporary)
        if _version(path) != version:  # Waiting for the disk leaves an editor time to save.
            raise _changed()
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
