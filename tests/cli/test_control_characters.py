"""Neither a file's text nor its name can drive the terminal."""

import os
import pty
import re
import subprocess
import sys

import pytest

from tests.cli.shell import NAT

NAME = "a\x1b[2J\x07\r\nforged\x9b\u202e"
RAW = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]|\nforged")


@pytest.mark.parametrize(
    "arguments",
    [
        ["check", f"{NAME}.mlf"],
        ["check", "--json", f"{NAME}.mlf"],
        ["check", "."],
        ["check", f"{NAME}.gone"],
        ["check", f"{NAME}.empty"],
        ["check", ".", "--project", NAME],
        ["check", ".", f"--{NAME}"],
        ["prove", "--seconds", "0.1", "."],
        ["prove", "--seconds", "0.1", "--diff", f"{NAME}.elf"],
        ["format", "."],
        ["format", "--check", "."],
        ["format", f"{NAME}.gone"],
        ["format", "sources.cfg"],
        ["export", "--twelf", f"{NAME}.mlf"],
        ["export", "--twelf", f"{NAME}.gone"],
    ],
)
def test_no_command_prints_one_raw(shell, arguments):
    text = "  n\x9b : type.\nh\x9b : n\x9b -> n\x9b = [x\x9b] ?g\x9b.\nbad : \x1b[2J\x07 no\x9b.\n"
    shell.write({f"{NAME}.mlf": text, f"{NAME}.elf": text, f"{NAME}.empty/notes": "", "sources.cfg": "\x1b[2J.elf\n"})
    run = shell.run(*arguments)
    assert "[2J" in run.stdout + run.stderr
    assert RAW.findall(run.stdout + run.stderr) == []


def test_an_export_is_exact_unless_it_goes_to_a_terminal(shell):
    shell.write({"a.elf": NAT + "c\x9b2J : nat.\n"})
    assert "c\x9b2J" in shell.run("export", "--twelf", "a.elf").stdout
    screen, device = pty.openpty()
    shell.run("export", "--twelf", "a.elf", stdout=device)
    os.close(device)
    with open(screen, "rb", buffering=0) as file:
        assert "c\ufffd2J" in file.read(4096).decode()


@pytest.mark.parametrize("fault", ["logging.error(sys.argv[1]) or 0", "getattr(sys, sys.argv[1])"])
def test_nor_does_the_log_or_a_crash(shell, fault):
    script = f"""
import logging, sys
from mlctt.cli import main
from mlctt.lsp import server
server.serve = lambda: {fault}
main.run = lambda _, run=main.run: run(["lsp"])
main.main()
"""
    run = subprocess.run([sys.executable, "-c", script, "a\x1b[2J"], capture_output=True, env=shell.env, timeout=60)
    assert "a\ufffd[2J" in run.stderr.decode()
