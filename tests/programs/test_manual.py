"""The manual's programs, and the example that the README runs, do what is said of them."""

import re
import shlex
from pathlib import Path

import pytest

from tests.cli.shell import Shell, statuses
from tests.programs.checking import ORACLE, Checked, beluga_accepts

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples/normalise.bel"


def blocks(page, language):
    found = re.findall(r"(?ms)^```(\w*)\n(.*?)^```$", (ROOT / page).read_text(encoding="utf-8"))
    return [text for name, text in found if name == language]


def test_the_page_shows_what_its_programs_give(tmp_path):
    shell = Shell(tmp_path)
    shell.write({"programs.bel": "".join(blocks("docs/programs.md", "bel"))})
    session, goal = blocks("docs/programs.md", "")[:2]
    commands = re.findall(r"(?m)^\$ mlctt (.*)\n([^$]*)", session)
    assert [shell.run(*shlex.split(line)).stdout for line, _ in commands] == [output for _, output in commands] != []
    assert goal in shell.run("check", "programs.bel").stdout
    found = statuses(shell.report("programs.bel")["programs.bel"])
    assert {name: status for name, status in found.items() if status != "ok"} == {"weaken": "incomplete"}


def test_the_tutorial_on_tactics_shows_what_its_programs_give(tmp_path):
    shell, text = Shell(tmp_path), "".join(blocks("docs/tactics.md", "bel"))
    shell.write({"steps.bel": text})
    commands = re.findall(r"(?m)^\$ mlctt (.*)\n([^$]*)", "".join(blocks("docs/tactics.md", "")))
    assert [shell.run(*shlex.split(line)).stdout for line, _ in commands] == [output for _, output in commands] != []
    assert Checked(text).theorems == dict.fromkeys(["premises", "introductions", "finish", "intros"], "proved")
    [(_, code, message)] = Checked(text.replace(r"[d, g |- impI \u. P]", r"[d, g |- impI \u. u]")).errors
    assert (code, message.split("\n")[1:]) == ("type-mismatch", ["expected: nd C[]", "found:    nd B[]"])


@pytest.mark.parametrize("name", ["tactics", "paper", "modal"])
def test_the_export_of_an_example_with_levels_is_verified(name, tmp_path):
    shell, text = Shell(tmp_path), (ROOT / f"examples/{name}.bel").read_text(encoding="utf-8")
    shell.write({"a.bel": text})
    shell.write({"a.jsonl": shell.run("export", "--proofs", "a.bel").stdout})
    run = shell.run("verify", "a.jsonl")
    assert run.returncode == 0
    assert re.findall(r"(?m)^proved +(\S+)", run.stdout) == re.findall(r"(?m)^rec (\S+)", text)


def test_the_first_command_of_the_readme_normalises_open_terms(tmp_path):
    command, *arguments = shlex.split(blocks("README.md", "sh")[0].split("&&")[-1])
    shell = Shell(tmp_path)
    shell.write({"examples/normalise.bel": EXAMPLE.read_bytes()})
    run = shell.run(*arguments)
    assert (command, run.returncode, run.stderr) == ("mlctt", 0, "")
    assert re.findall(r"(?m)\|- ([^|]*)\];$", run.stdout) == [
        "base x",
        r"nlam (\x1. base (napp x (base x1)))",
        "base (napp x (" * 4 + "base x1" + "))" * 4,
    ]


def test_each_function_of_the_example_is_proved_total():
    text = EXAMPLE.read_text(encoding="utf-8")
    assert Checked(text, totality=True).theorems == dict.fromkeys(re.findall(r"\brec (\w+)", text), "proved")


@pytest.mark.skipif(ORACLE is None, reason="needs BELUGA")
def test_beluga_accepts_the_example(tmp_path):
    assert beluga_accepts(EXAMPLE.read_text(encoding="utf-8"), tmp_path)
