"""What the third release documented of Beluga's notation: `mlctt run`, projects, JSON fields, requests and settings."""

import re

import pytest

from tests.cli.shell import errors, statuses
from tests.compatibility.promises import THIRD, cut_to

NAT = "LF nat : type = | z : nat | s : nat -> nat;\n"
UNPROVED = THIRD.text("unproved.bel")


@pytest.fixture
def release():
    return THIRD


def recorded():
    """A reason is for people: it must be there, but its words may change."""
    [file] = THIRD.recorded("unproved-bel.json")["files"]
    return file | {"theorems": without_wording(file["theorems"])}


def without_wording(theorems):
    return [it | {"reason": bool(it["reason"])} for it in theorems]


def test_the_report_on_programs_that_are_not_proved(shell):
    shell.write({"unproved.bel": UNPROVED})
    new = shell.report("unproved.bel")["unproved.bel"]
    assert cut_to(new | {"theorems": without_wording(new["theorems"])}, recorded()) == recorded()
    assert errors(new) == [("coverage", 11)]
    assert ("warning", "no-value") in [(it["severity"], it["code"]) for it in new["diagnostics"]]
    typed = shell.report("--types-only", "unproved.bel")["unproved.bel"]
    assert errors(typed) == [] and "not-verified" in [it["code"] for it in typed["diagnostics"]]


def test_run(shell):
    shell.write({"nat.bel": NAT, "one.bel": "let one = [|- s z];\n", "elsewhere/all.cfg": "../nat.bel\n../one.bel\n"})
    assert shell.run("run", "elsewhere/all.cfg").stdout == "let one : [|- nat] = [|- s z];\n"
    flags = ["--no-cache", "--project", "elsewhere/all.cfg", "--unicode", "--show-implicit", "--color", "never"]
    run = shell.run("run", *flags, "one.bel", "(one, [|- z])")
    assert (run.returncode, run.stdout, run.stderr) == (0, "([⊢ s z], [⊢ z])\n", "")


def test_the_example_runs(shell):
    run = shell.run("run", "examples/normalise.bel")
    heads = [(name, re.findall("napp|nlam", value)) for name, value in re.findall(r"let (\w+) : (.*)", run.stdout)]
    assert (run.returncode, heads) == (0, [("beta", []), ("eta", ["nlam", "napp"]), ("four", ["napp"] * 4)])


@pytest.mark.parametrize(
    ("arguments", "code"),
    [("run unproved.bel", 1), ("run nat.bel missing", 1), ("run missing.bel", 2), ("run examples/logic.mlf", 2)],
)
def test_exit_codes_of_run(shell, arguments, code):
    shell.write({"unproved.bel": UNPROVED, "nat.bel": NAT})
    run = shell.run(*arguments.split())
    assert (run.returncode, bool(run.stderr)) == (code, True)


def test_a_project_loads_a_file_as_often_as_it_lists_it(shell):
    files = {"nat.elf": NAT, "my one.bel": "let one = [|- s z];\n", "other.bel": "LF t : type = | s : t;\n"}
    shell.write(files | {"once.cfg": "nat.elf\nmy one.bel\n", "twice.cfg": "once.cfg\nother.bel\nmy one.bel\n"})
    assert statuses(shell.report("once.cfg")["my one.bel"]) == {"one": "ok"}
    again = shell.report("twice.cfg")["my one.bel"]
    assert statuses(again) == {"one": "error"} and "in load 2 of 2" in again["diagnostics"][0]["message"]


def test_an_old_pragma_is_a_warning(shell):
    shell.write({"a.bel": NAT + "%name nat N.\n"})
    found = shell.report("a.bel")["a.bel"]["diagnostics"]
    assert [(it["severity"], it["code"]) for it in found] == [("warning", "old-pragma")]


def test_goals_theorems_and_evaluate(editor):
    document, old = editor.open("unproved.bel", UNPROVED), recorded()
    assert cut_to(document.goals(), old["goals"]) == old["goals"]
    theorems = [{key: it[key] for key in ("name", "status", "trusts", "missing")} for it in old["theorems"]]
    assert cut_to(document.ask("mlctt/theorems")["theorems"], theorems) == theorems
    answer = {"type": "[|- nat]", "normal": "[|- s (s z)]", "error": None}
    assert cut_to(document.ask_at("mlctt/evaluate", "rec pred", term="double [|- s z]"), answer) == answer


def test_an_unsaved_buffer_by_its_language(editor):
    assert editor.open("untitled:1", NAT + "let one = [|- s s];", "beluga").problems()[0][1] == "s"


@pytest.mark.parametrize("setting", ["values", "implicitArguments"])
def test_hint_settings(editor, setting):
    text = NAT + "schema ctx = nat;\nrec id : (g : ctx) [g |- nat] -> [g |- nat] = fn n => n;\nlet v = id [|- z];"
    document = editor.open("a.bel", text)
    counts = []
    for value in (False, True):
        editor.configure(inlayHints={setting: value})
        counts.append(len(document.ask("textDocument/inlayHint", range=document.range(text)) or []))
    assert counts[0] < counts[1]
