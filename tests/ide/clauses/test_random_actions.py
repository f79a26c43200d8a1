"""Random actions on real proofs, some with a broken constructor: none adds an error or drops a case.

For a longer run: MLCTT_ACTION_SEEDS=400 pytest -s tests/ide/clauses/test_random_actions.py
"""

import json
import os
import random
import re
from collections import Counter

from mlctt.ide.clauses.extract import extract_anywhere
from mlctt.ide.clauses.missing import add_missing_cases
from mlctt.ide.clauses.premise import add_premise
from mlctt.ide.clauses.prove import prove
from mlctt.ide.clauses.split import split
from mlctt.ide.holes import actions
from mlctt.ide.holes.open_hole import span_at
from mlctt.syntax.encoding import apply_edits
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.files.documents import key_of
from mlctt.workspace.files.text import Text
from mlctt.workspace.runtime import ignore_progress, never
from mlctt.workspace.workspace import Workspace
from tests.ide.desk import on_deep_stack

SEEDS = int(os.environ.get("MLCTT_ACTION_SEEDS", "24"))
MAX_LINES = 500
STEPS = 8
SECONDS = 0.15
WORD = re.compile(r"[^\s:.()\[\]{}%]+")


class Subject:
    """A file of a project, edited in memory."""

    def __init__(self, path, rng):
        self.key, self.rng, self.workspace = key_of(path), rng, Workspace()
        self.workspace.open(self.key, Text(path.read_text(encoding="utf-8", errors="replace")))
        self.workspace.check_all()

    @property
    def unit(self):
        return self.workspace.unit(self.key)

    def edit(self, edits):
        self.workspace.change(self.key, Text(apply_edits(self.unit.text.string, edits)))
        self.workspace.check_all()

    def errors(self):
        """By kind and file, and for a directive by its text."""
        project, found = project_of(self.unit), Counter()
        for unit in project.files:
            for it in project.diagnostics(unit.document):
                item = unit.item_at(it.start)
                found[
                    unit.key,
                    it.code,
                    re.sub(r"\(.*?\)", "", item.text, count=item.keyword == "%worlds") if item and item.keyword else "",
                ] += it.severity == "error"
        return +found

    def theorems(self):
        return {row.name: row for row in self.workspace.theorems(self.key)}

    def clauses(self, of_theorems):
        """Those of the file's theorems, or the constructors of its other families."""
        names = self.theorems()
        owners = (
            (item, item.result.bindings[0].symbol)
            for item in self.unit.items
            if item.result.bindings and ":" in item.text
        )
        families = (
            (item, symbol.entry.family or [*getattr(symbol.entry, "may_belong", ()), None][0])
            for item, symbol in owners
        )
        return [
            item for item, family in families if family and not item.keyword and (family.name in names) == of_theorems
        ]

    def words(self, item):
        start = item.text.index(":")
        return [(item.start + it.start(), item.start + it.end(), it[0]) for it in WORD.finditer(item.text, start)]

    def spoil(self, item, new):
        """Puts `new` for a word of it, and returns the word."""
        start, end, word = self.rng.choice([it for it in self.words(item) if it[2] not in ("<-", "->")])
        self.edit([(start, end, new)])
        return word

    def act(self):
        """The name of an action at a random place, and the edits of each of its offers. One that declines has none."""
        unit, rng = self.unit, self.rng
        holes = [
            goal.start
            for goal in self.workspace.goals(self.key)
            if not unit.text.string.startswith("?spoilt", goal.start)
        ]
        open_totals = [row.start for row in self.theorems().values() if row.missing]
        choices = ["Split"] * 3 + ["Add missing cases", "Prove"] * bool(open_totals)
        name = rng.choice(
            choices
            + ["Split", "Prove", "Add premise", "Search", "Extract", "Refine", "Fill", "Introduce"] * bool(holes)
        )
        if name == "Split":
            variables = [
                at
                for item in self.clauses(True) + self.rules()
                for at, _, word in self.words(item)
                if word[0].isupper()
            ]
            places = holes if holes and rng.random() < 0.5 else variables
            offers = (list(split(unit, at, at, never)) for at in rng.sample(places, min(len(places), 6)))
            proposals = next(filter(None, offers), [])
        elif name == "Add missing cases":
            at = rng.choice(open_totals)
            proposals = list(add_missing_cases(unit, at, at, never))
        elif name == "Prove":
            proposals = [prove(unit, rng.choice(holes + open_totals), never, ignore_progress, SECONDS)]
        elif (span := span_at(unit, at := rng.choice(holes), at, never)) is None:
            proposals = []
        elif name == "Add premise":
            proposals = list(add_premise(span, never))
        else:
            offer = {
                "Extract": extract_anywhere,
                "Refine": actions.refine,
                "Fill": actions.fill,
                "Introduce": actions.introduce,
            }
            found = (
                [actions.search(span, never, SECONDS)]
                if name == "Search"
                else actions.offered(offer[name], span, never)
            )
            return name, [
                [(span.item.start + it.start, span.item.start + it.end, it.text) for it in action.edits]
                for action in found
            ]
        own = [proposal for proposal in proposals if all(change.unit is unit for change in proposal.changes)]
        return name, [[(it.start, it.end, it.text) for it in proposal.changes] for proposal in own]

    def rules(self):
        """A few that are no theorem's clauses, and that later text is likely to name."""
        rules = self.clauses(False)
        return self.rng.sample(rules, min(len(rules), 8))


def run(seed, paths, counts):
    rng = random.Random(seed)
    subject = Subject(rng.choice(paths), rng)
    if not subject.clauses(True):
        return
    if rng.random() < 0.6:
        item = rng.choice(subject.clauses(True))
        subject.edit([(item.start, item.end, "")])
    if rng.random() < 0.5 and subject.clauses(True):
        subject.spoil(rng.choice(subject.clauses(True)), "?h")
    whole_errors, whole_theorems = subject.errors(), subject.theorems()
    mark = word = None
    if seed % 2 and subject.clauses(False):
        mark = rng.choice(["?spoilt", "undeclared-spoilt"])
        word = subject.spoil(rng.choice(subject.clauses(False)), mark)
    counts["files", "broken" if mark else "sound"] += 1
    for _ in range(STEPS):
        name, offers = subject.act()
        edits = rng.choice(offers) if offers else None
        counts[name, "applied" if edits else "declined" if offers else "not offered"] += 1
        if edits and not (mark and any(start <= subject.unit.text.string.find(mark) < end for start, end, _ in edits)):
            errors = subject.errors()
            shown = [(subject.unit.text.string[start:end], new) for start, end, new in edits]
            subject.edit(edits)
            assert not subject.errors() - errors, (seed, subject.key, name, shown)
    if mark:
        at = subject.unit.text.string.index(mark)
        subject.edit([(at, at + len(mark), word)])
    uncovered = [key for key in subject.errors() - whole_errors if key[1] == "coverage" and key[2]]
    assert not uncovered, (seed, subject.key, "a case is gone")
    assert subject.theorems().keys() >= whole_theorems.keys()


@on_deep_stack
def test_no_action_adds_an_error_or_drops_a_case(shared):
    projects = [it for it in json.loads((shared / "corpus/gaps.json").read_text()) if it["lines"] <= MAX_LINES]
    paths = sorted({shared / "corpus/twelf" / gap["file"] for project in projects for gap in project["gaps"]})
    counts = Counter()
    for seed in range(SEEDS):
        run(seed, paths, counts)
    print(*(f"{name}, {outcome}: {count}" for (name, outcome), count in sorted(counts.items())), sep="\n")
    assert counts["files", "broken"] and counts["Split", "applied"] and counts["Split", "declined"]
