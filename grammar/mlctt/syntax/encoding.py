"""Reads source files however their editor saved them, and edits them without touching any other byte."""

import codecs
import errno
import os
import re
import stat
from collections.abc import Iterable
from typing import Final, final

from mlctt.syntax.limits import MAX_FILE_BYTES, FileTooLargeError

Edit = tuple[int, int, str]
"""The new text for what stands between two offsets."""

UTF8: Final = "utf-8"
WESTERN: Final = "cp1252"

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_WIDE_MARKS: Final = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]
_SAMPLE_BYTES: Final = 4096
_BYTES_PER_ZERO: Final = 32
# Python's `surrogateescape` keeps an undecodable byte as one character. Latin-1 has the five that Windows-1252 lacks.
_ESCAPED: Final = re.compile("[\udc80-\udcff]")
_WESTERN_OF_ESCAPED: Final = {
    0xDC00 + byte: bytes([byte]).decode(WESTERN, "ignore") or chr(byte) for byte in range(0x80, 0x100)
}
_MULTIBYTE: Final = re.compile("[^\x00-\x7f\udc80-\udcff]")
# The end of a Western word can be valid UTF-8 by chance: `É”`, `ß“`, or `é`, a no-break space and `»`. Left out are
# the first bytes of Latin and Greek letters and of mathematical signs, `ÂÃÎÏâ`, which hardly end a word.
_WORD_END: Final = re.compile(rb"[^\xc2\xc3\xce\xcf\xe2][\x85\x91-\x94\x96\x97\x99\xa0\xab\xae\xbb]+")


class EncodingError(Exception):
    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.message = message


@final
class Decoded:
    """`text` has no byte-order mark, and its line ends are as they were saved.

    `exact` is as long as `text`, and has an escape wherever `text` has a byte that `codec` cannot read.
    """

    def __init__(self, exact: str, codec: str, mark: bytes) -> None:
        stray = _ESCAPED.search(exact)
        self.text = exact if stray is None else exact.translate(_WESTERN_OF_ESCAPED)
        self.codec = codec
        self.mark = mark
        self.first_stray = stray.start() if stray is not None and codec == UTF8 else None
        self._exact = exact

    def encode(self, edits: Iterable[Edit] = ()) -> bytes:
        """The file's bytes after `edits`. Raises `EncodingError` unless they would be read as the edited text."""
        edits = list(edits)
        errors = "surrogateescape" if self.codec in (UTF8, WESTERN) else "strict"
        try:
            data = self.mark + apply_edits(self._exact, edits).encode(self.codec, errors)
        except UnicodeEncodeError as error:
            letter = error.object[error.start]
            raise EncodingError(f"this file's encoding has no `{letter}`: save it as UTF-8 first") from None
        if decode(data).text != apply_edits(self.text, edits):
            raise EncodingError("the edit would change how this file's encoding is read: save it as UTF-8 first")
        return data


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Offsets are those of `text`. Insertions at one place keep their order."""
    pieces: list[str] = []
    position = 0
    for start, end, new in sorted(edits, key=lambda edit: edit[:2]):
        if not position <= start <= end <= len(text):
            raise ValueError(f"the edit of {start} to {end} overlaps another, or lies outside the text")
        pieces += [text[position:start], new]
        position = end
    return "".join([*pieces, text[position:]])


def read_source(path: str | os.PathLike[str]) -> Decoded:
    """Raises `OSError` (also for what is not a regular file), `FileTooLargeError` or `EncodingError`."""
    if "\0" in os.fspath(path):
        raise OSError(errno.ENOENT, os.strerror(errno.ENOENT), path)
    # Checked before opening, since opening a pipe blocks and opening a device may act on it.
    if not stat.S_ISREG(os.stat(path).st_mode):
        raise OSError(errno.EINVAL, "Not a regular file", path)
    with open(path, "rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise FileTooLargeError(f"this file is larger than {MAX_FILE_BYTES // 2**20} MiB")
    return decode(data)


def decode(data: bytes) -> Decoded:
    """Each byte that is not UTF-8 is read as Windows-1252, whether the whole file is in that or one pasted word."""
    for mark, codec in _WIDE_MARKS:
        if data.startswith(mark):
            return _decode_wide(data[len(mark) :], codec, mark)
    mark = codecs.BOM_UTF8 if data.startswith(codecs.BOM_UTF8) else b""
    zeros = 0 if mark else data.count(0)
    if zeros and (wide := _unmarked_utf16(data)):
        return _decode_wide(data, wide, b"")
    decoded = Decoded(exact := data[len(mark) :].decode(UTF8, "surrogateescape"), UTF8, mark)
    # A few zeros in what is text otherwise are left to the lexer, which says where they are.
    if zeros and (decoded.first_stray is not None or zeros * _BYTES_PER_ZERO > len(data)):
        raise EncodingError("this is not a text file: it contains zero bytes")
    if mark or decoded.first_stray is None or _has_intended_utf8(exact):
        return decoded
    return Decoded(data.decode(WESTERN, "surrogateescape"), WESTERN, b"")


def _has_intended_utf8(exact: str) -> bool:
    return any(not _WORD_END.fullmatch(letter[0].encode()) for letter in _MULTIBYTE.finditer(exact))


def _unmarked_utf16(data: bytes) -> str | None:
    """Source text is mostly ASCII, which in UTF-16 leaves every other byte zero. Stray zeros decide nothing."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 4 >= len(sample) and min(even, odd) * 8 <= max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_wide(data: bytes, codec: str, mark: bytes) -> Decoded:
    try:
        return Decoded(data.decode(codec), codec, mark)
    except UnicodeDecodeError as error:
        offset = len(mark) + error.start
        raise EncodingError(f"this file starts as {codec.upper()}, but is not valid at byte {offset}") from None
