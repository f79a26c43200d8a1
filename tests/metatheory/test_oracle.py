import json

import pytest

from mlctt.workspace.runtime import run_deep
from tests.metatheory.oracle.hunting import (
    CORRECT_PROOFS,
    TOPICS,
    Tally,
    changed_proofs,
    dependent_proofs,
    random_proofs,
    topical_proofs,
)
from tests.metatheory.oracle.rules import NO_KERNEL, WITHOUT, ChangedSource, changes_for
from tests.metatheory.source import Source

# Where a hunt from seed 0 first finds a false theorem without the rule. Starting there only saves time.
FOUND_AT = {
    "1 worlds": 193,
    "2 subordination": "among-metavariables",
    "3 chopped premises": 1289,
    "4 splitting": 155,
    "5 matching": 7,
    "6 modes": 170,
    "7 size": 8,
    "a parameter has its variable's type": ("mutual", 12),
    "equal terms have one type": ("mutual", 296),
    "hats bind variables of one type": ("mutual", 130),
    "a dropped some variable has a value": ("blocks", 92),
    "matching may choose a variable": ("blocks", 213),
    "unique clauses do not overlap": ("unique", 5),
    "unique outputs need equal inputs": ("unique", 83),
    "outputs are not known to exist": ("unique", 71),
}

# What is found there has a derivation, by another clause than the one in which search loops or leaves an output open.
ONLY_SEARCH_FAILS = {"6 modes", "a parameter has its variable's type", "hats bind variables of one type"}


@pytest.mark.parametrize("path", CORRECT_PROOFS, ids=lambda path: path.name)
def test_the_correct_proofs_are_proved(path):
    source = Source(path.read_text(encoding="utf-8"))
    assert source.found == []
    assert set(source.statuses.values()) == {"proved"}


def test_no_random_theorem_is_proved_and_false():
    tally = Tally()
    run_deep(lambda: tally.hunt(random_proofs(range(250))))
    assert tally.failure is None, tally.failure
    assert all(tally.proved[f"level {level}"] >= 15 for level in range(4))


def test_no_dependently_typed_theorem_is_proved_and_false():
    tally = Tally()
    run_deep(lambda: tally.hunt(dependent_proofs(range(150))))
    assert tally.failure is None, tally.failure
    assert all(tally.proved[f"dependent level {level}"] >= 10 for level in range(4))


@pytest.mark.parametrize("topic", TOPICS)
def test_no_theorem_on_a_topic_is_proved_and_false(topic):
    tally = Tally()
    run_deep(lambda: tally.hunt(topical_proofs(topic, range(40))))
    assert tally.failure is None, tally.failure
    assert tally.proved.total() >= 15


def test_no_changed_proof_is_proved_and_false():
    tally = Tally()
    run_deep(lambda: tally.hunt(changed_proofs(8)))
    assert tally.failure is None, tally.failure
    assert 50 < tally.proved["changed"] < tally.generated["changed"]


def arguments(place):
    if isinstance(place, tuple):
        return ["--first", str(place[1]), "--seeds", "0", f"--{place[0]}", "3000", "--every", "0"]
    if isinstance(place, int):
        return ["--first", str(place), "--seeds", "3000", "--every", "0"]
    return ["--seeds", "0", "--only", place]


@pytest.mark.parametrize("rule", WITHOUT)
def test_without_a_rule_and_the_kernel_it_finds_a_false_theorem_which_the_kernel_alone_refuses(rule, tmp_path):
    copy = ChangedSource(tmp_path / "source").change(*changes_for(rule), NO_KERNEL)
    hunt = copy.run("tests.metatheory.oracle", *arguments(FOUND_AT[rule]))
    assert (hunt.returncode, hunt.stderr) == (1, "")
    failure, *lines, _ = hunt.stdout.splitlines()
    assert failure.endswith(("has no answer", "loops", "is not ground"))
    path = tmp_path / "false.mlf"
    path.write_text("\n".join(lines), encoding="utf-8")
    statuses = Source("\n".join(lines)).statuses
    name = [word for word in failure.split() if word in statuses][-1]
    assert statuses[name] != "proved"
    copy.change((NO_KERNEL[0], NO_KERNEL[2], NO_KERNEL[1]))
    [file] = json.loads(copy.run("mlctt.cli", "check", "--json", "--no-cache", str(path)).stdout)["files"]
    [status] = [it["status"] for it in file["theorems"] if it["name"] == name]
    assert status == "incomplete" or (rule in ONLY_SEARCH_FAILS and not failure.endswith("has no answer"))
