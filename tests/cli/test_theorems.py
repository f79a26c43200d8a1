"""Theorems in the reports and in the exit status."""

import pytest

from mlctt.report.declarations import Options
from mlctt.workspace import batch, parallel
from mlctt.workspace.store.cache import DiskCache
from tests.workspace.proofs import CHAIN, COPY, COPY_TOTAL, COPY_WORLDS, LEMMA, NAT, caller

ZERO = "copy/z : copy z z.\n"


def test_the_json_report_has_statuses_and_missing_cases(shell):
    shell.write({"a.elf": CHAIN.replace(ZERO, "")})
    failed, incomplete, _ = shell.report("a.elf")["a.elf"]["theorems"]
    assert (failed["name"], failed["status"], failed["trusts"]) == ("copy", "failed", [])
    assert failed["range"] == {"start": {"line": 9, "character": 10}, "end": {"line": 9, "character": 14}}
    assert len(failed["missing"]) == 1 and "copy z ?" in failed["missing"][0]
    assert (incomplete["status"], incomplete["missing"]) == ("incomplete", [])
    assert shell.report("--types-only", "a.elf")["a.elf"]["theorems"] == []


@pytest.mark.parametrize(
    ("old", "new", "summary", "codes"),
    [
        (ZERO, ZERO, "3 theorems: 3 proved.", (0, 0)),
        (COPY_TOTAL, "%trustme " + COPY_TOTAL, "theorem `twice`: it trusts `copy`", (0, 0)),
        (ZERO, "copy/z : copy z ?b.\n", "3 theorems: 3 incomplete.", (1, 0)),
        (ZERO, "", "3 theorems: 2 incomplete, 1 failed.", (1, 1)),
    ],
)
def test_the_summary_and_the_exit_status(shell, old, new, summary, codes):
    shell.write({"a.mlf": CHAIN.replace(old, new)})
    run = shell.run("check", "a.mlf")
    assert summary in run.stdout
    assert (run.returncode, shell.run("check", "--allow-holes", "a.mlf").returncode) == codes


def test_an_error_names_its_directive_in_another_file(shell):
    looping = NAT + COPY.replace("<- copy A B", "<- copy (s A) B")
    shell.write({"sources.cfg": "a.elf\nb.elf\n", "a.elf": looping, "b.elf": COPY_WORLDS + COPY_TOTAL})
    [error] = shell.report("sources.cfg")["a.elf"]["diagnostics"]
    assert (error["related"]["path"], error["related"]["range"]["start"]["line"]) == ("b.elf", 1)
    assert f"b.elf:2:1: note: required by this %total\n   2 | {COPY_TOTAL}" in shell.run("check", "sources.cfg").stdout


def test_an_export_does_not_verify(shell):
    shell.write({"a.elf": CHAIN.replace(ZERO, "")})
    assert shell.run("export", "--twelf", "a.elf").returncode == 0


def write_long_project(folder, fault):
    """Each file calls the one before. Halfway there is a search, which workers decline, and then `fault`."""
    files = [NAT + LEMMA.replace("copy", "p0")] + [caller(f"p{n}", f"p{n - 1}") for n in range(1, 24)]
    files[10] += "%solve found : p0 z z.\nagain : p0 z z = found.\n"
    files[20] = files[20].replace("p19 A B", fault)
    for number, text in enumerate(files):
        (folder / f"{number}.elf").write_text(text)
    (folder / "sources.cfg").write_text("".join(f"{number}.elf\n" for number in range(len(files))))
    return [str(folder / "sources.cfg")]


def findings(reports):
    return [(it.key, it.declared, it.diagnostics, it.theorems) for it in reports]


@pytest.mark.parametrize("jobs", [1, 3])
@pytest.mark.parametrize("fault", ["p19 A B", "p19 B A"])
def test_workers_rounds_and_the_cache_change_no_result(tmp_path, monkeypatch, jobs, fault):
    paths, cache = write_long_project(tmp_path, fault), DiskCache(str(tmp_path / "cache"))
    plain = findings(batch.check_paths(paths, Options()))
    assert plain[-1][3][0].status == ("proved" if fault == "p19 A B" else "incomplete")
    sizes = {
        "MIN_CHARACTERS_PER_WORKER": 100,
        "ROUND_CHARACTERS": 900,
        "_BATCH_CHARACTERS": 50,
        "_PROOF_CHARACTERS": 70,
    }
    for name, size in sizes.items():
        monkeypatch.setattr(parallel, name, size)
    for used in (None, cache, cache):
        assert findings(batch.check_paths(paths, Options(), used, jobs=jobs)) == plain
    (tmp_path / "0.elf").write_text(NAT + "omega : nat.\n" + LEMMA.replace("copy", "p0"))
    changed = findings(batch.check_paths(paths, Options(), cache, jobs=jobs))
    assert changed == findings(batch.check_paths(paths, Options())) and changed[0][3][0].status == "failed"
