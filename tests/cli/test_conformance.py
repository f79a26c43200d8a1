"""The recorded verdicts in ../shared, through the command line. The whole corpus is a step of its own in CI."""

import json
import os
import shlex
import subprocess
import sys

import pytest

from mlctt.report.declarations import ERROR, Options
from mlctt.workspace.batch import check_paths
from mlctt.workspace.runtime import run_deep
from tests.cli.shell import MLCTT


@pytest.mark.parametrize(
    "arguments", ["cases", "corpus --only church-rosser/test.cfg", "corpus --only examples/lp/test.cfg"]
)
def test_no_disagreement(shared, arguments):
    command = [sys.executable, shared / "tools/conformance.py", *arguments.split()]
    run = subprocess.run(command, env=os.environ | {"MLCTT": shlex.quote(MLCTT)}, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_a_constraint_domain_is_unsupported_and_causes_no_other_error(shared):
    projects = [it for it in json.loads((shared / "corpus/expected.json").read_text()) if it["needs"] == "domains"]
    assert projects
    for project in projects:
        paths = [str(shared / "corpus/twelf" / project["entry"])]
        reports = run_deep(lambda paths=paths: check_paths(paths, Options()))
        found = [(it, report.text.string) for report in reports for it in report.diagnostics if it.severity == ERROR]
        assert {(it.code, text[it.start : it.end][:4]) for it, text in found} == {("unsupported", "%use")}, paths
