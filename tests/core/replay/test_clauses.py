"""Theorems with clauses, exported by the command's own code."""

import json
from itertools import product
from pathlib import Path
from random import Random

import pytest

from mlctt.check.declaration import check_declaration
from mlctt.cli import export
from mlctt.core.clauses.certificates import Induction
from mlctt.printing import twelf_export
from mlctt.report.declarations import Options
from mlctt.signature.scope import Signature
from mlctt.syntax.notations import TWELF
from mlctt.workspace.runtime import run_deep
from tests.core.replay.exporting import Forgery, Verdict
from tests.core.replay.test_changes import changed

EXAMPLES = Path(__file__).parents[3] / "examples"
NAT = "nat : type. z : nat. s : nat -> nat.\n"
ARITHMETIC = """
plus : nat -> nat -> nat -> type. %mode plus +M +N -P.
plus/z : plus z N N. plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _). %total M (plus M _ _).
minus : nat -> nat -> nat -> type. %mode minus +M +N -P.
minus/z : minus M z M. minus/none : minus z (s N) z. minus/s : minus (s M) (s N) P <- minus M N P.
%worlds () (minus _ _ _). %total N (minus _ N _). %reduces P <= M (minus M _ P).
steps : nat -> nat -> nat -> type. %mode steps +M +N -P.
steps/z : steps z N N. steps/s : steps (s M) N P <- minus M N K <- steps K N Q <- plus Q N P.
%worlds () (steps _ _ _). %total M (steps M _ _).
"""


@pytest.fixture
def exported(tmp_path, capfd, monkeypatch):
    monkeypatch.setattr(export.runtime, "tune_gc", lambda **_: None)

    def lines(source):
        path = source if isinstance(source, Path) else tmp_path / "a.elf"
        if path is not source:
            path.write_text(source)
        assert run_deep(lambda: export.run(str(path), True)) == 0
        return [json.loads(line) for line in capfd.readouterr().out.splitlines()[1:-1]]

    return lines


@pytest.mark.parametrize(("name", "count"), [("safety.elf", 4), ("closed.mlf", 1), ("staged-safety.mlf", 5)])
def test_the_examples(exported, name, count):
    assert [line[:7] for line in Verdict(exported(EXAMPLES / name)).lines] == ["proved "] * count


def test_a_family_that_grows_after_its_theorem(exported):
    source = """one : nat -> type. %mode one +N. one/z : one z. one/s : one (s N).
        %worlds () (one _). %total {} (one _). %thaw nat. omega : nat."""
    assert Verdict(exported(NAT + source)).lines == [
        'proved  "one" : forall {x : nat} exists {x1 : one x}',
        "        only without the constants of `nat` from `omega` on",
    ]


@pytest.fixture
def forged():
    forgery = Forgery()
    forgery.void = forgery.constant("void", forgery.type)[1]
    forgery.kind = forgery.pi("", forgery.void, forgery.type)
    return forgery


def test_a_statement_has_no_proof_until_its_induction(forged):
    forged("theorem", forged("Statement", "claim", [], forged.kind, 0, [[]]))
    assert "has no proof" in Verdict(forged.lines).refusal


def test_a_variable_of_a_goal_is_no_constant(forged):
    forged("Constant", "c", forged("Apply", forged("raised", forged("GoalVariable")), []), None)
    assert "foreign" in Verdict(forged.lines).refusal


def test_a_function_is_no_output(forged):
    output = forged("Apply", forged("Global", "f", forged.box(forged.void), None), [])
    claim = forged("Statement", "claim", [], forged.kind, 0, [[]])
    forged("Induction", [claim], [[]], [], [forged("Conclude", [output], 0, [])])
    assert "foreign" in Verdict(forged.lines).refusal


def test_alternatives_and_labels_are_printed_whole(forged):
    forged("assume", forged("Statement", 'a" : \nb', [], forged.kind, 1, []))
    forged("assume", forged("Statement", "b", [], forged.kind, 0, [[forged("Relation", 0, "<", 0)], []]))
    assert Verdict(forged.lines).lines[::2] == [
        r'trusted "a\22; \3a; \a;b" : forall {x : void} exists where false',
        'trusted "b" : exists {x : void} where (x < x) or ()',
    ]


def has_all_outputs(constants):
    """By proof search in the signature as the kernel has it, which knows nothing of totality."""
    numbers = ["z", "(s z)", "(s (s z))"]
    queries = [f"%solve _ : {a} {m} {n} P." for a, m, n in product(["plus", "minus", "steps"], numbers, numbers)]
    signature = Signature()
    for text in [*twelf_export.export(constants), *queries]:
        checked = check_declaration(TWELF.parse(text), signature, Options(), None)
        signature.extend(checked.exports)
        if checked.report.diagnostics:
            return False
    return True


def test_a_change_is_refused_or_leaves_theorems_that_search_confirms(exported):
    """Of a clause, a statement or a certificate."""
    lines, random, refused, count = exported(NAT + ARITHMETIC), Random(0), 0, 300
    honest = Verdict(lines, True)
    assert run_deep(lambda: has_all_outputs(honest.constants))
    for _ in range(count):
        verdict = Verdict(changed(lines, range(4, len(lines)), random), True)
        refused += verdict.refusal != ""
        if not verdict.refusal and set(verdict.lines) - set(honest.lines):
            assert run_deep(lambda: has_all_outputs(verdict.constants)), verdict.lines  # noqa: B023
    assert refused > count // 2


def test_a_proof_that_the_export_loses_is_reported(tmp_path, capfd, monkeypatch):
    def assumed(project):
        found = [each for each in evidence(project) if not isinstance(each, Induction)]
        return [("assume", each[1]) if isinstance(each, tuple) else each for each in found]

    evidence = export._evidence
    monkeypatch.setattr(export, "_evidence", assumed)
    monkeypatch.setattr(export.runtime, "tune_gc", lambda **_: None)
    (tmp_path / "a.elf").write_text(NAT + ARITHMETIC)
    assert run_deep(lambda: export.run(str(tmp_path / "a.elf"), True)) == 1
    assert capfd.readouterr().err.endswith("the export only assumes plus, minus, steps\n")
