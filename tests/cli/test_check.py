import codecs
import io
import os
import pty
import re
import subprocess
import sys

import pytest

from mlctt.cli.terminal import ProgressBar
from tests.cli.shell import NAT, errors, statuses

ONE = "one : nat = s z.\n"
HOLE = "open : {F : nat[x : nat]} nat -> nat = \\F y. s ?rest.\n"


@pytest.mark.parametrize(
    ("text", "flags", "code"),
    [
        (ONE, [], 0),
        ("z : nat.\n", [], 0),
        (HOLE, [], 1),
        (HOLE, ["--allow-holes"], 0),
        (HOLE + "bad : nat = s.\n", ["--allow-holes", "--json"], 1),
        ("one : nat = Z.\n", [], 0),
        ("one : nat = Z.\n", ["--deny-warnings"], 1),
        ("one : nat = z.\n", ["--deny-warnings", "--json"], 0),
        (ONE, ["--no-such-flag"], 2),
        (ONE, ["--jobs", "0"], 2),
    ],
)
def test_exit_codes(shell, text, flags, code):
    shell.write({"a.mlf": NAT + text})
    assert shell.run("check", "a.mlf", *flags).returncode == code


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["gone.mlf"], "cannot read gone.mlf: no such file"),
        (["pipe.mlf"], "cannot read pipe.mlf: not a regular file"),
        (["empty"], "empty has no .mlf"),
        (["a.mlf", "--project", "gone.cfg"], "cannot read gone.cfg"),
    ],
)
def test_an_unreadable_path(shell, arguments, reason):
    shell.write({"a.mlf": NAT, "empty/setup.cfg": "[metadata]\nname = other\n"})
    os.mkfifo(shell.folder / "pipe.mlf")
    run = shell.run("check", *arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.startswith(f"mlctt: {reason}")


def test_errors_then_goals_then_the_summary(shell):
    shell.write({"a.mlf": NAT + HOLE + "bad :\tnat = s 自然.\n"})
    first, *rest = shell.run("check", "a.mlf").stdout.split("\n")
    assert first.startswith("a.mlf:5:15: error[unbound-name]: ")
    assert rest == [
        "   5 | bad :    nat = s 自然.",
        "     |                  ^^^^",
        "",
        "a.mlf:4:48: goal ?rest in open, at level 2",
        "  F^1 : nat[x : nat]",
        "  y : nat",
        "  " + "-" * 40,
        "  nat",
        "",
        "Checked 5 declarations in 1 file: 3 ok, 1 incomplete, 1 wrong. Found 1 error, 1 hole.",
        "",
    ]


def test_an_excerpt_is_short_and_holds_no_control_characters(shell):
    shell.write({"a.elf": NAT + "%{ " + "long " * 999 + "\x1b[2J }% bad : nope." + " " * 999 + "% end\n"})
    output = shell.run("check", "a.elf").stdout
    source, marks = output.split("\n")[1:3]
    assert "\x1b" not in output
    assert len(source) < 130
    assert source[marks.index("^") :].startswith("nope.")


def test_the_summary_says_what_is_not_verified(shell):
    shell.write({"a.elf": NAT + "p : nat -> type.\n%mode p +N.\n%worlds () (p _).\n"})
    assert "Not verified" not in shell.run("check", "a.elf").stdout
    run = shell.run("check", "--types-only", "a.elf")
    assert run.returncode == 0
    assert "Not verified: 2 metatheory directives in 1 file" in run.stdout


def test_colour_only_on_a_terminal(shell):
    shell.write({"a.mlf": NAT})

    def on_terminal():
        screen, device = pty.openpty()
        shell.run("check", "a.mlf", stdout=device)
        os.close(device)
        with open(screen, "rb", buffering=0) as file:
            return file.read(4096).decode()

    assert "\x1b[1;32m3 ok" in on_terminal()
    assert "\x1b" not in shell.run("check", "a.mlf").stdout
    shell.env["NO_COLOR"] = "1"
    assert "\x1b" not in on_terminal()
    assert "\x1b" in shell.run("check", "a.mlf", "--color", "always").stdout


@pytest.mark.parametrize(("is_terminal", "delay", "shown"), [(True, 0, True), (True, 999, False), (False, 0, False)])
def test_the_progress_bar_is_for_long_work_on_a_terminal(monkeypatch, is_terminal, delay, shown):
    class Stream(io.StringIO):
        def isatty(self):
            return is_terminal

    monkeypatch.setenv("TERM", "xterm")
    stream = Stream()
    with ProgressBar(stream, delay) as bar:
        bar.show(1, 2)
    assert stream.getvalue() == (f"\rchecking [{'#' * 15:30}] 50%\x1b[K\r\x1b[K" if shown else "")


def test_json_counts_columns_in_utf16(shell):
    shell.write({"a.mlf": NAT + "𝔸 : nat -> nat = \\x. ?h.\n"})
    file = shell.report("a.mlf")["a.mlf"]
    line = {"start": {"line": 3, "character": 0}, "end": {"line": 3, "character": 25}}
    hole = {"start": {"line": 3, "character": 22}, "end": {"line": 3, "character": 24}}
    assert file["declarations"][-1] == {"name": "𝔸", "status": "incomplete", "implicit": 0, "range": line}
    assert [(it["severity"], it["code"], it["range"]) for it in file["diagnostics"]] == [("information", "hole", hole)]
    goal = {"name": "h", "level": 1, "type": "nat", "solution": None, "declaration": "𝔸", "constraints": []}
    context = [{"name": "x", "level": 0, "type": "nat"}]
    assert file["goals"] == [goal | {"range": hole, "context": context, "hidden": []}]


def test_a_named_file_is_checked_after_what_its_project_loads_before_it(shell):
    shell.write({"sources.cfg": "a.elf\nb.elf\ngone.elf\nc.elf\n", "a.elf": NAT, "b.elf": ONE, "c.elf": "x : = .\n"})
    assert list(shell.report("b.elf")) == ["a.elf", "b.elf"]
    whole = shell.report("sources.cfg")
    assert (errors(whole["sources.cfg"]), errors(whole["c.elf"])) == ([("import", 2)], [("syntax", 0)])
    shell.write({"elsewhere/other.cfg": "../b.elf\n"})
    assert statuses(shell.report("b.elf", "--project", "elsewhere/other.cfg")["b.elf"]) == {"one": "error"}


def test_a_folder_lists_each_source_once(shell):
    shell.write({"p/sources.cfg": "nat.elf\none.thm\n", "p/nat.elf": NAT, "p/one.thm": ONE, "setup.cfg": "[tool]\n"})
    shell.write({"z.mlf": '%import "p/nat.elf".\n%import "lib/one.elf".\n', "lib/one.elf": ONE, "alone.lf": NAT})
    shell.write({"firmware.elf": b"\x7fELF\0\0\0", ".git/old.mlf": "(", "notes.txt": "("})
    report = shell.report(".", "p")
    assert list(report) == ["p/nat.elf", "p/one.thm", "lib/one.elf", "z.mlf", "alone.lf"]
    assert not any(errors(file) for file in report.values())


def test_files_as_people_save_them(shell):
    text = "% déjà vu\nnat : type.\nzéro : nat.\nun : nat = zéro.\nbad : nat = nope.\n"
    forms = {
        "plain": text.encode(),
        "bom": text.encode("utf-8-sig"),
        "utf16": text.encode("utf-16"),
        "utf16be": codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        "latin1": text.encode("latin-1"),
        "cp1252": text.replace("vu", "“vu”").encode("cp1252"),
        "crlf": text.replace("\n", "\r\n").encode(),
        "cr": text.replace("\n", "\r").encode(),
        "tabs": text.replace(" ", "\t").encode(),
        "nbsp": text.replace(" ", "\u00a0").encode(),
        "unended": text.rstrip().encode(),
    }
    shell.write({f"mes preuves/{name}{suffix}": data for name, data in forms.items() for suffix in (".elf", ".mlf")})
    report = shell.report("mes preuves")
    assert len(report) == 2 * len(forms)
    for path, file in report.items():
        assert statuses(file) == {"nat": "ok", "zéro": "ok", "un": "ok", "bad": "error"}, path
        assert errors(file) == [("unbound-name", 4)], path


def test_a_cfg_saved_on_windows(shell):
    config = "% tout\r\nthéorie\\nat.elf\r\none.elf".encode("utf-16")
    shell.write({"à b/sources.cfg": config, "à b/théorie/nat.elf": NAT, "à b/one.elf": ONE})
    assert statuses(shell.report("à b/one.elf")["à b/one.elf"]) == {"one": "ok"}


@pytest.mark.parametrize("codec", ["utf-8", "latin-1"])
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_a_listed_name_is_found_in_any_locale(shell, locale, codec):
    name = "théorie.elf".encode(codec)
    shell.write({"sources.cfg": name + b"\none.elf\n", os.fsdecode(name): " " + NAT, "one.elf": ONE})
    shell.env |= {"LC_ALL": locale, "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert statuses(shell.report("one.elf")["one.elf"]) == {"one": "ok"}
    assert "1 of 2 files re-indented" in shell.run("format", "sources.cfg").stdout


def test_a_stray_zero_byte_is_a_located_error_outside_a_comment(shell):
    shell.write({"a.elf": NAT + "% padded\0\n" + ONE + "bad : \0 nat.\n"})
    file = shell.report("a.elf")["a.elf"]
    assert (errors(file), statuses(file)["one"]) == ([("syntax", 5)], "ok")


def test_output_that_cannot_hold_a_name(shell):
    shell.write({"a.mlf": "x : λ.\n"})
    shell.env["PYTHONIOENCODING"] = "ascii"
    run = shell.run("check", "a.mlf")
    assert (run.returncode, run.stderr, "\\u03bb" in run.stdout) == (1, "", True)


def test_a_closed_pipe_is_no_crash(shell):
    shell.write({"a.mlf": NAT})
    source, sink = os.pipe()
    os.close(source)
    run = shell.run("check", "a.mlf", stdout=sink)
    os.close(sink)
    assert (run.returncode, run.stderr) == (141, "")


def test_the_cache_is_used_unless_refused(shell):
    shell.write({"a.mlf": NAT + ONE + HOLE})
    fresh = shell.report("a.mlf", "--no-cache")
    assert not shell.cache.exists()
    assert shell.report("a.mlf") == fresh
    assert len(list((shell.cache / "mlctt").iterdir())) == 1
    assert shell.report("a.mlf") == fresh


def test_queries_run_only_when_asked(shell):
    shell.write({"a.elf": NAT + "p : nat -> type.\nc : p (s z).\n%query 1 * p N.\n"})
    assert shell.report("a.elf")["a.elf"]["queries"] == []
    assert re.search(r"a.elf:6:1: query\n.*N = s z", shell.run("check", "--run-queries", "a.elf").stdout, re.DOTALL)


def test_the_version_says_whether_it_is_compiled(shell):
    assert re.fullmatch(r"mlctt \d\S* \((not )?compiled\)\n", shell.run("--version").stdout)


def test_checking_never_imports_the_protocol(shell):
    shell.write({"a.mlf": NAT})
    script = "import sys; from mlctt.cli.main import run; run(['check', 'a.mlf']); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=shell.folder, env=shell.env, text=True)
    assert "mlctt.workspace.batch" in modules.split()
    assert not {"pygls", "lsprotocol"} & set(modules.split())
