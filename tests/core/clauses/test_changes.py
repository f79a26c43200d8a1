"""Seeded changes, at one place, of real certificates and of their signatures. `MLCTT_EFFORT=20` makes 20 times as many.

Each is refused, or the oracle finds no counterexample to what was accepted.
"""

import os
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from mlctt.core.budget import Budget
from mlctt.core.clauses.certificates import Induction
from mlctt.core.clauses.checker import check_induction
from mlctt.core.errors import KernelError, LimitError
from mlctt.core.goals.terms import telescope
from mlctt.core.raising import raised
from mlctt.core.terms import Apply, Constant
from mlctt.raised.terms import Entry
from mlctt.workspace.runtime import never, run_deep
from tests.core.clauses.changing import Changer, copied, nodes
from tests.core.clauses.running import Oracle
from tests.metatheory.oracle.changing import changes
from tests.metatheory.oracle.hunting import CORRECT_PROOFS, TESTS
from tests.metatheory.source import Source

EFFORT = int(os.environ.get("MLCTT_EFFORT", "1"))
CHANGES, VARIANTS = 150 * EFFORT, 8 * EFFORT
PATHS = [*CORRECT_PROOFS, *[TESTS.parents[1] / "examples" / f"{it}.elf" for it in ("arithmetic", "closed", "safety")]]
PATHS.append(Path(__file__).with_name("relations.elf"))
each_file = pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)


class Development:
    """The raised constants of a text, and the inductions of those of its theorems that are proved."""

    def __init__(self, text, suffix):
        source = Source(text, suffix)
        project, self.theorems = source.project, source.theorems
        items = [item for unit in project.checker.units for item in unit.items]
        checked = [project.checker.settle_with_terms(item, never).checked for item in items]
        entries = [symbol.entry for each in checked if each is not None for _, symbol in each.exports]
        found = [it.constant for it in dict.fromkeys(entries) if isinstance(it, Entry) and it.constant is not None]
        self.constants = [raised(each, Budget()) for each in found]
        self.families = {}
        for constant in self.constants:
            conclusion = telescope(constant.classifier, Budget())[1]
            if constant.definition is None and isinstance(conclusion, Apply):
                self.families.setdefault(conclusion.constant, []).append(constant)
        self.inductions = [it for each in project.verifier.certificates(never).values() for it in each]
        assert all(isinstance(each, Induction) for each in self.inductions)
        self.oracle = Oracle(self.constants, self.theorems)

    def by_name(self):
        """And by the count of earlier ones of that name."""
        names = [each.name for each in self.constants]
        return {(each.name, names[:at].count(each.name)): each for at, each in enumerate(self.constants)}

    def accepts(self, induction):
        try:
            check_induction(induction, lambda family: self.families.get(family, []), Budget(None, 1_000_000))
        except (KernelError, LimitError):
            return False
        for statement in induction.statements:
            assert statement.trusts == frozenset()
            assert (failure := self.oracle.failure(statement)) is None, failure
        return True


def developed(path):
    return Development(path.read_text(encoding="utf-8"), path.suffix[1:])


def change_certificates(development, random, count):
    established, verdicts = [it for each in development.inductions for it in each.statements], Counter()
    changers = [Changer(each, established, random) for each in development.inductions]
    for changer in changers:
        assert development.accepts(copied(changer.induction, dict(changer.lemmas)))
    for _ in range(count):
        induction, place = random.choice(changers).changed()
        verdicts[place, development.accepts(induction)] += 1
    return verdicts


def change_signatures(path, random, count):
    """The certificates of the text itself, with each constant replaced by that of its name in a variant."""
    honest, verdicts = developed(path), Counter()
    texts = changes(path.read_text(encoding="utf-8"))
    for text in random.sample(texts, min(count, len(texts))):
        variant = Development(text, path.suffix[1:])
        others = variant.by_name()
        images = {constant: others[name] for name, constant in honest.by_name().items() if name in others}
        for induction in honest.inductions:
            if all(each in images for each in nodes(induction, {}) if type(each) is Constant):
                verdicts[variant.accepts(copied(induction, images))] += 1
        if variant.inductions:
            change_certificates(variant, random, 5)
    return verdicts


@each_file
def test_a_changed_certificate_is_refused_or_true(path):
    verdicts = run_deep(lambda: change_certificates(developed(path), Random(path.name), CHANGES))
    assert sum(count for (_, is_accepted), count in verdicts.items() if not is_accepted) > CHANGES // 2


@each_file
def test_a_certificate_in_a_changed_signature_is_refused_or_true(path):
    assert run_deep(lambda: change_signatures(path, Random(path.name), VARIANTS)).total() > 0


def test_the_oracle_refutes_a_theorem_that_has_lost_a_case():
    honest = developed(TESTS / "proofs/count-occurrences.mlf")
    statement = honest.inductions[-1].statements[0]
    oracle = Oracle([each for each in honest.constants if each.name != "count/lam"], honest.theorems)
    assert run_deep(lambda: honest.oracle.failure(statement)) is None
    assert "has no answer" in run_deep(lambda: oracle.failure(statement))
