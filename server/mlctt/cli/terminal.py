"""Colour, the progress bar, and text that is safe to show on a terminal."""

import os
import re
import sys
import time
import unicodedata
from collections.abc import Iterable
from typing import Final, Self, TextIO

from mlctt.syntax.characters import UNPRINTABLE
from mlctt.workspace.files.spelling import as_on_disk

_CODES: Final = {"bold": "1", "dim": "2", "red": "1;31", "green": "1;32", "yellow": "1;33", "blue": "1;34"}
_BAR_DELAY: Final = 0.5
_BAR_INTERVAL: Final = 0.1
_BAR_WIDTH: Final = 30


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


class Palette:
    def __init__(self, coloured: bool) -> None:
        self._coloured = coloured

    @classmethod
    def for_stream(cls, stream: TextIO, choice: str) -> Self:
        return cls(choice == "always" or (choice == "auto" and _is_terminal(stream) and not os.environ.get("NO_COLOR")))

    def __call__(self, colour: str, text: str) -> str:
        return f"\x1b[{_CODES[colour]}m{text}\x1b[0m" if self._coloured and text else text


def printable(text: str) -> str:
    """A source file must not be able to move the cursor or recolour the terminal."""
    return UNPRINTABLE.sub("\ufffd", text.replace("\f", " ")).replace("\t", "    ")


def one_line(text: str) -> str:
    """For a file's name, which may hold a line feed, and for a message that quotes one."""
    return printable(text).replace("\n", "\ufffd")


def complain(message: str, command: str = "mlctt") -> None:
    print(f"{command}: {one_line(message)}", file=sys.stderr)


def write_data(lines: Iterable[str]) -> None:
    """Output for programs, such as an export: exact UTF-8 whatever the locale, unless a terminal would get it."""
    if sys.stdout.isatty():
        sys.stdout.writelines(printable(line.replace("\r\n", "\n")) for line in lines)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(line.encode("utf-8", "surrogateescape") for line in lines)


def write_diff(lines: Iterable[str]) -> None:
    """A diff often reaches a terminal through a pager. Only the blanks and line ends that `patch` needs stay raw."""
    write_data(UNPRINTABLE.sub(_blank_or_mark, line) for line in lines)


def _blank_or_mark(found: re.Match[str]) -> str:
    return found[0] if found[0] == "\f" or found.string.startswith("\r\n", found.start()) else "\ufffd"


def columns(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = [character for character in text if not unicodedata.combining(character)]
    return len(visible) + sum(unicodedata.east_asian_width(character) in "WF" for character in visible)


def shown_path(key: str) -> str:
    """Relative to the working folder for a file inside it."""
    try:
        return key.removeprefix(os.path.join(as_on_disk(os.getcwd()), ""))
    except OSError:
        return key


class ProgressBar:
    """Appears on a terminal once the work has taken a while, and leaves nothing behind."""

    def __init__(self, stream: TextIO, delay: float = _BAR_DELAY) -> None:
        self._stream = stream
        self._enabled = _is_terminal(stream)
        self._due = time.monotonic() + delay
        self._drawn = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            self._draw("")

    def show(self, done: int, total: int, doing: str = "checking") -> None:
        if self._enabled and time.monotonic() >= self._due:
            self._due = time.monotonic() + _BAR_INTERVAL
            self._drawn = True
            self._draw(f"{doing} [{'#' * (_BAR_WIDTH * done // total):{_BAR_WIDTH}}] {100 * done // total}%")

    def _draw(self, line: str) -> None:
        self._stream.write(f"\r{line}\x1b[K")
        self._stream.flush()
