"""The editor's own progress indicator, for checking that takes long enough to notice, and for long requests."""

import threading
import time
from typing import Final

from lsprotocol import types
from pygls.exceptions import JsonRpcRequestCancelled

from mlctt.lsp.client import Client
from mlctt.lsp.connection import Reply

DELAY: Final = 0.3
INTERVAL: Final = 0.2
Token = int | str


class WorkDone:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._is_supported = client.can("window.workDoneProgress")
        self._count = 0
        self._created: threading.Event | None = None
        self._has_begun = False
        self._next_report: float | None = None
        self._percentage = 0

    def is_due(self) -> bool:
        """To be asked while checking goes on."""
        if self._next_report is None:
            self._next_report = time.monotonic() + DELAY
        return self._is_supported and time.monotonic() >= self._next_report

    def report(self, done: int, total: int) -> None:
        if self._created is None:
            self._count += 1
            created = self._created = threading.Event()
            params = types.WorkDoneProgressCreateParams(self._token)
            self._client.request(
                types.WINDOW_WORK_DONE_PROGRESS_CREATE, params, lambda _, error: None if error else created.set()
            )
        elif self._created.is_set():
            # An edit can set the count back, but the protocol wants a steady rise.
            self._percentage = max(self._percentage, 100 * done // max(total, 1))
            kind = {"kind": "report"} if self._has_begun else {"kind": "begin", "title": "Checking"}
            self._send(kind | {"message": f"{done}/{total} declarations", "percentage": self._percentage})
            self._has_begun = True
            self._next_report = time.monotonic() + INTERVAL

    def end(self) -> None:
        """A token that was created and not yet used is kept for the next time."""
        if self._has_begun:
            self._send({"kind": "end"})
            self._created = None
        self._has_begun, self._next_report, self._percentage = False, None, 0

    @property
    def _token(self) -> str:
        return f"mlctt/checking/{self._count}"

    def _send(self, value: object) -> None:
        self._client.notify(types.PROGRESS, {"token": self._token, "value": value})


class RequestProgress:
    """That of one long request, which the user can cancel. It lasts until the reply, however often the work restarts.

    It is in `running` under its token meanwhile. `token` is the editor's, if the request came with one.
    """

    def __init__(self, client: Client, reply: Reply, title: str, token: Token | None, running: "Running") -> None:
        self._client = client
        self._reply = reply
        self._title = title
        self._token = f"mlctt/request/{reply.id!r}" if token is None else token
        self._running = running
        self._lock = threading.Lock()
        self._has_begun = self._has_ended = False
        self._next_report = 0.0
        self._percentage = 0
        running[self._token] = self
        reply.before_sending(self.end)
        if token is not None:
            self._begin()
        elif client.can("window.workDoneProgress"):
            params = types.WorkDoneProgressCreateParams(self._token)
            client.request(types.WINDOW_WORK_DONE_PROGRESS_CREATE, params, lambda _, no: None if no else self._begin())

    def report(self, done: int, total: int, what: str) -> None:
        with self._lock:
            if self._has_begun and not self._has_ended and time.monotonic() >= self._next_report:
                self._next_report = time.monotonic() + INTERVAL
                self._percentage = max(self._percentage, 100 * done // max(total, 1))
                self._send({"kind": "report", "message": f"{done}/{total} {what}", "percentage": self._percentage})

    def cancel(self) -> None:
        self._reply.error(JsonRpcRequestCancelled())

    def _begin(self) -> None:
        with self._lock:
            if not self._has_ended:
                self._has_begun = True
                self._send({"kind": "begin", "title": self._title, "cancellable": True, "percentage": 0})

    def end(self) -> None:
        with self._lock:
            if self._has_begun and not self._has_ended:
                self._send({"kind": "end"})
            self._has_ended = True
        self._running.pop(self._token, None)

    def _send(self, value: object) -> None:
        self._client.notify(types.PROGRESS, {"token": self._token, "value": value})


Running = dict[Token, RequestProgress]
