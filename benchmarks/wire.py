"""A bare JSON-RPC client of the real server process. It sends whatever it is given, and adds next to no delay."""

import itertools
import json
import os
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any, Self

Message = dict[str, Any]
SERVER = (str(Path(sys.executable).with_name("mlctt")), "lsp")
TIMEOUT = 120.0


class Wire:
    """`answer(method, params)` gives the result of a request from the server. Messages are read inside `until` only."""

    def __init__(
        self, command: Sequence[str] = SERVER, env: dict[str, str] | None = None, stderr: IO[bytes] | None = None
    ) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=stderr, env=os.environ | (env or {}))
        assert self.process.stdin and self.process.stdout
        self.stdin, self._stdout = self.process.stdin, self.process.stdout
        self.answer: Callable[[str, Any], Any] = lambda method, params: None
        self.on_message: Callable[[Message], None] = lambda message: None
        self.unanswered: dict[int, str] = {}
        self.responses: dict[int, Message] = {}
        self.unexpected: list[Message] = []
        """Responses to no request, and second responses."""
        self.published: dict[str, Message] = {}
        self._ids = itertools.count(1)
        self._inbox: queue.SimpleQueue[Message | Exception] = queue.SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def write(self, body: bytes) -> None:
        self.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.stdin.flush()

    def notify(self, method: str, params: object = None) -> None:
        self._send({"method": method, "params": params})

    def ask(self, method: str, params: object = None) -> int:
        """Sends a request, and returns its id."""
        request_id = next(self._ids)
        self.unanswered[request_id] = method
        self._send({"id": request_id, "method": method, "params": params})
        return request_id

    def response(self, request_id: int) -> Message:
        self.until(lambda: request_id in self.responses)
        return self.responses.pop(request_id)

    def request(self, method: str, params: object = None) -> Any:
        response = self.response(self.ask(method, params))
        if "error" in response:
            raise RuntimeError(f"{method} failed: {response['error']}")
        return response["result"]

    def until(self, condition: Callable[[], object]) -> None:
        """Raises `EOFError` if the server ends first, and `queue.Empty` if it stays silent."""
        while not condition():
            message = self._inbox.get(timeout=TIMEOUT)
            if isinstance(message, Exception):
                raise message
            self._take(message)

    def initialize(self, capabilities: object = None, **params: object) -> Any:
        result = self.request("initialize", {"processId": None, "capabilities": capabilities or {}} | params)
        self.notify("initialized", {})
        return result["capabilities"]

    def open(self, uri: str, text: str, version: int = 1) -> None:
        language = {".mlf": "mlf", ".bel": "beluga"}.get(uri[-4:], "twelf")
        item = {"uri": uri, "languageId": language, "version": version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def change(self, uri: str, version: int, *changes: Message) -> None:
        identifier = {"uri": uri, "version": version}
        self.notify("textDocument/didChange", {"textDocument": identifier, "contentChanges": changes})

    def close(self, uri: str) -> None:
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def settle(self) -> Any:
        """Waits until all is checked and published."""
        return self.request("mlctt/status", {"wait": True})

    def resident_bytes(self) -> int:
        return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)]))

    def peak_bytes(self) -> int:
        """Zero where there is no /proc."""
        status = Path(f"/proc/{self.process.pid}/status")
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0]) if status.exists() else 0

    def _send(self, message: Message) -> None:
        self.write(json.dumps({"jsonrpc": "2.0"} | message).encode())

    def _take(self, message: Message) -> None:
        method = message.get("method")
        if method is None and self.unanswered.pop(message["id"], None) is not None:
            self.responses[message["id"]] = message
        elif method is None:
            self.unexpected.append(message)
        elif "id" in message:
            self._send({"id": message["id"], "result": self.answer(method, message.get("params"))})
        elif method == "textDocument/publishDiagnostics":
            self.published[message["params"]["uri"]] = message["params"]
        self.on_message(message)

    def _read(self) -> None:
        try:
            while header := self._stdout.readline():
                if not header.startswith(b"Content-Length: ") or self._stdout.readline() != b"\r\n":
                    raise ValueError(f"standard output carries something that is not the protocol: {header!r}")
                self._inbox.put(json.loads(self._stdout.read(int(header.split()[1]))))
            raise EOFError("the server has ended")
        except (EOFError, ValueError) as error:
            self._inbox.put(error)
