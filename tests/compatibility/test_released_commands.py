"""Each command, flag, exit code and JSON field that the first release documented."""

import re
import subprocess
import sys

import pytest

from tests.cli.shell import NAT, errors, statuses
from tests.compatibility.promises import RELEASED, cut_to, recorded


def test_the_examples_give_the_same_report(shell):
    new = list(shell.report("--run-queries", "--no-cache", "examples").values())
    old = recorded("report.json")["files"]
    for file in old:
        file["diagnostics"] = [it for it in file["diagnostics"] if it["code"] != "not-verified"]
    assert cut_to(new, old) == old
    assert not shell.cache.exists()


def test_printing_flags(shell):
    old = recorded("explicit-goals.json")["files"]
    assert cut_to(list(shell.report("--unicode", "--show-implicit", "examples").values()), old) == old
    assert any((shell.cache / "mlctt").iterdir())


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("check --allow-holes -j 1 examples", 0),
        ("check --jobs 2 --color auto examples/logic.mlf examples/arithmetic.elf", 0),
        ("check examples/holes.mlf", 1),
        ("check missing.mlf", 2),
        ("check --no-such-flag examples", 2),
        ("format --check examples", 0),
    ],
)
def test_exit_codes(shell, arguments, code):
    assert shell.run(*arguments.split()).returncode == code


def test_errors_and_colour(shell):
    shell.write({"a.mlf": NAT + "two : nat = s (s s).\nc : nat[] -> nat.\nd = \\(n : nat). c n.\n"})
    plain, coloured = (shell.run("check", "--color", when, "a.mlf") for when in ("never", "always"))
    assert plain.stdout.startswith("a.mlf:4:18: error[type-mismatch]: Type mismatch\n")
    assert (plain.returncode, "\x1b[" in plain.stdout, "\x1b[" in coloured.stdout) == (1, False, True)
    chopped = shell.report("a.mlf")["a.mlf"]["diagnostics"][-1]
    assert (chopped["code"], chopped["related"].keys() >= {"message", "range"}) == ("chopped", True)


def test_project_flag(shell):
    shell.write({"nat.elf": NAT, "one.elf": "one = s z.", "elsewhere/all.cfg": "../nat.elf\n../one.elf\n"})
    assert errors(shell.report("one.elf")["one.elf"])
    for arguments in [("--project", "elsewhere/all.cfg", "one.elf"), ("elsewhere/all.cfg",)]:
        assert statuses(shell.report(*arguments)["one.elf"]) == {"one": "ok"}


def test_export(shell):
    run = shell.run("export", "--twelf", "examples/staged.mlf")
    assert (run.returncode, run.stdout) == (0, (RELEASED / "staged.elf").read_text(encoding="utf-8"))


def test_format(shell):
    shell.write({"a.mlf": "  c : a\n<- b.\n"})
    assert [shell.run("format", *flags, "a.mlf").returncode for flags in (["--check"], [])] == [1, 0]
    assert (shell.folder / "a.mlf").read_text() == "c : a\n  <- b.\n"


def test_version(shell):
    assert re.search(r"\d+\.\d+.*compiled", shell.run("--version").stdout)


def test_words_that_directives_use_are_still_names(shell):
    words = ["some", "block", "pi", "forall", "forall*", "forallG", "exists", "true", "|", "<", "<=", "+M", "-1"]
    shell.write({"a.mlf": NAT + "".join(f"{word} : nat.\n_ = \\({word} : nat). s {word}.\n" for word in words)})
    assert set(statuses(shell.report("a.mlf")["a.mlf"]).values()) == {"ok"}


def test_odd_text_still_checks(shell):
    shell.write({"odd.mlf": (RELEASED / "odd.mlf").read_text(encoding="utf-8")})
    assert shell.run("check", "odd.mlf").returncode == 0
    assert errors(shell.report("--run-queries", "odd.mlf")["odd.mlf"]) == []


def test_the_python_program_runs(tmp_path):
    named = "from mlctt.core.errors import KernelError, LimitError\nfrom mlctt.workspace.runtime import run_deep\n"
    program = (RELEASED / "program.py").read_text(encoding="utf-8") + named + "print(run_deep(lambda: twice.name))"
    run = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (run.stdout, run.stderr) == ("twice\n", "")
