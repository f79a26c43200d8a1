"""`mlctt format`: re-indents files in place."""

import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import complain, one_line
from mlctt.syntax.config import parse_config
from mlctt.syntax.encoding import EncodingError, read_source
from mlctt.syntax.formatter import format_text
from mlctt.syntax.limits import LimitError
from mlctt.syntax.names import SOURCE_SUFFIXES, notation_of


def run(paths: Iterable[str | os.PathLike[str]], check: bool) -> int:
    """Gives 2 if a path could not be read or written, else 1 if `check` found a file to re-indent, else 0."""
    pending = [Path(path) for path in paths][::-1]
    seen: set[str] = set()
    files = changed = failed = 0
    while pending:
        path = pending.pop()
        try:
            real = os.path.realpath(path)
            if real in seen:
                continue
            seen.add(real)
            members = _members(path)
            if members is not None:
                pending.extend(reversed(members))
                continue
            if _format_file(path, check):
                changed += 1
                _say(f"{'would re-indent' if check else 're-indented'} {path}")
            files += 1
        except (OSError, ValueError, EncodingError, LimitError) as error:
            failed += 1
            reason = error.strerror if isinstance(error, OSError) else error
            complain(f"{path}: {reason}", "mlctt format")
    _say(f"{changed} of {files} file{'' if files == 1 else 's'} {'would be ' if check else ''}re-indented")
    return USAGE_ERROR if failed else 1 if check and changed else 0


def _say(line: str) -> None:
    """A file's name need not be valid in the terminal's encoding."""
    codec = sys.stdout.encoding or "utf-8"
    print(one_line(line).encode(codec, "backslashreplace").decode(codec))


def _members(path: Path) -> list[Path] | None:
    """What a folder holds or a `.cfg` lists, or `None` for a source file."""
    if path.is_dir():
        return [member for member in sorted(path.iterdir()) if _is_found_by_search(member)]
    if path.suffix.lower() == ".cfg":
        return [path.parent / entry.path for entry in parse_config(read_source(path).text)]
    return None


def _is_found_by_search(path: Path) -> bool:
    """A search stays inside its folder, and passes over hidden files and executables that end in `.elf`."""
    if path.name.startswith(".") or path.is_symlink():
        return False
    if path.is_dir():
        return True
    if path.suffix.lower() not in SOURCE_SUFFIXES or not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return file.read(4) != b"\x7fELF"
    except OSError:
        return True  # Formatting it reports the reason.


def _format_file(path: Path, check: bool) -> bool:
    source = read_source(path)
    formatted = format_text(source.text, notation_of(path))
    if formatted != source.text and not check:
        _replace(path.resolve(), source.encode(formatted))
    return formatted != source.text


def _replace(path: Path, data: bytes) -> None:
    """Whatever interrupts this, `path` holds either all of its old bytes or all of `data`."""
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=".mlctt-", suffix=".tmp")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if hasattr(os, "chown"):
            status = path.stat()
            with suppress(PermissionError):
                os.chown(temporary, status.st_uid, status.st_gid)
        shutil.copymode(path, temporary)
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
