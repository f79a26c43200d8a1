"""The processor time of `mlctt prove` on a file of small lemmas that have no clauses, as their number doubles.

python -m benchmarks.many_gaps [COUNT ...]
"""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

from benchmarks.commands import MLCTT

PRELUDE = """nat : type.
z : nat.
s : nat -> nat.
le : nat -> nat -> type.
le/z : le z N.
le/s : le (s N) (s M) <- le N M.
"""
LEMMA = """NAME : le A B -> le A (s B) -> type.
%mode NAME +D -E.
%worlds () (NAME _ _).
%total D (NAME D _).
"""


def seconds_for(count: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lemmas.elf")
        path.write_text(PRELUDE + "".join(LEMMA.replace("NAME", f"up{number}") for number in range(count)))
        before = os.times()
        subprocess.run([MLCTT, "prove", "--no-cache", path], check=True, stdout=subprocess.DEVNULL)
        after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("counts", nargs="*", type=int, default=[100, 200, 400, 800], metavar="COUNT")
    print("| Lemmas | Seconds | Milliseconds for each |\n| --- | --- | --- |")
    for count in parser.parse_args().counts:
        seconds = seconds_for(count)
        print(f"| {count} | {seconds:.1f} | {1000 * seconds / count:.1f} |", flush=True)


if __name__ == "__main__":
    main()
