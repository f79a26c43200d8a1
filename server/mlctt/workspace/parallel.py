"""Checks a large project on several cores.

The parent works through batches of declarations from the front, and forked workers from the back, until they meet. A
worker checks whatever its batches rest on, which in LF is little: mostly type families. It sends back only reports,
since terms would cost more to copy than to check. If a worker fails or is killed, the parent does its share.
"""

import contextlib
import marshal
import mmap
import os
import signal
import sys
import warnings
from collections.abc import Callable
from typing import Final, NoReturn

from mlctt.syntax.parser import prepare
from mlctt.workspace.engine.checker import Checker
from mlctt.workspace.engine.units import Item
from mlctt.workspace.runtime import SearchDeclined, exempt_from_gc, never
from mlctt.workspace.store import records

MIN_CHARACTERS_PER_WORKER: Final = 100_000
MAX_DEFAULT_JOBS: Final = 4
_BATCH_CHARACTERS: Final = 4_000
_FREE: Final = 0
_TAKEN: Final = 1


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, MAX_DEFAULT_JOBS)


def check_in_parallel(checker: Checker, jobs: int, progress: Callable[[int, int], None]) -> None:
    """Settles every declaration. No other thread may be running."""
    waiting = [item for unit in checker.units for item in unit.items if not checker.is_settled(item)]
    batches = _batches(waiting)
    if not batches:
        return
    size = sum(len(item.text) for item in waiting)
    count = min(jobs - 1, size // MIN_CHARACTERS_PER_WORKER) if hasattr(os, "fork") else 0
    with mmap.mmap(-1, len(batches)) as claims, contextlib.ExitStack() as workers:
        pipes = []
        if count:
            prepare(waiting[-1].unit.notation)  # Once, rather than in each process.
        with contextlib.suppress(OSError):
            for _ in range(count):
                pipes.append(_start_worker(checker, batches, claims, workers))
        for number, batch in enumerate(batches):
            if claims[number] != _FREE:
                break
            claims[number] = _TAKEN
            for item in batch:
                checker.settle(item, never)
            exempt_from_gc()
            progress(len(batches) - claims[:].count(_FREE), len(batches))
        received: dict[tuple[int, int], records.Record] = {}
        for pipe in pipes:
            received.update(_receive(pipe))
    for item in waiting:
        record = received.pop((item.unit.rank, item.index), None)
        if record is None or item.result is not None:
            checker.settle(item, never)
        else:
            checker.adopt(
                item, records.decode(item, record, checker.resolve_all(item, records.names_looked_up(record)))
            )


def _batches(items: list[Item]) -> list[list[Item]]:
    batches: list[list[Item]] = []
    room = 0
    for item in items:
        if room <= 0:
            batches.append([])
            room = _BATCH_CHARACTERS
        batches[-1].append(item)
        room -= len(item.text)
    return batches


def _start_worker(checker: Checker, batches: list[list[Item]], claims: mmap.mmap, workers: contextlib.ExitStack) -> int:
    parent = os.getpid()
    source, sink = os.pipe()
    workers.callback(os.close, source)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # The main thread only waits for this one.
            process = os.fork()
        if process == 0:
            os.close(source)
            _work(checker, batches, claims, sink, parent)
    finally:
        os.close(sink)
    workers.callback(_end, process)
    return source


def _end(process: int) -> None:
    with contextlib.suppress(OSError):
        os.kill(process, signal.SIGKILL)
        os.waitpid(process, 0)


def _receive(pipe: int) -> dict[tuple[int, int], records.Record]:
    with open(pipe, "rb", closefd=False) as file:
        try:
            return dict(marshal.loads(file.read()))
        except (EOFError, ValueError, TypeError):
            return {}


def _work(checker: Checker, batches: list[list[Item]], claims: mmap.mmap, sink: int, parent: int) -> NoReturn:
    def poll() -> None:
        if os.getppid() != parent:
            os._exit(1)

    try:
        checker.may_search = False
        done: dict[tuple[int, int], records.Record] = {}
        # Two processes may take the same batch at once, which only wastes a little work.
        while (number := claims.rfind(bytes([_FREE]), 0)) >= 0:
            claims[number] = _TAKEN
            for item in batches[number]:
                with contextlib.suppress(SearchDeclined):
                    done[item.unit.rank, item.index] = records.encode(checker.settle(item, poll))
            exempt_from_gc()
        with open(sink, "wb") as file:
            file.write(marshal.dumps(done))
    finally:
        os._exit(0)
