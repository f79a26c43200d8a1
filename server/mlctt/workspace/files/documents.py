"""The text of every file in use: the editor's buffer if it is open, or else what is on disk."""

from __future__ import annotations

import os
from collections.abc import Container
from typing import Final, NamedTuple

from mlctt.report.declarations import ERROR, WARNING, Diagnostic
from mlctt.syntax.config import parse_config
from mlctt.syntax.encoding import EncodingError, read_source
from mlctt.syntax.limits import MAX_FILE_BYTES, FileTooLargeError
from mlctt.syntax.notation import Notation
from mlctt.syntax.notations import BELUGA, is_beluga_in_disguise, notation_of
from mlctt.syntax.results import Chunk, is_import
from mlctt.syntax.splitter import changed_span, resplit, split_within
from mlctt.workspace.files.spelling import as_on_disk, native_path
from mlctt.workspace.files.stamps import Stamp, stamp_of
from mlctt.workspace.files.text import Text

CONFIG_SUFFIX: Final = ".cfg"
MAX_DECLARATIONS: Final = 100_000
MAX_OPEN_DECLARATIONS: Final = 1_000
MAX_REFERENCES: Final = 10_000


def key_of(path: str | os.PathLike[str], folders: dict[str, str] | None = None) -> str:
    """One name for a file, however it was reached or spelled. `folders` is as for `as_on_disk`.

    A link to a `.cfg` is a project of its own, since the paths in it start at the link's folder.
    """
    try:
        folder, name = os.path.split(path)
        if name.lower().endswith(CONFIG_SUFFIX):
            return as_on_disk(os.path.join(os.path.realpath(folder), name), folders)
        return as_on_disk(os.path.realpath(path), folders)
    except (OSError, ValueError):
        return os.path.abspath(path)


class Reference(NamedTuple):
    """A line of a `.cfg`, or an `%import`. `path` is as written, and `folder` is its folder with no link resolved."""

    start: int
    end: int
    path: str
    key: str
    folder: str


class Document:
    """`unreadable` says why there is no such text, which is the fault of whatever refers to it.

    `refusal` is a fault of the file itself, for which none of it is checked.
    """

    def __init__(self, key: str, notation: Notation | None) -> None:
        self.key = key
        self.notation = notation_of(key) if notation is None else notation
        self.is_config = os.path.isabs(key) and key.lower().endswith(CONFIG_SUFFIX)
        self.is_open = False
        self.text = Text("")
        self.stamp = Stamp((), False)
        self.unreadable = ""
        self.refusal: Diagnostic | None = None
        self.chunks: list[Chunk] = []
        self._references: list[Reference] | None = None
        self._old_pragmas: list[Diagnostic] | None = None
        self._twin: Document | None = None

    def has_programs(self) -> bool:
        """Whether it makes a project that lists it one of Beluga's."""
        return self.notation.has_programs or is_beluga_in_disguise(self.chunks, self.notation)

    def with_programs(self) -> Document:
        """The file as a project of Beluga's reads it, which another project may read as Twelf at the same time."""
        if self.is_config or self.notation.has_programs or self.notation.has_imports:
            return self
        twin = self._twin = self._twin or Document(self.key, BELUGA)
        if twin.text is not self.text:
            twin.set_text(self.text)
            if not self.text.string:
                twin.unreadable, twin.refusal = self.unreadable, self.refusal
        return twin

    def set_text(self, text: Text) -> None:
        old, self.text = self.text.string, text
        self.unreadable, self.refusal, self._references, self._old_pragmas = "", None, None, None
        if len(text.string) > MAX_FILE_BYTES:
            self._refuse("limit", f"this file is larger than {MAX_FILE_BYTES >> 20} MiB")
        elif not self.is_config:
            if not self.chunks or len(text.string) - len(old) > MAX_DECLARATIONS:
                self.chunks = split_within(text.string, self.notation, MAX_DECLARATIONS, MAX_OPEN_DECLARATIONS)
            elif text.string != old:
                start, old_end, new_end = changed_span(old, text.string)
                self.chunks = resplit(self.chunks, text.string, start, old_end, new_end, self.notation)
            if len(self.chunks) > MAX_DECLARATIONS:
                message = f"this file has more than {MAX_DECLARATIONS:,} declarations"
                self._refuse("limit", message, self.chunks[MAX_DECLARATIONS].start)
            unclosed = [chunk for chunk in self.chunks if chunk.is_open]
            if len(unclosed) > MAX_OPEN_DECLARATIONS:
                message = f"more than {MAX_OPEN_DECLARATIONS:,} declarations of this file leave a bracket open"
                self._refuse("limit", message, unclosed[0].start)

    def read(self) -> bool:
        """Takes the text from disk, and says whether that changed anything."""
        before = self.text.string, self.unreadable, self.refusal
        self.stamp = stamp_of(self.key)
        try:
            if not os.path.isabs(self.key):
                raise FileNotFoundError(0, "a buffer that was never saved has no folder to look in")
            string = read_source(self.key).text
            if (string, "", None) != before:
                self.set_text(Text(string))
        except OSError as error:
            self.set_text(Text(""))
            reason = error.strerror or str(error)
            self.unreadable = reason[:1].lower() + reason[1:]
        except (EncodingError, FileTooLargeError) as error:
            self.set_text(Text(""))
            self._refuse("limit" if isinstance(error, FileTooLargeError) else "encoding", error.message)
        return before != (self.text.string, self.unreadable, self.refusal)

    def withdraw(self, reason: str) -> None:
        """For a buffer whose text is not known. The disk's must not stand in for it."""
        self.set_text(Text(""))
        self._refuse("internal", reason)

    def _refuse(self, code: str, message: str, offset: int = 0) -> None:
        self.refusal = Diagnostic(offset, offset, ERROR, code, message)
        self.chunks = []

    def diagnostics(self) -> list[Diagnostic]:
        return [] if self.refusal is None else [self.refusal]

    def old_pragmas(self) -> list[Diagnostic]:
        """They are comments now, and so belong to no declaration."""
        if self._old_pragmas is None:
            from mlctt.syntax.beluga.old_pragmas import old_pragmas

            habits = old_pragmas(self.text.string) if self.refusal is None else []
            self._old_pragmas = [Diagnostic(it.start, it.end, WARNING, "old-pragma", it.advice) for it in habits]
        return self._old_pragmas

    def references(self) -> list[Reference]:
        """One more than `MAX_REFERENCES` at most: that one is where the limit is reported."""
        if self._references is None:
            written = self._written_references()[: MAX_REFERENCES + 1]
            self._references = self._resolve(os.path.dirname(self.key), written)
        return self._references

    def references_from(self, folder: str) -> list[Reference]:
        """In a `.cfg` that was reached through a link to its folder, `..` leads back along that link."""
        if not self.is_config or folder == os.path.dirname(self.key):
            return self.references()
        return self._resolve(folder, [(it.start, it.end, it.path) for it in self.references()])

    def forget_references_to(self, keys: Container[str]) -> bool:
        """Says whether there were any."""
        found = any(reference.key in keys for reference in self._references or [])
        if found:
            self._references = None
        return found

    def _written_references(self) -> list[tuple[int, int, str]]:
        if self.is_config and self.refusal is None:
            return [(entry.start, entry.end, entry.path) for entry in parse_config(self.text.string)]
        if not self.notation.has_imports and not self.notation.has_programs:
            return []
        directives = [(chunk, self.notation.outline(chunk.text)) for chunk in self.chunks if "import" in chunk.text]
        return [(chunk.start, chunk.end, found.path) for chunk, found in directives if is_import(found, chunk.text)]

    def _resolve(self, folder: str, written: list[tuple[int, int, str]]) -> list[Reference]:
        folders: dict[str, str] = {}
        return [self._reference(folder, *each, folders) for each in written]

    def _reference(self, folder: str, start: int, end: int, written: str, folders: dict[str, str]) -> Reference:
        """As in Twelf, `a/../b` in a `.cfg` is `b`, whatever `a` links to."""
        path = written.replace("\\", "/")
        if not os.path.isabs(self.key) and not os.path.isabs(path):
            return Reference(start, end, written, f"{self.key}\0{path}", "")
        path = native_path(folder, path)
        if self.is_config:
            path = os.path.normpath(path)
            return Reference(start, end, written, key_of(path, folders), os.path.dirname(path))
        key = key_of(path, folders)
        return Reference(start, end, written, key, os.path.dirname(key))


class Documents:
    def __init__(self) -> None:
        self._documents: dict[str, Document] = {}
        self.reads = 0

    def find(self, key: str) -> Document | None:
        return self._documents.get(key)

    def get(self, key: str) -> Document:
        """Reads the file if it is not known yet. One that cannot be read is a document too."""
        document = self._documents.get(key)
        if document is None:
            document = self._documents[key] = Document(key, None)
            document.read()
            self.reads += 1
        return document

    def open(self, key: str, text: Text, notation: Notation | None) -> Document:
        if key not in self._documents:
            self._documents[key] = Document(key, notation)
        document = self._documents[key]
        document.is_open = True
        document.set_text(text)
        return document

    def close(self, key: str) -> Document:
        document = self._documents[key]
        document.is_open = False
        document.read()
        return document

    def open_keys(self) -> list[str]:
        return [key for key, document in self._documents.items() if document.is_open]

    def refresh(self, keys: Container[str]) -> list[Document]:
        """The documents that have changed on disk. `keys` are read again whatever their stamps say."""
        touched = [
            document
            for key, document in self._documents.items()
            if not document.is_open and (key in keys or document.stamp.may_differ(stamp_of(key)))
        ]
        # A file may have appeared as a link, or under another spelling than the one that refers to it.
        moved = {it.key for it in touched if os.path.isabs(it.key) and key_of(it.key) != it.key}
        referrers = [it for it in self._documents.values() if moved and it.forget_references_to(moved)]
        return list(dict.fromkeys([*referrers, *(document for document in touched if document.read())]))

    def forget(self, key: str) -> None:
        self._documents.pop(key, None)

    def keep_only(self, keys: Container[str]) -> None:
        self._documents = {key: it for key, it in self._documents.items() if it.is_open or key in keys}
