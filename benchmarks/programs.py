"""The part of the benchmark on Beluga's notation. B is the time of Beluga, which $BELUGA names, on the same project."""

import os
import random
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import commands
from benchmarks.commands import median_run, median_runs_in_turn
from benchmarks.table import Yardstick, duration, memory_row, row, scale_row
from benchmarks.typist import Typist
from benchmarks.wire import Wire
from mlctt.workspace.engine.units import Item

SHARED = Path(__file__).resolve().parents[2] / "shared"
PROJECT = SHARED / "corpus/beluga/projects/carve/run_all.cfg"
OTHERS = [
    SHARED / "corpus/beluga/case-studies/classical-processes/cp.cfg",
    SHARED / "corpus/beluga/case-studies/harmony-lemma-formalization/all.cfg",
    SHARED / "inputs/fibonacci.bel",
]
EDITED_FILES = 4
SLIP = " let slip = no-such-name in"
_BRANCH = re.compile(r"^[ \t]*\|[^%\n]*?(?:=>|⇒)", re.MULTILINE)
_NAT = "LF nat : type = | z : nat | s : nat -> nat;\n"


def functions(count: int) -> str:
    """Each is a theorem, and calls the one before it."""
    start = "rec f0 : [|- nat] -> [|- nat] = / total / fn n => n;\n"
    step = (
        "rec f{0} : [|- nat] -> [|- nat] = / total 1 /\n"
        "fn n => case n of | [|- z] => f{1} n | [|- s N] => let [|- K] = f{0} [|- N] in [|- s K];\n"
    )
    return _NAT + start + "".join(step.format(k + 1, k) for k in range(count))


def branches(count: int) -> str:
    family = "LF t : type =\n" + "".join(f"| c{k} : nat -> t\n" for k in range(count)) + ";\n"
    cases = "".join(f"| [|- c{k} N] => [|- s N]\n" for k in range(count))
    return f"{_NAT}{family}rec f : [|- t] -> [|- nat] = / total 1 /\nfn x => case x of\n{cases};\n"


def entries(count: int) -> str:
    """Twenty functions, each of which takes apart a term in such a context."""
    context = ", ".join(f"x{k} : nat" for k in range(count))
    step = (
        f"rec f{{}} : [{context} |- nat] -> [{context} |- nat] =\n"
        f"fn n => case n of | [{context} |- s N] => [{context} |- N] | [{context} |- N] => [{context} |- s x0];\n"
    )
    return _NAT + "".join(step.format(k) for k in range(20))


SCALES: list[tuple[str, Callable[[int], str], int]] = [
    ("functions", functions, 500),
    ("branches of one function", branches, 200),
    ("entries of a context", entries, 50),
]


class Programs:
    def __init__(self, runs: int, samples: int, scratch: Path) -> None:
        self.runs = runs
        self.samples = samples
        self.scratch = scratch
        self.beluga = os.environ.get("BELUGA")
        self.yardstick = Yardstick("B")

    def measure(self) -> None:
        self.batch()
        self.server()
        for path in OTHERS:
            self.compare(path)
        self.scale()

    def batch(self) -> None:
        timed_row, cache = self.yardstick.timed_row, self.scratch / "programs-cache"
        if self.beluga:
            run = commands.beluga(self.beluga, PROJECT)
            self.yardstick.seconds = run.seconds
            timed_row("Beluga", run.seconds)
            memory_row("Its peak memory", run.peak_bytes)
        cold = median_run(lambda: check(PROJECT), self.runs)
        timed_row("Cold check (`--no-cache`)", cold.seconds)
        memory_row("Its peak memory, all processes", cold.peak_bytes)
        for measure, flag in (("on one core", "-j1"), ("of the types", "--types-only")):
            timed_row(f"Cold check {measure} (`{flag}`)", median_run(partial(check, PROJECT, flag), self.runs).seconds)
        timed_row("Cold check that fills the cache", check(PROJECT, cache=cache).seconds)
        timed_row("Warm check", median_run(lambda: check(PROJECT, cache=cache), self.runs).seconds)

    def server(self) -> None:
        units = sorted(commands.load(PROJECT).files, key=lambda unit: -len(unit.text.string))[:EDITED_FILES]
        places: list[tuple[Item, int]] = [
            (item, item.start + found.end())
            for unit in units
            for item in unit.items
            if item.keyword == "rec"
            for found in _BRANCH.finditer(item.text)
        ]
        with Wire(env={"XDG_CACHE_HOME": str(self.scratch / "programs-server-cache")}) as wire:
            wire.initialize()
            typist = Typist(wire)
            times = [typist.open(unit) for unit in units]
            self.yardstick.timed_row(f"Opening `{Path(units[0].key).name}` until it is checked, no cache", times[0])
            samples = []
            for item, offset in random.Random(0).choices(places, k=self.samples):
                samples.append(typist.slip(item, offset=offset, text=SLIP))
                typist.await_file(item.unit)
            self.yardstick.latency_row("Edit in a branch to its diagnostics", samples)
            wire.settle()
            memory_row("Peak memory of the server", wire.peak_bytes())

    def compare(self, path: Path) -> None:
        theirs = [partial(commands.beluga, self.beluga, path)] if self.beluga else []
        ours, *others = median_runs_in_turn([partial(check, path), *theirs], self.runs)
        name = f"`{path.parent.name}`" if path.suffix == ".cfg" else f"`{path.name}`"
        against = f" (Beluga: {duration(others[0].seconds)})" if others else ""
        ratio = f"{others[0].seconds / ours.seconds:.1f}× as fast" if others else ""
        row(f"Cold check of {name}", duration(ours.seconds) + against, ratio)

    def scale(self) -> None:
        """On one core and without the start-up, either of which would flatter the ratio."""
        for name, generate, size in SCALES:
            paths = [self.scratch / f"{generate.__name__}-{count}.bel" for count in (0, size, 10 * size)]
            for path, text in zip(paths, [_NAT + "let it = [|- z];", generate(size), generate(10 * size)], strict=True):
                path.write_text(text)
            empty, *runs = median_runs_in_turn([partial(check, path, "-j1") for path in paths], self.runs)
            scale_row(f"{size:,} → {10 * size:,} {name}", [run.seconds - empty.seconds for run in runs], duration)


def check(path: Path, *flags: str, cache: Path | None = None) -> commands.Run:
    """Beluga accepts theorems that we leave incomplete."""
    return commands.check(path, "--allow-holes", *flags, cache=cache)
