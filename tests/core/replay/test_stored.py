"""Stored exports, which are never written again, with what `verify --signature` lists for each."""

import json
from pathlib import Path

import pytest

from mlctt.core.replay.table import ROWS
from tests.core.replay.exporting import Verdict

STORED = sorted(Path(__file__).parent.glob("version-*/*.jsonl"))
START_OF_VERSION_1 = b"""{"format": "mlctt proofs", "version": 1}
[["Sort","type"],["Constant","tm",0,null]]
"""


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name} {path.stem}")
def test_it_still_verifies(path):
    assert json.loads(path.read_text().splitlines()[0])["version"] == int(path.parent.name.removeprefix("version-"))
    assert Verdict(path.read_bytes(), True).lines == path.with_suffix(".txt").read_text().splitlines()[:-1]


def test_they_have_every_row():
    lines = [json.loads(line) for path in STORED for line in path.read_text().splitlines()[1:-1]]
    assert {node[0] for line in lines for node in line} == set(ROWS)


@pytest.mark.parametrize(
    "line",
    [
        b'[["Sort","ctype"],["Datatype","Bool",2,"inductive"]]',
        b'[["Former","nil"],["Apply",2,[]],["Former","box"]]',
        b'[["Binder","x"]]',
    ],
)
def test_version_1_with_programs_is_to_be_exported_again(line):
    verdict = Verdict(START_OF_VERSION_1 + line + b"\n")
    assert verdict.refusal == "version 1 of the format is read only without programs: export them again"
    assert verdict.line == 3
