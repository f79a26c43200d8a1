"""A clause with a variable that nothing determines is a case only if that variable has a value."""

import pytest

from tests.metatheory.source import Source

PRELUDE = """\
nat : type.  z : nat.  s : nat -> nat.
stream : type.  next : stream -> stream.
even : nat -> type.  even/z : even z.  even/s : even N -> even (s (s N)).
g : type.  %mode g.  - : g.
"""


def assuming(binders, type, suffix):
    """A theorem about `N` whose clause has `v : type` in an assumption, and nowhere else."""
    names = "N K v" if binders else "N v"
    text = f"""\
h : {{N : nat}} {binders} ({type}) -> type.  %mode h +{names.upper().replace(" ", " +")}.  %subord (h g).
%block b : some {{N : nat}} {binders} {{v : {type}}} block {{d : h {names}}}.
%worlds (b) (g).  %total {{}} (g).
f : nat -> type.  %mode f +N.
- : {{N : nat}} {binders} {{v : {type}}} (h {names} -> g) -> f N.
%worlds () (f _).  %total {{}} (f _).
"""
    return Source(PRELUDE + text, suffix)


def mode_reports(source):
    found = [it for it in source.workspace.diagnostics(source.key) if it.code == "mode"]
    return [(it.severity, source.text[it.start : it.end]) for it in found]


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
@pytest.mark.parametrize(
    ("binders", "type"),
    [
        ("", "nat"),
        ("", "even (s (s (s (s z))))"),
        ("", "stream -> stream"),
        ("", "even N -> even (s (s N))"),
        ("{K : nat}", "even (s (s K))"),
    ],
)
def test_a_value_is_found(binders, type, suffix):
    source = assuming(binders, type, suffix)
    assert (source.found, mode_reports(source), source.statuses["f"]) == ([], [], "proved")


@pytest.mark.parametrize("suffix", ["elf", "mlf"])
@pytest.mark.parametrize("type", ["stream", "nat -> stream", "even N", "even (s N)"])
def test_without_a_value_for_every_input_the_theorem_is_incomplete(type, suffix):
    source = assuming("", type, suffix)
    assert (source.found, mode_reports(source), source.statuses["f"]) == ([], [("warning", "v")], "incomplete")


def test_a_variable_of_a_lower_level_is_no_value():
    text = """\
h : stream[] -> type.  %mode h +V.  %subord (h g).
%block b : some {v^1 : stream} block {d : h v}.
%worlds (b) (g).  %total {} (g).
f : {S^LEVEL : stream} type.  %mode f +S.
- : {S^LEVEL : stream} {v^1 : stream} (h v -> g) -> f S.
%worlds () (f _).  %total {} (f _).
"""
    assert Source(PRELUDE + text.replace("LEVEL", "1")).statuses["f"] == "proved"
    assert Source(PRELUDE + text.replace("LEVEL", "0")).statuses["f"] == "incomplete"


def test_a_hypothesis_cannot_choose_the_some_variables_of_its_block():
    text = """\
a : type.
h : even N -> type.  %mode h +V.  %subord (h g).
%block b : some {n : nat} {v : even n} block {d : h v}.
%worlds (b) (g).  %total {} (g).
f : a -> type.  %mode f +A.
%block c : some {n : nat} block {x : a} {k : {v : even INDEX} (h v -> g) -> f x}.
%worlds (c) (f _).  %total {} (f _).
"""
    assert Source(PRELUDE + text.replace("INDEX", "z"), "elf").statuses["f"] == "proved"
    assert Source(PRELUDE + text.replace("INDEX", "n"), "elf").statuses["f"] == "incomplete"
