"""Every question, at many places of whole and broken programs."""

import random
from pathlib import Path

import pytest

from mlctt.check.beluga.declaration import check_program
from mlctt.check.beluga.group import Recording
from mlctt.ide.rename import CannotRename, rename
from mlctt.ide.source.meanings import uses_in
from mlctt.ide.source.uses import NameKind
from mlctt.programs.frames import Binders
from mlctt.programs.terms import MetaVariable
from mlctt.programs.tree import LocalVariable
from mlctt.signature.scope import Symbol
from mlctt.syntax.encoding import apply_edits
from mlctt.syntax.notations import BELUGA
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.runtime import never
from tests.ide.desk import Desk, on_deep_stack

SAMPLE = Path(__file__).with_name("sample.bel")
SCRIPT = """
LF nat : type = | z : nat | s : nat -> nat;
proof pred : [|- nat] -> [|- nat] =
intros { | n : [|- nat] ;
  split n as
  case z: { | n : [|- nat] ; solve n }
  case s: { K : (|- nat) | n : [|- nat] ; by [|- K] as k; unbox k as L; solve [|- L] }
};
rec moved : {g : ctx} {h : ctx} {$S : $[h |- g]} [g |- tm] -> [h |- tm] =
mlam g, h, $S => fn e => let [g |- M] = e in [h |- M[$S]];
--not let wrong : [|- nat] = [|- unit];
--infix ++ 3 left.
rec ++ : Count -> Count -> Count * Count = fn a, b => (a, ?rest);
rec same : ({T : [|- tp]} Count) -> Count = fn f => let (h : {T : [|- tp]} Count) = f in h [|- ?T];
typedef Term : {g : ctx} ctype = [g |- tm];
--query 1 * D : oft (lam \\x. x) (unit arr unit).
"""
TEXT = SAMPLE.read_text() + SCRIPT
PIECES = [
    *"[](){}|;:,.=\\#$_?%",
    "|-",
    "=>",
    "..",
    " fn ",
    " case ",
    " let ",
    " and ",
    " end ",
    "--",
    "%{",
    " M.",
    "\n",
]


def broken(text, chance):
    """With a stretch cut out, cut off or put in; and where."""
    at = chance.randrange(len(text))
    rest = chance.choice(
        [text[at + chance.randint(1, 12) :], text[at:].partition("\n\n")[2], chance.choice(PIECES) + text[at:]]
    )
    return text[:at] + rest, at


def survive(path, text, seed, count):
    desk, chance = Desk(path, text), random.Random(seed)
    for _ in range(count):
        desk.survive(text, chance.randrange(len(text) + 1))
    for _ in range(count):
        changed, at = broken(text, chance)
        desk.survive(changed, at)
        desk.survive(changed, min(len(changed), max(0, at + chance.randint(-30, 30))))


@on_deep_stack
def test_no_question_fails(tmp_path):
    assert [it.code for it in Desk(tmp_path / "a.bel").set_text(TEXT)] == ["hole", "hole"]
    survive(tmp_path / "a.bel", TEXT, 1, 40)


def disagreements(unit):
    """The names to which syntax and reconstruction give different meanings, and how many were compared."""
    project, wrong, count = project_of(unit), [], 0
    sorts = {Symbol: "CONSTANT", LocalVariable: "PROGRAM", MetaVariable: "META", Binders: "LOCAL FIELD"}
    for item in unit.items:
        recording = Recording()
        check_program(project.parsed(item), project.scope(unit, item.index), project.options, None, recording)
        uses = {use.name.start: use for use in uses_in(item)}
        for state in recording.states:
            binders = {}
            for name, meant in state.occurrences:
                if name.text in ("_", "#_", "$_"):
                    continue
                use, count = uses.get(name.end - len(name.text.rpartition(".")[2])), count + 1
                is_same = use is not None and use.sort.name in sorts[type(meant)]
                if is_same and not isinstance(meant, Symbol):
                    is_same = binders.setdefault(meant, use.meaning) is use.meaning
                if not is_same:
                    wrong.append((unit.text.line_of(item.start + name.start) + 1, name.text))
    return wrong, count


@on_deep_stack
def test_syntax_and_reconstruction_agree_on_names(tmp_path):
    wrong, count = disagreements(Desk(tmp_path / "a.bel", TEXT).unit)
    assert wrong == [] and count > 150


def renamings(path, text, seed, count):
    """Renames to a name that stands in the text, or to a fresh one. Returns how often that was not refused."""
    desk, chance, done = Desk(path, text), random.Random(seed), 0
    faults = sorted(it.code for it in desk.set_text(text))
    named = [(item.start + use.name.start, use) for item in desk.unit.items for use in uses_in(item)]
    named = [(at, use) for at, use in named if use.sort not in (NameKind.HOLE, NameKind.FIELD)]
    for _ in range(count):
        desk.set_text(text)
        index = chance.randrange(len(named))
        at, use = named[index]
        near = chance.choice(named[max(0, index - 30) : index + 30])[1].name.text
        new = chance.choice([near, use.name.text + "'''"])
        try:
            changes = rename(desk.workspace, desk.unit, at, new, [], never)
        except CannotRename:
            assert new == near or not BELUGA.is_legal(new), (use.name.text, at)
            continue
        changed = apply_edits(text, [(it.start, it.end, it.text) for it in changes if it.unit.key == desk.key])
        assert sorted(it.code for it in desk.set_text(changed)) == faults, (use.name.text, new, at)
        done += 1
    return done


@on_deep_stack
def test_a_renaming_that_is_carried_out_breaks_nothing(tmp_path):
    assert renamings(tmp_path / "a.bel", TEXT, 2, 80) > 40


@pytest.mark.parametrize("name", ["tactics", "modal"])
@on_deep_stack
def test_programs_with_levels(tmp_path, name):
    text = (Path(__file__).parents[3] / f"examples/{name}.bel").read_text()
    assert disagreements(Desk(tmp_path / "a.bel", text).unit)[0] == []
    survive(tmp_path / "b.bel", text, 1, 4)


@pytest.mark.parametrize("seed", range(3))
@on_deep_stack
def test_files_of_the_corpus(shared, tmp_path, seed):
    paths = sorted(it for it in (shared / "corpus/beluga/examples").glob("*/*.bel") if 1500 < it.stat().st_size < 5000)
    text = random.Random(seed).choice(paths).read_text()
    survive(tmp_path / "a.bel", text, seed, 10)
    assert disagreements(Desk(tmp_path / "b.bel", text).unit)[0] == []
