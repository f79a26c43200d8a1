"""Times whole commands: those of mlctt, Twelf's `make`, and Beluga."""

import os
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.wire import SERVER
from mlctt.report.declarations import Options
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Documents, key_of
from mlctt.workspace.runtime import never

MLCTT = SERVER[0]
_SAMPLE_SECONDS = 0.02


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    output: str


def median_run(measure: Callable[[], Run], runs: int) -> Run:
    return median_runs_in_turn([measure], runs)[0]


def median_runs_in_turn(measures: Sequence[Callable[[], Run]], runs: int) -> list[Run]:
    """They take turns, so that a drift in the machine's speed stays out of their ratio."""
    turns = [[measure() for measure in measures] for _ in range(runs)]
    return [sorted(timed, key=lambda run: run.seconds)[runs // 2] for timed in zip(*turns, strict=True)]


def resident_bytes(process: int) -> int:
    """Of a process and its children, counting shared pages once for each. Zero where there is no /proc."""
    try:
        total = int(Path(f"/proc/{process}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        for listing in Path(f"/proc/{process}/task").glob("*/children"):
            total += sum(resident_bytes(int(child)) for child in listing.read_text().split())
    except OSError:
        return 0
    return total


def _timed(command: Sequence[str], folder: Path, script: str = "", env: dict[str, str] | None = None) -> Run:
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, env=os.environ | (env or {}), stdin=subprocess.PIPE, stdout=output, stderr=output
        )
        samples, ended = [0], threading.Event()

        def sample() -> None:
            while not ended.wait(_SAMPLE_SECONDS):
                samples.append(resident_bytes(process.pid))

        threading.Thread(target=sample, daemon=True).start()
        process.communicate(script.encode())
        seconds = time.perf_counter() - start
        ended.set()
        output.seek(0)
        run = Run(seconds, max(samples), output.read())
    if process.returncode != 0:
        raise SystemExit(f"{' '.join(command)} failed, so its time means nothing:\n{run.output[-2000:]}")
    return run


def check(config: Path, *flags: str, cache: Path | None = None) -> Run:
    env = {"XDG_CACHE_HOME": str(cache)}
    return _timed([MLCTT, "check", *flags, *([] if cache else ["--no-cache"]), config.name], config.parent, env=env)


def export(config: Path, *flags: str) -> Run:
    with tempfile.TemporaryDirectory() as cache:
        return _timed([MLCTT, "export", *flags, config.name], config.parent, env={"XDG_CACHE_HOME": cache})


def verify(proofs: Path) -> Run:
    return _timed([MLCTT, "verify", proofs.name], proofs.parent)


def twelf_make(server: Path, config: Path) -> Run:
    run = _timed([str(server)], config.parent, f"set chatter 0\nset unsafe true\nmake {config.name}\nquit\n")
    if "%% ABORT %%" in run.output or "%% OK %%" not in run.output:
        raise SystemExit(f"Twelf rejected {config}:\n{run.output[-2000:]}")
    return run


def beluga(command: str, path: Path) -> Run:
    return _timed([command, "+test", path.name], path.parent)


def load(config: Path) -> Project:
    project = Project(key_of(config), Documents(), Options())
    project.load(never)
    return project


def write_copy(project: Project, folder: Path) -> Path:
    """Its files are named by their ranks. Returns its `.cfg`."""
    folder.mkdir()
    for unit in project.files:
        (folder / f"{unit.rank}.elf").write_bytes(unit.text.string.encode())
    config = folder / "sources.cfg"
    config.write_text("".join(f"{unit.rank}.elf\n" for unit in project.files))
    return config
