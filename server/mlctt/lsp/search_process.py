"""A search in a process of its own: no request interrupts it, a signal stops it, and its memory ends with it.

The process is a fork where there is one, and so starts with all that is checked. Elsewhere it is a new interpreter,
which loads the project from a snapshot and the disk cache. It imports this module, which so keeps clear of lsprotocol.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from functools import partial
from typing import Final

from mlctt.ide.searches import Found
from mlctt.lsp.process import claim_standard_streams
from mlctt.workspace import runtime, workers
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.proving.cases import Progress
from mlctt.workspace.runtime import Poll
from mlctt.workspace.snapshot import Snapshot
from mlctt.workspace.store.cache import DiskCache

Task = Callable[[Unit, Poll, Progress], Found]
"""It is pickled, so it is a module's function or a `partial` of one."""
_NO_ANSWER: Final = Found("The search ended without an answer. It may have run out of memory.")


class SearchProcess:
    """`progress` and `ended` are called on a thread that listens to the process, `ended` once the process is gone."""

    def __init__(
        self, task: Task, unit: Unit, cache: DiskCache | None, progress: Progress, ended: Callable[[], None]
    ) -> None:
        self.key = unit.key
        self.snapshot = Snapshot.of(project_of(unit))
        self.was_stopped = False
        self._outcome: Found | Exception = _NO_ANSWER
        self._lock = threading.Lock()
        self._kill: Callable[[], None] | None = None
        with contextlib.ExitStack() as cleanup:
            order = None
            forked = _fork(task, unit, cleanup)
            if forked is None:
                order = (task, self.key, self.snapshot, cache)
            channel, self._kill = forked or _spawn(cleanup)
            arguments = (channel, order, cleanup.pop_all(), progress, ended)
        threading.Thread(target=self._listen, args=arguments, name="search", daemon=True).start()

    @property
    def is_running(self) -> bool:
        return self._kill is not None and not self.was_stopped

    def stop(self) -> None:
        """From any thread."""
        with self._lock:
            self.was_stopped = True
            if self._kill is not None:
                with contextlib.suppress(OSError):
                    self._kill()

    def found(self) -> Found:
        """Once it has ended."""
        if isinstance(self._outcome, Exception):
            raise self._outcome
        return self._outcome

    def _listen(
        self,
        channel: workers.Channel,
        order: object,
        cleanup: contextlib.ExitStack,
        progress: Progress,
        ended: Callable[[], None],
    ) -> None:
        try:
            if order is not None:
                channel.send(pickle.dumps(order))
            while message := channel.receive():
                told = pickle.loads(message)
                if not isinstance(told, tuple):
                    self._outcome = told
                    break
                progress(*told)
        except Exception as error:
            self._outcome = error
        finally:
            with self._lock:
                self._kill = None  # The id may soon be another process's.
            cleanup.close()
            ended()


def _fork(task: Task, unit: Unit, cleanup: contextlib.ExitStack) -> tuple[workers.Channel, Callable[[], None]] | None:
    def work(parent: workers.Channel, poll: Poll) -> None:
        runtime.exempt_from_gc()  # A collection would copy every page that it walks.
        project_of(unit).verifier.is_paused = False  # A paused check goes on only in the server.
        _report(parent, partial(task, unit, poll))

    if hasattr(os, "fork"):
        with contextlib.suppress(OSError):
            channel = workers.start(work, cleanup)
            return channel, channel.kill
    return None


def _spawn(cleanup: contextlib.ExitStack) -> tuple[workers.Channel, Callable[[], None]]:
    """`-P` keeps the editor's folder out of the path: a project's files are not to be imported."""
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", f"from {__name__} import main; main()"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    cleanup.enter_context(process)
    cleanup.callback(process.kill)
    assert process.stdin is not None and process.stdout is not None
    return workers.Channel(process.stdout, process.stdin.fileno()), process.kill


def _report(parent: workers.Channel, search: Callable[[Progress], Found]) -> None:
    outcome: Found | Exception
    try:
        outcome = search(lambda done, total: parent.send(pickle.dumps((done, total))))
    except MemoryError:
        outcome = _NO_ANSWER
    except Exception as error:
        outcome = RuntimeError(f"the search failed with {error!r}")
        outcome.add_note("".join(traceback.format_exception(error, limit=-40)))
    parent.send(pickle.dumps(outcome))


def main() -> None:
    """Of the new interpreter. Its input closes when the server ends, however that happens."""
    source, sink = claim_standard_streams()
    parent = workers.Channel(source, sink.fileno())
    order = parent.receive()

    def search(progress: Progress) -> Found:
        task, key, snapshot, cache = pickle.loads(order)
        found: Found = task(snapshot.load(cache, runtime.never).by_key[key], runtime.never, progress)
        return found

    if order:
        runtime.tune_gc()
        runtime.start_deep_thread(partial(_report, parent, search))
        parent.receive()
    os._exit(0)
