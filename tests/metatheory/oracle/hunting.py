"""Feeds proofs to the checker, and runs those that it calls `proved`."""

from collections import Counter
from pathlib import Path
from random import Random

from tests.metatheory.oracle.assuming import BlockGenerator
from tests.metatheory.oracle.changing import changes
from tests.metatheory.oracle.generating import Generator
from tests.metatheory.oracle.indexing import IndexedGenerator
from tests.metatheory.oracle.ordering import MutualGenerator
from tests.metatheory.oracle.relating import UniqueGenerator
from tests.metatheory.oracle.running import Trial
from tests.metatheory.source import Source

TESTS = Path(__file__).parents[1]
CORRECT_PROOFS = [
    *sorted(TESTS.glob("proofs/*.mlf")),
    *(TESTS.parents[1] / "examples" / name for name in ("staged-safety.mlf", "filling.mlf", "closed.mlf")),
]
REWRITES = (2, 1, 1, 1, 1, 0, 0)
"""A clause that is refused is drawn again, with this many premises in turn."""
DEPENDENT_DRAWS = 4
"""Random indices often make a declaration ill typed, so a seed has several tries at a proved theorem."""
TOPICS = {
    "mutual": (MutualGenerator, (None, None, None)),
    "blocks": (BlockGenerator, (0, 0)),
    "unique": (UniqueGenerator, (2, 1, 0, None)),
}
"""Generators that each press on one check, with their rewrites."""


def random_proofs(seeds):
    for seed in seeds:
        generator = Generator(Random(seed))
        yield f"seed {seed}", f"level {generator.top}", _redrawn(generator, REWRITES)


def dependent_proofs(seeds):
    """A clause that stays refused is left out: its indices may make the case impossible, and coverage must tell."""
    for seed in seeds:
        random = Random(seed)
        for _ in range(DEPENDENT_DRAWS):
            generator = IndexedGenerator(random)
            source = _redrawn(generator, (*REWRITES, None))
            yield f"dependent seed {seed}", f"dependent level {generator.top}", source
            if "proved" in source.statuses.values():
                break


def topical_proofs(topic, seeds):
    make, rewrites = TOPICS[topic]
    for seed in seeds:
        generator = make(Random(seed))
        yield f"{topic} seed {seed}", f"{topic} level {generator.top}", _redrawn(generator, rewrites)


def _redrawn(generator, rewrites):
    """What stays is whatever the checker lets through, which is where a flaw in its rules would be."""
    lines, redraws = map(list, zip(*generator.lines(), strict=True))
    source = Source("\n".join(lines))
    for premises in rewrites:
        refused = {source.text.count("\n", 0, error.start) for error in source.errors}
        refused = [number for number in sorted(refused) if redraws[number] is not None]
        if not refused:
            break
        for number in refused:
            lines[number] = "" if premises is None else redraws[number](premises)
        source.change("\n".join(lines))
    return source


def changed_proofs(every, only=""):
    for path in [path for path in CORRECT_PROOFS if only in path.name]:
        text = path.read_text(encoding="utf-8")
        source = Source(text)
        yield path.name, "changed", source
        for changed in changes(text)[::every]:
            source.change(changed)
            yield f"a change of {path.name}", "changed", source


class Tally:
    def __init__(self):
        self.generated = Counter()
        self.proved = Counter()
        self.runs = 0
        self.unfinished = 0
        self.failure = None

    def hunt(self, proofs):
        for label, group, source in proofs:
            if self.failure is not None:
                return
            self.generated[group] += len(source.theorems)
            for error in source.errors:
                if error.code == "internal":
                    self.failure = f"{label}: {error.message}\n{source.text}"
            for name, status in source.statuses.items():
                if status == "proved" and self.failure is None:
                    trial = Trial(source, name, Random(label), exhausts=group.startswith("mutual"))
                    self.proved[group] += 1
                    self.runs += trial.runs
                    self.unfinished += trial.unfinished
                    self.failure = trial.failure and f"{label}: {trial.failure}\n{source.text}"

    def __str__(self):
        groups = ", ".join(
            f"{group}: {self.proved[group]:,}/{count:,}" for group, count in sorted(self.generated.items())
        )
        theorems = f"{self.generated.total():,} theorems, {self.proved.total():,} proved ({groups})"
        return f"{theorems}, {self.runs:,} runs, {self.unfinished:,} of them unfinished"
