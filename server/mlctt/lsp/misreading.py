"""Files that an editor reads otherwise than their author meant, because some of their bytes are not UTF-8.

VS Code shows each such byte as U+FFFD, and saves that. Neovim, Emacs and Helix take the whole file for a one-byte
encoding, so they keep every byte, but count `→` as three letters. The protocol cannot tell an editor how to read.
"""

import os
import re
from collections.abc import Iterable
from typing import Final

from mlctt.syntax.encoding import UTF8, WESTERN, Decoded, Edit, EncodingError, read_source
from mlctt.syntax.limits import FileTooLargeError
from mlctt.workspace.files.text import Text

_LOSES_BYTES: Final = re.compile("visual studio code|vscodium|code - oss|code-server|cursor", re.IGNORECASE)
_READS_BYTEWISE: Final = re.compile("vim|emacs|eglot|helix", re.IGNORECASE)
_NOT_ASCII: Final = re.compile("[^\x00-\x7f]")
_NOT_LATIN1: Final = re.compile("[^\x00-\xff]")


def warning_on_opening(key: str, shown: str) -> str | None:
    """`shown` is the editor's buffer, which is what gets checked."""
    source = None if shown.isascii() else _unless_unicode(key)
    if source is None:
        return None
    if "\ufffd" in shown and "\ufffd" not in source.text:
        return f"{_fault(key, source)}. The editor shows \ufffd instead, and saving will lose it. {_remedy(source)}"
    if source.codec == UTF8 and not set(_NOT_ASCII.findall(source.text)) <= set(shown):
        return f"{_fault(key, source)}, so the editor has misread the file's other symbols. {_remedy(source)}"
    return None


def objection_to_editing(editor: str, key: str, edits: Iterable[Edit]) -> str | None:
    """Why the editor of this name would damage a file that is not open, if it were sent these edits."""
    loses_bytes = _LOSES_BYTES.search(editor)
    source = _unless_unicode(key) if loses_bytes or _READS_BYTEWISE.search(editor) else None
    if source is None:
        return None
    if not loses_bytes:
        text, disputed = Text(source.text), _NOT_LATIN1 if source.codec == WESTERN else _NOT_ASCII
        lines = (source.text[text.line_start(text.line_of(start)) : end] + new for start, end, new in edits)
        if not any(map(disputed.search, lines)):
            return None
    return f"{_fault(key, source)}, so the editor would damage that file. {_remedy(source)}"


def _unless_unicode(key: str) -> Decoded | None:
    try:
        source = read_source(key)
    except (OSError, EncodingError, FileTooLargeError):
        return None
    return source if source.codec == WESTERN or source.first_stray is not None else None


def _fault(key: str, source: Decoded) -> str:
    offset = source.first_stray
    if offset is None:
        offset = next(_NOT_ASCII.finditer(source.text)).start()
    line = Text(source.text).line_of(offset) + 1
    return f"The `{source.text[offset]}` at {os.path.basename(key)}:{line} is not in UTF-8"


def _remedy(source: Decoded) -> str:
    if source.codec == WESTERN:
        return "Open the file as Windows-1252, and save it as UTF-8."
    return "Delete it or spell it in ASCII, save, and open the file again."
