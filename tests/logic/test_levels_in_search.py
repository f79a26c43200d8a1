import pytest

from mlctt.check.declaration import run
from mlctt.check.outcome import Outcome
from mlctt.core.budget import Budget
from mlctt.elab.reconstruction import Reconstruction
from mlctt.report.declarations import Options
from mlctt.syntax.notations import MLF, TWELF
from tests.elab.source import signature_of
from tests.logic.test_logic import PICK, checked, errors

BOXES = """
tm : type.
box : tm[] -> tm.
eq : tm -> tm -> type.
refl : eq M M.
boxes : (tm -> tm) -> type.
boxes/all : boxes K <- ({U^1 : tm} eq (K U) (box U)).
a : type.
b : type.
"""


@pytest.mark.parametrize(
    "text",
    [
        "%query 0 * boxes K.",
        "boxes/id : boxes \\x. x.\n%solve found : boxes K.\n_ : boxes (\\x. x) = found.",
        "%query 0 * a[u : b] -> a.\nb/it : b.\n%query 1 * a[u : b] -> a.",
        "%query 1 * {h^2 : a} a.\n%query 0 * {h : a} a.",
        "is : tm[x : tm] -> type.\nis/id : is (x. x).\n%define d = F %solve e : is F.\n_ : is (x. d x) = e.",
    ],
)
def test_search_respects_levels_and_contexts(text):
    report = checked(BOXES + text, MLF)
    assert (report.diagnostics, {row.status for row in report.declared}) == ((), {"ok"})


@pytest.mark.parametrize(
    ("query", "code"),
    [
        ("%query * 3 pick N.", "solutions"),
        ("%query * * pick N.", "solutions"),
        ("%query * * pick (s (s z)).", "solutions"),
        ("%query 2 * N : pick N.", "type-mismatch"),
    ],
)
def test_what_twelf_refuses_in_a_query_is_a_warning_in_mlf(query, code):
    for notation, severity in ((TWELF, "error"), (MLF, "warning")):
        assert [(it.severity, it.code) for it in checked(PICK + query, notation).diagnostics] == [(severity, code)]
    assert errors(PICK + "%query * 2 D : pick N.") == []


def test_a_family_stays_deterministic_when_its_name_is_taken():
    text = PICK + "%deterministic pick.\nold : type.\n- : old <- pick N.\npick : type.\n- : pick.\n- : pick.\n"
    assert (
        errors(text + "%query 1 * old.\n%query 2 * pick.\n%deterministic pick.\n%query 1 * old.\n%query 1 * pick.")
        == []
    )


def test_a_query_keeps_its_answers_when_a_later_one_is_too_much_work():
    scope = signature_of(PICK + "any : nat -> type.\nany/z : any z.\nany/s : any (s N) <- any N.")
    parsed = MLF.parse("%query * * any N.")
    work = Reconstruction(scope, MLF, Options(run_queries=True), Budget(None, 3000))
    report = run(parsed, Outcome(work, parsed.declaration)).report
    assert [it.code for it in report.diagnostics] == ["limit"]
    assert report.answers[:2] == ("N = z", "N = s z")
