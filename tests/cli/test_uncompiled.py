"""A build that cannot compile leaves its cause, and the command says it once."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from tests.cli.shell import NAT

ROOT = Path(__file__).resolve().parents[2]
NOTICE = "mlctt: running uncompiled, several times slower: "
# mypyc takes a minute, so its place is taken by one small C file.
SET_UP = """
import runpy, sys, sysconfig, types
from setuptools import Extension

def mypycify(*arguments, **options):
    return [Extension("mlctt.small", ["small.c"])]

{change}
sys.modules["mypyc.build"] = types.SimpleNamespace(mypycify=mypycify)
sys.argv = ["setup.py", "--quiet", "build", "--build-lib", "built"]
runpy.run_path("setup.py")
"""
NO_HEADERS = "sysconfig.get_path = lambda name, *_, **__: 'nowhere'"
REFUSED = "mypycify = lambda *arguments, **options: sys.exit(1)"

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows does not take its compiler from CC")


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    """Builds in one folder again and again, as pip does in a checkout."""
    folder = tmp_path_factory.mktemp("checkout")
    for name in ("grammar", "kernel", "server"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("README.md", "pyproject.toml", "setup.py"):
        shutil.copy(ROOT / name, folder)
    (folder / "small.c").write_text("int small;\n")

    def run(change="", **variables):
        command = [sys.executable, "-c", SET_UP.format(change=change)]
        subprocess.run(command, cwd=folder, env=os.environ | {"MLCTT_PURE": ""} | variables, check=True)
        (folder / "built/mlctt/__init__.py").touch()  # So that no other install adds to the package.
        return folder / "built"

    return run


def use(shell, built):
    shell.env |= {"PYTHONPATH": str(built), "MLCTT_PURE": ""}


@pytest.mark.parametrize(
    ("change", "compiler", "cause"),
    [
        ("", "/nowhere/cc", "the C compiler `/nowhere/cc` was not found"),
        (NO_HEADERS, "false", "Python.h was not found"),
        ("", "false", "the C compiler failed"),
        (REFUSED, "false", "this mypyc refuses the source"),
    ],
)
def test_the_version_gives_the_cause(shell, build, change, compiler, cause):
    if "failed" in cause and not Path(sysconfig.get_path("include"), "Python.h").exists():
        pytest.skip("this Python has no headers")
    use(shell, build(change, CC=compiler))
    run = shell.run("--version")
    assert run.stdout.endswith(" (not compiled)\n")
    assert run.stderr.startswith(NOTICE + cause)


def test_it_is_said_once_and_never_on_standard_output(shell, build):
    use(shell, build(CC="/nowhere/cc"))
    shell.write({"a.elf": NAT})
    served = shell.run("lsp", input="")
    assert (served.stdout, served.stderr.count(NOTICE)) == ("", 1)
    assert NOTICE in shell.run("check", "--no-cache", "a.elf").stderr
    assert not shell.cache.exists()
    first, second = shell.run("check", "--json", "a.elf"), shell.run("check", "--json", "a.elf")
    assert (first.returncode, first.stderr.count(NOTICE), second.stderr) == (0, 1, "")
    assert json.loads(first.stdout) == json.loads(second.stdout)
    shell.env["MLCTT_PURE"] = "1"
    assert shell.run("--version").stderr == ""


@pytest.mark.parametrize("variables", [{"MLCTT_PURE": "1"}, {"CC": "true", "LDSHARED": "true"}])
def test_a_build_that_does_as_asked_leaves_no_old_cause(shell, build, variables):
    build(CC="/nowhere/cc")
    use(shell, build(**variables))
    assert shell.run("--version").stderr == ""
