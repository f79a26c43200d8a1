"""`mlctt format`: re-indents files in place."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import complain, one_line
from mlctt.syntax.config import parse_config
from mlctt.syntax.encoding import EncodingError, read_source
from mlctt.syntax.limits import FileTooLargeError
from mlctt.syntax.notations import SOURCE_SUFFIXES
from mlctt.workspace.files.documents import CONFIG_SUFFIX, key_of
from mlctt.workspace.files.rewriting import CannotRewrite, rewrite
from mlctt.workspace.files.search import is_executable
from mlctt.workspace.files.spelling import native_path
from mlctt.workspace.files.targets import Notations


def run(paths: Iterable[str | os.PathLike[str]], check: bool) -> int:
    """Gives 2 if a path could not be read or written, else 1 if `check` found a file to re-indent, else 0."""
    pending = [_start(Path(path)) for path in paths][::-1]
    seen: set[str] = set()
    notations = Notations()
    files = changed = failed = 0
    while pending:
        path = pending.pop()
        try:
            key = key_of(path)
            if key in seen:
                continue
            seen.add(key)
            members = _members(path)
            if members is not None:
                pending.extend(reversed(members))
                continue
            if _format_file(path, check, notations):
                changed += 1
                _say(f"{'would re-indent' if check else 're-indented'} {path}")
            files += 1
        except (OSError, ValueError, EncodingError, FileTooLargeError, CannotRewrite) as error:
            failed += 1
            reason = error.strerror if isinstance(error, OSError) else error
            complain(f"{path}: {reason}", "mlctt format")
    _say(f"{changed} of {files} file{'' if files == 1 else 's'} {'would be ' if check else ''}re-indented")
    return USAGE_ERROR if failed else 1 if check and changed else 0


def _start(path: Path) -> Path:
    """As for `mlctt check`, the paths in a `.cfg` that is named start at its real folder."""
    is_linked = path.suffix.lower() == CONFIG_SUFFIX and os.path.realpath(path.parent) != os.path.abspath(path.parent)
    return Path(key_of(path)) if is_linked else path


def _say(line: str) -> None:
    """A file's name need not be valid in the terminal's encoding."""
    codec = sys.stdout.encoding or "utf-8"
    print(one_line(line).encode(codec, "backslashreplace").decode(codec))


def _members(path: Path) -> list[Path] | None:
    """What a folder holds or a `.cfg` lists, or `None` for a source file."""
    if path.is_dir():
        return [member for member in sorted(path.iterdir()) if _is_found_by_search(member)]
    if path.suffix.lower() == CONFIG_SUFFIX:
        entries = parse_config(read_source(path).text)
        return [Path(os.path.normpath(native_path(str(path.parent), entry.path))) for entry in entries]
    return None


def _is_found_by_search(path: Path) -> bool:
    """A search stays inside its folder, and passes over hidden files and executables that end in `.elf`."""
    if path.name.startswith(".") or path.is_symlink():
        return False
    return path.is_dir() or (path.suffix.lower() in SOURCE_SUFFIXES and path.is_file() and not is_executable(path))


def _format_file(path: Path, check: bool, notations: Notations) -> bool:
    text = read_source(path).text
    edits = [(edit.start, edit.end, edit.indentation) for edit in notations.of(path).line_edits(text)]
    if not check:
        rewrite(path, text, edits)
    return bool(edits)
