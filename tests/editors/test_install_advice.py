"""The manual's command for installing the server, on a Python that may refuse `pip install` (PEP 668)."""

import os
import re
import shutil
import subprocess
import sys

from tests.editors.tools import ROOT, installed


def test_uv_tool_installs_a_server_that_works(tmp_path, examples):
    checkout = tmp_path / "checkout"
    for name in ("grammar", "kernel", "server"):
        shutil.copytree(ROOT / name, checkout / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("README.md", "pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, checkout)
    [command] = re.findall("`(uv tool install .*?)`", (ROOT / "docs/editors.md").read_text(encoding="utf-8"))
    variables = {"HOME": str(tmp_path), "PATH": str(installed("python") / "bin"), "MLCTT_PURE": "1"}
    offline = ["--offline", "--no-index", "--find-links", installed("wheels")]
    python = ["--python", os.path.realpath(sys.executable)]
    subprocess.run([*command.split(), *offline, *python], cwd=checkout, env=variables, check=True)
    shutil.rmtree(checkout)
    check = [tmp_path / ".local/bin/mlctt", "check", "--allow-holes", examples]
    run = subprocess.run(check, env={"HOME": str(tmp_path)}, capture_output=True, encoding="utf-8")
    assert (run.returncode, run.stderr) == (0, "")
