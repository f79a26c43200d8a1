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
    "an implicit argument counted first": """
LF term : shape -> type = ;
schema terms = some [a : shape] term a;
inductive Over : {h : terms} ctype = | Yes : Over [h];
rec f : {g : terms} {#p : #[g |- term A[]]} Over [h] -> Over [h] = / total g (f _ _ g) /
mlam g, #p => fn b => case [g |- #p] of
| [k, x : term B[] |- x] => b
| [k, x : term B[] |- #q[..]] => f [k] [k |- #q] b;
""",
    "an implicit argument left out": """
schema shapes = shape;
LF same : shape -> shape -> type = | refl : same S S;
rec f : {g : shapes} {T : [g |- shape]} [g |- same M M] -> [|- unit] = / total t (f g t) /
mlam g, T => fn e => case [g |- T] of | [g |- ring U] => f [g] [g |- U] e | [g |- U] => [|- it];
""",
    "the argument of a parameter": """
schema maps = shape -> shape;
rec f : (g : maps) [g |- shape] -> [|- unit] = / total t (f _ t) /
fn t => case t of
| [g |- dot] => [|- it] | [g |- ring S] => [|- it] | {#p : #[g |- shape -> shape]} [g |- #p S] => f [g |- S];
""",
    "an empty substitution": """
rec f : {$S : $[|- x : shape]} [|- shape] = / total / mlam $S => let $[|- $T, M] = $[|- $S] in [|- M];
""",
    "a substitution of two terms": """
schema shapes = shape;
rec f : {g : shapes} {$S : $[g |- x : shape, y : shape]} [g |- shape] = / total /
mlam g, $S => case $[g |- $S] of | $[g |- M, N] => [g |- M];
""",
}


@pytest.mark.parametrize("kind", PROGRAMS)
def test_there_is_no_error(kind, tmp_path):
    shell = Shell(tmp_path)
    shell.write({"case.bel": PRELUDE + PROGRAMS[kind]})
    report = shell.report("case.bel")["case.bel"]
    assert [each for each in report["diagnostics"] if each["severity"] == "error"] == []
    assert report["theorems"][0]["status"] == ("incomplete" if kind == "coverage" else "proved")


@pytest.mark.skipif(ORACLE is None, reason="needs BELUGA")
@pytest.mark.parametrize("kind", PROGRAMS)
def test_beluga_accepts_it(kind, tmp_path):
    assert beluga_accepts(PRELUDE + PROGRAMS[kind], tmp_path)
