"""The editor's open buffers, and the URIs of the workspace's files."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Final
from urllib.parse import urlsplit

from lsprotocol import types
from pygls.uris import to_fs_path

from mlctt.syntax.notation import Notation
from mlctt.syntax.notations import MLF, NOTATIONS
from mlctt.workspace.files.documents import key_of
from mlctt.workspace.files.spelling import native_path
from mlctt.workspace.files.text import Encoding, Text
from mlctt.workspace.runtime import never
from mlctt.workspace.workspace import Workspace

_NOTATION_OF_SUFFIX: Final = {suffix: notation for notation in NOTATIONS for suffix in notation.suffixes}
_NOTATION_OF_LANGUAGE: Final = {language: notation for notation in NOTATIONS for language in notation.language_ids}
LOST: Final = "mlctt has lost track of this text, and no longer checks it. Close it and open it again"


@dataclass(eq=False)
class Buffer:
    uri: str
    key: str
    version: int
    text: Text
    notation: Notation | None
    is_lost: bool = False


class Buffers:
    """Through a symbolic link, two buffers can be one file. The one used last is the one that is checked."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self.by_uri: dict[str, Buffer] = {}
        self.by_key: dict[str, Buffer] = {}
        self.roots: list[str] = []

    def open(self, item: types.TextDocumentItem) -> Buffer:
        key = self.key(item.uri)
        document = self.by_uri[item.uri] = Buffer(item.uri, key, item.version, Text(item.text), _notation(item, key))
        self.activate(document)
        return document

    def change(
        self,
        document: Buffer,
        version: int,
        changes: Iterable[types.TextDocumentContentChangeEvent],
        encoding: Encoding,
    ) -> None:
        """Only a whole text brings back one that was lost."""
        text, is_lost = document.text, document.is_lost
        for change in changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                ends = (change.range.start, change.range.end)
                start, end = sorted(text.offset(at.line, at.character, encoding) for at in ends)
                text = text.replace(start, end, change.text)
            else:
                text, is_lost = Text(change.text), False
        document.version = version
        if not is_lost:
            document.text, document.is_lost = text, False
        if not self.activate(document) and not is_lost:
            self._workspace.change(document.key, text)

    def lose(self, document: Buffer, version: int | None) -> None:
        document.text, document.is_lost = Text(""), True
        document.version = document.version if version is None else version
        self.by_key[document.key] = document
        self._workspace.lose(document.key, LOST)

    def close(self, document: Buffer) -> None:
        del self.by_uri[document.uri]
        # Each URI that urllib remembers would keep a megabyte of the heap from being given back.
        getattr(urlsplit, "cache_clear", never)()
        if self.by_key[document.key] is not document:
            return
        twin = next((other for other in self.by_uri.values() if other.key == document.key), None)
        if twin is not None:
            self.activate(twin)
        else:
            del self.by_key[document.key]
            self._workspace.close(document.key)

    def activate(self, document: Buffer) -> bool:
        """Makes this buffer its file's text, and says whether it was not."""
        if self.by_key.get(document.key) is document:
            return False
        self.by_key[document.key] = document
        if document.is_lost:
            self._workspace.lose(document.key, LOST)
        else:
            self._workspace.open(document.key, document.text, document.notation)
        return True

    def key(self, uri: str) -> str:
        if (document := self.by_uri.get(uri)) is not None:
            return document.key
        path = path_of(uri)
        return f"buffer:{uri}" if path is None else key_of(path)

    def uri(self, key: str) -> str:
        """A file that is not open is named through the workspace's folder, even if that is a symbolic link."""
        if (document := self.by_key.get(key)) is not None:
            return document.uri
        path = Path(key)
        for root in self.roots:
            if path.is_relative_to(real := key_of(root)):
                return (root / path.relative_to(real)).as_uri()
        return path.as_uri()

    def version(self, key: str) -> int | None:
        document = self.by_key.get(key)
        return None if document is None else document.version


def path_of(uri: str) -> str | None:
    """None if no file is meant. Neovim's URI for a buffer without a name is `file://`."""
    try:
        path = to_fs_path(uri.replace("file://localhost/", "file:///", 1))
    except ValueError:
        return None
    return native_path("", path) if path and os.path.isabs(path) and "\0" not in path else None


def _notation(item: types.TextDocumentItem, key: str) -> Notation | None:
    """A file is read as the command line would read it. Only a buffer that is no file goes by its language."""
    if os.path.isabs(key):
        return None
    by_language = _NOTATION_OF_LANGUAGE.get(item.language_id, MLF)
    return _NOTATION_OF_SUFFIX.get(os.path.splitext(key)[1], by_language)
