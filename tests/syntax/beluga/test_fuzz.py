"""A quick, seeded run of the fuzzer's properties."""

import random
from pathlib import Path

from fuzz.beluga_properties import FRAGMENTS, check_edit, check_source

SAMPLE = Path(__file__).with_name("sample.bel").read_text(encoding="utf-8")


def mutate(text, rng):
    start = rng.randint(0, len(text))
    inserted = "".join(rng.choices(FRAGMENTS, k=rng.choice([0, 1, 1, 2])))
    return text[:start] + inserted + text[start + rng.choice([0, 0, 1, 1, 5]) :]


def test_the_sample():
    check_source(SAMPLE)


def test_random_fragments():
    rng = random.Random(1)
    for _ in range(600):
        text = "".join(rng.choices(FRAGMENTS, k=rng.randint(0, 25)))
        check_source(text)
        check_edit(text, mutate(text, rng))


def test_the_damaged_sample():
    rng = random.Random(2)
    for _ in range(60):
        start = SAMPLE.rfind("\n", 0, rng.randrange(len(SAMPLE))) + 1
        text = SAMPLE[start : start + 500]
        for _ in range(5):
            old, text = text, mutate(text, rng)
            check_edit(old, text)
            check_source(text)
