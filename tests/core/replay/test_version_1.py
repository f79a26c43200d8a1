"""Stored exports, which are never written again, with what `verify --signature` lists for each."""

import json
from pathlib import Path

import pytest

from tests.core.replay.exporting import Verdict

STORED = sorted(Path(__file__).with_name("version-1").glob("*.jsonl"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_it_still_verifies(path):
    assert Verdict(path.read_bytes(), True).lines == path.with_suffix(".txt").read_text().splitlines()[:-1]


def test_they_have_most_rows():
    lines = [json.loads(line) for path in STORED for line in path.read_text().splitlines()[1:-1]]
    assert len({node[0] for line in lines for node in line}) >= 40
