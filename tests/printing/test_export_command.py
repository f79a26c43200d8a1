"""`mlctt export --twelf`, as a process."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
FINISHED = sorted(path for path in EXAMPLES.iterdir() if path.suffix in (".mlf", ".elf") and path.stem != "holes")


def run_export(path, **environment):
    command = [sys.executable, "-m", "mlctt.cli", "export", "--twelf", str(path)]
    done = subprocess.run(command, capture_output=True, env=os.environ | environment, timeout=500)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def exported(path, **environment):
    status, output, errors = run_export(path, **environment)
    assert (status, errors) == (0, "")
    return output


def write(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("example", FINISHED, ids=lambda path: path.name)
def test_a_finished_example_checks_again(example, recheck):
    output = exported(example)
    assert " : type.\n" in output
    recheck(output)


def test_a_corpus_project_checks_again(shared, recheck):
    entry = "examples/church-rosser/simplified/sources.cfg"
    [project] = [it for it in json.loads((shared / "corpus/expected.json").read_bytes()) if it["entry"] == entry]
    output = exported(shared / "corpus/twelf" / entry)
    assert output.count("\n") == sum(map(len, project["constants"].values()))
    recheck(output)


def test_implicit_arguments_and_imports_are_written_out_and_directives_are_not(tmp_path):
    library = "nat : type. z : nat. + : nat -> nat -> nat. %infix left 5 +. le : nat -> nat -> type. %mode le +A +B."
    main = '%import "library.elf". refl : le N N. "é.1" : le (z + z) _ = refl. _ : nat = z. z : nat.'
    write(tmp_path, {"library.elf": library, "main.mlf": main})
    assert exported(tmp_path / "main.mlf", PYTHONIOENCODING="ascii").splitlines() == [
        "nat : type.",
        "z : nat.",
        "+ : nat -> nat -> nat.",
        "le : nat -> nat -> type.",
        "refl : {N:nat} le N N.",
        "%abbrev é_1' : le (+ z z) (+ z z) = refl (+ z z).",
        "%abbrev anonymous : nat = z.",
        "z_1 : nat.",
    ]


def test_a_file_of_a_project_comes_with_what_is_loaded_before_it(tmp_path):
    files = {"a.elf": "a : type. %block l : block {x:a}.", "b.elf": "b : a.", "c.elf": "c : wrong."}
    write(tmp_path, files | {"sources.cfg": "\n".join(files)})
    assert exported(tmp_path / "b.elf") == "a : type.\nb : a.\n"


@pytest.mark.parametrize(
    ("name", "text", "shown"),
    [
        ("error.mlf", "a : type. b : c.", "error.mlf:1:15: error[unbound-name]"),
        ("hole.mlf", "a : type. b : a = ?h.", "goal ?h"),
        ("syntax.mlf", "a : type. b : (a", "error[syntax]"),
        ("import.mlf", '%import "missing.mlf". a : type.', "error[import]"),
        ("domain.elf", "a : type. %use equality/integers.", "error[unsupported]"),
        ("sources.cfg", "missing.elf", "error[import]"),
    ],
)
def test_a_signature_that_is_not_all_ok_is_refused(tmp_path, name, text, shown):
    write(tmp_path, {name: text})
    status, output, errors = run_export(tmp_path / name)
    assert (status, output) == (1, "")
    assert shown in errors
    assert errors.splitlines()[-1].startswith("mlctt: cannot export")


@pytest.mark.parametrize(("name", "shown"), [("missing.mlf", "cannot read"), ("", "is a folder")])
def test_a_path_that_is_no_file_is_wrong_usage(tmp_path, name, shown):
    status, output, errors = run_export(tmp_path / name)
    assert (status, output) == (2, "")
    assert shown in errors
