"""What checking needs of the Python process: a deep stack, a quiet garbage collector, and ways to unwind.

This module stays interpreted: mypyc cannot compile a subclass of `BaseException`.
"""

import gc
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from typing import Any, Final, TypeVar

Poll = Callable[[], None]
T = TypeVar("T")

_MEGABYTE: Final = 1 << 20
_STACK_SIZES: Final = (512 * _MEGABYTE, 255 * _MEGABYTE, 64 * _MEGABYTE, 16 * _MEGABYTE)
_BYTES_PER_FRAME: Final = 512
_STACK_SHARE: Final = 8
"""A stack takes at most this fraction of a limited address space, since the terms need the rest."""
_WINDOWS_STACK_SIZE: Final = 64 * _MEGABYTE
"""Windows charges a whole stack to the system's memory at once, so there it is only as large as `MAX_DEPTH` needs."""
_WINDOWS_FRAMES: Final = 500_000
"""Interpreted calls take no room on that stack, and one level of a term takes several of them."""
_JOIN_SECONDS: Final = 0.1
_STACK_SIZE_LOCK: Final = threading.Lock()
"""The size of new stacks is one setting for the whole process."""


class Needs(BaseException):
    """Abandons a declaration until others are checked. Not an `Exception`, so that `elab` lets it through."""

    def __init__(self, items: list[Any], wanted: int) -> None:
        self.items = items
        self.wanted = wanted


class SearchDeclined(BaseException):
    """A worker process leaves proof search, which needs every earlier declaration, to its parent."""


class CheckPaused(BaseException):
    """Abandons work that needs the verdict of a check that is paused further up the stack."""


def ignore_progress(done: int, total: int) -> None:
    pass


def never() -> None:
    """The poll of work that nobody cancels."""


def _stack_sizes() -> tuple[int, ...]:
    if sys.platform == "win32":
        return tuple(size for size in _STACK_SIZES if size <= _WINDOWS_STACK_SIZE)
    import resource

    room = resource.getrlimit(resource.RLIMIT_AS)[0]
    if room == resource.RLIM_INFINITY:
        return _STACK_SIZES
    return tuple(size for size in _STACK_SIZES if size <= room // _STACK_SHARE) or _STACK_SIZES[-1:]


def start_deep_thread(target: Callable[[], object], name: str = "mlctt") -> threading.Thread:
    """Starts a daemon thread with the largest stack that the system grants cheaply."""

    def run() -> None:
        with _STACK_SIZE_LOCK:  # It may fork, and so waits until the lock is free.
            pass
        target()

    with _STACK_SIZE_LOCK:
        usual = threading.stack_size()
        try:
            for size in _stack_sizes():
                thread = threading.Thread(target=run, name=name, daemon=True)
                try:
                    threading.stack_size(size)
                    sys.setrecursionlimit(_WINDOWS_FRAMES if sys.platform == "win32" else size // _BYTES_PER_FRAME)
                    thread.start()
                except (ValueError, RuntimeError):
                    continue
                return thread
        finally:
            threading.stack_size(usual)
    raise MemoryError("the system grants no thread with a stack large enough for checking")


def run_deep(function: Callable[[], T]) -> T:
    """Calls `function` on a deep stack, and returns or raises what it does."""
    results: list[T] = []
    failures: list[BaseException] = []

    def run() -> None:
        try:
            results.append(function())
        except BaseException as failure:
            failures.append(failure)

    thread = start_deep_thread(run)
    while thread.is_alive():
        thread.join(_JOIN_SECONDS)  # On Windows, Ctrl-C does not interrupt a wait.
    if failures:
        raise failures.pop()
    return results.pop()


def tune_gc(short_lived: bool = False) -> None:
    """Checked terms live long and hold no cycles, so frequent collections would only walk them again and again.

    A server still collects often enough to keep its pauses short and its memory flat.
    """
    if not short_lived:
        _malloc_trim()  # What is loaded while the heap is large keeps its pages for good.
    gc.freeze()
    gc.set_threshold(1_000_000 if short_lived else 50_000, 5, 20)


def exempt_from_gc(collect_first: bool = False) -> None:
    """Between declarations: no collection looks at what exists now. A full one would stall a large project."""
    if collect_first:
        gc.collect(1)
    gc.freeze()


@contextmanager
def gc_paused() -> Iterator[None]:
    """For a step that builds much and drops little."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def give_memory_back(exempted_too: bool) -> None:
    """A few cycles among much that is freed keep all its pages. With `exempted_too`, what survives is exempt."""
    if exempted_too:
        gc.unfreeze()
    gc.collect()
    if exempted_too:
        gc.freeze()
    sys._clear_type_cache()  # It holds on to the names that it has seen.
    if (trim := _malloc_trim()) is not None:
        trim(0)


@cache
def _malloc_trim() -> Callable[[int], int] | None:
    """Only glibc has it, and keeps freed pages without it."""
    try:
        return import_module("ctypes").CDLL(None).malloc_trim if sys.platform == "linux" else None
    except (ImportError, OSError, AttributeError):
        return None


def is_compiled() -> bool:
    return str(import_module("mlctt.check.declaration").__file__).endswith(tuple(EXTENSION_SUFFIXES))


def version() -> str:
    from importlib import metadata  # Slow to import, and `check` does without it.

    try:
        return metadata.version("mlctt")
    except metadata.PackageNotFoundError:
        return "unknown"
