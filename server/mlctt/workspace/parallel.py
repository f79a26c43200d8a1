"""Checks a whole project once, on several cores and in bounded memory.

The parent types batches of declarations from the front, and forked workers from the back, until they meet. A worker
checks whatever its batches rest on, which in LF is little: mostly type families. All then exchange reports and facts,
since terms would cost more to copy than to check, and go through the batches again to verify them: each those that it
typed, and then any that are left. If a worker fails or is killed, the parent does its share.

A very large project is taken in rounds, and the terms are dropped after each.
"""

import contextlib
import mmap
import os
import sys
from collections.abc import Callable, Iterator
from typing import Any, Final

from mlctt.workspace import workers
from mlctt.workspace.engine.project import Project
from mlctt.workspace.engine.runs import Run
from mlctt.workspace.engine.units import Binding, Item, Unit
from mlctt.workspace.engine.verifier import TOTAL_KEYWORD
from mlctt.workspace.runtime import Poll, SearchDeclined, exempt_from_gc, never
from mlctt.workspace.store import packing, records, reuse
from mlctt.workspace.store.cache import DiskCache

MIN_CHARACTERS_PER_WORKER: Final = 100_000
MAX_DEFAULT_JOBS: Final = 4
ROUND_CHARACTERS: Final = 3_000_000
_BATCH_CHARACTERS: Final = 4_000
_PROOF_CHARACTERS: Final = 40_000
"""A batch grows up to this size to reach a `%total`, so that one process has the terms of the whole proof."""
_FREE: Final = 0
_TAKEN: Final = 1
_NO_LOOKUPS: Final[dict[str, Binding | None]] = {}
Progress = Callable[[int, int], None]


def default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, MAX_DEFAULT_JOBS)


def check_in_parallel(
    project: Project, jobs: int, progress: Progress, cache: DiskCache | None = None, is_last_use: bool = False
) -> None:
    """Types and verifies a project that was just loaded. No other thread may be running.

    With `is_last_use` only the reports will be read afterwards, so what an edit would need is not kept.
    """
    checker, verifies = project.checker, project.verifier.is_needed()
    checker.index.tracks_readers = not is_last_use
    if cache is not None:
        reuse.restore(project, cache)
    waiting = [item for unit in checker.units for item in unit.items if not checker.is_settled(item)]
    batches = list(_batches(waiting, verifies))
    saving = iter(checker.units) if cache is None else reuse.save_by_files(project, cache)
    passes, done, drops_terms, retired = 1 + verifies, 0, is_last_use, 0

    def show(more: int) -> None:
        progress(passes * done + more, passes * len(batches))

    for part in _rounds(batches):
        if done and drops_terms:
            checker.drop_terms()
        if done and is_last_use:
            rank = part[0][0].unit.rank
            project.verifier.judge_until(checker.units[rank], 0, never)
            if rank > retired:
                next(unit for unit in saving if unit.rank == rank)
                _retire(checker.units[retired:rank])
                retired = rank
        repeated = checker.repeated_count
        _Round(project, part, cache is not None or not is_last_use).run(jobs, show)
        # Where all rests on all before it, dropping terms would only have them checked again in every round.
        drops_terms = drops_terms and checker.repeated_count - repeated <= sum(map(len, part)) // 2
        done += len(part)
    project.verify_all()
    for _ in saving if checker.checked_count else ():
        pass


def _retire(units: list[Unit]) -> None:
    """Frees what only tells whether a result still holds."""
    for unit in units:
        for item in unit.items:
            result = item.result
            if result is not None:
                result.lookups = _NO_LOOKUPS
                run = None if result.facts is None else result.facts.run
                if result.facts is not None and isinstance(run, Run) and run.complaints is None:
                    result.facts.run = None


def _batches(items: list[Item], verifies: bool) -> Iterator[list[Item]]:
    batch: list[Item] = []
    size = 0
    for item in items:
        batch.append(item)
        size += len(item.text)
        if size >= (_PROOF_CHARACTERS if verifies and item.keyword != TOTAL_KEYWORD else _BATCH_CHARACTERS):
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _rounds(batches: list[list[Item]]) -> Iterator[list[list[Item]]]:
    """Of about equal size."""
    sizes = [_size(batch) for batch in batches]
    share = sum(sizes) / (sum(sizes) // ROUND_CHARACTERS + 1)
    first = size = 0
    for number in range(len(batches)):
        size += sizes[number]
        if size >= share or number == len(batches) - 1:
            yield batches[first : number + 1]
            first, size = number + 1, 0


def _size(items: list[Item]) -> int:
    return sum([len(item.text) for item in items])


def _name(item: Item) -> tuple[int, int]:
    return item.unit.rank, item.index


class _Round:
    """`_typing` and `_verifying` are shared among the processes, and tell which batches are taken.

    Two processes may take the same batch at once, which only wastes a little work. `needs_grounds`: what a
    result looked up and what a check asked are wanted too, for the cache or for edits.
    """

    def __init__(self, project: Project, batches: list[list[Item]], needs_grounds: bool) -> None:
        self._needs_grounds = needs_grounds
        self._checker = project.checker
        self._verifier = project.verifier
        self._verifies = project.verifier.is_needed()
        self._batches = batches
        self._items = [item for batch in batches for item in batch]
        self._is_shared = False
        self._typing = mmap.mmap(-1, len(batches))
        self._verifying = mmap.mmap(-1, len(batches))

    def run(self, jobs: int, progress: Callable[[int], None]) -> None:
        count = min(jobs - 1, _size(self._items) // MIN_CHARACTERS_PER_WORKER) if hasattr(os, "fork") else 0
        with self._typing, self._verifying, contextlib.ExitStack() as cleanup:
            channels: list[workers.Channel] = []
            if count:
                self._is_shared = True
                self._items[-1].unit.notation.prepare()  # Once, rather than in each process.
            with contextlib.suppress(OSError):
                for _ in range(count):
                    channels.append(workers.start(self._work, cleanup))
            typed = []
            for batch in self._from_the_front(self._typing, progress):
                for item in batch:
                    self._type(item, never)
                typed += batch
            if channels:
                self._exchange(typed, channels)
            if self._verifies:
                for batch in self._from_the_front(self._verifying, progress):
                    self._judge(batch[-1])
                for packed in workers.unpack([channel.receive() for channel in channels]):
                    self._read(packed)
                self._judge(self._items[-1])

    def _judge(self, last: Item) -> None:
        self._verifier.judge_until(last.unit, last.index + 1, never)

    def _from_the_front(self, taken: mmap.mmap, progress: Callable[[int], None]) -> Iterator[list[Item]]:
        for number, batch in enumerate(self._batches):
            if taken[number] != _FREE:
                return
            taken[number] = _TAKEN
            yield batch
            exempt_from_gc()
            progress(self._typing[:].count(_TAKEN) + self._verifying[:].count(_TAKEN))

    def _from_the_back(self, taken: mmap.mmap, preferred: list[int]) -> Iterator[int]:
        for number in [*preferred, *reversed(range(len(self._batches)))]:
            if taken[number] == _FREE:
                taken[number] = _TAKEN
                yield number
                exempt_from_gc()

    def _type(self, item: Item, poll: Poll) -> None:
        self._checker.settle(item, poll)
        if self._verifies and self._is_shared:
            self._checker.facts(item, poll)

    def _exchange(self, typed: list[Item], channels: list[workers.Channel]) -> None:
        own = self._message(typed, False, never) if self._verifies else b""
        theirs = [channel.receive() for channel in channels]
        received = workers.unpack(theirs)
        covered = {_name(item) for item in typed}.union(*(results for results, _ in received))
        declined = [item for item in self._items if _name(item) not in covered]
        if declined:
            self._adopt(received, never)
        if self._verifies:
            late = self._message(declined, False, never)
            for channel, sent in zip(channels, theirs, strict=True):
                channel.send(workers.pack([own, late, *(message for message in theirs if message is not sent)]))
        if not declined:
            self._adopt(received, never)

    def _message(self, items: list[Item], with_lookups: bool, poll: Poll) -> bytes:
        writer = packing.Writer(_name)
        for item in items if self._verifies else ():
            self._checker.facts(item, poll)
            writer.add_facts(item)
        results = {_name(item): records.encode(self._checker.settle(item, poll), with_lookups) for item in items}
        return workers.pack((results, writer.packed()))

    def _adopt(self, received: list[Any], poll: Poll) -> None:
        checker = self._checker
        found = {name: record for results, _ in received for name, record in results.items()}
        for item in self._items:
            record = found.get(_name(item))
            if record is None or item.result is not None:
                checker.settle(item, poll)
            else:
                names = records.names_looked_up(record) if self._needs_grounds else []
                checker.adopt(item, records.decode(item, record, checker.resolve_all(item, names)))
        for _, packed in received:
            self._read(packed)

    def _read(self, packed: packing.Packed) -> None:
        units = self._checker.units
        items = {name: units[name[0]].items[name[1]] for name in packing.names_in(packed)}
        packing.read(packed, items, self._checker.index)

    def _work(self, parent: workers.Channel, poll: Poll) -> None:
        self._checker.may_search = False
        own, typed = [], []
        for number in self._from_the_back(self._typing, []):
            own.append(number)
            for item in self._batches[number]:
                with contextlib.suppress(SearchDeclined):
                    self._type(item, poll)
                    typed.append(item)
        parent.send(self._message(typed, self._needs_grounds, poll))
        for messages in workers.unpack([parent.receive()]) if self._verifies else ():
            asks, self._needs_grounds = self._needs_grounds, False
            self._adopt(workers.unpack(messages), poll)
            parent.send(self._verify(own, asks, poll))

    def _verify(self, own: list[int], with_questions: bool, poll: Poll) -> bytes:
        recorder, writer = self._verifier.recorder, packing.Writer(_name)
        recorder.record_until(self._items[-1].unit, self._items[-1].index + 1, never)
        for number in self._from_the_back(self._verifying, own):
            for item in self._batches[number]:
                with contextlib.suppress(SearchDeclined):
                    self._verifier.verify(recorder.before(item.unit, item.index + 1), poll)
                    writer.add_run(item, with_questions)
        return workers.pack(writer.packed())
