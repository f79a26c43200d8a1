import json
import shutil
import subprocess
import sys

import pytest

from tests.editors.neovim import run_neovim
from tests.editors.tools import ROOT, SCRIPTS
from tests.editors.vscode import package_extension


@pytest.fixture(scope="session")
def extension(tmp_path_factory):
    return package_extension(tmp_path_factory.mktemp("extension"))


@pytest.fixture
def examples(tmp_path):
    return shutil.copytree(ROOT / "examples", tmp_path / "examples")


@pytest.fixture
def nvim(tmp_path, request):
    with run_neovim(tmp_path, part=getattr(request, "param", "neovim")) as editor:
        yield editor


@pytest.fixture
def holes(nvim, examples):
    nvim.open(examples / "holes.mlf")
    nvim.sees(nvim.status, "7 goals, 0 errors")
    return nvim


@pytest.fixture
def busy_server(tmp_path):
    script = tmp_path / "busy"
    script.write_text(f'#!/bin/sh\nexec "{sys.executable}" "{ROOT}/tests/editors/busy_server.py"\n')
    script.chmod(0o755)
    return script


@pytest.fixture
def statuses():
    """What the command line says of each declaration of a saved file."""

    def check(path):
        output = subprocess.run([SCRIPTS / "mlctt", "check", "--json", path], capture_output=True).stdout
        [report] = [file for file in json.loads(output)["files"] if file["path"].endswith(path.name)]
        return {declared["name"]: declared["status"] for declared in report["declarations"]}

    return check
