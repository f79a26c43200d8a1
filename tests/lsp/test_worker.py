"""The order in which the worker does things, on a clock that only the test moves."""

from types import SimpleNamespace

import pytest

from mlctt.lsp import worker as scheduling
from mlctt.lsp.worker import Job, Postponed, Worker


class Bench:
    """A background with `steps` pieces of checking to do."""

    def __init__(self):
        self.now = 0.0
        self.log = []
        self.steps = 0
        self.done = 0
        self.check = None
        self.during_check = lambda: None

    def check_some(self):
        self.during_check()
        if self.steps:
            self.steps -= 1
            self.done += 1
            self.now += 0.01
            self.log.append("check")
        return self.steps > 0

    def headway(self):
        return self.done

    def running_check(self):
        return self.check

    def tick(self):
        return False

    def failed(self, job, error):
        self.log.append(f"{job.name} failed: {error}")

    def edit(self, steps):
        def run():
            self.log.append("edit")
            self.steps = steps

        self.worker.submit(Job("edit", run, is_edit=True))

    def request(self, name, work=lambda: None, document="a"):
        reply = SimpleNamespace(sent=False)

        def run():
            work()
            self.log.append(name)
            reply.sent = True

        self.worker.submit(Job(name, run, reply, document=document))
        return reply

    def spend(self, seconds):
        for _ in range(round(seconds * 1000)):
            self.now += 0.001
            self.worker.poll()

    def run(self, jobs):
        for _ in range(jobs):
            self.worker.run_next()


@pytest.fixture
def bench(monkeypatch):
    bench = Bench()
    monkeypatch.setattr(scheduling, "time", SimpleNamespace(monotonic=lambda: bench.now))
    monkeypatch.setattr(scheduling, "TICK", 1000.0)
    bench.worker = Worker(bench)
    return bench


def test_an_edit_is_checked_before_the_requests_after_it_and_they_before_the_rest(bench):
    bench.edit(steps=3)
    bench.request("tokens")
    bench.run(5)
    assert bench.log == ["edit", "check", "tokens", "check", "check"]


def test_a_burst_of_edits_is_checked_once(bench):
    for _ in range(3):
        bench.edit(steps=1)
    bench.run(4)
    assert bench.log == ["edit", "edit", "edit", "check"]
    assert not bench.worker.checking


def test_a_quick_request_sees_the_text_before_a_later_edit(bench):
    bench.request("hover", lambda: bench.spend(0.005))
    bench.edit(steps=0)
    bench.run(2)
    assert bench.log == ["hover", "edit"]


def test_a_slow_request_gives_way_to_an_edit_and_is_void_once_its_document_is_closed(bench):
    slow = bench.request("slow", lambda: bench.spend(10))
    bench.request("elsewhere", lambda: bench.spend(0.1), document="b")
    bench.edit(steps=0)
    bench.run(3)
    assert bench.log == ["edit"] and bench.now < 0.02
    assert bench.worker.void_requests("a") == [slow]
    bench.run(2)
    assert bench.log == ["edit", "elsewhere"]


def test_requests_that_an_edit_overtakes_are_answered_for_the_old_text_or_give_up(bench):
    def wait():
        if not bench.worker.is_last_call:
            raise Postponed(lambda: False)

    bench.edit(steps=50)
    bench.request("waiting", wait)
    bench.worker.submit(Job("slow", lambda: bench.spend(10), document="a", give_up=lambda: bench.log.append("gave up")))
    bench.worker.submit(Job("edit", lambda: bench.worker.finish_requests("a"), is_edit=True))
    bench.run(4)
    assert bench.log == ["edit", "waiting", "gave up"] and bench.now < 0.1


def test_a_request_leaves_a_hard_check_to_the_background(bench):
    def verify():
        if bench.steps:
            bench.check = SimpleNamespace(is_over=lambda: not bench.steps)
            try:
                bench.spend(10)
            finally:
                bench.check = None

    bench.edit(steps=3)
    bench.request("actions", verify)
    bench.run(6)
    assert bench.log == ["edit", "check", "check", "check", "actions"] and bench.now < 0.1


def test_an_edit_stops_checking_inside_a_declaration(bench):
    def interrupted():
        bench.during_check = lambda: None
        bench.edit(steps=1)
        bench.spend(10)

    bench.edit(steps=5)
    bench.during_check = interrupted
    bench.run(4)
    assert bench.log == ["edit", "edit", "check"] and bench.now < 0.02


def test_a_stream_of_requests_starves_no_long_declaration(bench):
    def long_declaration():
        bench.request("hover")
        bench.spend(1)

    bench.edit(steps=1)
    bench.during_check = long_declaration
    while "check" not in bench.log:
        bench.run(1)
        assert bench.now < 4
    assert bench.log.count("hover") >= 4


def test_a_walk_over_a_file_lets_requests_pass_even_those_that_were_interrupted(bench):
    kept = []

    def walk():
        while len(kept) < 20:
            kept.append(len(kept))
            bench.worker.offer_turn()

    bench.request("tokens", walk)
    bench.request("slow hover", lambda: bench.spend(0.08))
    bench.request("goals")
    bench.run(5)
    assert bench.log == ["goals", "slow hover", "tokens"] and kept == list(range(20))


def test_a_postponed_request_waits_for_its_condition_only(bench):
    def wait():
        if bench.steps > 2:
            raise Postponed(lambda: bench.steps <= 2)

    bench.edit(steps=5)
    bench.request("goals", wait)
    bench.run(8)
    assert bench.log == ["edit", "check", "check", "check", "goals", "check", "check"]


def test_a_fault_in_checking_is_reported_once_and_frees_those_who_wait(bench):
    def wait():
        if bench.worker.checking:
            raise Postponed(lambda: False)

    bench.edit(steps=5)
    bench.request("goals", wait)
    bench.run(3)
    bench.during_check = lambda: 1 / 0
    bench.run(2)
    assert bench.log == ["edit", "check", "checking failed: division by zero", "goals"]


def test_a_cancelled_request_is_not_started(bench):
    bench.request("cancelled").sent = True
    bench.request("wanted")
    bench.run(2)
    assert bench.log == ["wanted"]
