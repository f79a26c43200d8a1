"""A quick, seeded run of the fuzzer's properties, and the inputs that once broke them."""

import random
from pathlib import Path

import pytest

from fuzz.properties import FRAGMENTS, check_config, check_edit, check_source
from mlctt.syntax.notations import MLF, TWELF, notation_of

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.*lf"))
FINDINGS = ["%\x1c"]


def mutate(text, rng):
    start = rng.randint(0, len(text))
    inserted = "".join(rng.choices(FRAGMENTS, k=rng.choice([0, 1, 1, 2])))
    return text[:start] + inserted + text[start + rng.choice([0, 0, 1, 1, 5]) :]


def soup(rng):
    return "".join(rng.choices(FRAGMENTS, k=rng.randint(0, 30)))


@pytest.mark.parametrize("notation", [MLF, TWELF])
@pytest.mark.parametrize("text", FINDINGS)
def test_findings(text, notation):
    check_source(text, notation)


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_random_fragments(notation):
    rng = random.Random(1)
    for _ in range(800):
        text = soup(rng)
        check_source(text, notation)
        check_edit(text, mutate(text, rng), notation)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_damaged_examples(path):
    rng = random.Random(2)
    source = path.read_text(encoding="utf-8")
    for _ in range(20):
        start = rng.randrange(len(source))
        text = source[start : start + 500]
        for _ in range(5):
            old, text = text, mutate(text, rng)
            check_edit(old, text, notation_of(path))
            check_source(text, notation_of(path))


def test_random_configurations():
    rng = random.Random(3)
    for _ in range(1000):
        check_config(soup(rng).encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]), "ignore"))
        check_config(rng.randbytes(rng.randrange(20)))
