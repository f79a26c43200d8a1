"""Feeds random functions to the checker, and runs those that it calls `proved`."""

import re
from collections import Counter
from random import Random

from tests.programs.oracle import tactics
from tests.programs.oracle.generating import Generator
from tests.programs.oracle.running import Runner, Source
from tests.programs.oracle.statements import TOPICS

REVISIONS = 7
"""What is refused is drawn again. What stays is whatever the checker lets through, where a flaw would be."""
LEVELS = {f"level-{level}": level for level in (1, 2, 3)}
"""Topics with a signature of their own for each seed, and one or two context variables."""
OF_TOTALITY = ("coverage", "termination")
NESTED_PARAMETER = re.compile(r"case \[[^]]*\|- #\w+\[[^]]*#")
"""A `case` of a parameter that is applied to a parameter may get no certificate, and then a warning."""


class Tally:
    """It counts groups of functions, each revision as one. `size` bounds the inputs."""

    def __init__(self, size):
        self.runner = Runner(size)
        self.generated = Counter()
        self.well_typed = Counter()
        self.proved = Counter()
        self.false = []
        self.refused = []

    def hunt(self, topic, seed):
        label = f"{topic} seed {seed}"
        random = Random(label)
        if topic in LEVELS:
            statement = tactics.random_statement(random, LEVELS[topic])
            runner = Runner(self.runner.size, statement.world.prelude())
            runner.steps = self.runner.steps
            self._try(topic, label, tactics.Generator(random, statement), runner, statement.world.prelude())
            self.runner.runs += runner.runs
            self.runner.cut += runner.cut
        else:
            self._try(topic, label, Generator(random, random.choice(TOPICS[topic])), self.runner)

    def _try(self, topic, label, generator, runner, prelude=""):
        """A `prelude` of its own is reported with the text."""
        for _ in range(1 + REVISIONS):
            text = generator.text()
            source = Source(text, runner.prelude)
            self.generated[topic] += 1
            self.well_typed[topic] += all(each.code in OF_TOTALITY for _, each in source.errors)
            found = source.errors if NESTED_PARAMETER.search(text) else source.found
            self.refused += [f"{label}: {it.message}\n{prelude}{text}" for _, it in found if it.code == "internal"]
            proved = [name for name, status in source.statuses.items() if status == "proved"]
            if proved:
                self.proved[topic] += 1
                failures = [runner.counterexample(generator.statement, source.entry(name)) for name in proved]
                self.false += [f"{label}: {failure}\n{prelude}{text}" for failure in failures if failure][:1]
            if proved or not generator.revise([offset for offset, _ in source.errors]):
                return

    def __str__(self):
        rows = [(topic, count, self.well_typed[topic], self.proved[topic]) for topic, count in self.generated.items()]
        rows.append(("all", self.generated.total(), self.well_typed.total(), self.proved.total()))
        lines = ["{}: {:,} generated, {:,} well typed, {:,} proved".format(*row) for row in rows]
        runs = f"{self.runner.runs:,} runs ({self.runner.cut:,} with a value too large to check)"
        return "\n".join([*lines, f"{runs}, {len(self.false):,} false, {len(self.refused):,} refused"])
