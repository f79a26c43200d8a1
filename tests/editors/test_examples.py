"""The examples check, and the experiments that their comments suggest turn out as they say."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from tests.editors.tools import ROOT, SCRIPTS


def check(path):
    return json.loads(subprocess.run([SCRIPTS / "mlctt", "check", "--json", path], capture_output=True).stdout)["files"]


def errors(files):
    return [found["code"] for file in files for found in file["diagnostics"] if found["severity"] != "information"]


def test_only_the_file_of_holes_is_unfinished():
    files = check(ROOT / "examples")
    assert len(files) == len(list((ROOT / "examples").iterdir()))
    assert errors(files) == []
    [unfinished] = [file for file in files if any(declared["status"] != "ok" for declared in file["declarations"])]
    assert unfinished["path"].endswith("holes.mlf")
    levels = {goal["name"]: goal["level"] for goal in unfinished["goals"]}
    assert (levels["swapped"], levels["rest"]) == (1, 2)


def test_type_safety_is_proved_and_needs_each_of_its_cases(tmp_path):
    text = (ROOT / "examples/safety.elf").read_text()
    cases = list(re.finditer(r"^- : (preservation|progress) [^.]*\.", text, re.MULTILINE))
    assert len(cases) == 10
    (tmp_path / "whole.elf").write_text(text)
    for number, case in enumerate(cases):
        (tmp_path / f"{number}.elf").write_text(text.replace(case[0], ""))
    unproved = {
        Path(file["path"]).stem: [
            (row["name"], len(row["missing"])) for row in file["theorems"] if row["status"] != "proved"
        ]
        for file in check(tmp_path)
    }
    assert unproved == {"whole": []} | {str(number): [(case[1], 1)] for number, case in enumerate(cases)}


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [("logic.mlf", "{H^1 :", "{H :"), ("vectors.mlf", "{N^1 :", "{N :"), ("staged.mlf", "% leak :", "leak :")],
)
def test_a_suggested_slip_is_a_chop(examples, name, old, new):
    path = examples / name
    path.write_text(path.read_text().replace(old, new))
    assert set(errors(check(path))) == {"chopped"}


def test_introducing_two_variables_leaves_a_hole_of_level_3(examples):
    path = examples / "holes.mlf"
    path.write_text(path.read_text().replace("?proof", "\\T E. ?proof"))
    assert [goal["level"] for file in check(path) for goal in file["goals"] if goal["name"] == "proof"] == [3]
