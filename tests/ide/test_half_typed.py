"""Text on its way to being right: no question raises, and nothing is reported as `internal`.

MLCTT_DELETIONS sets the number of deletions in each corpus file, for a longer run.
"""

import os
import random
from pathlib import Path

import pytest

from mlctt.syntax.notations import notation_of
from tests.ide.desk import Desk, on_deep_stack
from tests.ide.sources import LOGIC, NAT

EXAMPLES = sorted(
    path for path in (Path(__file__).parents[2] / "examples").iterdir() if path.suffix in (".mlf", ".elf")
)
CORPUS_FILES = [
    "examples/church-rosser/par-lemmas.elf",
    "examples/mini-ml/tp-preserve.elf",
    "examples/fol/fol.elf",
    "examples/guide/lam.elf",
    "examples/ccc/ccc.elf",
]
DELETIONS = int(os.environ.get("MLCTT_DELETIONS", "25"))
MLF = LOGIC + "is : i -> type.\nyes : is a.\n"
TWELF = NAT + "+ : nat -> nat -> nat. %infix left 5 +.\neq : nat -> nat -> type.\nrefl : eq N N.\n"
EVERY_FORM = [
    ("a.mlf", "t : {F^2 : (nd (p x x))[G : i[y : i], x : i]} Πu : i. nd (p u u) -> type."),
    ("a.mlf", "d : {F : (nd (p x y))[x y : i]} nd (open (x y. F[x, y]) and A) -> o = \\F (u : nd _). open F."),
    ("a.mlf", "d : {U : i[F : i[x : i]]} i[] -> i = λU y. (U[x. (\\z. z) y] : i)."),
    ("a.mlf", "c : nd (p M[x] a) <- ({x} nd (p M[x] x)) <- nd (closed ?h)."),
    ("a.mlf", "%define e = X %solve s : is X."),
    ("a.mlf", "%query 1 * D : is a."),
    ("a.mlf", "%infix none 3 p. %name i X x."),
    ("a.mlf", "%block b : some {F : i[x : i]} block {y^1 : i} {d : is F[y]}. %worlds (b) (is _)."),
    ("a.mlf", "%mode +{x^1 : i} is x. c : is X <- ?p <- ({y} ?q y). %trustme %total [X] (is X)."),
    ("a.elf", "%unique (eq +N -1M). %reduces {M} <= {N} (eq N M). %subord (nat eq)."),
    ("a.elf", "%abbrev f : {n:nat} (eq n z -> nat) -> eq (n + z) M -> nat = [n] [g:eq n z -> nat] [e] s (n : nat)."),
    ("a.elf", "t : {n} eq n N -> type. c : t _ refl <- ({x:nat} t x (D x))."),
    ("a.elf", "%block b : some {n:nat} block {x:nat} {e:eq x n}. %block c = (b | b). %worlds (b) (eq _ _)."),
    ("a.elf", "%theorem t : forallG (pi {x:nat}) forall* {N} forall {D:eq N z} exists {E:eq z N} true."),
    ("a.elf", "%mode +{N:nat} -{M:nat} eq N M. %total {N} (eq N _). %define d = X %solve c : eq X z."),
]
UNTYPED_ENTRIES = [
    "c : {F : i[x]} o.",
    "c : {F : (nd (p x y))[x, y]} o.",
    "c : {F : _[x]} o.",
    "c : {F : i[G^1, x]} o.",
    "c : {F : i[_, _]} o.",
    "c : {F : (nd (p G[x] x))[G, x]} o.",
    "c : {F : (nd (p G[x] x))[x, G]} o.",
    "c : {F : (nd (p (x x) x))[x]} o.",
    "c : (nd x)[x] -> o[y] -> o.",
    "d = \\(F : i[x]). F[a].",
    "d = \\(F : i[x^3]). F[F].",
    "d : o = open (x y. (\\(F : _[z]). F[x]) ?).",
]


def prelude_of(name):
    return MLF if name.endswith(".mlf") else TWELF


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
@on_deep_stack
def test_typing_an_example(path):
    text = path.read_text(encoding="utf-8")
    desk = Desk(path)
    for cursor in range(len(text) + 1):
        desk.survive(text[:cursor], cursor, thoroughly=cursor % 7 == 0)
    assert [found for found in desk.set_text(text) if found.severity == "error"] == []


@pytest.mark.parametrize("name", CORPUS_FILES)
@on_deep_stack
def test_deleting_from_a_corpus_file(shared, name):
    path = shared / "corpus/twelf" / name
    text = path.read_text(encoding="latin-1")
    desk = Desk(path, text)
    before = desk.set_text(text)
    spans = [(item.start, item.end) for item in desk.unit.items]
    draw = random.Random(name)
    for _ in range(DELETIONS):
        start = draw.randrange(*draw.choice(spans))
        desk.survive(text[:start] + text[start + draw.choice([1, 1, 2, 5, 20, 200]) :], start)
    assert desk.set_text(text) == before


@pytest.mark.parametrize(("name", "line"), EVERY_FORM)
@on_deep_stack
def test_a_blank_or_a_hole_in_the_place_of_each_token(tmp_path, name, line):
    prelude = prelude_of(name)
    desk = Desk(tmp_path / name)
    assert "syntax" not in [found.code for found in desk.set_text(prelude + line)]
    tokens = notation_of(name).tokenize(line)
    for start, end in zip(tokens.starts, tokens.ends, strict=True):
        for filler in ("_", "?"):
            desk.survive(f"{prelude}{line[:start]} {filler} {line[end:]}", len(prelude) + start + 2)


@pytest.mark.parametrize("line", UNTYPED_ENTRIES)
@on_deep_stack
def test_context_entries_with_no_type(tmp_path, line):
    desk = Desk(tmp_path / "a.mlf")
    for cursor in range(len(line) + 1):
        desk.survive(LOGIC + line, len(LOGIC) + cursor)


@pytest.mark.parametrize(("name", "line"), [EVERY_FORM[1], EVERY_FORM[7]])
@on_deep_stack
def test_an_unclosed_comment_is_an_error_that_costs_no_later_declaration(tmp_path, name, line):
    prelude = prelude_of(name)
    desk = Desk(tmp_path / name)
    for start in notation_of(name).tokenize(line).starts:
        text = f"{prelude}{line[:start]} %{{ {line[start:]}\nlater : type.\n"
        desk.survive(text, len(prelude) + start + 3)
        assert "syntax" in [found.code for found in desk.set_text(text)]
        assert [(row.name, row.status) for row in desk.unit.items[-1].report.declared] == [("later", "ok")]
