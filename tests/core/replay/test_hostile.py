"""Exports that no writer makes."""

import pytest

from mlctt.core.replay.table import ROWS
from tests.core.replay.exporting import Forgery, Verdict, as_file, exported
from tests.programs.theorems import PRELUDE, TRUE


@pytest.fixture
def forged():
    forgery = Forgery()
    forgery.void = forgery.constant("void", forgery.type)[1]
    return forgery


@pytest.mark.parametrize(
    ("node", "message"),
    [
        (7, "not the name of a row"),
        ([], "not the name of a row"),
        ([["Sort"], "type"], "not the name of a row"),
        (["Hole"], "not the name of a row"),
        (["Global", "f", 2, None, []], "not the name of a row"),
        (["Sort", "kind"], "no fitting `name`"),
        (["Sort", ["type"]], "no fitting `name`"),
        (["Apply", 3, []], "no fitting `constant`"),
        (["Apply", -2, []], "no fitting `constant`"),
        (["Apply", 2, []], "no fitting `constant`"),
        (["Apply", True, []], "no fitting `constant`"),
        (["Apply", 1.0, []], "no fitting `constant`"),
        (["Apply", 1, [1]], "no fitting `spine`"),
        (["Apply", 1, {}], "no fitting `spine`"),
        (["Apply", 1, [None]], "no fitting `spine`"),
        (["Variable", 0, -1, [], []], "no fitting `index`"),
        (["Variable", 0, 1 << 40, [], []], "no fitting `index`"),
        (["Variable", False, 0, [], []], "no fitting `level`"),
        (["Lambda", 0, 0, 2], "no fitting `name`"),
        (["Match", 0, [2]], "no fitting `values`"),
        (["Split", 2], "no fitting `variable`"),
        (["Branch", [1], [], [], 2], "no fitting `variables`"),
        (["close", [], [[0]]], "no fitting `indices`"),
        (["Former", "box"], "no fitting `name`"),
        (["Datatype", "T", 0, "sound"], "no fitting `style`"),
        (["Constant", "c", 2, 2], "not the expected one"),
    ],
)
def test_a_node_that_does_not_fit(forged, node, message):
    verdict = Verdict([*forged.lines, [node]])
    assert message in verdict.refusal and verdict.line == 5


def test_every_truncation_is_refused():
    lines = as_file(exported(PRELUDE + TRUE["a clash"])).splitlines(keepends=True)
    assert Verdict(b"".join(lines)).refusal == ""
    for count in range(len(lines)):
        assert "ends before" in Verdict(b"".join(lines[:count])).refusal
    assert "count of nodes" in Verdict(b"".join(lines[:-2] + lines[-1:])).refusal
    assert "count of nodes" in Verdict(b"".join(lines + lines[-1:])).refusal


@pytest.mark.parametrize("version", [b"0", b"3", b'"2"', b"null"])
def test_another_version_is_refused(version):
    assert "version 1 or 2" in Verdict(b'{"format": "mlctt proofs", "version": %b}\n{"nodes": 0}\n' % version).refusal


@pytest.mark.parametrize("row", ["GoalVariable", "Fun"])
def test_a_constant_of_lf_mentions_no_variable_and_no_program(forged, row):
    """The checker of LF would take it for a constant of the type that it bears."""
    head = forged("Fun", forged.void, []) if row == "Fun" else forged(row)
    forged("Constant", "absurd", forged.void, forged("Apply", head, []))
    assert "foreign" in Verdict(forged.lines).refusal


def test_a_function_is_no_theorem_for_being_called_one(forged):
    forged("theorem", forged("Global", "claim", forged.box(forged.void), None))
    assert "has no proof" in Verdict(forged.lines).refusal


def test_what_is_assumed_is_listed_and_reaches_its_users(forged):
    axiom, claim = [forged("Global", "claim", forged.box(forged.void), None) for _ in range(2)]
    forged("assume", axiom)
    forged("total", [forged("TotalDefinition", claim, forged("Apply", axiom, []), [], [], [])])
    forged("theorem", claim)
    first, trusted, second, again = Verdict(forged.lines).lines
    assert first == "trusted claim : [void]" and second.startswith("trusted claim#")
    assert trusted == again == "        trusts: claim"


def test_an_inductive_type_is_not_sound_until_it_is_closed():
    lines = exported(PRELUDE + TRUE["an index that excludes a constructor"])
    for line in lines:
        line[-1] = ["Sort", "type"] if line[-1][0] == "close" else line[-1]
    assert "not sound" in Verdict(lines).refusal


def impossible(forged, type):
    """A `fun` with no branch, for {X : [|- A]} [|- void]. It takes its argument, and splits that."""
    claim = forged("Global", "claim", forged.pi("X", type, forged.box(forged.void)), None)
    body, variable = forged("Apply", forged("Fun", forged("Sort", "ctype"), []), []), forged("GoalVariable")
    steps = [forged("Split", None), forged("Split", variable)]
    forged("total", [forged("TotalDefinition", claim, body, [], [variable], steps)])
    forged("theorem", claim)


def test_the_constants_of_a_family_are_those_declared(forged):
    late = forged.constant("late", forged.type)[1]
    impossible(forged, late)
    forged.constant("one", late)
    assert Verdict(forged.lines).lines == [
        "proved  claim : {X : late} [void]",
        "        only without the constants of `late` from `one` on",
    ]
    impossible(forged, late)
    assert "left without a step" in Verdict(forged.lines).refusal


def test_a_definition_hides_no_constant_from_its_family(forged):
    family = forged.constant("family", forged.type)[1]
    forged.constant("hidden", forged("Apply", forged("Constant", "alias", forged.type, family), []))
    impossible(forged, family)
    assert Verdict(forged.lines).refusal != ""


def doubled(forged, count):
    nat = forged.constant("nat", forged.type)[1]
    pair, term = forged.constant("pair", forged.pi("", nat, forged.pi("", nat, nat)))[0], forged.constant("z", nat)[1]
    for _ in range(count):
        term = forged("Apply", pair, [term, term])
    return forged("Apply", forged.constant("big", forged.pi("", nat, forged.type))[0], [term])


def test_a_statement_that_is_too_large_to_print_is_refused(forged):
    forged("assume", forged("Global", "claim", forged.box(doubled(forged, 200)), None))
    assert Verdict(forged.lines).refusal == "the statement of `claim` is too large to print"


def test_a_deep_term_is_refused(forged):
    type = forged.void
    for _ in range(60_000):
        type = forged.pi("", type, forged.void)
    forged.constant("deep", type)
    assert "nested more than" in Verdict(forged.lines).refusal


def test_each_row_is_named_as_its_class():
    """So the writer finds it."""
    assert all(row.build.__name__ == name for name, row in ROWS.items() if isinstance(row.build, type))
