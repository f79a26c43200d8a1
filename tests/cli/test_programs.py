"""The commands on Beluga's notation."""

import codecs

import pytest

from tests.cli.shell import errors, statuses
from tests.workspace.files.test_beluga_projects import OLD_STYLE, TWO_LOADS
from tests.workspace.programs import NAT, NEXT, PLUS, TWICE, TWO

PROGRAM = NAT + PLUS + NEXT + TWICE + TWO
PARTIAL = "rec pred : [|- nat] -> [|- nat] = fn n => let [|- s N] = n in [|- N];\nlet none = pred [|- z];\n"


def test_values_are_reported_also_from_the_cache(shell):
    shell.write({"a.bel": PROGRAM + PARTIAL})
    file = shell.report("a.bel")["a.bel"]
    assert [(it["name"], it["type"], it["value"], it["range"]["start"]["line"]) for it in file["values"]] == [
        ("two", "[|- nat]", "[|- s (s z)]", 5),
        ("none", "[|- nat]", None, 7),
    ]
    assert [(it["severity"], it["code"], it["message"]) for it in file["diagnostics"]] == [
        ("warning", "no-value", "`none` has no value: no branch in `pred` matches [|- z]")
    ]
    assert shell.report("a.bel")["a.bel"] == file
    assert "a.bel:6:1: value two : [|- nat] = [|- s (s z)]\n" in shell.run("check", "a.bel").stdout


def test_the_variables_of_a_program_have_no_level(shell):
    shell.write({"a.bel": NAT + NEXT.replace("[|- s N]", "?")})
    [goal] = shell.report("a.bel")["a.bel"]["goals"]
    assert (goal["level"], [(it["name"], it["level"]) for it in goal["context"]]) == (None, [("N", 1), ("n", None)])


def test_run_prints_each_let_or_an_expression(shell):
    shell.write({"p.cfg": "a.bel\nb.bel\n", "a.bel": PROGRAM, "b.bel": "let one = next [|- z];"})
    one, two = "let one : [|- nat] = [|- s z];\n", "let two : [|- nat] = [|- s (s z)];\n"
    for arguments, output in [
        (["p.cfg"], two + one),
        (["b.bel"], one),
        (["p.cfg", "plus one (twice one)"], "[|- s (s (s (s z)))]\n"),
    ]:
        run = shell.run("run", *arguments)
        assert (run.returncode, run.stdout, run.stderr) == (0, output, "")


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["a.bel"], 1, "`none` has no value"),
        (["a.bel", "next tow"], 1, "<expression>:1:6: error[unbound-name]"),
        (["a.bel", "two; let x = two"], 1, "<expression>:1:4: error[syntax]"),
        (["a.bel", ""], 1, "error[syntax]"),
        (["a.elf"], 2, "has no programs"),
        (["a.elf", "z"], 2, "has no programs"),
        (["."], 2, "is a folder"),
        (["missing.bel"], 2, "cannot read"),
    ],
)
def test_run_says_why_it_fails(shell, arguments, status, said):
    shell.write({"a.bel": PROGRAM + PARTIAL, "a.elf": "t : type."})
    run = shell.run("run", *arguments)
    assert (run.returncode, said in run.stderr) == (status, True)


def test_types_only_says_once_that_totality_is_not_verified(shell):
    shell.write({"a.bel": NAT + PLUS + PLUS, "b.bel": NAT + NEXT})
    files = shell.report("--types-only", "a.bel", "b.bel")
    assert [[it["code"] for it in file["diagnostics"]] for file in files.values()] == [["not-verified"], []]
    assert files["a.bel"]["theorems"] == []
    assert "Not verified: 2 totality annotations in 1 file." in shell.run("check", "--types-only", "a.bel").stdout


def test_queries_are_run_on_request(shell):
    shell.write({"a.bel": NAT + "LF one : nat -> type = | is : one (s z);\n--query 1 * D : one N.\n"})
    assert shell.report("a.bel")["a.bel"]["queries"] == []
    [query] = shell.report("--run-queries", "a.bel")["a.bel"]["queries"]
    assert "N = s z" in query["answers"][0]


@pytest.mark.parametrize("path", ["all.cfg", "shared.bel"])
def test_a_file_that_is_loaded_twice_has_one_entry_with_the_worst_of_both(shell, path):
    shell.write(TWO_LOADS | {"shared.bel": "let x : [|- t] = [|- b];\n"})
    assert shell.run("check", "--json", path).stdout.count('"path": "shared.bel"') == 1
    file = shell.report(path)["shared.bel"]
    assert (statuses(file), errors(file)) == ({"x": "error"}, [("type-mismatch", 0)])


def test_workers_report_what_one_process_does(shell):
    padding = "% " + "." * 2000 + "\n"
    chain = "".join(f"rec f{k + 1} : [|- nat] -> [|- nat] = / total /\n{padding}fn n => f{k} n;\n" for k in range(120))
    start = "nat : type.\nz : nat.\ns : nat -> nat.\n" + NEXT.replace("next", "f0")
    shell.write({"a.bel": start + chain + "let one = f120 [|- z];\nlet bad : [|- nat] = f7;\n"})
    alone = shell.report("--no-cache", "-j1", "a.bel")
    assert alone["a.bel"]["values"][0]["value"] == "[|- s z]"
    assert shell.report("-j2", "a.bel") == shell.report("-j2", "a.bel") == alone


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    ],
)
def test_files_as_people_save_them(shell, saved):
    files = {"p.cfg": "% The parts\na.bel\n", "a.bel": f"% ⊢\n{PROGRAM}let open : [|- nat] =\n  ?rest;\n"}
    shell.write(files)
    clean = shell.report("p.cfg")
    shell.write({name: saved(text) for name, text in files.items()})
    assert shell.report("p.cfg") == clean


@pytest.mark.parametrize(
    "text",
    [
        "let x = " + "(" * 200_000 + "[|- z]" + ")" * 200_000 + ";",
        "let x = [|- " + "z " * 2_000_000 + "];",
        "module M = struct\n" * 5_000 + "end;\n" * 5_000,
        "% " + "." * 70_000_000,
    ],
    ids=["deep", "long", "modules", "large"],
)
def test_past_a_limit_a_file_is_refused(shell, text):
    shell.write({"a.bel": NAT + text})
    assert {code for code, _ in errors(shell.report("a.bel")["a.bel"])} == {"limit"}


def test_format_reads_a_file_as_its_project_does(shell):
    text = "LF nat : type =\n      | z : nat\n | s : nat -> nat;\n"
    shell.write({"p.cfg": "a.elf\nb.bel\n", "a.elf": text + OLD_STYLE, "b.bel": text})
    assert shell.run("format", "p.cfg").returncode == 0
    formatted = (shell.folder / "b.bel").read_text()
    assert (formatted != text, formatted.split()) == (True, text.split())
    assert (shell.folder / "a.elf").read_text() == formatted + OLD_STYLE


def test_prove_fills_holes_and_adds_cases_and_says_what_is_left(shell):
    order = "LF le : nat -> nat -> type = | le_z : le z N | le_s : le M N -> le (s M) (s N);\n"
    true = "rec same : {N : [|- nat]} [|- le N N] = / total 1 /\nmlam N => case [|- N] of\n| [|- z] => ?;\n"
    false = "rec least : [|- le M N] -> [|- le M z] = / total 1 /\n?;\n"
    shell.write({"a.bel": NAT + order + true + false})
    result = shell.run("prove", "--seconds", "1", "a.bel")
    assert result.returncode == 1
    assert "`same`: filled 1 hole and added 1 case\n" in result.stdout and "`least`: no proof found\n" in result.stdout
    cases = "[|- le_z]\n| [|- s N1] =>\n  let [|- D1] = same [|- N1] in\n  [|- le_s D1]"
    assert (shell.folder / "a.bel").read_text() == NAT + order + true.replace("?", cases) + false
    assert "`least`: filled 1 hole, 1 goal left" in shell.run("prove", "--partial", "--seconds", "1", "a.bel").stdout


def test_commands_that_do_not_apply_say_so_and_change_nothing(shell):
    text = NAT + NEXT.replace("s N", "s ?")
    shell.write({"a.bel": text})
    export = shell.run("export", "--twelf", "a.bel")
    assert (export.returncode, export.stdout, "Twelf has no programs" in export.stderr) == (2, "", True)
    assert (shell.folder / "a.bel").read_text() == text


def test_theorems_are_listed_and_counted(shell):
    shell.write({"a.bel": NAT + PLUS + NEXT.replace("= fn", "= / trust / fn") + TWICE})
    theorems = shell.report("a.bel")["a.bel"]["theorems"]
    assert [(it["name"], it["status"], it["range"]["start"]["line"]) for it in theorems] == [
        ("plus", "proved", 1),
        ("next", "trusted", 3),
    ]
    assert shell.run("check", "a.bel").stdout.endswith("2 theorems: 1 proved, 1 trusted.\n")
