"""Measures mlctt on a large Twelf project, and prints a Markdown table: `python -m benchmarks [--twelf SERVER]`.

T is the time that Twelf takes to `make` the same project in the same run. Without Twelf there are no ratios.
"""

import argparse
import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from benchmarks import commands, generated
from benchmarks.commands import median_run
from benchmarks.typist import Typist, constants, most_used, percentile
from benchmarks.wire import Wire
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.documents import key_of

PROJECT = Path(__file__).resolve().parents[2] / "shared/corpus/twelf/TEST/crary/tslf/sources.cfg"
PARTS = ("batch", "server", "scale")
GIGABYTE = 10**9
KEYSTROKE_SECONDS = 0.1


def row(measure: str, result: str, ratio: str = "", target: str = "", met: bool | None = None) -> None:
    print(f"| {measure} | {result} | {ratio} | {target} | {'' if met is None else 'yes' if met else '**no**'} |")
    sys.stdout.flush()


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.5 else f"{seconds * 1000:.1f} ms"


def memory_row(measure: str, size: int) -> None:
    if size:
        row(measure, f"{size / 10**6:,.0f} MB", "", "≤ 1 GB", size <= GIGABYTE)


def of_t(share: float) -> str:
    return "T" if share == 1 else f"{share:.2f} T" if share >= 0.05 else f"T/{1 / share:,.0f}"


class Benchmark:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.scratch = scratch
        self.config: Path = options.project.resolve()
        self.twelf_seconds: float | None = None

    def timed_row(self, measure: str, seconds: float, share: float | None = None, note: str = "") -> None:
        """`share` is the target, as a part of T."""
        twelf, target = self.twelf_seconds, f"≤ {of_t(share)}" if share else ""
        met = seconds <= share * twelf if share and twelf else None
        row(measure, duration(seconds) + note, of_t(seconds / twelf) if twelf else "", target, met)

    def latency_row(self, measure: str, samples: list[float], share: float) -> None:
        median = f" (median {duration(percentile(samples, 0.5))})"
        self.timed_row(f"{measure}, p95", percentile(samples, 0.95), share, median)

    def twelf(self) -> None:
        run = median_run(lambda: commands.twelf_make(self.options.twelf, self.config), self.options.runs)
        self.twelf_seconds = run.seconds
        self.timed_row("Twelf's `make`, with its metatheory checks", run.seconds)

    def batch(self) -> None:
        runs, cache = self.options.runs, self.scratch / "batch-cache"
        cold = median_run(lambda: commands.check(self.config), runs)
        self.timed_row("Cold `mlctt check --no-cache`", cold.seconds, 1)
        if self.options.twelf:
            bare = commands.write_without_metatheory(commands.load(self.config), self.scratch / "bare")
            run = median_run(lambda: commands.twelf_make(self.options.twelf, bare, double_check=True), runs)
            self.timed_row("Twelf without metatheory directives, with `doubleCheck` (D)", run.seconds)
            row("The cold check against D, which does the same job", "", f"{cold.seconds / run.seconds:.2f} D")
        self.timed_row("Cold, on one core, filling the cache", commands.check(self.config, "-j1", cache=cache).seconds)
        warm = median_run(lambda: commands.check(self.config, cache=cache), runs)
        self.timed_row("`mlctt check` with a warm cache", warm.seconds, 0.15)
        memory_row("Peak memory of the cold check, all processes", cold.peak_bytes)

    @contextmanager
    def serving(self, cache: str) -> Iterator[tuple[Wire, Typist]]:
        with Wire(env={"XDG_CACHE_HOME": str(self.scratch / cache)}) as wire:
            wire.initialize()
            yield wire, Typist(wire)

    def server(self) -> None:
        project = commands.load(self.config)
        unit = project.by_key[key_of(self.config.parent / self.options.file)]
        samples = self.options.samples
        with self.serving("server-cache") as (wire, typist):
            self.timed_row(f"Opening `{self.options.file}` until it is checked, no cache", typist.open(unit))
            self.latency_row(f"Edit to diagnostic in `{self.options.file}`", typist.slips(unit, samples), 1 / 200)
            self.latency_row("Hover", typist.requests(unit, "textDocument/hover", samples), 1 / 500)
            self.latency_row("Goals", typist.requests(unit, "mlctt/goals", samples), 1 / 500)
            self.growth(wire, typist, unit)
            item, users = most_used(project)
            typist.open(item.unit)
            times = [typist.slip(item, KEYSTROKE_SECONDS) for _ in range(max(samples // 5, 1))]
            measure = f"Edit to diagnostic in `{item.names[0]}`, on which {users:,} declarations rest"
            self.latency_row(measure, times, 1 / 100)
            wire.settle()
            memory_row("Peak memory of the server", peak_bytes(wire))
        with self.serving("server-cache") as (wire, typist):
            self.timed_row("Opening the same file with a warm cache", typist.open(unit))
            self.latency_row("Edit to diagnostic after that start", typist.slips(unit, samples), 1 / 200)
            self.latency_row("Hover after that start", typist.requests(unit, "textDocument/hover", samples), 1 / 500)

    def growth(self, wire: Wire, typist: Typist, unit: Unit) -> None:
        before, items = wire.resident_bytes(), constants(unit)
        for number in range(self.options.edits // 2):
            typist.slip(items[number % len(items)])
        wire.settle()
        growth = wire.resident_bytes() / before - 1
        row(f"Growth of the server over {self.options.edits:,} edits", f"{growth:.1%}", "", "≤ 5%", growth <= 0.05)

    def scale(self) -> None:
        sizes, lines, runs, latencies = (self.options.modules, 10 * self.options.modules), [], [], []
        for modules in sizes:
            config = generated.write_project(self.scratch / f"generated-{modules}", modules)
            project = commands.load(config)
            lines.append(sum(unit.text.line_count - 1 for unit in project.files))
            runs.append(median_run(partial(commands.check, config), self.options.runs))
            with self.serving("scale-cache") as (_, typist):
                unit = project.files[modules // 2]
                typist.open(unit)
                latencies.append(percentile(typist.slips(unit, self.options.samples), 0.95))
        name = f"Generated project, {lines[0]:,} → {lines[1]:,} lines"
        times, megabytes = [run.seconds for run in runs], [run.peak_bytes / 10**6 for run in runs]
        scale_row(f"{name}: cold check", times, [duration(it) for it in times], 12)
        if all(megabytes):
            scale_row("The same: peak memory", megabytes, [f"{it:,.0f} MB" for it in megabytes], 12)
        scale_row("The same: edit to diagnostic, p95", latencies, [duration(it) for it in latencies], 1.5)


def scale_row(measure: str, values: list[float], shown: list[str], target: float) -> None:
    ratio = values[1] / values[0]
    row(measure, " → ".join(shown), f"{ratio:.2f}×", f"≤ {target}×", ratio <= target)


def peak_bytes(wire: Wire) -> int:
    status = Path(f"/proc/{wire.process.pid}/status")
    if not status.exists():
        return 0
    return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--twelf", type=lambda path: Path(path).absolute(), metavar="SERVER", help="twelf-server")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS, help="the parts to run")
    parser.add_argument("--project", type=Path, default=PROJECT, metavar="CFG", help="default: Twelf's TEST/crary/tslf")
    parser.add_argument("--file", default="sing/substitution.thm", help="the file to edit, relative to the .cfg")
    parser.add_argument("--runs", type=int, default=3, help="runs of each command, of which the median counts")
    parser.add_argument("--samples", type=int, default=200, help="edits or requests for each percentile")
    parser.add_argument("--edits", type=int, default=2000, help="edits over which memory must not grow")
    parser.add_argument("--modules", type=int, default=300, help="files of the smaller generated project")
    options = parser.parse_args()
    needed = [options.project, options.twelf] if set(options.only) != {"scale"} else []
    for path in [*needed, options.project.parent / options.file if "server" in options.only else None]:
        if path is not None and not path.is_file():
            parser.error(f"{path} is not a file")
    if min(options.runs, options.samples, options.edits, options.modules) < 1:
        parser.error("counts must be at least 1")
    return options


def main() -> None:
    options, start = parse_arguments(), time.monotonic()
    version = subprocess.check_output([commands.MLCTT, "--version"], text=True).strip()
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}"
    print(f"{version}, Python {platform.python_version()}, {machine}\n")
    print("| Measure | Result | Ratio | Target | Met |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(options, Path(scratch).resolve())
        if options.twelf and set(options.only) != {"scale"}:
            benchmark.twelf()
        for part in PARTS:
            if part in options.only:
                getattr(benchmark, part)()
    print(f"Took {time.monotonic() - start:.0f} s.", file=sys.stderr)


if __name__ == "__main__":
    main()
