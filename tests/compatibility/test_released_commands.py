"""Each command, flag, exit code and JSON field that a release documented."""

import re
import subprocess
import sys

import pytest

from tests.cli.shell import NAT, errors, statuses
from tests.compatibility.promises import RELEASES, SECOND, cut_to, of


@of(*RELEASES)
def test_the_examples_give_the_same_report(shell, release):
    new = list(shell.report("--run-queries", "--no-cache", "examples").values())
    old = release.recorded("report.json")["files"]
    for file in old:
        file["diagnostics"] = [it for it in file["diagnostics"] if it["code"] != "not-verified"]
        for value in file.get("values", []):
            del value["type"], value["value"]  # The names of their bound variables are no promise.
    assert cut_to(new, old) == old
    assert not shell.cache.exists()


@of(*RELEASES)
def test_printing_flags(shell, release):
    old = release.recorded("explicit-goals.json")["files"]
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


def test_export(shell, release):
    run = shell.run("export", "--twelf", "examples/staged.mlf")
    assert (run.returncode, run.stdout) == (0, release.text("staged.elf"))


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


def test_odd_text_still_checks(shell, release):
    shell.write({"odd.mlf": release.text("odd.mlf")})
    assert shell.run("check", "odd.mlf").returncode == 0
    assert errors(shell.report("--run-queries", "odd.mlf")["odd.mlf"]) == []


@of(*RELEASES)
def test_the_python_program_runs(tmp_path, release):
    named = "from mlctt.core.errors import KernelError, LimitError\nfrom mlctt.workspace.runtime import run_deep\n"
    program = release.text("program.py") + named + "print(run_deep(lambda: twice.name))"
    run = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert (run.stdout, run.stderr) == ("twice\n", "")


@of(SECOND)
def test_theorems_that_are_not_proved(shell, release):
    shell.write({"unproved.elf": release.text("unproved.elf")})
    [old] = release.recorded("unproved.json")["files"]
    new = shell.report("unproved.elf")["unproved.elf"]
    # A reason is for people: it must be there, but its words may change.
    for theorem in old["theorems"] + new["theorems"]:
        theorem["reason"] = bool(theorem["reason"])
    assert cut_to(new, old) == old
    assert errors(shell.report("--types-only", "unproved.elf")["unproved.elf"]) == []


@of(SECOND)
@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        ("check --allow-holes --deny-warnings examples", 0),
        ("check --exclude holes.mlf --exclude *.elf examples", 0),
        ("check warned.mlf", 0),
        ("check --deny-warnings warned.mlf", 1),
        ("prove missing.elf", 2),
    ],
)
def test_exit_codes_since_the_second_release(shell, arguments, code):
    shell.write({"warned.mlf": NAT + "one : nat = s Z.\n"})
    assert shell.run(*arguments.split()).returncode == code


@of(SECOND)
def test_files_that_no_project_lists(shell):
    shell.write({"p/sources.cfg": "nat.elf\n", "p/nat.elf": NAT, "p/draft.elf": "c : nat.\n"})
    assert {path: file["unlisted"] for path, file in shell.report("p").items()} == {
        "p/nat.elf": False,
        "p/draft.elf": True,
    }
    assert list(shell.report("--listed-only", "p")) == ["p/nat.elf"]


@of(SECOND)
def test_prove(shell, release):
    text = release.text("unproved.elf")
    shell.write({"a.elf": text, "all.cfg": "a.elf\n"})
    shown = shell.run("prove", "--diff", "--seconds", "30", "--no-cache", "--color", "never", "a.elf")
    assert (shown.returncode, (shell.folder / "a.elf").read_text()) == (0, text)
    assert shown.stdout.startswith("--- a.elf\n+++ a.elf\n") and "+- : pred z " in shown.stdout
    assert shell.run("prove", "--project", "all.cfg", "a.elf").returncode == 0
    theorems = {it["name"]: it["status"] for it in shell.report("a.elf")["a.elf"]["theorems"]}
    assert theorems["pred"] == "proved"
