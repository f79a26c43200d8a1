"""The server's life, from `initialize` to `exit`, and the handing of each message to the worker.

`Server.receive` runs on the reader's thread. It never checks, so cancellations and edits are seen at once.
"""

import logging
import sys
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, Final

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInternalError,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcMethodNotFound,
    JsonRpcServerNotInitialized,
)

from mlctt.lsp import process
from mlctt.lsp.connection import Connection, Reply
from mlctt.lsp.features import all_features
from mlctt.lsp.registry import Method, Registry
from mlctt.lsp.request import ANSWERED_LATER, Deferred, NoAnswer, Request
from mlctt.lsp.session import Session
from mlctt.lsp.worker import Job
from mlctt.workspace import runtime

SWITCH_INTERVAL: Final = 0.0005
"""Seconds for which a thread waits for the interpreter's lock. A message needs it several times; the usual is 5 ms."""
EDITOR_CHECK_INTERVAL: Final = 1.0
EXIT_PATIENCE: Final = 2.0
log = logging.getLogger(__name__)


class Server:
    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._ended = threading.Event()
        self._connection = Connection(self.receive, self._ended.set)
        # Made at the first close, when the heap is largest, it would keep many pages from being given back.
        self._connection.prepare(types.DidCloseTextDocumentParams)
        self._session: Session | None = None
        self._is_shut_down = False
        self._editor_process = 0

    def run(self) -> int:
        self._connection.start(*process.claim_standard_streams())
        while not self._ended.wait(EDITOR_CHECK_INTERVAL) and process.is_running(self._editor_process):
            pass
        if self._session is not None:
            drained = threading.Event()
            self._session.worker.submit(Job(types.EXIT, drained.set, is_edit=True))
            drained.wait(EXIT_PATIENCE)
        self._connection.cancel_all()
        self._connection.close(EXIT_PATIENCE)
        return 0 if self._is_shut_down else 1

    def receive(self, method: str, params: Any, reply: Reply | None) -> None:
        if reply is None:
            self._receive_notification(method, params)
            return
        try:
            self._receive_request(method, params, reply)
        except JsonRpcException as error:
            reply.error(error)
        except Exception as error:
            log.exception("Cannot take %s", method)
            reply.error(JsonRpcInternalError(f"Internal error in {method}: {error!r}"))

    def _receive_request(self, method: str, params: Any, reply: Reply) -> None:
        session = self._session
        if self._is_shut_down:
            raise JsonRpcInvalidRequest("The server has been shut down.")
        if method == types.INITIALIZE:
            self._initialize(params, reply)
        elif session is None:
            raise JsonRpcServerNotInitialized("The first request must be initialize.")
        elif method == types.SHUTDOWN:
            self._is_shut_down = True
            session.worker.submit(Job(method, partial(self._shut_down, session, reply), reply, is_edit=True))
        elif (row := self._registry.requests.get(method)) is None:
            raise JsonRpcMethodNotFound.of(method)
        else:
            typed = self._connection.structure(params, row.params)
            Request(session, reply, partial(_job, method, row, typed)).submit()

    def _receive_notification(self, method: str, params: Any) -> None:
        session, row = self._session, self._registry.notifications.get(method)
        if method == types.EXIT:
            self._ended.set()
        elif session is not None and row is not None and not self._is_shut_down:
            try:
                typed = self._connection.structure(params, row.params)
            except JsonRpcInvalidParams as error:
                session.client.log(f"{method} is ignored. {error}", types.MessageType.Error)
                if row.failed is not None:
                    session.worker.submit(Job(method, partial(row.failed, session, params), is_edit=True))
            else:
                session.worker.submit(Job(method, partial(_heed, session, row, typed, params), is_edit=True))

    def _initialize(self, params: Any, reply: Reply) -> None:
        if self._session is not None:
            raise JsonRpcInvalidRequest("The server is already initialised.")
        if not isinstance(params, dict) or not isinstance(params.get("capabilities"), dict | list):
            raise JsonRpcInvalidParams("initialize needs the client's capabilities.")
        session = Session(self._connection, params)
        advertised: dict[str, Any] = {
            name: value(session.client) if callable(value) else value
            for name, value in self._registry.capabilities.items()
        }
        capabilities = types.ServerCapabilities(position_encoding=session.client.encoding.value, **advertised)
        # In a container the editor's process cannot be seen, and its id means nothing.
        editor = params.get("processId")
        if isinstance(editor, int) and process.is_running(editor):
            self._editor_process = editor
        runtime.start_deep_thread(partial(self._work, session), "worker")
        self._session = session
        reply.result(types.InitializeResult(capabilities, types.ServerInfo("mlctt", runtime.version())))
        session.worker.submit(Job(types.INITIALIZE, partial(session.configure, None), is_edit=True))

    def _work(self, session: Session) -> None:
        """Without its worker the server would answer nothing, so it ends, and the editor can start another."""
        try:
            session.worker.run()
        finally:
            self._ended.set()

    def _shut_down(self, session: Session, reply: Reply) -> None:
        self._connection.cancel_all(but=reply)
        session.shut_down()
        reply.result(None)


def _job(method: str, row: Method, params: Any, request: Request) -> Job:
    outlives_edits = row.outlives_edits is not None and row.outlives_edits(params)
    uri = params.text_document.uri if hasattr(params, "text_document") else None
    run = partial(_answer, request, row, params)
    give_up = partial(request.reply.result, None) if row.overtaken is None else partial(row.overtaken, request)
    return Job(method, run, request.reply, document=uri, outlives_edits=outlives_edits, give_up=give_up)


def _heed(session: Session, row: Method, typed: object, params: object) -> None:
    try:
        row.handler(session, typed)
    except Exception:
        if row.failed is not None:
            row.failed(session, params)
        raise


def _answer(request: Request, row: Method, params: object) -> None:
    reply = request.reply
    try:
        result = row.handler(request, params)
    except Deferred:
        pass
    except NoAnswer:
        reply.result(None)
    except JsonRpcException as error:
        reply.error(error)
    else:
        if result is not ANSWERED_LATER:
            reply.result(result)


def serve(features: Callable[[], Registry] = all_features) -> int:
    """Serves on standard input and output until the editor ends, and returns the exit status."""
    sys.setswitchinterval(SWITCH_INTERVAL)
    server = Server(features())
    runtime.tune_gc()
    try:
        return server.run()
    except KeyboardInterrupt:
        return 130
