"""`python -m tests.programs.oracle`: exits with 1 if a `proved` function is not total, or a certificate is refused."""

import argparse
import sys
import time

from mlctt.workspace.runtime import run_deep
from tests.programs.oracle.hunting import LEVELS, Tally
from tests.programs.oracle.statements import TOPICS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seeds", type=int, default=1000, help="how many for each topic")
    parser.add_argument("--topics", nargs="+", choices=[*TOPICS, *LEVELS], default=list(TOPICS))
    parser.add_argument("--size", type=int, default=4, help="how many heads an input term may have")
    parser.add_argument("--seconds", type=float, default=float("inf"), help="start no seed after this time")
    options = parser.parse_args()
    tally, start, seeds = Tally(options.size), time.monotonic(), 0
    while seeds < options.seeds and time.monotonic() - start < options.seconds:
        false, refused = len(tally.false), len(tally.refused)
        for topic in options.topics:
            try:
                tally.hunt(topic, options.first + seeds)
            except Exception as crash:
                crash.add_note(f"at {topic} seed {options.first + seeds}, after\n{tally}")
                raise
        for failure in tally.false[false:] + tally.refused[refused:]:
            print(failure, flush=True)
        seeds += 1
    print(f"{seeds:,} seeds from {options.first}", tally, sep="\n")
    return bool(tally.false or tally.refused)


sys.exit(run_deep(main))
