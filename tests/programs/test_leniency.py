"""Where Beluga asks less than its annotations say, there is no error, and the kernel decides what is `proved`."""

import pytest

from tests.cli.shell import Shell
from tests.programs.checking import ORACLE, beluga_accepts

PRELUDE = """
LF shape : type = | dot : shape | ring : shape -> shape;
LF unit : type = | it : unit;
"""
PROGRAMS = {
    "coverage": """
inductive Tagged : {S : [|- shape]} ctype = | Tag : {S : [|- shape]} Tagged [|- S];
rec f : Tagged [|- S] -> [|- unit] = / total / fn t => let Tag [|- dot] = t in [|- it];
""",
    "termination": """
inductive Chain : ctype = | End : Chain | Link : Chain -> Chain;
inductive Holds : {S : [|- shape]} ctype = | Dot : Holds [|- dot] | Ring : Chain -> Holds [|- ring S];
rec f : {S : [|- shape]} Holds [|- S] -> [|- unit] = / total s (f s) /
mlam S => fn h => case [|- S] of | [|- dot] => [|- it] | [|- ring _] => let Ring c = h in g c
and rec g : Chain -> [|- unit] = / total c (g c) /
fn c => case c of | End => [|- it] | Link d => g d;
""",
}


@pytest.mark.parametrize(("kind", "status"), [("coverage", "incomplete"), ("termination", "proved")])
def test_there_is_no_error(kind, status, tmp_path):
    shell = Shell(tmp_path)
    shell.write({"case.bel": PRELUDE + PROGRAMS[kind]})
    report = shell.report("case.bel")["case.bel"]
    assert [each for each in report["diagnostics"] if each["severity"] == "error"] == []
    assert report["theorems"][0]["status"] == status


@pytest.mark.skipif(ORACLE is None, reason="needs BELUGA")
@pytest.mark.parametrize("kind", PROGRAMS)
def test_beluga_accepts_it(kind, tmp_path):
    assert beluga_accepts(PRELUDE + PROGRAMS[kind], tmp_path)
