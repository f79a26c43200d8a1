"""A folder that holds more than its projects list."""

import pytest

from tests.cli.shell import NAT, errors

PROJECT = {"src/sources.cfg": "nat.elf\none.elf\n", "src/nat.elf": NAT, "src/one.elf": "one : nat = s z.\n"}
LISTED = ["src/nat.elf", "src/one.elf"]
STRAYS = {"a/parts/piece.elf": "x : nat.\ny : nat.\nw : nat.\n", "src/other.thm": "Theorem t : forall x, x.\n"}


def test_unlisted_files_come_last_in_a_line_each_and_still_fail(shell):
    shell.write(PROJECT | STRAYS | {"clean.elf": NAT, "z.mlf": "bad : nope.\n"})
    run = shell.run("check", ".")
    in_full, folded, summary = run.stdout.split("\n\n")
    reason, piece, other, advice = folded.split("\n")
    assert in_full.startswith("z.mlf:1:7: error[unbound-name]") and "bad : nope." in in_full
    assert reason.startswith("Not listed in any .cfg, so checked alone")
    assert piece.startswith("a/parts/piece.elf:1:5: error[unbound-name]") and piece.endswith("(and 2 more)")
    assert other.startswith("src/other.thm:1:")
    assert "--listed-only" in advice and "in 6 files" in summary
    assert shell.run("check", "src").returncode == 1


def test_json_has_all_their_errors(shell):
    shell.write(PROJECT | STRAYS)
    report = shell.report("a", "src")
    marks = [(path, file["unlisted"]) for path, file in report.items()]
    assert marks == [(path, path in STRAYS) for path in [*LISTED, *STRAYS]]
    assert len(errors(report["a/parts/piece.elf"])) == 3


@pytest.mark.parametrize("paths", [["a"], [".", "a/parts/piece.elf"]])
def test_a_file_is_shown_in_full_if_it_is_named_or_there_is_no_project(shell, paths):
    shell.write(PROJECT | STRAYS)
    assert "3 | w : nat." in shell.run("check", *paths).stdout


def test_listed_only(shell):
    shell.write(PROJECT | STRAYS | {"z.mlf": "bad : nope.\n"})
    assert shell.run("check", ".", "--listed-only").returncode == 0
    assert list(shell.report("a", "src", "z.mlf", "--listed-only")) == [*LISTED, "z.mlf"]
    nothing = shell.run("check", "a", "--listed-only")
    assert (nothing.returncode, "no .cfg lists a file in a" in nothing.stderr) == (2, True)


@pytest.mark.parametrize("glob", ["a", "parts/", "./a/parts", "a/*.elf", "**/a/**", "piece.*"])
def test_exclude(shell, glob):
    shell.write(PROJECT | STRAYS)
    assert list(shell.report(".", "--exclude", glob, "--exclude", "*.thm")) == LISTED


def test_exclude_never_takes_a_file_from_its_project(shell):
    shell.write(PROJECT | STRAYS)
    assert list(shell.report("src", "--exclude", "nat.elf", "--exclude", "src/other.thm")) == LISTED
    assert shell.run("check", "src", "--exclude", "*").returncode == 2
