"""From the editor's bytes to JSON values. pygls's own loop knows one spelling of `Content-Length`, and only UTF-8."""

import json
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import BinaryIO, Final

from mlctt.syntax.encoding import UTF8, Decoded

MAX_NESTING: Final = 200
"""Python's recursion limit is set for the worker's deep stack, so it does not guard the reader's usual one."""

# Not anchored: after a frame that had no length, the next header follows its body on the same line.
_LENGTH: Final = re.compile(rb"content-length[ \t]*:[ \t]*(\d+)\s*\Z", re.IGNORECASE)
_ALL_BUT_BRACKETS: Final = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^][{}"]++', re.DOTALL)


def bodies(source: BinaryIO) -> Iterator[bytes]:
    """As in HTTP, headers come in any order and any case."""
    length = None
    while header := source.readline():
        if found := _LENGTH.search(header):
            length = int(found[1])
        elif length is not None and not header.strip():
            body = source.read(length)
            if len(body) < length:
                return
            yield body
            length = None


def parse(body: bytes) -> object:
    """Raises `ValueError`. Vim and Emacs pass on the bytes of a buffer that are not UTF-8."""
    text = Decoded(body.decode(UTF8, "surrogateescape"), UTF8, b"").text.removeprefix("\ufeff")
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in _ALL_BUT_BRACKETS.sub("", text))
    if any(depth > MAX_NESTING for depth in depths):
        raise ValueError(f"it is nested more than {MAX_NESTING} deep")
    return json.loads(text)
