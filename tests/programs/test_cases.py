"""The small programs of `cases/`, each after the declarations at the top of its file.

A case starts at `%% title`. A line on which an error starts ends in `% ! code: part of the message`. With `BELUGA` set
to a `beluga`, that must give the same verdict, unless the title ends in `(Beluga differs)`.
"""

import re
from pathlib import Path

import pytest

from tests.programs.checking import ORACLE, Checked, beluga_accepts


def read_cases(pattern="cases/*.bel"):
    for path in sorted(Path(__file__).parent.glob(pattern)):
        prelude, *rest = re.split(r"(?m)^%% (.*)\n", path.read_text(encoding="utf-8"))
        for title, text in zip(rest[::2], rest[1::2], strict=True):
            yield f"{path.stem}: {title}", prelude + text


def marked_errors(text):
    marks = [re.search(r"% ! ([\w-]+):? ?(.*)", line) for line in text.splitlines()]
    return [(line, mark[1], mark[2]) for line, mark in enumerate(marks, 1) if mark]


CASES = dict(read_cases())
FALSE_PROOFS = dict(read_cases("false_proofs.bel"))


@pytest.mark.parametrize("title", CASES)
def test_the_errors_are_those_marked(title):
    checked, marked = Checked(CASES[title]), marked_errors(CASES[title])
    assert [error[:2] for error in checked.errors] == [mark[:2] for mark in marked], checked.errors
    for (_, _, message), (_, _, part) in zip(checked.errors, marked, strict=True):
        assert part in " ".join(message.split())
    assert marked or checked.goals or set(checked.statuses.values()) == {"ok"}


@pytest.mark.parametrize("title", FALSE_PROOFS)
def test_a_false_proof_is_not_proved(title):
    checked = Checked(FALSE_PROOFS[title])
    assert checked.theorems["f"] in ("failed", "incomplete")
    assert {code for _, code, _ in checked.errors} <= {"coverage", "termination", "positivity"}, checked.errors


@pytest.mark.skipif(ORACLE is None, reason="needs BELUGA")
@pytest.mark.parametrize("title", CASES)
def test_beluga_gives_the_same_verdict(title, tmp_path):
    is_accepted = not marked_errors(CASES[title])
    assert beluga_accepts(CASES[title], tmp_path) == (is_accepted != title.endswith("(Beluga differs)"))
