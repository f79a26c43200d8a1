"""The share of real proofs with one clause, or all, cut out that `mlctt prove` completes, by number of premises.

[TWELF_SERVER=twelf-server] python -m benchmarks.gaps [--shared ../shared] [--only TEXT] [--every N]
"""

import argparse
import json
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

KINDS = {"clause": "One clause, in 2 s", "lemma": "A whole lemma, in 5 s"}
ROWS = {"0": 0, "1": 1, "2": 2, "3": 3, "4–5": 5, "6 or more": float("inf")}
ALL = "All"
NOT_CLOSED = re.compile(r"(?:open|wrong): (.*#\d+): ")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--only", default="", help="gaps whose name contains this text")
    parser.add_argument("--every", type=int, default=1, help="only every Nth gap")
    options = parser.parse_args()
    tool = [
        sys.executable,
        "-u",
        options.shared / "tools/gaps.py",
        f"--only={options.only}",
        f"--every={options.every}",
    ]
    not_closed = set()
    with subprocess.Popen(tool, stdout=subprocess.PIPE, text=True) as run:
        for line in run.stdout or ():
            print(line, end="", flush=True)
            not_closed.update(NOT_CLOSED.findall(line))
    if run.returncode not in (0, 1):
        return run.returncode
    projects = json.loads((options.shared / "corpus/gaps.json").read_text())
    gaps = [(f"{project['entry']}#{number}", gap) for project in projects for number, gap in enumerate(project["gaps"])]
    tried: Counter[tuple[str, str]] = Counter()
    closed: Counter[tuple[str, str]] = Counter()
    for name, gap in [it for it in gaps if options.only in it[0]][:: options.every]:
        cells = [(next(row for row, most in ROWS.items() if gap["premises"] <= most), gap["kind"]), (ALL, gap["kind"])]
        tried.update(cells)
        closed.update([] if name in not_closed else cells)
    print("\n| Premises |", *(f"{title} |" for title in KINDS.values()))
    print("| --- | --- | --- |")
    for row in [*ROWS, ALL]:
        print(f"| {row} |", *(f"{share(closed[row, kind], tried[row, kind])} |" for kind in KINDS))
    return run.returncode


def share(closed: int, tried: int) -> str:
    return f"{closed} of {tried} ({closed / tried:.0%})" if tried else "none"


if __name__ == "__main__":
    sys.exit(main())
