import subprocess
import sys
import tomllib
from pathlib import Path

from mlctt.syntax.lalr.tables import LARK_SERIES


def test_only_the_lark_whose_table_is_known_is_installed():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    major, minor = LARK_SERIES.split(".")
    bound = f"lark>={LARK_SERIES},<{major}.{int(minor) + 1}"
    assert bound in project["build-system"]["requires"]
    assert bound in project["project"]["dependencies"]


def test_a_lark_that_keeps_its_table_elsewhere_is_named(tmp_path):
    (tmp_path / "a.mlf").write_text("t : type.")
    program = "import lark, sys; lark.Lark = lambda *_, **__: object(); lark.__version__ = '1.9.0'\n"
    program += "from mlctt.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "check", "--no-cache", "a.mlf"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert run.returncode != 0
    assert f"lark 1.9.0: install lark {LARK_SERIES}" in run.stdout + run.stderr
