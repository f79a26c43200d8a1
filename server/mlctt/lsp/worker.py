"""The one thread that owns the workspace, and the order in which it works.

Messages run in order of arrival, and checking fills the time between them. Work that is in the way is abandoned,
through `poll`, and started again later. Little is lost: checked declarations stay checked. A check of the metatheory
would lose all, so it is paused instead, and requests run inside its `poll`.
"""

import math
import queue
import time
from collections import deque
from collections.abc import Callable
from typing import Final, Protocol

from mlctt.lsp.connection import Reply
from mlctt.workspace.engine.pausing import RunningCheck
from mlctt.workspace.runtime import CheckPaused

EDIT_WAIT: Final = 0.015
"""Seconds for which an edit waits for the requests ahead of it."""
FIRST_PATIENCE: Final = 0.05
"""Seconds for which work may keep a request waiting. It doubles each time that the work is abandoned in vain."""
TURN: Final = 0.1
"""Seconds for which requests and checking may keep each other waiting, when both make headway."""
PAUSE: Final = 0.02
"""Seconds after which a pause of a check takes no more requests. The check then gets as long, up to twice this."""
LAST_CALL: Final = 0.05
"""Seconds that the unfinished requests about a document get, together, before an edit takes their text away."""
TICK: Final = 1.0


class Interrupted(BaseException):
    """Not an `Exception`, so that no layer below reports it as a fault."""


class Postponed(BaseException):
    """Raised by a request that is to run again once `ready()` holds."""

    def __init__(self, ready: Callable[[], bool]) -> None:
        self.ready = ready


class Job:
    """A message's work. A request is about the text of `document`, and calls `give_up` if that changes first.

    One that `outlives_edits` is about the newest text, and is void only when the document is closed.
    """

    def __init__(
        self,
        name: str,
        run: Callable[[], None],
        reply: Reply | None = None,
        *,
        is_edit: bool = False,
        document: str | None = None,
        outlives_edits: bool = False,
        give_up: Callable[[], None] = lambda: None,
    ) -> None:
        self.name = name
        self.run = run
        self.reply = reply
        self.is_edit = is_edit
        self.document = document
        self.outlives_edits = outlives_edits
        self.give_up = give_up
        self.patience = FIRST_PATIENCE
        self.has_kept_work = False

    @property
    def answered(self) -> bool:
        return self.reply is not None and self.reply.sent


class Background(Protocol):
    def check_some(self) -> bool:
        """Check a little, tell the editor, and say whether there is more to do."""

    def headway(self) -> int:
        """Grows whenever work is done that an interruption does not undo."""

    def running_check(self) -> RunningCheck | None: ...

    def tick(self) -> bool:
        """Called about once a second. Says whether it found something to check."""

    def failed(self, job: Job, error: Exception) -> None: ...


class Worker:
    def __init__(self, background: Background) -> None:
        self._background = background
        self._inbox: queue.SimpleQueue[Job] = queue.SimpleQueue()
        self._edit_arrivals: deque[float] = deque()
        self._interrupted: list[Job] = []
        self._postponed: list[tuple[Job, Callable[[], bool]]] = []
        self._checking = Job("checking", self._check)
        self._ticking = Job("looking for changes on disk", self._tick, is_edit=True)
        self._unchecked = False
        self._last_turn = -math.inf
        self._next_tick = time.monotonic() + TICK
        self._current = self._checking
        self._started = 0.0
        self._headway_at_start = 0
        self._is_pausing = False
        self._next_pause = -math.inf
        self._last_call: float | None = None

    def submit(self, job: Job) -> None:
        """The only method for other threads."""
        if job.is_edit:
            self._edit_arrivals.append(time.monotonic())
        self._inbox.put(job)

    def run(self) -> None:
        while True:
            self.run_next()

    def run_next(self) -> None:
        self._run(self._next())
        self._wake()

    def poll(self) -> None:
        """Being interpreted, this is also where compiled code lets the other threads run."""
        job = self._current
        if job.is_edit:
            return
        now = time.monotonic()
        if job.answered:
            raise Interrupted
        if self._last_call is not None:
            if now >= self._last_call:
                raise Interrupted
            return
        if self._edit_arrivals and (job is self._checking or now - self._edit_arrivals[0] >= EDIT_WAIT):
            raise Interrupted
        if job is self._checking:
            if (check := self._background.running_check()) is not None:
                self._pause(check, now)
                return
        elif self._unchecked and now - self._started >= PAUSE and (check := self._background.running_check()):
            raise Postponed(check.is_over)  # In the background it can be paused, and outlasts the request.
        if now - self._started >= job.patience and not self._inbox.empty():
            raise Interrupted
        if job is not self._checking and self._unchecked and now - self._started >= TURN and self._made_headway():
            raise Interrupted

    def offer_turn(self) -> None:
        """A `poll` for a request that has just put its work so far in a safe place, and loses nothing by waiting."""
        self._current.has_kept_work = True
        if not self._inbox.empty() and not self.is_last_call:
            raise Interrupted
        self.poll()

    def yield_to_edits(self) -> None:
        """A stricter `poll`, before a step that cannot be undone."""
        if self._edit_arrivals or self._current.answered:
            raise Interrupted

    @property
    def checking(self) -> bool:
        return self._unchecked

    @property
    def is_last_call(self) -> bool:
        return self._last_call is not None

    def check_again(self) -> None:
        """For a job that is no edit, and yet has changed the workspace."""
        self._unchecked = True

    def finish_requests(self, document: str) -> None:
        """Before an edit: the unfinished requests about the document are answered for the text that they meant."""

        def is_overtaken(job: Job) -> bool:
            return job.document == document and not job.outlives_edits

        self._last_call = time.monotonic() + LAST_CALL
        try:
            for job in sorted(self._withdraw(is_overtaken), key=_length):
                self._run_inside(job)
        finally:
            self._last_call = None
        for job in self._withdraw(is_overtaken):
            job.give_up()

    def void_requests(self, document: str) -> list[Reply]:
        """Forget the unfinished requests about a document that is closed."""
        return [job.reply for job in self._withdraw(lambda job: job.document == document) if job.reply]

    def _withdraw(self, is_meant: Callable[[Job], bool]) -> list[Job]:
        jobs = [*self._interrupted, *(job for job, _ in self._postponed)]
        self._interrupted = [job for job in self._interrupted if not is_meant(job)]
        self._postponed = [(job, ready) for job, ready in self._postponed if not is_meant(job)]
        return list(filter(is_meant, jobs))

    def _pause(self, check: RunningCheck, start: float) -> None:
        self._started = start  # Patience counts from the last chance to pause.
        if start < self._next_pause:
            return
        self._is_pausing = True
        try:
            with check.paused():
                self._wake()
                while time.monotonic() - start < PAUSE and check.can_go_on() and (job := self._next_request()):
                    self._run_inside(job)
        finally:
            self._is_pausing = False
        self._started = end = time.monotonic()
        if end - start >= PAUSE:
            self._next_pause = end + min(end - start, 2 * PAUSE)
        if self._edit_arrivals or not check.can_go_on():
            raise Interrupted

    def _run_inside(self, job: Job) -> None:
        outer = self._current, self._started, self._headway_at_start
        try:
            self._run(job)
        finally:
            self._current, self._started, self._headway_at_start = outer

    def _next_request(self) -> Job | None:
        """An edit is noted before it is queued, so the queue is looked at first."""
        has_arrived = not self._inbox.empty()
        if self._edit_arrivals:
            return None
        if has_arrived:
            return self._inbox.get()
        if not self._interrupted:
            return None
        job = min(self._interrupted, key=_length)
        self._interrupted.remove(job)
        return job

    def _next(self) -> Job:
        now = time.monotonic()
        if self._edit_arrivals:
            return self._take(self._inbox.get())
        if self._unchecked and now - self._last_turn >= TURN:
            return self._checking
        if now >= self._next_tick:
            return self._ticking
        if (job := self._next_request()) is not None:
            return job
        if self._edit_arrivals:
            return self._take(self._inbox.get())
        if self._unchecked:
            return self._checking
        try:
            return self._take(self._inbox.get(timeout=self._next_tick - now))
        except queue.Empty:
            return self._ticking

    def _take(self, job: Job) -> Job:
        if job.is_edit:
            self._edit_arrivals.popleft()
            self._unchecked = True
            self._last_turn = -math.inf
            self._checking.patience = FIRST_PATIENCE
        return job

    def _run(self, job: Job) -> None:
        if job.answered:
            return
        self._current, self._started, job.has_kept_work = job, time.monotonic(), False
        self._headway_at_start = self._background.headway()
        try:
            job.run()
            job.patience = FIRST_PATIENCE
        except Interrupted:
            spent = time.monotonic() - self._started
            job.patience = FIRST_PATIENCE if self._made_headway() else max(job.patience, 2 * spent)
            if job is not self._checking:
                self._interrupted.append(job)
        except Postponed as postponed:
            self._postponed.append((job, postponed.ready))
        except CheckPaused:
            self._postponed.append((job, lambda: not self._is_pausing))
        except Exception as error:
            if job is self._checking:
                self._unchecked = False  # Trying again at once would only fail again.
            self._background.failed(job, error)
        if job is self._checking:
            self._last_turn = time.monotonic()

    def _wake(self) -> None:
        """With nothing left to check there is nothing to wait for, so no request is postponed for ever."""
        waiting = []
        for job, ready in self._postponed:
            if job.answered or not self._unchecked or ready():
                self._interrupted.append(job)
            else:
                waiting.append((job, ready))
        self._postponed = waiting

    def _made_headway(self) -> bool:
        return self._current.has_kept_work or self._background.headway() != self._headway_at_start

    def _check(self) -> None:
        self._unchecked = self._background.check_some()

    def _tick(self) -> None:
        self._next_tick = time.monotonic() + TICK
        if self._background.tick():
            self.check_again()


def _length(job: Job) -> tuple[bool, float]:
    """The quick go first: a walk over a file, or work that has often been abandoned, is long."""
    return job.has_kept_work, job.patience
