"""Tells the editor of diagnostics, and of the ranges that are still being checked."""

import os
import time
from bisect import bisect_right
from dataclasses import dataclass
from typing import Any, Final

from lsprotocol import types

from mlctt.lsp.client import Client
from mlctt.lsp.documents import Buffer, Buffers
from mlctt.report.declarations import ERROR, INFORMATION, WARNING, Diagnostic
from mlctt.report.theorems import METATHEORY_CODES
from mlctt.workspace.files.text import Text
from mlctt.workspace.workspace import Workspace

PROGRESS: Final = "mlctt/progress"
PARTIAL_INTERVAL: Final = 0.1
"""Seconds between two reports on a version whose checking goes on."""
PARTIAL_SHARE: Final = 0.1
"""The most of the worker's time that such reports take. Each goes over all diagnostics or files, maybe thousands."""
_SEVERITIES: Final = {ERROR: 1, WARNING: 2, INFORMATION: 3}


@dataclass
class _Shown:
    """What the editor has for one file."""

    uri: str
    version: int | None
    diagnostics: list[dict[str, Any]]


@dataclass
class _Progress:
    """The last report on an open document, and when the next is due if checking goes on."""

    version: int
    pending: list[tuple[int, int]]
    next_report: float | None = None
    is_own_work: bool = True
    """Whether it is being checked because it was itself opened or edited."""
    was_typed: bool = False
    """Whether its type errors were sent while the metatheory went on."""


class Publisher:
    """Only final results are sent: a declaration that is still to be checked has no diagnostics."""

    def __init__(self, client: Client, documents: Buffers, workspace: Workspace) -> None:
        self._client = client
        self._documents = documents
        self._workspace = workspace
        self._shown: dict[str, _Shown] = {}
        self._progress: dict[Buffer, _Progress] = {}
        self._edited: set[Buffer] = set()
        self._due: set[str] = set()
        self._next_round = 0.0
        self.others_changed = False
        """Whether a result has changed in an open document that was not edited."""

    def opened(self, document: Buffer) -> None:
        self._due.add(document.key)
        self._progress[document] = _Progress(document.version, [])
        self._report(document, [(0, len(document.text.string))])

    def changed(self, document: Buffer) -> None:
        self._due.add(document.key)
        self._edited.add(document)
        self._progress[document].is_own_work = True
        self._progress[document].was_typed = False

    def closed(self, document: Buffer) -> None:
        self._due.add(document.key)
        self._edited.discard(document)
        if self._progress[document].pending:
            self._report(document, [])
        del self._progress[document]

    @property
    def awaits_edit(self) -> bool:
        """Whether nothing has been published since the edit of a document that is still being checked."""
        return not all(self._workspace.is_checked(document.key) for document in self._edited)

    def publish(self, unfinished: bool = False) -> None:
        """Sends what is new. Open documents go first. While checking is `unfinished`, the other files may wait."""
        self._due.update(self._workspace.projects.take_changed())
        for document in self._documents.by_key.values():
            self._publish_open(document)
        if self._workspace.scheduler.edits_checked:
            self._edited.clear()
        start = time.monotonic()
        if not unfinished or start >= self._next_round:
            self._publish_closed()
            self._next_round = start + (time.monotonic() - start) / PARTIAL_SHARE

    def _publish_closed(self) -> None:
        for key in [key for key in self._due if key not in self._documents.by_key]:
            text = self._workspace.text(key)
            if text is None:
                self._send(key, None, [])
                self._due.discard(key)
            elif self._workspace.is_typed(key):
                found = self._workspace.diagnostics(key)
                if self._workspace.is_checked(key):
                    self._due.discard(key)
                elif all(diagnostic.code in METATHEORY_CODES for diagnostic in found):
                    continue  # Only type errors are worth a report that is not the last.
                self._send(key, None, [self._convert(key, text, diagnostic) for diagnostic in found])

    def _publish_open(self, document: Buffer) -> None:
        key, progress, now = document.key, self._progress[document], time.monotonic()
        shown = self._shown.get(key)
        is_new = shown is None or (shown.uri, shown.version) != (document.uri, document.version)
        if self._workspace.is_checked(key):
            if is_new or key in self._due:
                self.others_changed |= not progress.is_own_work
                self._send(key, document.version, self._final(document, []))
                self._due.discard(key)
            progress.next_report, progress.is_own_work, progress.was_typed = None, False, False
            self._report(document, [])
            return
        is_early = document in self._edited and self._workspace.scheduler.edits_checked
        if progress.next_report is None:
            progress.next_report = now + PARTIAL_INTERVAL
        was_typed, progress.was_typed = progress.was_typed, self._workspace.is_typed(key)
        is_newly_typed = progress.was_typed and not was_typed and key in self._due
        if is_early or is_newly_typed or now >= progress.next_report:
            final = self._final(document, self._workspace.untyped(key))
            if final or is_early or not is_new:
                self._send(key, document.version, final)
                self._due.add(key)
            self._report(document, self._workspace.pending(key))
            progress.next_report = now + max(PARTIAL_INTERVAL, (time.monotonic() - now) / PARTIAL_SHARE)

    def _final(self, document: Buffer, pending: list[tuple[int, int]]) -> list[dict[str, Any]]:
        starts = [start for start, _ in pending]

        def is_final(diagnostic: Diagnostic) -> bool:
            before = bisect_right(starts, diagnostic.start)
            return before == 0 or pending[before - 1][1] < diagnostic.start

        final = filter(is_final, self._workspace.diagnostics(document.key))
        return [self._convert(document.key, document.text, diagnostic) for diagnostic in final]

    def _send(self, key: str, version: int | None, diagnostics: list[dict[str, Any]]) -> None:
        old = self._shown.pop(key, None)
        if version is None and not diagnostics:
            if old is not None:
                self._notify(_Shown(old.uri, None, []))
            return
        new = self._shown[key] = _Shown(self._documents.uri(key), version, diagnostics)
        # Clearing comes first, since the editor may take the two spellings for one URI.
        if old is not None and old.uri != new.uri:
            self._notify(_Shown(old.uri, None, []))
        if new != old:
            self._notify(new)

    def _notify(self, shown: _Shown) -> None:
        version = {} if shown.version is None else {"version": shown.version}
        params = {"uri": shown.uri, "diagnostics": shown.diagnostics} | version
        self._client.notify(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS, params)

    def _report(self, document: Buffer, pending: list[tuple[int, int]]) -> None:
        progress = self._progress[document]
        if (progress.version, progress.pending) != (document.version, pending):
            progress.version, progress.pending = document.version, pending
            processing = [self._client.json_range(document.text, start, end) for start, end in pending]
            identifier = {"uri": document.uri, "version": document.version}
            self._client.notify(PROGRESS, {"textDocument": identifier, "processing": processing})

    def _convert(self, key: str, text: Text, diagnostic: Diagnostic) -> dict[str, Any]:
        """To JSON directly: a file can have thousands, and lsprotocol's classes validate every number."""
        converted: dict[str, Any] = {
            "range": self._client.json_range(text, diagnostic.start, diagnostic.end),
            "severity": _SEVERITIES[diagnostic.severity],
            "code": diagnostic.code,
            "source": "mlctt",
            "message": diagnostic.message,
        }
        related = diagnostic.related
        if related is not None and related.key:
            key, text = related.key, self._workspace.text(related.key) or text
        if related is not None and self._client.can("textDocument.publishDiagnostics.relatedInformation"):
            span = self._client.json_range(text, related.start, related.end)
            location = {"uri": self._documents.uri(key), "range": span}
            converted["relatedInformation"] = [{"location": location, "message": related.message}]
        elif related is not None:
            file = f" of {os.path.basename(key)}" if related.key else ""
            converted["message"] += f"\nLine {text.line_of(related.start) + 1}{file}: {related.message}"
        return converted
