"""The share of holes that Search closes within a second of processor time, by the size of the term that was cut out.

python -m benchmarks.search [--shared ../shared] [--seed 1] [--failures]
"""

import argparse
import time
from collections import Counter
from pathlib import Path
from random import Random

from benchmarks.cuts import Cut, checked_project, random_cuts, sources
from mlctt.ide.holes.actions import search
from mlctt.ide.holes.spot import OpenHole
from mlctt.report.declarations import ERROR, OK
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import is_compiled, never, run_deep, tune_gc

SECONDS = 1.0
SIZES = {"1": 1, "2": 2, "3": 3, "4": 4, "5": 5, "6–10": 10, "11–20": 20, "over 20": float("inf")}
SMALL = 5
ALL, UNSOLVED, PROOFS = "All", "Open goals", "Of those, in a definition's body"


def is_closed(cut: Cut) -> bool:
    """The time includes elaborating the declaration and checking what is found. The result must be `ok`."""
    started = time.thread_time()
    action = search(cut.spot, never, SECONDS)
    if not action.edits or time.thread_time() - started > SECONDS:
        return False
    item = cut.spot.item
    report = project_of(item.unit).try_text(item, cut.spot.holding(action.edits[0].text))
    return [row.status for row in report.declared] == [OK]


def columns_of(cut: Cut) -> list[str]:
    """A cut makes no open goal if unification puts the term back, or if no type can be inferred without it."""
    hole = OpenHole.at(cut.spot, never)
    if hole is None or hole.is_solved or any(found.severity == ERROR for found in hole.report.diagnostics):
        return [ALL]
    return [ALL, UNSOLVED, PROOFS] if cut.in_body else [ALL, UNSOLVED]


def measure(options: argparse.Namespace) -> None:
    tried: Counter[tuple[str, str]] = Counter()
    closed: Counter[tuple[str, str]] = Counter()
    for path in sources(options.shared, options.max_lines):
        if options.only not in str(path):
            continue
        project = checked_project(path)
        random = Random(f"{options.seed} {path.relative_to(options.shared).as_posix()}")
        count = options.cuts * (10 if path.suffix == ".mlf" else 1)
        for cut in random_cuts(project, random, count, True) + random_cuts(project, random, count, False):
            if cut.size > options.max_size:
                continue
            rows = [next(label for label, most in SIZES.items() if cut.size <= most)]
            rows += [f"up to {SMALL}"] if cut.size <= SMALL else []
            cells = [(row, column) for row in rows for column in columns_of(cut)]
            tried.update(cells)
            if is_closed(cut):
                closed.update(cells)
            elif options.failures and (rows[0], UNSOLVED) in cells:
                print(f"{cut.spot.item.unit.key}: size {cut.size}, was {cut.term}\n{cut.spot.text}\n", flush=True)
    print(f"mlctt is {'compiled' if is_compiled() else 'not compiled'}\n")
    print(f"| Nodes cut | {ALL} | {UNSOLVED} | {PROOFS} |\n| --- | --- | --- | --- |")
    for row in [*SIZES, f"up to {SMALL}"]:
        shares = [_share(closed[row, column], tried[row, column]) for column in (ALL, UNSOLVED, PROOFS)]
        print(f"| {row} | {' | '.join(shares)} |")


def _share(part: int, whole: int) -> str:
    return f"{part / whole:.0%} of {whole}" if whole else "none"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--shared", type=Path, default=Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cuts", type=int, default=20, help="from bodies, and from types, of each project")
    parser.add_argument("--max-lines", type=int, default=3000, help="leave out larger projects")
    parser.add_argument("--max-size", type=float, default=float("inf"), help="leave out larger cuts")
    parser.add_argument("--only", default="", help="projects whose path contains this text")
    parser.add_argument("--failures", action="store_true", help="print each open goal that stays open")
    options = parser.parse_args()
    tune_gc()
    run_deep(lambda: measure(options))


if __name__ == "__main__":
    main()
