"""JSON-RPC over a pair of streams, with exactly one response to each request.

The dispatch of pygls is replaced: that leaves a request unanswered when its parameters are invalid or
it follows `shutdown`, serves requests before `initialize`, and keeps both sides' request ids in one table.
"""

import itertools
import json
import logging
import queue
import threading
from collections.abc import Callable
from typing import Any, BinaryIO, TypeVar, cast

import cattrs
from lsprotocol import converters, types
from pygls.exceptions import (
    JsonRpcException,
    JsonRpcInvalidParams,
    JsonRpcInvalidRequest,
    JsonRpcParseError,
    JsonRpcRequestCancelled,
)

from mlctt.lsp import framing

T = TypeVar("T")
RequestId = int | str
ResponseHandler = Callable[[Any, str | None], None]
"""Takes the client's result, and its error message if it failed."""

MAX_AWAITED_RESPONSES = 1000
log = logging.getLogger(__name__)


class Reply:
    """The duty to answer one request. The first answer counts, from whichever thread."""

    def __init__(self, connection: "Connection", request_id: RequestId) -> None:
        self._connection = connection
        self.id = request_id
        self.sent = False
        self.farewells: list[Callable[[], None]] = []

    def before_sending(self, farewell: Callable[[], None]) -> None:
        """It may be called more than once, and at once if the answer has gone."""
        self.farewells.append(farewell)
        if self.sent:
            farewell()

    def result(self, value: object) -> None:
        self._connection.respond(self, {"result": value})

    def error(self, error: JsonRpcException) -> None:
        self._connection.respond(self, {"error": error.to_response_error()})


class Connection:
    """Any thread may send. Writing has its own thread, so a client that is slow to read never stops us reading."""

    def __init__(self, receive: Callable[[str, Any, Reply | None], None], lost: Callable[[], None]) -> None:
        self._receive = receive
        self._lost = lost
        self._converter = converters.get_converter()
        self._lock = threading.Lock()
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._flushed = threading.Event()
        self._unanswered: dict[RequestId, Reply] = {}
        self._awaited: dict[int, ResponseHandler] = {}
        self._ids = itertools.count(1)

    def start(self, source: BinaryIO, sink: BinaryIO) -> None:
        threading.Thread(target=self._read, args=(source,), name="reader", daemon=True).start()
        threading.Thread(target=self._write, args=(sink,), name="writer", daemon=True).start()

    def close(self, timeout: float) -> None:
        """Write out what has been sent so far."""
        self._outbox.put(None)
        self._flushed.wait(timeout)

    def prepare(self, shape: type) -> None:
        """Generates the code that reads it."""
        self._converter.get_structure_hook(shape)

    def structure(self, value: object, shape: type[T]) -> T:
        """Absent parameters count as an empty object. So does `[]`, which is how Lua writes one."""
        try:
            return self._converter.structure({} if value is None or value == [] else value, shape)
        except Exception as error:
            raise JsonRpcInvalidParams("Invalid parameters: " + "; ".join(cattrs.transform_error(error))) from error

    def notify(self, method: str, params: object) -> None:
        self._outbox.put(self._frame({"method": method, "params": params}))

    def request(self, method: str, params: object = None, then: ResponseHandler | None = None) -> None:
        """`then` runs on the reader's thread, so it must not touch the workspace."""
        request_id = next(self._ids)
        frame = self._frame({"id": request_id, "method": method} | ({} if params is None else {"params": params}))
        forgotten = None
        if then is not None:
            with self._lock:
                self._awaited[request_id] = then
                if len(self._awaited) > MAX_AWAITED_RESPONSES:
                    forgotten = self._awaited.pop(next(iter(self._awaited)))
        self._outbox.put(frame)
        if forgotten is not None:
            forgotten(None, "the editor did not answer")

    def respond(self, reply: Reply, outcome: dict[str, object]) -> None:
        # Encoding comes first: if it fails, the request can still be answered with that failure.
        frame = self._frame({"id": reply.id} | outcome)
        for farewell in reply.farewells:
            farewell()
        with self._lock:
            if reply.sent:
                return
            reply.sent = True
            if self._unanswered.get(reply.id) is reply:
                del self._unanswered[reply.id]
            self._outbox.put(frame)
        # One may have been added meanwhile. Dropping them frees what they hold without the collector.
        farewells, reply.farewells = reply.farewells, []
        for farewell in farewells:
            farewell()

    def cancel_all(self, but: Reply | None = None) -> None:
        with self._lock:
            replies = [reply for reply in self._unanswered.values() if reply is not but]
        for reply in replies:
            reply.error(JsonRpcRequestCancelled("The server is shutting down."))

    def _take_message(self, message: object) -> None:
        """Parameters stay JSON until there is a `Reply` that can report them as invalid."""
        if not isinstance(message, dict):
            self._refuse(None, JsonRpcInvalidRequest("A message must be a JSON object."))
            return
        request_id, method = message.get("id"), message.get("method")
        if not _is_id(request_id):
            request_id = None
        if method is None and ("result" in message or "error" in message):
            self._take_response(request_id, message)
        elif not isinstance(method, str) or message.get("jsonrpc") != "2.0":
            self._refuse(request_id, JsonRpcInvalidRequest('A message needs "jsonrpc": "2.0" and a method.'))
        elif request_id is not None:
            reply = self._unanswered[request_id] = Reply(self, request_id)
            self._receive(method, message.get("params"), reply)
        elif "id" in message:
            self._refuse(None, JsonRpcInvalidRequest("A request's id must be an integer or a string."))
        elif method == types.CANCEL_REQUEST:
            self._cancel(message.get("params"))
        else:
            self._receive(method, message.get("params"), None)

    def _cancel(self, params: object) -> None:
        request_id = params.get("id") if isinstance(params, dict) else None
        if _is_id(request_id) and (reply := self._unanswered.get(cast(RequestId, request_id))):
            reply.error(JsonRpcRequestCancelled())

    def _take_response(self, request_id: Any, message: dict[str, Any]) -> None:
        with self._lock:
            then = self._awaited.pop(request_id, None)
        if then is None:
            return
        error = message.get("error")
        if error is None:
            then(message.get("result"), None)
        else:
            then(None, str(error.get("message") if isinstance(error, dict) else error))

    def _refuse(self, request_id: RequestId | None, error: JsonRpcException) -> None:
        self._outbox.put(self._frame({"id": request_id, "error": error.to_response_error()}))

    def _frame(self, message: dict[str, object]) -> bytes:
        body = json.dumps({"jsonrpc": "2.0"} | message, default=self._plain, separators=(",", ":")).encode("ascii")
        return b"Content-Length: %d\r\n\r\n%b" % (len(body), body)

    def _plain(self, value: object) -> object:
        plain = self._converter.unstructure(value)
        if plain is value:
            raise TypeError(f"{type(value).__name__} cannot be sent as JSON")
        return plain

    def _read(self, source: BinaryIO) -> None:
        try:
            for body in framing.bodies(source):
                self._take_body(body)
        except (OSError, OverflowError, MemoryError, ValueError):
            log.exception("Cannot read from the editor")
        finally:
            self._lost()

    def _take_body(self, body: bytes) -> None:
        try:
            message = framing.parse(body)
        except ValueError as error:
            self._refuse(None, JsonRpcParseError(f"The message is not JSON: {error}"))
            return
        try:
            self._take_message(message)
        except Exception:
            log.exception("Cannot take a message")

    def _write(self, sink: BinaryIO) -> None:
        try:
            while (frame := self._outbox.get()) is not None:
                sink.write(frame)
                if self._outbox.empty():
                    sink.flush()
            sink.flush()
        except OSError:
            self._lost()
        finally:
            self._flushed.set()


def _is_id(value: object) -> bool:
    return isinstance(value, int | str) and not isinstance(value, bool)
