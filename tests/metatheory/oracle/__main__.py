"""`python -m tests.metatheory.oracle`: looks for a `proved` theorem that is false, and exits with 1 if it finds one."""

import argparse
import sys

from mlctt.workspace.runtime import run_deep
from tests.metatheory.oracle.hunting import (
    TOPICS,
    Tally,
    changed_proofs,
    dependent_proofs,
    random_proofs,
    topical_proofs,
)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seeds", type=int, default=1000, help="how many simply typed signatures")
    parser.add_argument("--dependent", type=int, default=0, help="how many more, with dependent types")
    for topic, (generator, _) in TOPICS.items():
        parser.add_argument(f"--{topic}", type=int, default=0, help=f"how many more, from {generator.__module__}")
    parser.add_argument("--every", type=int, default=1, help="only every Nth change of a correct proof; 0 for none")
    parser.add_argument("--only", default="", help="only the correct proofs whose name contains this")
    options = parser.parse_args()
    tally = Tally()
    tally.hunt(random_proofs(range(options.first, options.first + options.seeds)))
    tally.hunt(dependent_proofs(range(options.first, options.first + options.dependent)))
    for topic in TOPICS:
        tally.hunt(topical_proofs(topic, range(options.first, options.first + getattr(options, topic))))
    if options.every:
        tally.hunt(changed_proofs(options.every, options.only))
    print(tally.failure or "No proved theorem is false.", tally, sep="\n")
    return tally.failure is not None


sys.exit(run_deep(main))
