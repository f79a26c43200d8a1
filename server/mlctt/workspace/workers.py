"""Forked processes that talk to their parent over pipes, and never outlive it."""

import contextlib
import marshal
import os
import signal
import warnings
from collections.abc import Callable
from typing import IO, Any, Final

_HEADER_BYTES: Final = 8


class Channel:
    """If the other end is gone, what is sent is lost and what is received is empty."""

    def __init__(self, source: IO[bytes], sink: int) -> None:
        self._source = source
        self._sink = sink

    def send(self, message: bytes) -> None:
        left = memoryview(len(message).to_bytes(_HEADER_BYTES, "little") + message)
        with contextlib.suppress(OSError):
            while left:
                left = left[os.write(self._sink, left) :]

    def receive(self) -> bytes:
        size = int.from_bytes(self._source.read(_HEADER_BYTES), "little")
        message = self._source.read(size)
        return message if len(message) == size else b""


class Fork(Channel):
    """The parent's end."""

    def __init__(self, source: IO[bytes], sink: int, process: int) -> None:
        super().__init__(source, sink)
        self._process = process

    def kill(self) -> None:
        """Only before the cleanup, which frees the process's id."""
        os.kill(self._process, signal.SIGKILL)


def pack(value: Any) -> bytes:
    return marshal.dumps(value)


def unpack(messages: list[bytes]) -> list[Any]:
    return [marshal.loads(message) for message in messages if message]


def start(work: Callable[[Channel, Callable[[], None]], None], cleanup: contextlib.ExitStack) -> Fork:
    """`work` gets a poll that ends the worker once its parent is gone. `cleanup` ends it otherwise."""
    parent = os.getpid()

    def poll() -> None:
        if os.getppid() != parent:
            os._exit(1)

    with contextlib.ExitStack() as its_ends:
        from_worker, to_parent = os.pipe()
        cleanup.callback(os.close, from_worker)
        its_ends.callback(os.close, to_parent)
        from_parent, to_worker = os.pipe()
        cleanup.callback(os.close, to_worker)
        its_ends.callback(os.close, from_parent)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # A worker takes no lock of the other threads.
            process = os.fork()
        if process == 0:
            try:
                os.close(from_worker)
                os.close(to_worker)
                work(Channel(os.fdopen(from_parent, "rb"), to_parent), poll)
            finally:
                os._exit(0)
    cleanup.callback(_end, process)
    return Fork(cleanup.enter_context(os.fdopen(from_worker, "rb", closefd=False)), to_worker, process)


def _end(process: int) -> None:
    with contextlib.suppress(OSError):
        os.kill(process, signal.SIGKILL)
        os.waitpid(process, 0)
