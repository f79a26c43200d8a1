import tomllib
from pathlib import Path

import pytest

from mlctt.syntax.lalr.tables import LARK_SERIES, analyse, from_json, tables_for, to_json
from mlctt.syntax.notations import MLF, TWELF


def test_only_the_lark_whose_table_is_known_is_installed():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    major, minor = LARK_SERIES.split(".")
    bound = f"lark>={LARK_SERIES},<{major}.{int(minor) + 1}"
    assert bound in project["build-system"]["requires"]
    assert bound in project["project"]["dependencies"]


def test_a_lark_that_keeps_its_table_elsewhere_is_named(monkeypatch):
    monkeypatch.setattr("lark.Lark", lambda *_, **__: object())
    monkeypatch.setattr("lark.__version__", "1.9.0")
    with pytest.raises(ImportError, match=f"lark 1.9.0: install lark {LARK_SERIES}"):
        analyse(MLF.grammar)


def moves(tables):
    """Those of each state, with the states numbered as they are reached: lark's own numbers vary from run to run."""
    width = 1 + max(rule.symbol for rule in tables.rules)
    reached = [tables.starts[start] for start in sorted(tables.starts)]
    rows = []
    for state in reached:
        row = tables.actions[state : state + width]
        reached += [target for target in dict.fromkeys(row) if target > 0 and target not in reached]
        rows.append((state in tables.finals, [reached.index(it) + 1 if it > 0 else it for it in row]))
    return rows, [(rule.symbol, rule.length, rule.alias) for rule in tables.rules]


@pytest.mark.parametrize("grammar", [MLF.grammar, TWELF.grammar])
def test_saved_tables_are_those_of_the_grammar(grammar):
    analysed = analyse(grammar)
    assert moves(tables_for(grammar)) == moves(from_json(to_json(analysed))) == moves(analysed)
