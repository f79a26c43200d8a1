"""Measures mlctt on a large Twelf project, and prints a Markdown table: `python -m benchmarks [--twelf SERVER]`.

T is the time that Twelf takes to `make` the same project in the same run. Without Twelf there are no ratios.
The part `programs` measures Beluga's projects, against the Beluga that the variable BELUGA names.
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
from benchmarks.commands import median_run, median_runs_in_turn
from benchmarks.programs import Programs
from benchmarks.table import Yardstick, duration, megabytes, memory_row, row, scale_row
from benchmarks.typist import Typist, constants, most_used, percentile
from benchmarks.wire import Wire
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.documents import key_of

PROJECT = Path(__file__).resolve().parents[2] / "shared/corpus/twelf/TEST/crary/tslf/sources.cfg"
PARTS = ("batch", "exports", "server", "scale", "programs")
KEYSTROKE_SECONDS = 0.1


class Benchmark(Yardstick):
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        super().__init__("T")
        self.options = options
        self.scratch = scratch
        self.config: Path = options.project.resolve()

    def twelf(self) -> None:
        run = median_run(lambda: commands.twelf_make(self.options.twelf, self.config), self.options.runs)
        self.seconds = run.seconds
        self.timed_row("Twelf's `make`", run.seconds)

    def batch(self) -> None:
        runs, cache, project = self.options.runs, self.scratch / "batch-cache", commands.load(self.config)
        cold = median_run(lambda: commands.check(self.config), runs)
        self.timed_row("Cold check (`--no-cache`)", cold.seconds)
        memory_row("Its peak memory, all processes", cold.peak_bytes)
        alone = median_run(lambda: commands.check(self.config, "-j1"), runs)
        self.timed_row("Cold check on one core (`-j1`)", alone.seconds)
        copy = commands.write_copy(project, self.scratch / "copy")
        self.timed_row("Cold check that fills the cache", commands.check(copy, cache=cache).seconds)
        self.timed_row("Warm check", median_run(lambda: commands.check(copy, cache=cache), runs).seconds)

        def check_changed() -> commands.Run:
            with open(copy.with_name(f"{len(project.files) // 2}.elf"), "a") as file:
                file.write("\nadded : type.\n")
            return commands.check(copy, cache=cache)

        self.timed_row("Warm check after a declaration was added", median_run(check_changed, runs).seconds)

    def exports(self) -> None:
        """Each takes turns with a cold check, to which its time is compared."""
        proofs = self.scratch / "proofs.json"
        proofs.write_text(commands.export(self.config, "--proofs").output, encoding="utf-8")
        measures = {
            "`export --proofs`": partial(commands.export, self.config, "--proofs"),
            f"`verify` on its {megabytes(proofs.stat().st_size)}": partial(commands.verify, proofs),
            "`export --html`": lambda: commands.export(self.config, "--html", tempfile.mkdtemp(dir=self.scratch)),
        }
        cold, *runs = median_runs_in_turn([partial(commands.check, self.config), *measures.values()], self.options.runs)
        for measure, run in zip(measures, runs, strict=True):
            self.timed_row(measure, run.seconds, f" ({run.seconds / cold.seconds:.1f}× the cold check)")
            memory_row("Its peak memory", run.peak_bytes)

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
            self.timed_row(f"Opening `{self.options.file}` until it is verified, no cache", typist.open(unit))
            self.latency_row("Edit to its type error", typist.slips(unit, samples))
            self.latency_row("Edit of a clause to its theorem's verdict", typist.verdicts(unit, samples))
            wire.settle()
            self.latency_row("Hover", typist.requests(unit, "textDocument/hover", samples))
            self.latency_row("Goals", typist.requests(unit, "mlctt/goals", samples))
            self.growth(wire, typist, unit)
            item, users = most_used(project)
            typist.open(item.unit)
            times = [typist.slip(item, KEYSTROKE_SECONDS) for _ in range(max(samples // 5, 1))]
            self.latency_row(f"Edit to a type error in `{item.names[0]}`, on which {users:,} declarations rest", times)
            wire.settle()
            memory_row("Peak memory of the server", wire.peak_bytes())
        with self.serving("server-cache") as (wire, typist):
            self.timed_row("Opening the same file with a warm cache", typist.open(unit))
            self.latency_row("Edit to its type error after that start", typist.slips(unit, samples // 2 or 1))

    def growth(self, wire: Wire, typist: Typist, unit: Unit) -> None:
        before, items = wire.resident_bytes(), constants(unit)
        for number in range(self.options.edits // 2):
            typist.slip(items[number % len(items)])
        wire.settle()
        row(f"Growth of the server over {self.options.edits:,} edits", f"{wire.resident_bytes() / before - 1:.1%}")

    def scale(self) -> None:
        sizes = (self.options.modules, 10 * self.options.modules)
        configs = [generated.write_project(self.scratch / f"generated-{modules}", modules) for modules in sizes]
        runs = median_runs_in_turn([partial(commands.check, config) for config in configs], self.options.runs)
        lines, slips, verdicts = [], [], []
        for modules, config in zip(sizes, configs, strict=True):
            project = commands.load(config)
            lines.append(sum(unit.text.line_count - 1 for unit in project.files))
            with self.serving("scale-cache") as (_, typist):
                unit = project.files[modules // 2]
                typist.open(unit)
                slips.append(percentile(typist.slips(unit, self.options.samples), 0.95))
                verdicts.append(percentile(typist.verdicts(unit, self.options.samples), 0.95))
        name = f"Generated project, {lines[0]:,} → {lines[1]:,} lines"
        scale_row(f"{name}: cold check", [run.seconds for run in runs], duration)
        scale_row("The same: peak memory, all processes", [run.peak_bytes for run in runs], megabytes)
        scale_row("The same: edit to its type error, p95", slips, duration)
        scale_row("The same: edit of a clause to its theorem's verdict, p95", verdicts, duration)

    def programs(self) -> None:
        Programs(self.options.runs, self.options.samples, self.scratch).measure()


def _needs_project(options: argparse.Namespace) -> bool:
    return not {"batch", "exports", "server"}.isdisjoint(options.only)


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
    needed = [options.project, options.twelf] if _needs_project(options) else []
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
    print("| Measure | Result | Ratio |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        benchmark = Benchmark(options, Path(scratch).resolve())
        if options.twelf and _needs_project(options):
            benchmark.twelf()
        for part in PARTS:
            if part in options.only:
                getattr(benchmark, part)()
    print(f"Took {time.monotonic() - start:.0f} s.", file=sys.stderr)


if __name__ == "__main__":
    main()
