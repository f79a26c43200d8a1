"""Each fault that once gave a false `proved` is put back into the checks, and the kernel alone refuses the theorem."""

import json
from pathlib import Path

import pytest

from tests.metatheory.attempts import ATTEMPTS, PRELUDE, unindented
from tests.metatheory.oracle.rules import NO_KERNEL, SECOND_GUARDS, WITHOUT, ChangedSource

MODES, TOTALITY, FLOORS = "metatheory/clauses/modes.py", "metatheory/totality.py", "inductive/floors.py"
OUTPUTS, TERMINATION = "metatheory/coverage/outputs.py", "metatheory/clauses/termination.py"
FAULTS = [
    *(change for rule, change in WITHOUT.items() if not rule[0].isdigit()),
    *(change for changes in SECOND_GUARDS.values() for change in changes),
    ("inductive/matching.py", "if position >= hidden:", "if True:"),
    (OUTPUTS, "check.world(lemma) if instance is None else self.world", "check.world(lemma)"),
    (OUTPUTS, "if len(flow.undetermined) > 0:", "if False:"),
    (OUTPUTS, "Flow(self.check, MODE, True)", "Flow(self.check, MODE, False)"),
    (OUTPUTS, "if not flow.is_sound:", "if False:"),
    (TOTALITY, "Termination(check).reduces(hypothesis, [])", "pass"),
    (MODES, "if self.kind == UNIQUE and not is_forgiven", "if False"),
    (MODES, "self._named_cases(premise)", "pass"),
    (MODES, "if isinstance(atom.head, Meta):", "if False:"),
    ("metatheory/clauses/uniqueness.py", "Worlds(check, self.splitter.world).clause(hypothesis)", "pass"),
    (TERMINATION, "check.known(kind, premise.family, premise, why)", "check.theory.known(kind, premise.family)"),
    (TERMINATION, "elif premise.family is not check.subject:", "elif False:"),
    ("inductive/matching.py", "if is_doubted and not", "if False and not"),
]
HAVE_OTHER_ERRORS = {
    "a defined type that binds both a parameter and a variable of the clause",
    "a constructor under another name for its family",
}
FALSE_IN_THE_CORPUS = sorted((Path(__file__).parents[3] / "shared/files/false").glob("*.elf"))


@pytest.fixture(scope="module")
def statuses(tmp_path_factory):
    """Of the last theorem of each attempt: without the kernel, and with it."""
    folder = tmp_path_factory.mktemp("faults")
    texts = {
        (suffix, name): PRELUDE + unindented(ATTEMPTS[suffix][name][0])
        for suffix in ATTEMPTS
        for name in ATTEMPTS[suffix]
    }
    texts |= {("elf", path.name): path.read_text(encoding="utf-8") for path in FALSE_IN_THE_CORPUS}
    paths = {key: folder / f"{number}.{key[0]}" for number, key in enumerate(texts)}
    for key, path in paths.items():
        path.write_text(texts[key], encoding="utf-8")
    copy = ChangedSource(folder / "source").change(*FAULTS)

    def check():
        report = copy.run("mlctt.cli", "check", "--json", "--no-cache", "-j1", *map(str, paths.values()))
        found = {Path(it["path"]).name: it["theorems"][-1]["status"] for it in json.loads(report.stdout)["files"]}
        return {key: found[path.name] for key, path in paths.items()}

    with_kernel = check()
    copy.change(NO_KERNEL)
    return check(), with_kernel


def test_the_faults_are_back(statuses):
    assert {name for (_, name), status in statuses[0].items() if status != "proved"} == HAVE_OTHER_ERRORS


def test_the_kernel_alone_refuses_each_false_theorem(statuses):
    assert [key for key, status in statuses[1].items() if status in ("proved", "trusted")] == []
