"""What a request's handler works with. A handler can be abandoned at any `poll` and run again from its start."""

import time
from collections.abc import Callable, Iterable
from typing import Final, Protocol

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from mlctt.lsp.connection import Reply
from mlctt.lsp.search_process import SearchProcess
from mlctt.lsp.session import Session
from mlctt.lsp.settings import Settings
from mlctt.lsp.work_done import RequestProgress, Token
from mlctt.lsp.worker import Job, Postponed
from mlctt.workspace.engine.units import Unit

ANSWERED_LATER: Final = object()
"""The result of a handler that has seen to `Request.reply` itself."""


class NoAnswer(Exception):
    """Ends a request with the result `null`."""


class Deferred(Exception):
    """Ends a handler's run without an answer. Whoever raises it sees to `Request.submit`."""


class Refused(JsonRpcException):
    """Ends a request with an error whose message the editor shows."""

    CODE = types.LSPErrorCodes.RequestFailed.value


class AtPosition(Protocol):
    text_document: types.TextDocumentIdentifier
    position: types.Position


class Request:
    def __init__(self, session: Session, reply: Reply, job_of: Callable[["Request"], Job]) -> None:
        self._job_of = job_of
        self.session = session
        self.reply = reply
        self.received = time.monotonic()
        self.client = session.client
        self.workspace = session.workspace
        self.poll = session.worker.poll
        self.work_done_token: Token | None = None
        self.search: SearchProcess | None = None
        self._progress: RequestProgress | None = None

    def submit(self) -> None:
        """Has the worker run the handler. Any thread may call it."""
        self.session.worker.submit(self._job_of(self))

    @property
    def settings(self) -> Settings:
        return self.session.settings

    def key(self, uri: str) -> str:
        """The workspace's key for a document."""
        documents = self.session.documents
        document = documents.by_uri.get(uri)
        if document is not None and documents.activate(document):
            self.session.worker.check_again()
        return documents.key(uri)

    def unit(self, uri: str) -> Unit:
        """Raises `NoAnswer` for a `.cfg`, and for a document that is neither open nor part of a loaded project."""
        unit = self.workspace.unit(self.key(uri), self.poll)
        if unit is None:
            raise NoAnswer
        return unit

    def locate(self, params: AtPosition) -> tuple[Unit, int]:
        unit = self.unit(params.text_document.uri)
        return unit, self.offset(unit, params.position)

    def offset(self, unit: Unit, position: types.Position) -> int:
        return self.client.offset(unit.text, position)

    def span(self, unit: Unit, span: types.Range) -> tuple[int, int]:
        start, end = sorted((self.offset(unit, span.start), self.offset(unit, span.end)))
        return start, end

    def position(self, unit: Unit, offset: int) -> types.Position:
        return self.client.position(unit.text, offset)

    def range(self, unit: Unit, start: int, end: int) -> types.Range:
        return self.client.range(unit.text, start, end)

    def uri(self, unit: Unit) -> str:
        return self.session.documents.uri(unit.key)

    def version(self, unit: Unit) -> int | None:
        """None for a file that is not open."""
        return self.session.documents.version(unit.key)

    def location(self, unit: Unit, start: int, end: int) -> types.Location:
        return types.Location(self.uri(unit), self.range(unit, start, end))

    def edit(self, replacements: Iterable[tuple[Unit, int, int, str]]) -> types.WorkspaceEdit:
        """From `(unit, start, end, new text)`. It names the versions that it is for, if the editor allows that."""
        files: dict[tuple[str, int | None], list[types.TextEdit]] = {}
        for unit, start, end, new in replacements:
            edits = files.setdefault((self.uri(unit), self.version(unit)), [])
            edits.append(types.TextEdit(self.range(unit, start, end), new))
        if not self.client.can("workspace.workspaceEdit.documentChanges"):
            return types.WorkspaceEdit(changes={uri: edits for (uri, _), edits in files.items()})
        changes = [
            types.TextDocumentEdit(types.OptionalVersionedTextDocumentIdentifier(uri=uri, version=version), edits)
            for (uri, version), edits in files.items()
        ]
        return types.WorkspaceEdit(document_changes=changes)

    def progress(self, title: str) -> RequestProgress:
        if self._progress is None:
            self._progress = RequestProgress(self.client, self.reply, title, self.work_done_token, self.session.running)
        return self._progress

    def end_progress(self) -> None:
        if self._progress is not None:
            self._progress.end()

    def wait_until(self, ready: Callable[[], bool]) -> None:
        """Lets checking and other requests go on, and starts the handler again once `ready()` or all is checked."""
        if self.session.worker.checking and not ready():
            raise Postponed(ready)
