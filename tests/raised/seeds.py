"""The same examples on every run. `MLCTT_EFFORT=20 pytest tests/raised` runs twenty times as many."""

import os
import random

EFFORT = int(os.environ.get("MLCTT_EFFORT", "1"))


def seeded(count):
    return [(seed, random.Random(seed)) for seed in range(count * EFFORT)]
