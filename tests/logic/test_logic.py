import pytest

from mlctt.report.declarations import Options
from mlctt.signature.scope import Scope
from mlctt.syntax.notations import MLF, TWELF
from mlctt.workspace.engine.trial import try_text
from mlctt.workspace.runtime import never, run_deep
from tests.ide.holes.acting import NAT

PICK = NAT + "pick : nat -> type.\npick/0 : pick z.\npick/1 : pick (s z).\n"


def checked(text, notation=TWELF, run_queries=True):
    return run_deep(lambda: try_text(text, notation, Scope(), Options(run_queries=run_queries), never))


def errors(text, **options):
    found = checked(text, **options).diagnostics
    return [(it.code, text[it.start : it.end]) for it in found if it.severity == "error"]


def answers(text):
    assert errors(text) == []
    return list(checked(text).answers[:-1])


def statuses(text, *names):
    declared = {row.name: row.status for row in checked(text).declared}
    return [declared[name] for name in names]


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_solve_defines_its_proof_and_its_outputs(notation):
    text = NAT + "%define two = N %solve d : plus (s z) (s z) N.\n"
    text += "e : eq two (s (s z)) = refl.\nf : plus (s z) (s z) two = d."
    report = checked(text, notation)
    assert {row.status for row in report.declared} == {"ok"}
    assert [row.name for row in report.declared[-4:]] == ["two", "d", "e", "f"]


@pytest.mark.parametrize("notation", [MLF, TWELF])
def test_what_search_leaves_open_is_quantified(notation):
    row = checked(NAT + "%solve d : plus (s z) N K.", notation).declared[-1]
    assert (row.status, row.implicit) == ("ok", 1)


def test_solve_finds_a_substitution_and_respects_levels():
    text = "i : type.\np : i -> i -> type.\nq : type.\nbox : q[] -> i -> p X X.\nc : i.\n"
    assert errors(text + "%solve d : {a b : i} (p y x)[x : i, y : i] -> p a b.", notation=MLF) == []
    assert errors(text + "%solve d : q[] -> p c c.", notation=MLF) == []
    assert errors(text + "%solve d : q -> p c c.", notation=MLF) == [("solutions", "q -> p c c")]


def test_assumptions_come_newest_first_and_then_the_signature():
    text = PICK + "%query 4 * pick (s (s z)) -> pick (s (s (s z))) -> pick N."
    assert answers(text) == ["N = s (s (s z))", "N = s (s z)", "N = z", "N = s z"]


def test_the_innermost_premise_comes_first():
    text = PICK + "two : nat -> nat -> type.\n- : pick A -> pick B -> two A B.\n%query 2 2 two A B."
    assert answers(text) == ["A = z; B = z", "A = s z; B = z"]


def test_a_variable_that_occurs_is_no_premise_and_no_assumption():
    text = PICK + "of : pick z -> type.\n- : {d : pick z} of d.\nt : type.\n- : t <- ({d : pick z} of d).\n"
    assert answers(text + "%query 1 * D : t.") != []
    assert answers(text + "u : type.\n- : {d : pick N} u.\n%query 2 * u.") == ["yes", "yes"]
    text += "v : nat -> type.\nw : pick N -> nat -> type.\n- : w D N <- pick N.\n"
    assert answers(text + "- : v N <- ({d : pick (s (s z))} w d N).\n%query 2 * v N.") == ["N = z", "N = s z"]


def test_a_definition_is_a_clause_only_if_it_says_so():
    assert answers(PICK + "a : pick z = pick/0.\n%clause b : pick z = pick/0.\n%query 2 * D : pick z.") == [
        "D = pick/0",
        "D = b",
    ]


@pytest.mark.parametrize(
    ("keyword", "defined", "underlying"),
    [("", ["N = s (s z)"], ["N = z", "N = s z"]), ("%abbrev", *[["N = z", "N = s z", "N = s (s z)"]] * 2)],
)
def test_a_defined_family_has_clauses_of_its_own_unless_it_is_an_abbreviation(keyword, defined, underlying):
    text = f"{PICK}{keyword} choose = [n] pick n.\n- : choose (s (s z)).\n"
    assert answers(text + f"%query {len(defined)} * choose N.") == defined
    assert answers(text + f"%query {len(underlying)} * pick N.") == underlying


def test_a_deterministic_family_succeeds_once_and_cuts_nothing_else():
    text = PICK + "%deterministic pick.\nany : nat -> type.\n- : any N <- pick N.\n- : any (s (s z)).\n"
    assert answers(text + "%query 2 * any N.") == ["N = z", "N = s (s z)"]
    assert answers(text + "%query 1 * pick (s z).") == ["yes"]


def test_open_variables_and_equations_are_shown():
    assert answers(NAT + "%query 1 1 plus (s z) N K.") == ["N = N; K = s N"]
    assert answers(NAT + "%query 1 * eq (F z) z.") == ["F = [n] F n (unchecked: only if F z = z)"]
    assert errors(NAT + "%solve d : eq (F z) z.") == [("ambiguous", "eq (F z) z")]


def test_a_query_is_always_checked_and_counted_only_when_run():
    assert errors(PICK + "%query 1 * pick refl.", run_queries=False) == [("type-mismatch", "refl")]
    assert errors(PICK + "%query 1 * pick N.", run_queries=False) == []
    assert errors(PICK + "%query 1 * pick N.") == [("solutions", "pick N")]
    assert errors(PICK + "%query 5 1 pick N.\n%query 7 0 pick N.") == []
    assert checked(NAT + "%query * 150 nat.").answers[-1] == "150 solutions, of which the first 100 are shown"


def test_a_tabled_query_is_reported_as_not_run():
    report = checked(PICK + "%querytabled 1 * pick N.")
    assert ([it.code for it in report.diagnostics], report.answers) == (["not-run"], ())


def test_a_failed_solve_is_one_error():
    text = PICK + "%define n = N %solve d : pick (s (s N)).\ne : nat = s n."
    assert errors(text) == [("solutions", "pick (s (s N))")]
    assert statuses(text, "n", "d", "e") == ["error", "error", "incomplete"]


def test_a_program_that_does_not_end_is_stopped_and_the_rest_is_checked():
    text = "t : type.\nloop : type.\n- : loop <- (t -> loop).\n%solve d : loop.\nafter : type."
    report = checked(text)
    assert [(it.code, it.start) for it in report.diagnostics] == [("limit", text.index("loop.\nafter"))]
    assert report.declared[-1].status == "ok"


def test_what_rests_on_an_unfinished_clause_is_incomplete():
    text = NAT + "p : nat -> type.\n%clause c : p z = ?.\n%define n = N %solve d : p N.\n%solve e : p (s z)."
    assert errors(text) == []
    assert statuses(text, "n", "d", "e") == ["incomplete"] * 3
    assert statuses(NAT + "%solve d : eq ?h z.", "d") == ["incomplete"]


def test_a_new_clause_makes_solve_run_again(editor):
    doc = editor.open("a.elf", PICK + "%solve d : pick (s (s z)).")
    assert doc.problems() == [("solutions", "pick (s (s z))")]
    doc.replace("%solve", "- : pick N.\n%solve")
    assert doc.problems() == []


def test_the_lens_runs_a_query(editor):
    doc = editor.open("a.elf", PICK + "%query 3 * pick N.\n%querytabled 1 * pick N.")
    [lens] = doc.ask("textDocument/codeLens")
    assert doc.covered(lens["range"]) == "%query 3 * pick N."
    outcome = editor.request("workspace/executeCommand", lens["command"])
    assert outcome["message"] == "N = z\nN = s z\n2 solutions\nExpected 3 solutions, but search finds 2"
    assert "not run" in doc.execute("mlctt.runQuery", "‸%querytabled")["message"]
    assert doc.execute("mlctt.runQuery", 0)["message"] == "There is no %query here."
