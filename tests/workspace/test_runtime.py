"""Windows, simulated: it charges for a whole stack at once, and Ctrl-C does not interrupt a wait."""

import _thread
import io
import sys
import threading

import pytest

from mlctt.core.budget import MAX_DEPTH
from mlctt.lsp.connection import Connection
from mlctt.workspace.runtime import run_deep


@pytest.fixture
def stacks(monkeypatch):
    """The size asked for each thread that starts, where 0 is the usual."""
    sizes, start, limit = [], threading.Thread.start, sys.getrecursionlimit()

    def record(thread):
        sizes.append(threading.stack_size())
        threading.stack_size(sizes[-1])
        start(thread)

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(threading.Thread, "start", record)
    yield sizes
    sys.setrecursionlimit(limit)


def test_a_modest_stack_holds_the_deepest_term(stacks):
    def descend(depth):
        return depth and 1 + descend(depth - 1)

    assert run_deep(lambda: descend(8 * MAX_DEPTH)) == 8 * MAX_DEPTH
    assert stacks == [64 << 20]


def test_reading_and_writing_take_usual_stacks(stacks):
    connection = Connection(lambda *_: None, lambda: None)
    connection.start(io.BytesIO(), io.BytesIO())
    connection.close(30)
    assert stacks == [0, 0]


def test_ctrl_c_is_seen_while_the_work_goes_on(stacks, monkeypatch):
    """`interrupt_main` only sets a flag, as Windows does: it wakes no thread that waits."""
    waiting, released, finished = threading.Event(), threading.Event(), threading.Event()
    join = threading.Thread.join

    def announce(thread, timeout=None):
        waiting.set()
        join(thread, timeout)

    def work():
        waiting.wait(30)
        _thread.interrupt_main()
        released.wait(30)
        finished.set()

    monkeypatch.setattr(threading.Thread, "join", announce)
    with pytest.raises(KeyboardInterrupt):
        run_deep(work)
    assert not finished.is_set()
    released.set()


def test_nested_deep_calls_leave_the_size_of_new_stacks_as_it_was():
    for _ in range(50):
        run_deep(lambda: run_deep(lambda: None))
        assert threading.stack_size() == 0
