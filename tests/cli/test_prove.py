import os
import shutil
import signal
import subprocess
import sys

import pytest

from tests.cli.shell import MLCTT, NAT

LE = NAT + "le : nat -> nat -> type.\nle/z : le z N.\nle/s : le (s N) (s M) <- le N M.\n"


def theorem(name, type, mode, order, clauses=""):
    blanks = " ".join("_" for _ in mode.split())
    pattern = " ".join(sign[1:] for sign in mode.split())
    return (
        f"{name} : {type} -> type.\n%mode {name} {mode}.\n{clauses}"
        f"%worlds () ({name} {blanks}).\n%total {order} ({name} {pattern}).\n"
    )


def up(clauses=""):
    return theorem("up", "le A B -> le A (s B)", "+D -E", "D", clauses)


UP = "- : up le/z le/z.\n- : up (le/s D1) (le/s D2)\n   <- up D1 D2.\n"
FALSE = theorem("flip", "le A B -> le B A", "+D -E", "D")


def text_of(shell, name):
    return (shell.folder / name).read_bytes().decode()


@pytest.mark.parametrize("name", ["a.elf", "a.mlf"])
def test_a_statement_becomes_a_proof(shell, name):
    shell.write({name: LE + up()})
    run = shell.run("prove", name)
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith(f"{name}:10: `up`: 2 clauses added\n")
    assert text_of(shell, name) == LE + up(UP)
    assert shell.run("check", name).returncode == 0


def test_what_cannot_be_proved_is_listed_and_left(shell):
    shell.write({"a.elf": LE + FALSE + up()})
    run = shell.run("prove", "--seconds", "0.3", "a.elf")
    assert run.returncode == 1
    assert "`flip`: no proof found" in run.stdout and "- : flip D ?out." in run.stdout
    assert text_of(shell, "a.elf") == LE + FALSE + up(UP)


def test_a_lemma_that_fails_is_not_used(shell):
    again = theorem("again", "le A B -> le B A", "+D -E", "{}")
    shell.write({"a.elf": LE + FALSE + again})
    assert shell.run("prove", "--seconds", "0.2", "a.elf").returncode == 1
    assert text_of(shell, "a.elf") == LE + FALSE + again


def test_a_theorem_just_proved_serves_the_next_even_in_another_file(shell):
    twice = theorem("twice", "le A B -> le A (s (s B))", "+D -E", "{}")
    shell.write({"a.elf": LE + up(), "b.elf": twice, "sources.cfg": "a.elf\nb.elf\n"})
    assert shell.run("prove", "sources.cfg").returncode == 0
    assert text_of(shell, "b.elf").count("<- up ") == 2


def test_only_the_file_that_is_named_changes(shell):
    shell.write({"a.elf": LE + up(), "b.elf": "one : le z z = ?p.\n", "sources.cfg": "a.elf\nb.elf\n"})
    assert shell.run("prove", "b.elf").returncode == 1
    assert (text_of(shell, "a.elf"), text_of(shell, "b.elf")) == (LE + up(), "one : le z z = le/z.\n")


def test_holes_are_filled_in_definitions_and_clauses_but_not_in_statements(shell):
    clauses = "- : up le/z ?a.\n- : up (le/s D) ?b.\n"
    shell.write({"a.elf": LE + up(clauses) + "one : le (s z) (s z) = le/s ?p.\naxiom : le z ?n.\n"})
    assert shell.run("prove", "a.elf").returncode == 1
    filled = "- : up le/z le/z.\n- : up (le/s D) (le/s D1)\n   <- up D D1.\n"
    assert text_of(shell, "a.elf") == LE + up(filled) + "one : le (s z) (s z) = le/s le/z.\naxiom : le z ?n.\n"


def test_diff_writes_nothing_and_prints_only_the_diff(shell):
    shell.write({"a.elf": LE + up()})
    run = shell.run("prove", "--diff", "a.elf")
    lines = run.stdout.splitlines()
    assert (run.returncode, lines[:2]) == (0, ["--- a.elf", "+++ a.elf"])
    assert [line[1:] for line in lines[2:] if line[0] not in " @"] == UP.splitlines()
    assert "1 proved" in run.stderr
    assert text_of(shell, "a.elf") == LE + up()
    assert shell.run("check", "a.elf").returncode == 1


@pytest.mark.parametrize("encoding", ["latin-1", "utf-16"])
def test_the_encoding_and_the_line_ends_stay(shell, encoding):
    def encoded(clauses):
        return ("% é\n" + LE + up(clauses)).replace("\n", "\r\n").encode(encoding)

    shell.write({"a.elf": encoded("")})
    assert shell.run("prove", "a.elf").returncode == 0
    assert (shell.folder / "a.elf").read_bytes() == encoded(UP)


def test_a_file_that_cannot_hold_the_proof_is_left_alone(shell):
    user = ("% é\n" + up()).encode("latin-1")
    shell.write({"a.elf": LE.replace("le/z", "le/∅"), "b.elf": user, "sources.cfg": "a.elf\nb.elf\n"})
    run = shell.run("prove", "sources.cfg")
    assert (run.returncode, run.stderr.startswith("mlctt prove: b.elf: ")) == (2, True)
    assert (shell.folder / "b.elf").read_bytes() == user


def test_a_change_that_would_break_something_later_is_taken_back(shell):
    text = LE + up() + "other : type.\n%mode other.\n%terminates {} (up _ _).\n"
    shell.write({"a.elf": text})
    run = shell.run("prove", "a.elf")
    assert run.returncode == 1 and "not written, since they cause another error" in run.stdout
    assert text_of(shell, "a.elf") == text


def test_clauses_that_belong_in_a_file_that_is_not_named_are_not_written(shell):
    first, total = (LE + up()).split("%total")
    shell.write({"a.elf": first, "b.elf": "%total" + total, "sources.cfg": "a.elf\nb.elf\n"})
    run = shell.run("prove", "b.elf")
    assert run.returncode == 1 and "they belong in a.elf, which was not named" in run.stdout
    assert text_of(shell, "a.elf") == first


def test_a_file_that_is_saved_during_the_search_is_not_overwritten(shell):
    program = """import pathlib, sys
from mlctt.cli import main, prove
search = prove.prove_theorem
def save_and_search(*arguments):
    pathlib.Path("a.elf").write_text("% saved")
    return search(*arguments)
prove.prove_theorem = save_and_search
sys.exit(main.main())"""
    shell.write({"a.elf": LE + up()})
    command = [sys.executable, "-c", program, "prove", "a.elf"]
    run = subprocess.run(command, cwd=shell.folder, env=shell.env, capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (2, "mlctt prove: a.elf: it has changed since it was read\n")
    assert "not written, since the file cannot be replaced" in run.stdout
    assert [(path.name, path.read_text()) for path in shell.folder.iterdir()] == [("a.elf", "% saved")]


@pytest.mark.parametrize("constructor", ["nta -> nat", "?t -> nat", "nat -> nta", "nat -> -> nat"])
def test_no_clause_is_narrowed_while_a_constructor_is_broken(shell, constructor):
    text = f"nat : type.\nz : nat.\ns : {constructor}.\nis : nat -> nat -> type.\nis/i : is N N.\n"
    text += theorem("f", "{N:nat} is N z", "+N -D", "{}", "- : f N ?o.\n")
    shell.write({"a.elf": text})
    run = shell.run("prove", "--seconds", "0.2", "a.elf")
    assert run.returncode == 1 and "left as it is. Mend `s` at a.elf:3 first" in run.stdout
    assert text_of(shell, "a.elf") == text


def test_of_changes_that_are_checked_together_only_the_harmful_one_is_dropped(shell):
    def lemmas(proved):
        return [
            theorem(f"t{n}", "le A B -> le A B", "+D -E", "{}", f"- : t{n} D D.\n" * (n in proved)) for n in range(6)
        ]

    program = "import sys\nfrom mlctt.cli import amending, main\namending._WORK_PER_CHECK = 1e9\nsys.exit(main.main())"
    after = "%unique t3 -1D -1E.\n"
    shell.write({"a.elf": LE + "".join(lemmas([])) + after})
    command = [sys.executable, "-c", program, "prove", "a.elf"]
    run = subprocess.run(command, cwd=shell.folder, env=shell.env, capture_output=True, text=True)
    assert [line.split(": ")[1] for line in run.stdout.splitlines() if "1 clause added" in line] == [
        f"`t{n}`" for n in (0, 1, 2, 4, 5)
    ]
    assert run.stdout.count("`t3`: the clauses that were found are not written") == 1
    text = text_of(shell, "a.elf")
    assert [n for n in range(6) if f"- : t{n} " in text] == [0, 1, 2, 4, 5]


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
@pytest.mark.parametrize("flags", [[], ["--diff"]])
def test_ctrl_c_keeps_and_reports_all_that_was_found(shell, flags):
    program = """import sys, time
from mlctt.cli import amending, main, prove
amending._WORK_PER_CHECK = 1e9
search = prove.prove_theorem
def endless(site, seconds, poll, *more):
    if site.setting.subject.family.name == "flip":
        print("searching", file=sys.stderr, flush=True)
        while True:
            poll()
            time.sleep(0.01)
    return search(site, seconds, poll, *more)
prove.prove_theorem = endless
sys.exit(main.main())"""
    text = LE + up() + theorem("same", "le A B -> le A B", "+D -E", "{}") + FALSE
    shell.write({"a.elf": text})
    command = [sys.executable, "-c", program, "prove", *flags, "a.elf"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=shell.folder, env=shell.env, **pipes) as process:
        assert process.stderr.readline() == "searching\n"
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    log, written = (err, out) if flags else (out, text_of(shell, "a.elf"))
    assert process.returncode == 130 and err.endswith("mlctt prove: interrupted\n")
    assert "`up`: 2 clauses added" in log and "`same`: 1 clause added" in log
    assert "- : up le/z le/z." in written and "- : same " in written
    assert (text_of(shell, "a.elf") == text) == bool(flags)


@pytest.mark.parametrize("arguments", [["gone.elf"], *(["--seconds", it, "."] for it in ("0", "nan", "x"))])
def test_wrong_usage(shell, arguments):
    run = shell.run("prove", *arguments)
    assert (run.returncode, run.stdout, "Traceback" in run.stderr) == (2, "", False)


def test_each_shared_file_with_a_missing_case_is_completed(shell, shared):
    names = [path.name for path in (shared / "files/totality").glob("*-missing.mlf")]
    for name in names:
        shutil.copyfile(shared / "files/totality" / name, shell.folder / name)
    assert len(names) >= 3 and shell.run("prove", ".").returncode == 0
    assert shell.run("check", "--no-cache", ".").returncode == 0


@pytest.mark.parametrize(("only", "every"), [("wiki/pages/popl", "4"), ("wiki/pages/her", "5")])
def test_nothing_wrong_is_written_into_gaps_of_real_proofs(shared, only, every):
    """How many are closed depends on the machine, and is for the benchmark. With TWELF_SERVER set, Twelf checks too."""
    command = [sys.executable, shared / "tools/gaps.py", "--only", only, "--every", every]
    run = subprocess.run(command, env=os.environ | {"MLCTT": MLCTT}, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert run.stdout.endswith(" 0 wrong\n") and not run.stdout.splitlines()[-1].startswith("0 of")


def test_a_false_statement_gets_a_counterexample(shell):
    shell.write({"a.elf": LE + FALSE})
    run = shell.run("prove", "--seconds", "1", "a.elf")
    assert run.returncode == 1 and text_of(shell, "a.elf") == LE + FALSE
    assert (
        "  It is false. For this input there is no output:\n  - : flip le/z ?out.\n    ?out : le (s z) z\n"
        in run.stdout
    )


def test_a_stuck_theorem_is_shown_as_goals_and_written_in_part_on_request(shell):
    # The search for a term of `far (s z)` never ends, so no test refutes it.
    far = "far : nat -> type.\nfar/z : far z.\nfar/down : far N <- far (s N).\n"
    text = NAT + far + theorem("all", "{N:nat} far N", "+N -D", "N")
    shell.write({"a.elf": text})
    run = shell.run("prove", "--seconds", "1", "a.elf")
    assert (
        "  It is stuck at:\n  - : all (s N) ?out.\n    D1 : far N  (by induction)\n    ?out : far (s N)\n" in run.stdout
    )
    assert "`--partial` writes the 1 clause that it found" in run.stdout and text_of(shell, "a.elf") == text
    run = shell.run("prove", "--seconds", "1", "--partial", "a.elf")
    assert run.returncode == 1 and "`all`: 1 clause added, and 1 with holes" in run.stdout
    assert "- : all z far/z.\n- : all (s N) ?out.\n%worlds" in text_of(shell, "a.elf")


@pytest.mark.parametrize("name", ["needs-lemmas.mlf", "extracted-too-much.elf"])
def test_the_shared_inputs_that_need_lemmas_are_completed(shell, shared, name):
    shutil.copyfile(shared / "inputs" / name, shell.folder / name)
    run = shell.run("prove", "--seconds", "60", name)
    assert run.returncode == 0 and "with the lemma" in run.stdout
    assert shell.run("check", "--no-cache", name).returncode == 0
